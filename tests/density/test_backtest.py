import numpy as np
import pandas as pd
import pytest
import scoringrules

import partwise as pw
from partwise.charts.density_backtest import coverage_figure
from partwise.density.draws import plain_ar1_levels, simulate
from partwise.density.settings import METHOD_NAMES, FanSettings
from partwise.evaluation import density_summary as summary
from partwise.evaluation.density import backtest_densities, year_ahead_pits
from partwise.evaluation.plan import make_plan
from partwise.evaluation.runner import Control
from partwise.scenario.setup import set_up
from tests.density.cases import from_growth, levels, var_values
from tests.made_up import with_series

HERE = Control(jobs=1)
QUICK = pw.Scenario(models=["ar1"], horizon=4, fan={"draws": 400})
SEASONS = np.tile([[2.0], [-1], [0], [-1]], (18, 3))
SEASONAL = from_growth(var_values(72) + SEASONS, seasonally_adjusted=False)
ORIGIN = SEASONAL.series.index[55]


def run(breakdown, scenario=QUICK, **plan):
    return backtest_densities(breakdown, scenario, make_plan(breakdown, scenario, **plan), HERE)


@pytest.fixture(scope="module")
def long_run():
    return run(from_growth(var_values(200)))


@pytest.mark.parametrize(
    "settings",
    [
        FanSettings(draws=200),
        FanSettings(methods=METHOD_NAMES, weights="log-score", draws=200),
        FanSettings(methods=METHOD_NAMES[1:], weights="crps", selection="likeliest", draws=200),
        FanSettings(weights="mse", weight_window="last", pool="logarithmic", draws=200),
    ],
)
def test_nothing_after_the_origin_reaches_filters_selection_or_weights(settings):
    scrambled = SEASONAL.series.copy()
    later = scrambled.index > ORIGIN
    scrambled.loc[later] *= np.random.default_rng(0).uniform(0.2, 5, scrambled[later].shape)
    results = []
    for breakdown in (SEASONAL, with_series(SEASONAL, scrambled)):
        setup = set_up(breakdown, QUICK, ORIGIN)
        results.append(simulate(setup.history, setup.estimation, settings, 4, 0))
        results.append(plain_ar1_levels(setup.history, setup.estimation, 4, 0))
    first, first_plain, second, second_plain = results
    np.testing.assert_array_equal(first.headline, second.headline)
    np.testing.assert_array_equal(first.components, second.components)
    np.testing.assert_array_equal(first_plain, second_plain)
    assert (first.weights, first.probabilities) == (second.weights, second.probabilities)


def test_a_past_fan_is_the_fan_of_the_data_cut_there():
    view = {"series": "A", "period": "2014-Q2", "growth": 30}
    result = run(SEASONAL, QUICK.replace(view=[view]), start=ORIGIN, end=ORIGIN)
    cut = with_series(SEASONAL, SEASONAL.series.loc[:ORIGIN])
    draws = levels(pw.forecast(cut, QUICK).fan(), "Total")
    total = SEASONAL.series["Total"]
    outcomes = total.loc[ORIGIN + 1 : ORIGIN + 4].to_numpy()
    crps = scoringrules.crps_ensemble(outcomes, draws, estimator="nrg", backend="numpy")
    table = result.table().query("method == 'scenario'")
    np.testing.assert_allclose(table["crps"], 100 * crps / total[ORIGIN], rtol=1e-9)
    np.testing.assert_allclose(table["pit"], (draws < outcomes[:, None]).mean(axis=1), atol=2e-3)


def test_fans_of_a_simulated_economy_are_honest(long_run):
    covered = summary.coverage_by_horizon(long_run)["Scenario"]
    assert covered[90.0].between(84, 98).all()
    assert covered[60.0].between(50, 76).all()
    assert (summary.calibration_tests(long_run, 1)["Scenario"] > 0.01).all()
    assert f"covered {covered.loc[4, 90.0]:.0f}% of 156 outcomes 4 quarters" in (
        summary.density_verdict(long_run, 4)
    )


def test_summaries_agree_with_each_other(long_run):
    np.testing.assert_allclose(summary.pit_shares(long_run, 2).sum(), 100)
    scores, gains = summary.score_table(long_run, 2), summary.cumulative_gains(long_run, 2)
    leads = (scores["Scenario"] - scores["Plain AR(1)"]) * [-1, 1]
    np.testing.assert_allclose(gains.iloc[-1], leads * summary.outcome_count(long_run, 2))
    np.testing.assert_allclose(long_run.weights.sum(axis=1), 1)


def test_the_coverage_chart_draws_each_band_of_each_fan(long_run):
    table = summary.coverage_by_horizon(long_run)
    figure = coverage_figure(table, "quarter")
    np.testing.assert_allclose([trace.y for trace in figure.data], table.T)
    assert len({(trace.line.color, trace.line.dash) for trace in figure.data}) == 6


def test_a_fan_a_third_as_wide_is_found_out():
    result = run(from_growth(var_values(100)), QUICK.replace(risk={"width": 0.33}, horizon=1))
    assert "Tests that find fault: Berkowitz, Anderson-Darling, Chi-squared" in (
        summary.density_verdict(result, 1)
    )


def test_spans_left_out_and_missing_outcomes_are_not_scored():
    result = run(SEASONAL, start="2015", leave_out=[("2016-Q1", "2016-Q2")])
    table = result.table()
    targets = pd.PeriodIndex(table["origin"] + table["horizon"])
    assert not ((targets >= "2016Q1") & (table["origin"] < "2016Q2")).any()
    assert targets.max() == SEASONAL.series.index[-1]
    last = run(SEASONAL, start="2017-Q3")
    assert summary.density_verdict(last, 4).startswith("No fan has an outcome 4 quarters ahead")


def test_the_track_record_is_the_backtests_coverage_without_todays_risks():
    record = year_ahead_pits(SEASONAL, QUICK.replace(risk={"width": 0.1}), HERE)
    pits = run(SEASONAL).pit[0, :, 3]
    np.testing.assert_allclose(record["Total"], pits[~np.isnan(pits)])
    assert summary.coverage_sentence(record["Total"], 60) == (
        f"60% bands covered {summary.coverage(pits, 60):.0f}% of past outcomes one year ahead "
        "(28 forecasts made from 2010 to 2016)."
    )
    assert record["B"].between(0, 1).all()


@pytest.mark.parametrize("origin", ["2020Q2", "2020Q3", "2020Q4", "2021Q2"])
@pytest.mark.parametrize("name", ["us-gdp", "italy-gdp"])
def test_gdp_fans_stay_plausible_through_the_pandemic(name, origin):
    whole = pw.load(name)
    outlook = pw.forecast(with_series(whole, whole.series.loc[:origin]))
    low, high = outlook.fan().quantiles(outlook.headline, [5, 95]).iloc[3]
    assert -15 < low < 2 < high < 20


def test_todays_risks_do_not_enter_a_backtest_in_silence():
    def notices(scenario):
        return " ".join(pw.backtest(SEASONAL, scenario, density=True, jobs=1).notices)

    assert "balance of risks" in notices(QUICK.replace(risk={"width": 2}, horizon=1))
    assert "balance of risks" not in notices(QUICK.replace(horizon=1))
