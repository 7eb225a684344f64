from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.nowcast.indicators import by_quarter
from partwise.nowcast.monthly import autoregressions, common_factors
from partwise.scenario import set_up
from partwise.scenario.carry_over import carry_over
from tests.made_up import assert_adds_up
from tests.shared import shared_path
from tests.vintages.revised import QUICK, accounts, economy

SERIES, DRIVERS = economy()
DATA = accounts(SERIES, drivers=DRIVERS)
BRIDGE = QUICK.replace(nowcast={"method": "bridge"})


def error(breakdown, scenario, lead):
    result = pw.backtest(breakdown, scenario, start="2012", lead=lead, jobs=1)
    return result.accuracy("growth").loc[(1, "scenario"), "rmse"]


@pytest.mark.parametrize("method", ["bridge", "factor"])
def test_errors_fall_as_months_arrive(method):
    data = replace(DATA, drivers=DRIVERS[["Orders", "Sales"]])
    scenario = QUICK.replace(nowcast={"method": method})
    none, one, three = (error(data, scenario, lead) for lead in (0, 1, 3))
    assert three < one < none < error(accounts(SERIES), QUICK, 0)


def test_the_bridge_is_a_ridge_regression_on_quarterly_growth():
    data = accounts(SERIES.iloc[:-2], drivers=DRIVERS.iloc[:-2])
    setup = set_up(data, BRIDGE.replace(robust=False))
    changes = np.log(DRIVERS.iloc[:-2]).groupby(DRIVERS.index[:-2].asfreq("Q")).mean().diff()[1:]
    past, growth = changes[:-2], np.log(data.series["Firms"]).diff()[1:]
    z = ((changes - past.mean()) / past.std(ddof=0)).to_numpy()
    slopes = np.linalg.solve(z[:-2].T @ z[:-2] + 20 * np.eye(3), z[:-2].T @ growth)
    own = setup.nowcasts.growth[:, setup.hierarchy.index("Firms")]
    np.testing.assert_allclose(own, growth.mean() + z[-2:] @ slopes, rtol=1e-8)


def test_a_quarters_growth_is_a_triangle_of_months():
    logs = np.random.default_rng(0).normal(size=(12, 1)).cumsum(axis=0)
    expected = np.diff(logs.reshape(4, 3).mean(axis=1))
    np.testing.assert_allclose(by_quarter(np.diff(logs, axis=0, prepend=np.nan))[:, 0], expected)


@pytest.mark.parametrize("fit", [autoregressions, common_factors])
def test_cases_are_completed_apart_and_linearly(fit):
    rng = np.random.default_rng(0)
    complete, cases = fit(rng.normal(size=(80, 4))), rng.normal(size=(2, 21, 4))
    cases[:, -5:, :3] = cases[:, -4:] = np.nan
    np.testing.assert_allclose(complete(cases)[1], complete(cases[1:])[0], atol=1e-10)
    np.testing.assert_allclose(
        complete(cases.mean(0)[None])[0], complete(cases).mean(0), atol=1e-10
    )


def test_the_parts_add_up_and_point_to_the_right_indicator():
    boom = DRIVERS.copy()
    boom.iloc[-2:, 0] *= 1.04
    outlook = pw.forecast(replace(DATA, drivers=boom), QUICK.replace(horizon=6))
    assert_adds_up(outlook)
    for series in ("GDP", "Firms", "Stocks"):
        table = outlook.nowcast(series)
        np.testing.assert_allclose(table.iloc[:-3].sum(), table.loc["The nowcast"])
    table = outlook.nowcast("Firms")
    assert table.iloc[1:-3, 0].idxmax() == "Orders"
    np.testing.assert_allclose(table.loc["The forecast"], outlook.growth["Firms"][:2])


def test_ignored_indicators_leave_the_forecast_and_fan_without_them():
    plain = pw.forecast(accounts(SERIES), QUICK)
    for scenario in (QUICK.replace(nowcast={"reliability": 0}), QUICK.replace(pass_through=[])):
        outlook = pw.forecast(DATA, scenario)
        pd.testing.assert_frame_equal(outlook.level, plain.level)
        pd.testing.assert_frame_equal(outlook.fan().bands("GDP"), plain.fan().bands("GDP"))


def test_a_driver_is_an_indicator_or_passes_through_but_not_both():
    setup = set_up(DATA, QUICK.replace(pass_through={"Firms": ["Orders"]}))
    assert setup.nowcasts.names == ("Noise", "Sales")
    moved = dict(
        zip(setup.history.effects.names, setup.history.effects.changes.any(0), strict=True)
    )
    assert moved == {"Noise": False, "Orders": True, "Sales": False}
    assert set_up(replace(DATA, kind="prices"), QUICK).nowcasts is None


def test_an_assumption_on_an_indicator_comes_on_top():
    def firms(percent):
        rise = pw.Assumption(driver="Orders", period="2016-04", percent=percent)
        return pw.forecast(DATA, QUICK.replace(assumptions=[rise])).level["Firms"]

    np.testing.assert_allclose(firms(0), pw.forecast(DATA, QUICK).level["Firms"])
    np.testing.assert_allclose(firms(10) / firms(0), [1, 1.1], atol=0.01)


def test_the_fan_narrows_as_months_arrive():
    def width(drivers, series):
        fan = pw.forecast(accounts(SERIES, drivers=drivers), QUICK).fan()
        return fan.draws(series, measure="level").iloc[0].std()

    for series in ("GDP", "Households"):
        widths = [width(d, series) for d in (None, DRIVERS.iloc[:-2], DRIVERS.iloc[:-1], DRIVERS)]
        assert widths == sorted(widths, reverse=True)
        assert widths[-1] < 0.7 * widths[0]


def test_a_lockdown_does_not_wreck_later_fits():
    series, drivers = SERIES.copy(), DRIVERS.copy()
    series.loc["2010Q2":"2010Q2"] *= 0.85
    drivers.loc["2010-04":"2010-06"] *= [0.4, 0.5, 0.3]
    locked = accounts(series, drivers=drivers)
    assert error(locked, BRIDGE, 2) < 1.15 * error(DATA, BRIDGE, 2)
    assert error(locked, BRIDGE.replace(robust=False), 2) > 1.5 * error(DATA, BRIDGE, 2)


def test_a_survey_is_read_by_its_level():
    survey = (50 + 300 * np.log(DRIVERS["Sales"]).diff()).rolling(2).mean().rename("Survey")
    with_survey = error(accounts(SERIES, drivers=survey.to_frame()), BRIDGE, 3)
    assert with_survey < 0.8 * error(accounts(SERIES), QUICK, 0)


@pytest.mark.parametrize(
    ("drivers", "notice"),
    [
        (DRIVERS.iloc[:-30], "every indicator ends before 2015-Q4"),
        (DRIVERS.assign(Sales=DRIVERS["Sales"][:-30]), "'Sales' is stale"),
        (DRIVERS.iloc[-20:], "fewer than 36 months"),
        (DRIVERS.assign(Sales=1.0), "'Sales' moves in fewer"),
        (DRIVERS.assign(Twin=2 * DRIVERS["Sales"]), "'Twin' moves just as 'Sales'"),
        (DRIVERS.mul(np.r_[np.ones(193), 2], axis=0), "change of units"),
    ],
)
def test_faults_in_indicators_are_named(drivers, notice):
    assert notice in " ".join(pw.forecast(accounts(SERIES, drivers=drivers), QUICK).notices)


def test_settings_are_checked_stored_and_carried_over():
    scenario = QUICK.replace(nowcast={"indicators": ["Orders", "Sales"], "reliability": 2})
    assert pw.Scenario.from_toml(scenario.to_toml()) == scenario
    fewer = replace(DATA, drivers=DRIVERS[["Orders"]])
    with pytest.raises(pw.ScenarioError, match="no driver 'Sales'"):
        pw.forecast(fewer, scenario)
    assert carry_over(scenario, fewer)[0].nowcast.indicators == ("Orders",)
    with pytest.raises(pw.ScenarioError, match="needs quarterly"):
        pw.forecast(pw.load("us-cpi"), scenario)


def test_aggregates_for_reporting_change_no_nowcast():
    outlook = pw.forecast(DATA, QUICK.replace(aggregates={"Final": ["Firms", "Households"]}))
    plain = pw.forecast(DATA, QUICK)
    pd.testing.assert_frame_equal(outlook.nowcast("Firms"), plain.nowcast("Firms"))
    pd.testing.assert_frame_equal(outlook.fan().bands("Firms"), plain.fan().bands("Firms"))


def test_us_gdp_in_real_time():
    gdp = pw.load(shared_path("realtime", "us-gdp"))
    options = {"end": "2019-Q3", "outcome": "first", "lead": 1, "jobs": 1}
    scores = pw.backtest(gdp, pw.Scenario(horizon=1), **options).accuracy("annualised_growth")
    assert scores.loc[(1, "scenario"), "outcomes"] == 80
    assert scores.loc[(1, "scenario"), "rmse"] <= 1.45
