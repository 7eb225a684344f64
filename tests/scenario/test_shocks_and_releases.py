import numpy as np
import pytest

import partwise as pw
from partwise.breakdown.history import prepare
from tests.made_up import assert_adds_up, national_accounts, with_series

CPI, ITALY = pw.load("us-cpi"), pw.load("italy-gdp")
FUEL = pw.Shock(series="Motor fuel", period="2026-10", percent=20)


def shocked(breakdown, *shocks, **settings):
    return pw.forecast(breakdown, pw.Scenario(shocks=shocks, **settings))


def test_a_fuel_shock_raises_the_headline_by_fuel_s_share_and_stays():
    base, outlook = shocked(CPI).level, shocked(CPI, FUEL).level
    weight = prepare(CPI).units[CPI.hierarchy.index("Motor fuel")]
    share = weight * base["Motor fuel"] / base["All items"]
    assert share.between(0.03, 0.05).all()
    np.testing.assert_allclose(
        outlook["All items"] / base["All items"] - 1, [0, *0.2 * share[1:]], atol=1e-12
    )
    np.testing.assert_allclose((outlook / base)["Motor fuel"][1:], 1.2)
    np.testing.assert_allclose(outlook["Household energy"], base["Household energy"], rtol=1e-14)


@pytest.mark.parametrize(
    ("breakdown", "series", "period"),
    [(CPI, "Energy", "2026-10"), (ITALY, "GDP", "2026-Q3"), (ITALY, "Investment", "2026-Q3")],
)
def test_a_shock_on_a_total_moves_it_in_full(breakdown, series, period):
    base = shocked(breakdown).level[series].iloc[1]
    percent = shocked(breakdown, pw.Shock(series=series, period=period, percent=-3))
    amount = shocked(breakdown, pw.Shock(series=series, period=period, amount=7))
    assert percent.level[series].iloc[1] == pytest.approx(0.97 * base, rel=1e-12)
    assert amount.level[series].iloc[1] == pytest.approx(base + 7, rel=1e-12)
    assert_adds_up(percent)


def test_shocks_compound_in_any_order():
    energy = pw.Shock(series="Energy", period="2026-10", percent=10)
    one, other = shocked(CPI, FUEL, energy).level, shocked(CPI, energy, FUEL).level
    np.testing.assert_array_equal(one, other)
    assert (one / shocked(CPI).level)["Motor fuel"].iloc[-1] == pytest.approx(1.32)


def test_a_series_that_crosses_zero_takes_an_amount():
    gdp = pw.load("us-gdp")
    stocks = {"series": "Change in inventories", "period": "2023-Q1"}
    moved = shocked(gdp, pw.Shock(amount=-200, **stocks)).level - shocked(gdp).level
    np.testing.assert_allclose(moved["Change in inventories"], [0, *[-200] * 7], atol=1e-9)
    with pytest.raises(pw.ScenarioError, match="Give an amount"):
        shocked(gdp, pw.Shock(percent=5, **stocks))


def test_a_shock_past_zero_is_refused():
    with pytest.raises(pw.ScenarioError, match="take 'Shelter' to zero"):
        shocked(CPI, pw.Shock(series="Shelter", period="2027-01", amount=-900))


def test_a_shock_to_imports_warns_that_gdp_moves_the_other_way():
    outlook = shocked(ITALY, pw.Shock(series="Imports", period="2026-Q3", percent=5))
    assert outlook.level["GDP"].iloc[-1] < shocked(ITALY).level["GDP"].iloc[-1]
    assert "the other way" in outlook.notices[-1]


def test_a_view_outranks_a_shock_and_says_so():
    outlook = shocked(
        CPI, FUEL, views=[pw.View(series="Energy", period="2027-01", annual_growth=4)]
    )
    assert outlook.annual_growth.loc["2027-01", "Energy"] == pytest.approx(4)
    assert "absorbs the effect of shock 'Motor fuel +20% from 2026-10'" in outlook.notices[-1]


def ragged(breakdown, late, periods=1):
    series = breakdown.series.copy()
    series.loc[series.index[-periods:], late] = np.nan
    return with_series(breakdown, series), breakdown.series.iloc[-periods:]


def test_components_released_early_enter_as_known():
    early = ["Motor fuel", "Apparel"]
    partial, actual = ragged(CPI, CPI.series.columns.difference(early), periods=2)
    outlook = pw.forecast(partial)
    assert str(outlook.origin) == "2026-06"
    np.testing.assert_allclose(outlook.level[early][:2], actual[early], rtol=1e-12)
    without = pw.forecast(with_series(CPI, CPI.series.iloc[:-2]))
    np.testing.assert_allclose(outlook.growth["Motor fuel"][2:], without.growth["Motor fuel"][2:])
    np.testing.assert_allclose(outlook.level["Shelter"], without.level["Shelter"], rtol=1e-12)
    assert_adds_up(outlook)


def test_a_flash_headline_is_met_by_the_unpublished_components():
    partial, actual = ragged(CPI, ["Shelter", "Recreation"])
    outlook = pw.forecast(partial)
    known = actual.columns.difference(["Shelter", "Recreation"])
    np.testing.assert_allclose(outlook.level[known][:1], actual[known], rtol=1e-10)
    assert_adds_up(outlook)


def test_published_parts_that_miss_their_total_leave_a_discrepancy():
    production = ITALY.structure.query("approach == 'Production'")["series"]
    partial, actual = ragged(ITALY, production)
    outlook = pw.forecast(partial)
    known = actual.columns.difference(production)
    np.testing.assert_allclose(outlook.level[known][:1], actual[known], rtol=1e-10)
    gap = outlook.table().query("series == 'Discrepancy'")
    assert set(gap["approach"]) == {"Expenditure"}
    assert gap["contribution"].iloc[0] == pytest.approx(-pw.check(ITALY).identity_error.iloc[-1, 0])
    assert_adds_up(outlook)


def test_released_data_outrank_views_and_shocks():
    partial, actual = ragged(CPI, CPI.series.columns.difference(["Motor fuel"]))
    at = {"series": "Motor fuel", "period": "2026-08"}
    outlook = shocked(partial, pw.Shock(percent=9, **at), views=[pw.View(growth=30, **at)])
    assert outlook.level["Motor fuel"].iloc[0] == pytest.approx(actual["Motor fuel"].iloc[0])
    assert sum("is retired" in notice for notice in outlook.notices) == 2


def test_a_view_that_published_totals_rule_out_gives_way():
    partial, actual = ragged(CPI, ["Shelter"])
    outlook = shocked(partial, views=[pw.View(series="Shelter", period="2026-08", growth=3)])
    assert outlook.level["All items"].iloc[0] == pytest.approx(actual["All items"].iloc[0])
    assert "Published data contradict" in outlook.notices[-1]


def test_a_release_in_one_approach_does_not_blunt_a_later_shock_in_another():
    accounts = national_accounts()
    partial, _ = ragged(accounts, accounts.series.columns.difference(["Farming"]))
    moved = shocked(partial, pw.Shock(series="Exports", period="2015-Q3", amount=10)).level
    assert (moved - shocked(partial).level).loc["2015Q3", "Total"] == pytest.approx(10, rel=1e-9)
