import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.charts.grouping_backtest import HINDSIGHT, pairings_figure
from partwise.evaluation.grouping import backtest_grouping, recent_trees, rule_levels
from partwise.evaluation.grouping_scores import chosen_groups, level_ranks, score_grouping
from partwise.evaluation.grouping_summary import backtest_sentence
from partwise.evaluation.plan import make_plan
from partwise.evaluation.runner import CancelledError, Control
from partwise.evaluation.significance import diebold_mariano
from partwise.grouping.choices import chosen_level, tree_path
from partwise.grouping.clustering import tree_of
from partwise.grouping.settings import MEASURE_LABELS, PAIRINGS, cutting_rules
from tests.grouping.cases import parts, planted, summed

SCENARIO = pw.Scenario(horizon=3)


def run(breakdown, start, end=None, leave_out=(), jobs=1, **options):
    plan = make_plan(breakdown, SCENARIO, start=start, end=end, leave_out=leave_out)
    return backtest_grouping(breakdown, SCENARIO, plan, control=Control(jobs=jobs), **options)


def basket(periods):
    """Seasonal prices whose basket changes every year."""
    rng = np.random.default_rng(5)
    plain = summed(planted(sizes=(3, 2), periods=periods), adjusted=False)
    series = plain.series * (1 + 0.02 * rng.normal(size=(4, 6)))[np.arange(periods) % 4]
    dates = series.index[::4]
    weights = pd.DataFrame(rng.uniform(1, 2, (len(dates), 5)), dates, series.columns[1:])
    return replace(plain, series=series, weights=weights)


def scrambled_after(breakdown, origin):
    rng = np.random.default_rng(1)

    def scrambled(table):
        factors = rng.uniform(0.3, 3, table.shape)
        return table * np.where((table.index > origin)[:, None], factors, 1)

    return replace(
        breakdown, series=scrambled(breakdown.series), weights=scrambled(breakdown.weights)
    )


@pytest.mark.parametrize("model", ["ar1", "bvar"])
def test_nothing_after_the_origin_reaches_a_tree_a_choice_or_a_forecast(model):
    breakdown, origin = basket(20), pd.Period("2003Q1")
    scrambled = scrambled_after(breakdown, origin)
    first, second = (parts(b, until=origin) for b in (breakdown, scrambled))
    for measure in MEASURE_LABELS:
        np.testing.assert_array_equal(
            tree_of(first, measure).merges, tree_of(second, measure).merges
        )
        np.testing.assert_array_equal(
            tree_of(first, measure).scores, tree_of(second, measure).scores
        )
    for pairing in PAIRINGS:
        paths = [tree_path(these, *pairing, model, 3) for these in (first, second)]
        np.testing.assert_array_equal(*paths)

    honest, spoilt = (run(b, "2002-Q4", "2003-Q2", model=model) for b in (breakdown, scrambled))
    for measure, choice in PAIRINGS:
        before, after = honest.tracks[measure].path(choice), spoilt.tracks[measure].path(choice)
        np.testing.assert_array_equal(before[:2], after[:2])
        assert not np.allclose(before[2], after[2])


@pytest.fixture(scope="module")
def breakdown():
    return basket(48)


@pytest.fixture(scope="module")
def result(breakdown):
    return run(breakdown, "2008", leave_out=[("2010-Q1", "2010-Q2")])


def test_the_backtest_chooses_and_forecasts_as_one_would_have_at_the_time(breakdown, result):
    assert len(PAIRINGS) == 31
    assert len(result.plan.origins) == 15
    for row in (0, 14):
        then = parts(breakdown, until=result.plan.origins[row])
        for measure, choice in PAIRINGS:
            track = result.tracks[measure]
            np.testing.assert_allclose(
                track.path(choice)[row], tree_path(then, measure, choice, "ar1", 3)
            )
            if choice in cutting_rules(measure):
                groups = 5 - chosen_level(then, measure, choice, "ar1")
                assert chosen_groups(result, measure)[choice].iloc[row] == groups


@pytest.mark.parametrize(("benchmark", "groups"), [("direct", 1), ("bottom-up", 5)])
def test_scores_are_ratios_of_errors_on_the_scored_origins(breakdown, result, benchmark, groups):
    origins, headline = pd.PeriodIndex(result.plan.origins), breakdown.series["Total"]
    actual = headline.reindex(origins + 2).to_numpy(copy=True)
    actual[(origins >= "2009Q3") & (origins <= "2010Q1")] = np.nan
    track = result.tracks["errors"]

    def losses(forecasts):
        return (100 * (forecasts[:, 1] - actual) / headline[origins].to_numpy()) ** 2

    own, against = losses(track.path("threshold")), losses(track.by_level[:, 5 - groups])
    scores = score_grouping(result, horizon=2, benchmark=benchmark)
    assert scores.outcomes == 11
    assert scores.benchmark_error == pytest.approx(np.sqrt(np.nanmean(against)))
    expected = np.sqrt(np.nanmean(own) / np.nanmean(against))
    assert scores.relative.loc["errors", "threshold"] == pytest.approx(expected)
    p_value = diebold_mariano(own, against, horizon=2).p_value
    assert scores.p_values.loc["errors", "threshold"] == pytest.approx(p_value)
    assert scores.relative.notna().sum().sum() == 31
    np.testing.assert_allclose(scores.by_level.loc[groups], 1)
    assert scores.yardsticks.loc[benchmark, "relative"] == 1
    best = np.min([losses(track.by_level[:, level]) for level in range(5)], axis=0)
    assert scores.hindsight["errors"] == pytest.approx(
        np.sqrt(np.nanmean(best) / np.nanmean(against))
    )


def test_a_level_that_is_always_right_always_ranks_first(result):
    track = result.tracks["pearson"]
    by_level = track.by_level.copy()
    by_level[:, 3] = result.actual
    ranks = level_ranks(
        replace(result, tracks={"pearson": replace(track, by_level=by_level)}), "pearson"
    )
    assert (ranks.loc[2] == 1).all()
    assert (ranks.drop(2) >= 2).all().all()


def test_worker_processes_give_the_same_result(breakdown, result):
    shared = run(breakdown, "2008", jobs=2, measures=["pearson"]).tracks["pearson"]
    for choice in ("threshold", "out-of-sample", "distinct"):
        np.testing.assert_allclose(shared.path(choice), result.tracks["pearson"].path(choice))


def test_origins_without_a_past_are_reported_and_the_rest_go_on(breakdown):
    early = run(breakdown, "2001-Q4", "2002-Q3", measures=["pearson"])
    assert [str(failure.origin) for failure in early.failures] == ["2001Q4", "2002Q1"]
    assert [str(origin) for origin in early.plan.origins] == ["2002Q2", "2002Q3"]
    with pytest.raises(pw.ScenarioError, match="No origin could be backtested"):
        run(breakdown, "2001-Q3", "2001-Q4")
    with pytest.raises(pw.ScenarioError, match="No forecast 3 periods ahead"):
        score_grouping(run(breakdown, "2011-Q2", measures=["pearson"]), horizon=3)


def test_recent_trees_are_those_of_their_origins_and_end_today():
    today = parts("us-cpi", until=pd.Period("2000-12"))
    trees = recent_trees(today, "pearson", Control(jobs=1))
    assert list(map(str, trees)) == [
        "1999-09",
        "1999-12",
        "2000-03",
        "2000-06",
        "2000-09",
        "2000-12",
    ]
    then = tree_of(parts("us-cpi", until=pd.Period("2000-06")), "pearson")
    np.testing.assert_array_equal(trees[pd.Period("2000-06")], then.merges)


def test_the_table_and_its_sentence_show_the_scores(result):
    scores = score_grouping(result, benchmark="bottom-up")
    relative = scores.relative * 0 + 1.05
    relative.loc["errors", "average"], relative.loc["factor", "distinct"] = 0.9, 0.99
    p_values = scores.p_values * 0 + 0.5
    p_values.loc["errors", "average"] = 0.03
    scores = replace(scores, relative=relative, p_values=p_values)
    assert backtest_sentence(scores) == (
        "2 of 31 pairings beat the bottom-up forecast. The best, Forecast errors with “Average of "
        "levels”, erred 10.0% less: significant at 5%"
    )
    assert backtest_sentence(replace(scores, relative=relative + 1)).startswith("No pairing beat")
    cells = pairings_figure(scores).data[1]
    shown = dict(zip(zip(cells.y, cells.x, strict=True), cells.text, strict=True))
    assert shown["Forecast errors", "Average of levels"] == "0.90**"
    assert shown["Correlation", "Likely merges"] == ""
    assert f"{scores.hindsight['factor']:.2f}" in shown["Common factor", HINDSIGHT]
    assert len(scores.table()) == 31


def test_the_rules_report_progress_and_can_be_cancelled(breakdown):
    these, shares, cancel = parts(breakdown), [], threading.Event()
    levels = rule_levels(these, "bayesian", "ar1", Control(progress=shares.append))
    assert levels == {
        r: chosen_level(these, "bayesian", r, "ar1") for r in cutting_rules("bayesian")
    }
    assert shares == sorted(shares)
    assert shares[-1] > 0.9
    cancel.set()
    with pytest.raises(CancelledError):
        rule_levels(these, "bayesian", "ar1", Control(cancel=cancel))
    assert list(rule_levels(parts(basket(8)), "pearson", "ar1")) == ["in-sample"]
