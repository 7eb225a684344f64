import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.judgement.pipeline import project
from partwise.scenario.setup import set_up
from tests.command_line import partwise
from tests.made_up import assert_adds_up, national_accounts, projection_of, summed, with_series
from tests.shared import BREAKDOWNS, EXAMPLES, shared_path, source_of


def random_scenario(breakdown, seed):
    rng = np.random.default_rng(seed)
    names = rng.choice(sorted(breakdown.hierarchy.names), 7, replace=False).tolist()
    values = [0, "certain", *np.exp(rng.normal(size=5)).tolist()]
    method = ["joint", "multi-level"][seed % 2]
    return pw.Scenario(reliability=dict(zip(names, values, strict=True)), method=method)


def test_us_pce_matches_the_independent_ar1():
    expected = pd.read_csv(shared_path("expected", "us-pce-ar1.csv"))
    pce = pw.load(shared_path("breakdowns", "us-pce"))
    plain = pw.Scenario(models=["ar1"], window=40, method="joint", robust=False, horizon=4)
    for column, trust in {"direct": "certain", "bottom_up": 0, "joint_equal": 1}.items():
        outlook = pw.forecast(pce, plain.replace(reliability={pce.headline: trust}))
        np.testing.assert_allclose(outlook.level[pce.headline], expected[column], atol=1e-6, rtol=0)


@pytest.mark.parametrize("name", EXAMPLES + BREAKDOWNS)
def test_every_real_breakdown_forecasts_and_adds_up(name):
    breakdown = pw.load(source_of(name))
    outlook = pw.forecast(breakdown)
    assert_adds_up(outlook)
    assert len(outlook.level) == 2 * breakdown.periods_per_year
    assert outlook.annual_growth[outlook.headline].abs().max() < 25


@pytest.mark.parametrize("seed", range(8))
def test_levels_of_plain_sums_add_to_groups_and_headline(seed):
    accounts = national_accounts(seed)
    level = pw.forecast(accounts, random_scenario(accounts, seed)).level
    signed = level[accounts.structure["series"]] * accounts.structure["sign"].to_numpy()
    for column in ("approach", "Demand", "Who", "Sector"):
        for name, members in accounts.structure.groupby(column)["series"]:
            if name:
                total = level["Total" if column == "approach" else name]
                np.testing.assert_allclose(signed[members].sum(axis=1), total, rtol=1e-10)


@pytest.mark.parametrize("name", EXAMPLES)
def test_order_and_units_change_nothing(name):
    original, rng = pw.load(name), np.random.default_rng(1)
    scenario = random_scenario(original, 1)
    units = pd.Series(
        10.0 ** rng.integers(-4, 7, original.series.shape[1]), original.series.columns
    )

    def shuffled(table, keep=0):
        if table is None:
            return None
        columns = [*table.columns[:keep], *rng.permutation(table.columns[keep:])]
        return table.iloc[rng.permutation(len(table))][columns]

    if name == "us-gdp":  # Inventories borrow the headline's prices, so they share its units.
        units["Change in inventories"] = units["GDP"]
    changed = pw.Breakdown(
        shuffled(original.series * units, keep=1),
        shuffled(original.structure),
        weights=shuffled(original.weights if original.weights is None else original.weights * 7),
        nominal=shuffled(original.nominal if original.nominal is None else original.nominal * 1e3),
        kind=original.kind,
        seasonally_adjusted=True,
    )
    before, after = pw.forecast(original, scenario), pw.forecast(changed, scenario)
    for measure in ("growth", "contribution"):
        expected = getattr(before, measure)
        np.testing.assert_allclose(getattr(after, measure)[expected.columns], expected, atol=1e-8)


def test_a_common_scale_on_reliabilities_changes_nothing():
    accounts = national_accounts()
    trust = dict(zip(accounts.hierarchy.names, np.linspace(0, 3, 99).tolist(), strict=False))
    levels = [
        pw.forecast(
            accounts, pw.Scenario(reliability={k: v * scale for k, v in trust.items()})
        ).level
        for scale in (1, 1e-8, 1e8)
    ]
    np.testing.assert_allclose(levels[1:], [levels[0]] * 2, rtol=1e-10)


def test_coherent_forecasts_come_back_unchanged():
    trend = 1.01 ** np.arange(40)
    breakdown = summed({"a": 3 * trend, "b": 5 * trend, "c": trend}, {"x": ["G", "G", "H"]})
    outlook = pw.forecast(breakdown, pw.Scenario(models=["ar", "rw"], reliability={"a": 0, "G": 4}))
    np.testing.assert_allclose(outlook.level, outlook.preliminary, rtol=1e-12)
    np.testing.assert_allclose(outlook.growth, 1, rtol=1e-9)


def test_unticking_a_grouping_is_ignoring_its_groups():
    cpi = pw.load("us-cpi")
    unticked = pw.forecast(cpi, pw.Scenario(groupings=["Major group", "Food, energy and core"]))
    assert not np.allclose(unticked.level, pw.forecast(cpi).level, rtol=1e-6)
    none = pw.forecast(cpi, pw.Scenario(groupings=[])).level["All items"]
    joint = pw.forecast(cpi, pw.Scenario(method="joint")).level["All items"]
    np.testing.assert_allclose(none, joint, rtol=1e-12)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_earlier_origin_reads_nothing_later(name):
    full = pw.load(name)
    origin = full.series.index[-9]
    scrambled = full.series.copy()
    scrambled.loc[origin + 1 :] *= np.random.default_rng(0).uniform(
        0.999, 1.001, (8, scrambled.shape[1])
    )
    levels = [
        project(set_up(breakdown, pw.Scenario(), origin)).levels
        for breakdown in (full, with_series(full, scrambled))
    ]
    np.testing.assert_array_equal(*levels)


def test_own_groupings_can_be_weighted():
    own = {"Mine": {"Driving": ["Motor fuel", "Vehicle repair"]}}
    scenario = pw.Scenario(own_groupings=own, reliability={"Driving": "certain"})
    outlook = pw.forecast(pw.load("us-cpi"), scenario)
    np.testing.assert_allclose(outlook.level["Driving"], outlook.preliminary["Driving"], rtol=1e-12)
    assert "Mine" in projection_of(outlook).setup.groupings


def test_the_command_prints_the_library_s_numbers(tmp_path):
    scenario = pw.Scenario(reliability={"Exports": 3}, horizon=3)
    (tmp_path / "s.toml").write_text(scenario.to_toml())
    table = partwise("forecast", "italy-gdp", "--scenario", tmp_path / "s.toml").table
    assert ",".join(table.columns) == (
        "period,series,kind,approach,grouping,preliminary,level,growth,annual_growth,contribution"
    )
    headline = table[table["kind"] == "headline"]
    assert headline["period"].tolist() == ["2026-Q2", "2026-Q3", "2026-Q4"]
    expected = pw.forecast(pw.load("italy-gdp"), scenario).level["GDP"]
    np.testing.assert_allclose(headline["level"], expected, rtol=1e-14)
    for _, groups in table[table["kind"] == "group"].groupby("grouping"):
        np.testing.assert_allclose(
            groups.groupby("period")["contribution"].sum(), headline["growth"]
        )
