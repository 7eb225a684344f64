from dataclasses import replace

import numpy as np
import pytest

import partwise as pw
from partwise.grouping import clustering
from partwise.grouping.choices import level_by_probability, tree_path
from partwise.grouping.clustering import tree_of
from partwise.grouping.cuts import time_together
from partwise.grouping.dissimilarities import OF_SERIES, OfSeries
from partwise.grouping.settings import MEASURE_LABELS, PAIRINGS
from partwise.grouping.tree import level_at
from tests.grouping.cases import autoregressive, clusters, from_growth, parts, planted, summed
from tests.grouping.literal import Literal
from tests.shared import shared_path

MEASURES = list(MEASURE_LABELS)
PLANTED = {frozenset(names.split()) for names in ("A0 A1 A2 A3", "B0 B1 B2", "C0 C1 C2")}


@pytest.mark.parametrize("measure", OF_SERIES)
@pytest.mark.parametrize(("source", "robust"), [("us-gdp", True), ("italy-gdp", False)])
def test_trees_equal_the_literal_ones(source, robust, measure):
    these = parts(source, robust=robust)
    merged, heights = Literal(these).tree(measure)
    tree = tree_of(these, measure)
    assert clusters(tree) == merged
    np.testing.assert_allclose(tree.heights, heights, atol=1e-9)


def test_the_pearson_tree_of_us_pce_equals_the_literal_one():
    these = parts(pw.load(shared_path("breakdowns", "us-pce")), robust=False)
    merged, heights = Literal(these).tree("pearson")
    assert clusters(tree_of(these, "pearson")) == merged
    np.testing.assert_allclose(tree_of(these, "pearson").heights, heights, atol=1e-9)


def test_the_bayesian_tree_equals_the_literal_one():
    these = parts("us-gdp", window=20)
    merged, log_probabilities = Literal(these).bayesian_tree()
    tree = tree_of(these, "bayesian")
    assert clusters(tree) == merged
    np.testing.assert_allclose(tree.heights, 1 - np.exp(log_probabilities), atol=1e-9)
    np.testing.assert_allclose(-np.logaddexp(0, tree.scores), log_probabilities, atol=1e-7)


@pytest.mark.parametrize("measure", ["pearson", "spearman", "factor", "errors", "bayesian"])
@pytest.mark.parametrize("seed", range(3))
def test_planted_clusters_are_recovered(measure, seed):
    tree = tree_of(parts(summed(planted(seed, noise=0.35))), measure)
    assert clusters(tree, tree.size - 3) == PLANTED


def test_persistence_recovers_series_that_persist_alike():
    rng, slopes = np.random.default_rng(1), {"A": 0.0, "B": 0.45, "C": 0.9}
    growth = {n: 0.002 * autoregressive(rng, 900, slopes[n[0]]) for n in planted()}
    tree = tree_of(parts(summed(from_growth(growth)), window="expanding"), "persistence")
    assert clusters(tree, tree.size - 3) == PLANTED


@pytest.mark.parametrize("seed", range(5))
def test_likely_merges_stop_at_the_planted_clusters(seed):
    tree = tree_of(parts(summed(planted(seed)), window=60), "bayesian")
    assert clusters(tree, level_by_probability(tree)) == PLANTED


def test_heights_may_fall_and_a_cut_stops_at_the_first_merge_above_it():
    assert (np.diff(tree_of(parts("us-cpi"), "pearson").heights) < 0).any()
    limits = np.array([0.1, 0.2, 0.35, 0.5, 0.6])
    assert list(level_at(np.array([0.2, 0.5, 0.3, 0.6]), limits)) == [0, 1, 1, 3, 4]


def awkward():
    """Twins, triplets, series that never move or never change pace, and trade."""
    levels = planted(sizes=(3, 2), periods=45)
    steady = 100 * 1.01 ** np.arange(45)
    levels |= {"Twin": levels["A0"], "Triplet": 3 * levels["A0"], "Steady": steady}
    levels |= {"Fixed": np.full(45, 80.0), "Frozen": np.full(45, 20.0), "Nil": np.zeros(45)}
    trade = planted(7, sizes=(2,), periods=45, noise=0.1)
    exports, imports = trade["A0"], trade["A1"]
    return levels | {"Exports": exports, "Imports": imports * exports.mean() / imports.mean()}


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("adjusted", [True, False])
def test_column_order_changes_nothing_even_with_ties(measure, adjusted):
    levels = awkward()
    trees = [
        tree_of(parts(summed({n: levels[n] for n in order}, {"Imports": -1}, adjusted)), measure)
        for order in (
            list(levels),
            list(levels)[::-1],
            np.random.default_rng(0).permutation([*levels]),
        )
    ]
    for tree in trees[1:]:
        assert clusters(tree) == clusters(trees[0])
        np.testing.assert_allclose(tree.heights, trees[0].heights, atol=1e-9)


@pytest.mark.parametrize("measure", MEASURES)
def test_the_order_of_a_real_structure_changes_nothing(measure):
    cpi = pw.load("us-cpi")
    turned = replace(cpi, structure=cpi.structure[::-1])
    assert clusters(tree_of(parts(turned), measure)) == clusters(tree_of(parts(cpi), measure))


def test_identical_series_merge_first_and_a_constant_one_is_like_no_other():
    tree = tree_of(parts(summed(awkward(), {"Imports": -1})), "pearson")
    assert clusters(tree)[:2] == [{"A0", "Triplet"}, {"A0", "Triplet", "Twin"}]
    np.testing.assert_allclose(tree.heights[:2], 0, atol=1e-12)
    assert clusters(tree)[2] == {"Exports", "Imports"}
    for name in ("Fixed", "Steady", "Nil"):
        row = tree.dissimilarities[tree.names.index(name)]
        assert sorted(row) == [0] + [1] * (tree.size - 1)


@pytest.mark.parametrize("model", ["ar1", "bvar"])
def test_awkward_series_give_sound_forecasts_by_every_pairing(model):
    these = parts(summed({k: v[:11] for k, v in awkward().items()}, {"Imports": -1}))
    last = these.history.panel.levels[-1, 0]
    for measure, choice in PAIRINGS:
        np.testing.assert_allclose(tree_path(these, measure, choice, model, 2), last, rtol=0.06)


@pytest.mark.parametrize("measure", MEASURES)
def test_units_change_nothing(measure):
    gdp = pw.load("us-gdp")
    scaled = replace(gdp, series=gdp.series * 1e6, nominal=gdp.nominal * 1e6)
    np.testing.assert_allclose(
        tree_of(parts(scaled), measure).heights, tree_of(parts(gdp), measure).heights, atol=1e-9
    )


def test_periods_left_out_do_not_shape_the_tree():
    growth = {name: np.diff(np.log(levels)) for name, levels in planted().items()}
    shaken = {name: rates.copy() for name, rates in growth.items()}
    shaken["A0"][40:44] = shaken["B0"][40:44] = [0.5, -0.5, 0.3, -0.3]
    settings = {"robust": False, "leave_out": [("2010", "2010")]}
    calm, wild = (summed(from_growth(rates)) for rates in (growth, shaken))
    first, second = (tree_of(parts(b, **settings), "pearson") for b in (calm, wild))
    np.testing.assert_allclose(first.dissimilarities, second.dissimilarities, atol=1e-12)
    assert clusters(tree_of(parts(wild, robust=False), "pearson"))[0] == {"A0", "B0"}


def test_after_a_merge_only_the_new_cluster_is_built_and_compared(monkeypatch):
    described, compared, pearson = [], [], OF_SERIES["pearson"]
    counting = OfSeries(
        lambda rates: described.append(rates.growth.shape[1]) or pearson.features(rates),
        lambda one, others: compared.append(len(others)) or pearson.distance(one, others),
    )
    monkeypatch.setitem(clustering.OF_SERIES, "pearson", counting)
    tree_of(parts(summed(planted(99))), "pearson")
    assert described == [10] + [1] * 8
    assert compared == [*range(1, 10), *range(8, 0, -1)]


def test_every_level_is_a_partition_whose_groups_lie_together_among_the_leaves():
    tree = tree_of(parts("us-cpi"), "persistence")
    assert (tree.standing.astype(int) @ tree.members == 1).all()
    assert tree.node_shares[-1] == pytest.approx(1)
    for level in range(tree.size):
        assert set(tree.groups_at(level)) == set(np.flatnonzero(tree.standing[level]))
        changes = np.diff(tree.group_of(level)[tree.leaf_order]) != 0
        assert changes.sum() == tree.size - level - 1


def test_time_together_counts_the_trees_in_which_a_pair_shares_a_group():
    first, second = np.array([[0, 1], [3, 2]]), np.array([[1, 2], [0, 3]])
    together = time_together([first, first, first, second], 1)
    np.testing.assert_allclose(together, [[1, 0.75, 0], [0.75, 1, 0.25], [0, 0.25, 1]])
