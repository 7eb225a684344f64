"""Surprises and revisions: they add up, and each cause gets what is its own."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.rounds import next_release, surprise_details, surprise_of, surprise_sentence
from partwise.rounds.round import packed
from tests.rounds.cases import QUICK, RELEASES

EXACT = {"rtol": 0, "atol": 1e-9}


@cache
def pair(case):
    return tuple(pw.freeze(breakdown, QUICK) for breakdown in RELEASES[case])


def moved(table):
    return set(table.index[table.iloc[:, 0].abs() > 1e-9])


@pytest.mark.parametrize("case", RELEASES)
def test_contributions_add_up_to_the_surprise(case):
    (old, _), new = pair(case), RELEASES[case][1]
    table = pw.score(old, new)
    assert table["period"].nunique() == 2
    assert not table["series"].str.startswith("Discrepancy").any()
    headline = table[table["kind"] == "headline"].set_index("period")
    total = new.series["Total"]
    actual = total.diff() if case == "balance" else 100 * total.pct_change()
    np.testing.assert_allclose(headline["actual"], actual[-2:], **EXACT)
    sums = table[table["kind"] == "component"].groupby("period")["contribution"].sum()
    approaches = len(new.hierarchy.approaches)
    np.testing.assert_allclose(sums / approaches, headline["surprise"], **EXACT)
    for approach in new.hierarchy.approaches:
        parts = surprise_of(old, new, approach=approach).parts.frame[["contribution", "revised"]]
        np.testing.assert_allclose(parts[1:].sum(), parts.iloc[0], **EXACT)


def test_a_sum_is_scored_as_by_hand():
    (old, _), new = pair("approaches"), RELEASES["approaches"][1]
    row = pw.score(old, new).set_index("series").loc["Imports"].iloc[0]
    before, after = new.series.iloc[-3], new.series.iloc[-2]
    expected = pw.forecast(old.breakdown, QUICK).level["Imports"].iloc[0]
    assert row["forecast"] == pytest.approx(100 * (expected / before["Imports"] - 1))
    missed = after["Imports"] - expected
    assert row["contribution"] == pytest.approx(-100 * missed / before["Total"])


def test_a_rounds_own_groups_and_aggregates_are_scored():
    before, after = RELEASES["approaches"]
    pair = ["Exports", "Government"]
    own = QUICK.replace(aggregates={"Reported": pair}, own_groupings={"Mine": {"Pair": pair}})
    table = pw.score(pw.freeze(before, own), after).set_index("series")
    expected = 100 * after.series[pair].sum(axis=1).pct_change()[-2:]
    for name in ("Reported", "Pair"):
        np.testing.assert_allclose(table.loc[name, "actual"], expected, **EXACT)


def test_what_published_parts_leave_over_is_named():
    old, new = pair("plain")[0], RELEASES["plain"][1]
    series = new.series.copy()
    series.iloc[-1, 0] *= 1.001
    table = pw.score(old, replace(new, series=series))
    (gap,) = table.loc[table["series"] == "Discrepancy", "contribution"]
    assert gap == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("case", RELEASES)
def test_causes_add_up_to_the_revision(case):
    old, new = pair(case)
    measure = "level" if case == "balance" else "annual_growth"
    for period in old.path().index[[0, -1]]:
        was, now = (r.path(measure, history=True).loc[period, "Total"] for r in (old, new))
        for approach in new.breakdown.hierarchy.approaches:
            table = pw.revision(old, new, period=period, approach=approach)
            np.testing.assert_allclose(table["Total"].sum(), now - was, **EXACT)
            np.testing.assert_allclose(table.iloc[:, 1:].sum(axis=1), table["Total"], **EXACT)
        assert moved(table) <= {"data", "revised data"}
        assert ("revised data" in moved(table)) == (case in ("revised", "gone")) or case == "split"
        back = pw.revision(new, old, period=period)
        np.testing.assert_allclose(back["Total"], -table["Total"], **EXACT)


def test_a_new_base_changes_nothing():
    old, plain, rebased = pair("plain")[0], RELEASES["plain"][1], RELEASES["rebased"][1]
    pd.testing.assert_frame_equal(pw.score(old, rebased), pw.score(old, plain), **EXACT)
    tables = (pw.revision(*pair(case)) for case in ("plain", "rebased"))
    np.testing.assert_allclose(*tables, atol=1e-7)


def test_revised_data_stand_apart_from_the_surprise():
    old, (_, revised) = pair("plain")[0], RELEASES["revised"]
    surprise = surprise_of(old, revised)
    parts = surprise.parts.frame
    assert parts["revised"].abs().gt(1e-9).to_dict() == {
        "Total": True, "Food": True, "Fuel": False, "Rent": False
    }  # fmt: skip
    annual = [100 * b.series["Total"].pct_change(4)["2010Q4"] for b in RELEASES["revised"]]
    assert parts.loc["Total", "revised"] == pytest.approx(annual[1] - annual[0])
    assert "moved the annual rate of 2010 Q4 by +0." in surprise_details(surprise)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"assumptions": [{"driver": "Brent", "values": {"2022-10": 60}}]}, "assumptions"),
        ({"shocks": [{"series": "Shelter", "period": "2022-09", "percent": 1}]}, "judgement"),
        ({"anchor": {"annual_growth": 2}}, "judgement"),
        ({"window": 60}, "settings"),
    ],
)
def test_one_change_is_one_cause(change, cause):
    june = pw.load("us-cpi-2022")
    old, new = pw.freeze(june, QUICK), pw.freeze(june, QUICK.replace(**change))
    assert moved(pw.revision(old, new)) == {cause}


def test_a_view_that_the_data_overtake_is_no_change_of_judgement():
    before = RELEASES["plain"][0]
    scenario = QUICK.replace(views=[{"series": "Fuel", "period": "2011-Q1", "growth": 9}])
    assert moved(pw.revision(pw.freeze(before, scenario), pair("plain")[1])) == {"data"}


def altered(frozen, factor=1.0, **about):
    """As another release might have computed it."""
    arrays = {
        name: frozen._array(name).copy() for name in ("levels", "steps", "draws", "quantiles")
    }
    arrays["levels"][-6:] *= factor
    with frozen._opened() as archive:
        return packed(frozen._about.model_copy(update=about), arrays, archive.read("data.zip"))


def test_another_release_of_partwise_is_a_cause_of_its_own():
    today = pair("plain")[0]
    table = pw.revision(altered(today, 1.01), today, period="2011-Q2")
    growth = today.path("annual_growth").loc["2011Q2", "Total"]
    assert moved(table) == {"partwise"}
    assert table["Total"].sum() == pytest.approx(-(100 + growth) / 100)


def test_settings_that_no_longer_run_still_add_up():
    old, new = pair("plain")
    lost = altered(old, settings='models = ["withdrawn"]')
    table = pw.revision(lost, new)
    assert moved(table) == {"unexplained"}
    assert table["Total"].sum() == pytest.approx(pw.revision(old, new)["Total"].sum())
    assert pw.score(lost, new.breakdown).equals(pw.score(old, new.breakdown))


def test_the_place_in_the_fan_is_the_share_of_draws_below():
    (old, _), (before, after) = pair("plain"), RELEASES["plain"]
    surprise = surprise_of(old, after, pd.Period("2011Q1"))
    draws = pw.forecast(before, QUICK).fan().draws("Total", measure="level").iloc[0]
    assert surprise.percentile == pytest.approx(
        100 * (draws < after.series["Total"].iloc[44]).mean()
    )
    assert surprise_sentence(surprise).startswith("2011 Q1: Total came in at")


def test_the_example_steps_through_six_releases():
    breakdown, ends = pw.load("us-cpi-2022"), []
    while later := next_release(breakdown):
        breakdown = later
        ends.append((later.series.index[-1].month, later.drivers["Brent"].index[-1].month))
    assert ends == [(7, 8), (8, 9), (9, 10), (10, 11), (11, 12), (12, 12)]
    np.testing.assert_array_equal(breakdown.series, pw.load("us-cpi").series[:"2022-12"])
    assert "up to December 2022" in breakdown.notes
    assert next_release(pw.load("us-cpi")) is None


def test_quarterly_means_are_scored_on_monthly_data():
    frozen = pw.freeze(pw.load("us-cpi-2022"), QUICK.replace(frequency="quarterly"))
    cpi = pw.load("us-cpi")
    means = cpi.series["All items"]["2022-04":"2022-09"].to_numpy().reshape(2, 3).mean(axis=1)
    assert pw.score(frozen, cpi)["actual"][0] == pytest.approx(100 * (means[1] / means[0] - 1))
