"""A forecast of quarterly means knows what the months know."""

import numpy as np
import pytest

import partwise as pw
from partwise.scenario.carry_over import carry_over
from partwise.scenario.editing import with_frequency
from tests.density.cases import assert_draws_add_up, levels
from tests.made_up import assert_adds_up, with_series

CPI = pw.load("us-cpi")
FUEL = {"series": "Motor fuel", "period": "2026-11", "percent": 20}
VIEW = {"series": "All items", "period": "2027-02", "annual_growth": 1.5}
SURVEY = {
    "name": "Survey",
    "measure": "annual_growth",
    "reliability": "certain",
    "values": {"Core": {"2027-06": 1.0}},
}


def quarterly(breakdown=CPI, **settings):
    return pw.forecast(breakdown, pw.Scenario(frequency="quarterly", **settings))


def means_of_monthly(breakdown=CPI, **settings):
    path = pw.forecast(breakdown, pw.Scenario(**settings)).path("level", history=True)
    return path.groupby(path.index.asfreq("Q")).mean()


@pytest.mark.parametrize("last", ["2026-07", "2026-08", "2025-12", "2026-02"])
def test_a_quarter_that_has_begun_is_the_mean_of_its_months(last):
    data = with_series(CPI, CPI.series.loc[:last])
    outlook, expected = quarterly(data), means_of_monthly(data)
    begun = outlook.level.index[outlook.level.index <= data.series.index[-1].asfreq("Q")]
    assert len(begun)
    for table in (outlook.level, outlook.preliminary):
        np.testing.assert_allclose(table.loc[begun, "All items"], expected.loc[begun, "All items"])
        np.testing.assert_allclose(
            table.loc[begun, "Motor fuel"], expected.loc[begun, "Motor fuel"], rtol=1e-3
        )
    assert_adds_up(outlook)
    assert_draws_add_up(outlook.fan())
    assert any("published months count" in notice for notice in outlook.notices)


def test_us_inflation_in_the_third_quarter_is_near_that_of_july_and_august():
    assert quarterly().annual_growth.loc["2026Q3", "All items"] == pytest.approx(3.33, abs=0.05)


def test_the_fan_narrows_as_months_arrive():
    fans = [
        quarterly(with_series(CPI, CPI.series.loc[:last])).fan()
        for last in ("2026-06", "2026-07", "2026-08")
    ]
    fuel, headline = (
        [np.log(levels(fan, name)[0]).std() for fan in fans] for name in ("Motor fuel", "All items")
    )
    np.testing.assert_allclose(fuel[1:], fuel[0] * np.sqrt([5 / 19, 1 / 19]), rtol=0.05)
    assert headline[0] > 1.8 * headline[1] > 3.6 * headline[2]


def test_a_monthly_shock_counts_for_its_share_of_the_quarter_and_then_in_full():
    effect = quarterly(shock=[FUEL]).level["Motor fuel"] / quarterly().level["Motor fuel"]
    np.testing.assert_allclose(effect.iloc[:4], [1, 1 + 0.2 * 2 / 3, 1.2, 1.2], atol=2e-3)


def test_a_certain_monthly_view_holds_its_quarter_and_spares_the_published_months():
    outlook, expected = quarterly(view=[VIEW]), 100 * means_of_monthly(view=[VIEW]).pct_change(4)
    rates = outlook.annual_growth["All items"]
    assert rates["2027Q1"] == pytest.approx(expected.loc["2027Q1", "All items"], abs=1e-5)
    assert rates["2026Q3"] == pytest.approx(expected.loc["2026Q3", "All items"], abs=0.02)


def test_a_view_on_the_quarter_outranks_one_on_its_month():
    outlook = quarterly(view=[VIEW, VIEW | {"period": "2027-Q1", "annual_growth": 2.5}])
    assert outlook.annual_growth.loc["2027Q1", "All items"] == pytest.approx(2.5)


def test_a_monthly_outside_forecast_is_restated():
    expected = 100 * means_of_monthly(outside=[SURVEY]).pct_change(4).loc["2027Q2", "Core"]
    found = quarterly(outside=[SURVEY]).annual_growth.loc["2027Q2", "Core"]
    assert found == pytest.approx(expected, abs=0.02)


def test_monthly_judgement_is_explained_like_any_other():
    outlook = quarterly(view=[VIEW], shock=[FUEL], outside=[SURVEY])
    steps = outlook.waterfall()
    assert steps["change"].count() == 3
    assert steps["value"].iloc[0] + steps["change"].sum() == pytest.approx(steps["value"].iloc[-1])
    assert outlook.sensitivity().notna().all().all()


def test_a_backtest_sees_no_month_after_its_origin():
    scenario = pw.Scenario(frequency="quarterly", models=["ar1"], horizon=2)
    table = pw.backtest(CPI, scenario, start="2026-Q1", end="2026-Q1", jobs=1).table()
    then = pw.forecast(with_series(CPI, CPI.series.loc[:"2026-03"]), scenario)
    made = table.loc[table["method"] == "scenario", "forecast"]
    np.testing.assert_allclose(made, then.level["All items"].iloc[:1], rtol=1e-6)


def test_switching_keeps_the_horizon_and_window_in_time():
    monthly = pw.Scenario(horizon=36, window=60, shock=[FUEL])
    switched = with_frequency(monthly, quarterly=True)
    assert (switched.horizon, switched.window) == (12, 20)
    assert with_frequency(switched, quarterly=False) == monthly


def test_a_release_keeps_the_monthly_judgement_that_lies_ahead():
    past = FUEL | {"period": "2026-08"}
    scenario = pw.Scenario(frequency="quarterly", shock=[past, FUEL], view=[VIEW], outside=[SURVEY])
    kept, notices = carry_over(scenario, CPI)
    assert kept == scenario.replace(shocks=[FUEL])
    assert len(notices) == 1
