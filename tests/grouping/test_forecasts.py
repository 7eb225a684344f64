from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.grouping.choices import (
    PastTree,
    chosen_level,
    level_by_threshold,
    recent_errors,
    tree_path,
)
from partwise.grouping.clustering import tree_of
from partwise.grouping.cuts import cut_tree
from partwise.grouping.levels import level_forecasts, one_step_on
from partwise.grouping.parts import past_origins
from partwise.grouping.settings import MEASURE_LABELS, PAIRINGS
from partwise.models.base_forecast import base_forecast
from partwise.models.minnesota import fit_bvar
from partwise.models.sample import sample_of
from tests.grouping.cases import clusters, parts, planted, summed
from tests.grouping.literal import Literal


def late_starter():
    levels = planted()
    levels["A1"][:-5] = np.nan
    return summed(levels)


def trade_balance():
    """A headline that crosses zero, and is not quite the sum of its parts."""
    levels = planted(3, sizes=(2, 2))
    levels["B1"] += (levels["A0"] + levels["A1"] - levels["B0"] - levels["B1"]).mean()
    exact = summed(levels, {"B0": -1, "B1": -1})
    return replace(exact, series=exact.series.assign(Total=exact.series["Total"] + 0.5))


CASES = {
    "us-cpi": lambda: pw.load("us-cpi"),
    "us-gdp": lambda: pw.load("us-gdp"),
    "italy-gdp": lambda: pw.load("italy-gdp"),
    "seasonal": lambda: replace(pw.load("us-gdp"), seasonally_adjusted=False),
    "late starter": late_starter,
    "trade balance": trade_balance,
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("updated", [False, True])
def test_the_top_level_is_direct_and_the_bottom_one_bottom_up(case, updated):
    breakdown = CASES[case]()
    for approach in breakdown.hierarchy.approaches:
        these = parts(breakdown, approach, update_weights=updated)
        history = these.history
        base = base_forecast(history, "ar1", these.estimation, 6) * history.units
        bottom_up = base[:, history.hierarchy.partition(these.approach)].sum(axis=1)
        levels = level_forecasts(these, "pearson", "ar1", 6).by_level
        np.testing.assert_allclose(levels[-1], base[:, 0], rtol=1e-10)
        discrepancy = history.discrepancy[these.approach]
        np.testing.assert_allclose(levels[0], bottom_up + discrepancy, rtol=1e-10)


def test_with_a_var_each_level_is_one_system():
    these = parts("us-gdp")
    sample, history = sample_of(these.history, these.estimation), these.history
    levels = level_forecasts(these, "pearson", "bvar", 4).by_level
    for level, series in ((-1, np.array([0])), (0, history.hierarchy.partition(0))):
        growth = fit_bvar(sample.growth[:, series], sample.usable[:, series]).mean_path(4)
        expected = sample.to_levels(growth, series) @ history.units[series]
        np.testing.assert_allclose(levels[level], expected, rtol=1e-8)


@pytest.mark.parametrize("source", ["us-gdp", "us-cpi"])
def test_distinct_is_the_multi_level_reconciliation_of_every_node(source):
    breakdown = pw.load(source)
    breakdown = replace(breakdown, series=breakdown.series.loc[:"2022-06"])
    these = parts(breakdown)
    nodes = clusters(tree_of(these, "pearson"))[:-1]
    own = {f"Node {k}": {f"Group {k}": sorted(map(str, node))} for k, node in enumerate(nodes)}
    scenario = pw.Scenario(models=["ar1"], own_groupings=own, groupings=list(own), horizon=5)
    expected = pw.forecast(breakdown, scenario).level[breakdown.headline]
    np.testing.assert_allclose(tree_path(these, "pearson", "distinct", "ar1", 5), expected, 1e-10)


def test_a_level_is_the_sum_of_its_groups_as_a_scenario_forecasts_them():
    these = parts("us-gdp")
    cut = cut_tree(tree_of(these, "errors"), 6, these.history.hierarchy)
    saved = parts("us-gdp", own_groupings={"Cut": cut.grouping})
    base = base_forecast(saved.history, "ar1", saved.estimation, 4) * saved.history.units
    expected = base[:, saved.history.hierarchy.partition(0, "Cut")].sum(axis=1)
    np.testing.assert_allclose(level_forecasts(these, "errors", "ar1", 4).by_level[6], expected)


def test_levels_and_the_two_error_rules_equal_their_literal_forms():
    breakdown = summed(planted(4))
    these = parts(breakdown, robust=False)
    tree, literal = tree_of(these, "pearson"), Literal(these)

    def by_level(at):
        return np.array([sum(map(at.ar1, clusters(tree, level))) for level in range(tree.size)])

    fitted, headline = by_level(literal), literal.headline
    forecasts = level_forecasts(these, "pearson", "ar1", 1)
    np.testing.assert_allclose(forecasts.by_level[:, 0], fitted[:, -1], rtol=1e-10)
    average = tree_path(these, "pearson", "average", "ar1", 1)
    assert average[0] == pytest.approx(fitted[:, -1].mean(), rel=1e-10)

    in_sample = (((fitted[:, -21:-1] - headline[-20:]) / headline[-21:-1]) ** 2).mean(axis=1)
    np.testing.assert_allclose(forecasts.fitted_errors, in_sample, rtol=1e-7)
    assert chosen_level(these, "pearson", "in-sample", "ar1") == in_sample.argmin()

    past = [
        Literal(parts(breakdown, until=these.origin - k, robust=False)) for k in range(8, 0, -1)
    ]
    made = np.array([by_level(then)[:, -1] for then in past]).T
    recursive = (((made - headline[-8:]) / headline[-9:-1]) ** 2).mean(axis=1)
    np.testing.assert_allclose(recent_errors(these, [tree], "ar1")[0], recursive, rtol=1e-7)
    assert chosen_level(these, "pearson", "out-of-sample", "ar1") == recursive.argmin()


@pytest.mark.parametrize("model", ["ar1", "bvar"])
def test_a_batch_of_trees_forecasts_as_each_does_alone(model):
    these = parts(trade_balance())
    batch = one_step_on(these, [tree_of(these, measure) for measure in MEASURE_LABELS], model)
    alone = [level_forecasts(these, m, model, 1).by_level[:, 0] for m in MEASURE_LABELS]
    np.testing.assert_allclose(batch, alone, rtol=1e-9)


@pytest.mark.parametrize(("best", "level"), [(-1, 0), (0.33, 3), (0.73, 7), (2, 9)])
def test_the_threshold_finds_the_height_with_the_lowest_past_errors(best, level):
    rng, past = np.random.default_rng(0), []
    for _ in range(24):
        heights = np.sort(rng.uniform(size=9))
        middles = np.convolve([-0.3, *heights, 1.3], [0.5, 0.5], "valid")
        past.append(PastTree(heights, (middles - best) ** 2 + 0.01 * rng.uniform(size=10)))
    assert level_by_threshold(np.arange(1, 10) / 10 - 0.02, past) == level


def test_past_origins_skip_filled_outcomes_and_periods_left_out():
    these = parts("us-cpi", leave_out=[("2026-02", "2026-03")])
    origins = past_origins(these.breakdown, these.estimation, pd.Period("2026-05"), 5)
    assert list(map(str, origins)) == ["2025-07", "2025-08", "2025-12", "2026-03", "2026-04"]


def test_a_rule_with_no_past_says_so():
    short = parts(summed(planted(periods=8)))
    assert "only 7 growth rates" in short.notices[0]
    with pytest.raises(pw.ScenarioError, match="needs 10 periods"):
        chosen_level(short, "pearson", "threshold", "ar1")


def test_two_components_have_two_levels():
    these = parts(summed(planted(sizes=(2,), periods=16)))
    forecasts = level_forecasts(these, "pearson", "ar1", 3)
    np.testing.assert_allclose(forecasts.distinct, forecasts.average)
    for measure, choice in PAIRINGS:
        path = tree_path(these, measure, choice, "ar1", 3)
        assert any(np.allclose(path, p, 1e-12) for p in (*forecasts.by_level, forecasts.average))
