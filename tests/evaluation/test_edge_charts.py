"""Everything that the Backtest page shows, on data at the edges."""

import numpy as np
import pytest

import partwise as pw
from partwise.charts import backtest as charts
from partwise.charts import backtest_ranks as ranks
from partwise.evaluation import verdict
from partwise.evaluation.adoption import supported_reliabilities
from partwise.evaluation.diagnostics import commonality
from partwise.evaluation.over_time import persistence_over_time, weighing_methods, weights_over_time
from partwise.evaluation.plan import make_plan
from partwise.evaluation.plot import paths_figure
from partwise.evaluation.record import run_backtest
from partwise.evaluation.runner import Control
from partwise.evaluation.scores import Scores
from partwise.scenario.setup import set_up
from tests.made_up import summed, walk

RNG = np.random.default_rng(0)
EDGES = {
    "annual": summed({name: walk(RNG, 14) for name in "AB"}, frequency="Y"),
    "five months": summed({name: walk(RNG, 5) for name in "AB"}, frequency="M"),
    "a balance": summed({"In": 5 + RNG.normal(size=14), "Out": [5] * 14}, {"sign": [1, -1]}),
    "constant": summed({"A": [3] * 14, "B": [4] * 14}),
    "one component": summed({"A": walk(RNG, 14)}),
    "a collapse": summed({n: walk(RNG, 44) * np.r_[[1] * 40, 0.95, 0.5, 1, 1] for n in "AB"}),
}


@pytest.mark.parametrize("edge", EDGES)
def test_sentences_and_charts(edge):
    breakdown, scenario = EDGES[edge], pw.Scenario()
    plan = make_plan(breakdown, scenario)
    record = run_backtest(breakdown, scenario, plan, all_methods=True, control=Control(1))
    assert not record.failures
    for measure in {record.measures[0], "level"}:
        scores = Scores(record, measure)
        assert np.isfinite(scores.accuracy(1)["rmse"]).all()
        sentences = verdict.overall_verdict, verdict.scenario_verdict, verdict.other_horizons
        assert not any("nan" in say(scores, 1) or "inf" in say(scores, 1) for say in sentences)
        for draw in (
            charts.horizons_figure,
            charts.rolling_figure,
            charts.signed_errors_figure,
            ranks.heat_figure,
            ranks.ranking_figure,
            ranks.components_figure,
            ranks.bias_figure,
        ):
            assert draw(scores, 1).data
        assert paths_figure(scores).data
    for method in weighing_methods(record):
        assert charts.weights_figure(
            weights_over_time(record, method, 1), "", "", stacked=False
        ).data
    assert charts.persistence_figure(
        persistence_over_time(record, "Total"), "Total", "#000000"
    ).data
    assert len(commonality(set_up(breakdown, scenario))) == 2
    adopted = supported_reliabilities(scores, 1).applied_to(scenario)
    assert np.isfinite(pw.forecast(breakdown, adopted).level).all(axis=None)
