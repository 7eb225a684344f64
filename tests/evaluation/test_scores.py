"""The tables, sentences and charts of the Backtest page."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

import partwise as pw
from partwise.charts import backtest as charts
from partwise.charts import backtest_ranks as ranks
from partwise.evaluation.adoption import best_scheme, supported_reliabilities
from partwise.evaluation.diagnostics import commonality
from partwise.evaluation.over_time import persistence_over_time, weights_over_time
from partwise.evaluation.plan import make_plan
from partwise.evaluation.plot import paths_figure
from partwise.evaluation.record import run_backtest
from partwise.evaluation.runner import Control
from partwise.evaluation.scores import POOLED, Scores
from partwise.evaluation.verdict import other_horizons, overall_verdict, scenario_verdict, winners
from partwise.scenario.setup import set_up
from tests.made_up import summed, walk, with_series

NAMES = ["Calm", "Wild", "<b>$5</b>"]
SCENARIO = pw.Scenario(models=["ar1", "rw"], horizon=4, robust=False)


@pytest.fixture(scope="module")
def breakdown():
    rng = np.random.default_rng(0)
    parts = {n: walk(rng, 64, noise=s) for n, s in zip(NAMES, (0.005, 0.05, 0.02), strict=True)}
    return summed(parts, {"Direct": ["One", "Two", "One"]})


@pytest.fixture(scope="module")
def scores(breakdown):
    plan = make_plan(breakdown, SCENARIO)
    return Scores(
        run_backtest(breakdown, SCENARIO, plan, all_methods=True, control=Control(1)),
        benchmark="plain-rw",
    )


def test_the_heat_table_agrees_with_the_methods(scores):
    relative, methods = scores.model_by_level(2)[0], scores.accuracy(2)["relative"]
    assert list(relative) == ["Direct", "Direct (grouping)", "Components", "Reconciled"]
    assert_allclose(
        relative.loc[POOLED], methods[["direct", "bottom-up/Direct", "bottom-up", "scenario"]]
    )
    assert_allclose(relative.iloc[0, [0, 2]], methods[["plain-ar1", "bottom-up-ar1"]])


def test_component_errors_by_hand(scores, breakdown):
    series, summed_errors = breakdown.series, []
    for origin in series.index[40:-1]:
        level = pw.forecast(with_series(breakdown, series.loc[:origin]), SCENARIO).level.iloc[0]
        errors = (level - series.loc[origin + 1])[NAMES].abs().sum()
        summed_errors.append(100 * errors / series.loc[origin, "Total"])
    expected = np.sqrt(np.mean(np.square(summed_errors)))
    assert_allclose(scores.component_accuracy(1).loc["scenario", "rmse"], expected)


def test_rolling_errors(scores):
    table = scores.rolling(1).dropna()
    expected = np.sqrt((scores.signed_errors(1) ** 2).rolling(4, min_periods=3).mean().dropna())
    assert_allclose(table["scenario"], expected)
    assert (np.diff(table[["least", "lower", "upper", "most"]]) >= 0).all()


def test_the_verdict_names_the_winner_and_its_significance(scores):
    table = scores.accuracy(1)
    best = table.loc[table["rmse"].idxmin()]
    sentence = overall_verdict(scores, 1)
    assert sentence.startswith(f"One quarter ahead, “{best['label']}” did best")
    assert f"{100 * (1 - best['relative']):.0f}% below" in sentence
    assert ("not significant" in sentence) == (best["p_value"] >= 0.05)
    assert "nothing beat" in overall_verdict(Scores(scores.record, benchmark=best.name), 1)
    assert "23 forecasts" in scenario_verdict(scores, 1)
    assert list(winners(scores).index) == [1, 2, 4]
    assert "one year ahead" in other_horizons(scores, 1)


def test_a_verdict_with_nothing_to_score(scores):
    empty = Scores(scores.record.leaving_out(((pd.Period("2000Q1"), pd.Period("2030Q1")),)))
    assert overall_verdict(empty, 1).startswith("No forecast one quarter ahead can be scored")
    assert scenario_verdict(empty, 1) == other_horizons(empty, 1) == ""


def test_supported_reliabilities_follow_the_errors(scores, breakdown):
    supported = supported_reliabilities(scores, 4)
    adopted = supported.applied_to(SCENARIO.replace(scheme="in-sample", reliability={"Total": 9}))
    assert adopted.reliability["Calm"] > 1 > adopted.reliability["Wild"]
    assert adopted.model_reliability["ar1"] > 1 > adopted.model_reliability["rw"]
    assert (adopted.scheme, "Total" in adopted.reliability) == ("equal", False)
    errors = supported.series["error"]
    assert_allclose(supported.series["supported"], errors["Total"] / errors, rtol=0.05)
    assert pw.forecast(breakdown, adopted).scenario == adopted
    assert best_scheme(scores, 4) in ("in-sample", "out-of-sample")


def test_weights_over_time_sum_to_one_and_favour_the_better_model(scores):
    for split in ("level", "model"):
        weights = weights_over_time(scores.record, "average/out-of-sample", 4, split)
        assert_allclose(weights.sum(axis=1), 100, rtol=1e-6)
    assert weights.iloc[:, 0].mean() > 55


def test_diagnostics(scores, breakdown):
    growth = np.log(breakdown.series[NAMES]).diff().iloc[-40:]
    found = commonality(set_up(breakdown, SCENARIO)).loc["Components"]
    assert_allclose(found["correlation"], growth.corr().to_numpy()[np.triu_indices(3, 1)].mean())
    assert_allclose(found["r_squared"], np.linalg.eigvalsh(growth.corr())[-1] / 3)
    fit = AutoReg(np.diff(np.log(breakdown.series["Wild"].iloc[:41])), 1).fit()
    first = persistence_over_time(scores.record, "Wild").iloc[0]
    reach = 1.96 * fit.bse[1] * np.sqrt(39 / 37)
    assert_allclose(first, fit.params[1] + np.array([0, -reach, reach]))


@pytest.mark.parametrize("measure", ["level", "annual_growth"])
def test_charts_hold_the_scores(scores, measure):
    scores = Scores(scores.record, measure, test="clark-west")
    lines = {trace.name: trace.y for trace in charts.horizons_figure(scores, 4).data}
    assert_allclose(lines["Your scenario"], scores.relative_by_horizon()["scenario"])
    outcome, hairs = paths_figure(scores).data
    assert hairs.y[0] == outcome.y[outcome.x.index(hairs.x[0])]
    assert_allclose(charts.rolling_figure(scores, 4).data[-1].y, scores.rolling(4)["scenario"])
    assert len(ranks.heat_figure(scores, 4).data[1].text) == 3 * 4
    ranking = ranks.ranking_figure(scores, 4).data[0]
    assert np.all(np.diff(np.round(ranking.x, 9)) >= 0)
    # These two differ by rounding alone, so they keep their order, as in the verdict.
    assert ranking.customdata.index("Direct") < ranking.customdata.index("Top-down")
    weights = weights_over_time(scores.record, "free/least-squares", 1)
    names = [trace.name for trace in charts.weights_figure(weights, "", "", stacked=False).data]
    assert "&lt;b&gt;&#36;5&lt;/b&gt;" in names
