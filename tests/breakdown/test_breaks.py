"""A new base or unit is named and linked over; a lockdown or a price cap is left alone."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly.health import serious_findings
from partwise.breakdown.breaks import find_breaks
from partwise.breakdown.files import from_zip, to_zip
from partwise.breakdown.linking import linked_over
from tests.shared import BREAKDOWNS, EXAMPLES, source_of

REBASED = Path(__file__).parents[1] / "data" / "faults" / "rebased"


def with_about(tmp_path, line):
    folder = shutil.copytree(REBASED, tmp_path / "rebased")
    with (folder / "about.toml").open("a") as about:
        about.write(f"\n{line}\n")
    return pw.load(folder)


def broken(breakdown, period, factor, names=None):
    series = breakdown.series.copy()
    series.loc[period:, names or series.columns] *= factor
    return replace(breakdown, series=series)


def test_the_warning_names_the_break_and_its_remedy_gives_the_right_inflation(tmp_path):
    [warning] = serious_findings(pw.load(REBASED))
    assert warning.startswith("'All items' has a break in January 2026 (-22.1%)")
    assert 'link_over = ["2026-01"]' in warning
    assert pw.check(pw.load(REBASED)).notices[0] == warning
    linked = with_about(tmp_path, 'link_over = ["2026-01"]')
    assert serious_findings(linked) == ()
    outlook = pw.forecast(linked, pw.Scenario(models=["damped", "common"]))
    assert outlook.annual_growth["All items"].iloc[0] == pytest.approx(3.11, abs=0.005)
    np.testing.assert_allclose(linked.series.loc["2025-01":"2025-12"].mean(), 100)
    assert from_zip(to_zip(linked)).cache_key == linked.cache_key


@pytest.mark.parametrize("line", ['real_moves = ["2026-01"]', 'real_moves = "2026-01"'])
def test_a_move_declared_real_is_kept_without_a_warning(tmp_path, line):
    real = with_about(tmp_path, line)
    assert serious_findings(real) == ()
    pd.testing.assert_frame_equal(real.series, pw.load(REBASED).series)


@pytest.mark.parametrize(
    ("period", "message"), [("2026", "not a month"), ("2031-01", "no step into it")]
)
def test_a_link_that_cannot_be_made(tmp_path, period, message):
    with pytest.raises(pw.DataError, match=message):
        with_about(tmp_path, f'link_over = ["{period}"]')


@pytest.mark.parametrize(
    ("source", "period", "factor", "names", "within"),
    [
        ("us-cpi", "2026-08", 0.8, None, 0.005),
        ("us-cpi", "2024-01", 0.95, ["All items"], 0.001),
        ("us-cpi", "2024-01", 0.7, ["Shelter"], 0.005),
        ("us-cpi", "2024-01", 1000, ["Motor fuel"], 1e-12),
        ("us-gdp", "2016Q1", 1000, None, 1e-12),
        ("italy-gdp", "2016Q1", 1.07, None, 0.005),
    ],
)
def test_a_planted_break_is_found_and_undone(source, period, factor, names, within):
    right = pw.load(source)
    wrong = broken(right, period, factor, names)
    [found] = find_breaks(wrong)
    assert found.period == pd.Period(period)
    assert found.series == tuple(names) if names else found.series[0] == right.headline
    assert len(serious_findings(wrong)) == 1
    linked = linked_over(wrong, [found.period])
    assert serious_findings(linked) == ()
    ratios = (linked.series / right.series)[names or [right.headline]].dropna()
    np.testing.assert_allclose(ratios, factor, rtol=within)


def test_amounts_return_to_the_unit_in_which_they_add_up():
    gdp = pw.load("us-gdp")
    right = pw.Breakdown(gdp.nominal, gdp.structure)
    linked = linked_over(broken(right, "2016Q1", 1000, ["Services"]), [pd.Period("2016Q1")])
    np.testing.assert_allclose(linked.series, right.series)


def test_a_flash_estimate_on_a_new_base():
    rebased = pw.load(REBASED)
    series = rebased.series.loc[:"2026-01"].copy()
    series.iloc[-1, 1:] = np.nan
    [found] = find_breaks(replace(rebased, series=series))
    assert (str(found.period), found.series) == ("2026-01", ("All items",))


@pytest.mark.parametrize("name", [*EXAMPLES, *BREAKDOWNS, "turkey-cpi", "japan-cpi"])
def test_real_upheavals_are_no_breaks_even_as_the_latest_period(name):
    whole = pw.load(source_of(name))
    upheavals = whole.series.iloc[:, 0].pct_change().loc["2019":].abs().nlargest(3).index
    for end in (*upheavals, None):
        assert find_breaks(replace(whole, series=whole.series.loc[:end])) == ()
