"""The dendrogram, and the tables and sentences beside it."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.charts.dendrogram import draw_dendrogram
from partwise.charts.dendrogram_scale import Scale
from partwise.charts.grouping import group_history_figure, pair_heat_map
from partwise.charts.grouping_style import group_colours, group_label
from partwise.evaluation.grouping_summary import cut_sentence, stability_sentence
from partwise.grouping.clustering import tree_of
from partwise.grouping.cuts import cut_tree
from partwise.grouping.levels import level_forecasts
from partwise.grouping.settings import MEASURE_LABELS
from partwise.grouping.tables import (
    group_contributions,
    group_growth,
    headline_paths,
    in_leaf_order,
    members_table,
)
from tests.grouping.cases import parts, planted, summed


def viewed(these, groups, measure="pearson"):
    tree, hierarchy = tree_of(these, measure), these.history.hierarchy
    cut = cut_tree(tree, tree.size - groups, hierarchy)
    return tree, cut, group_colours(tree, cut, hierarchy)


@pytest.mark.parametrize("measure", MEASURE_LABELS)
@pytest.mark.parametrize("groups", [1, 4, 21])
def test_every_component_has_a_row_and_every_group_a_diamond(measure, groups):
    tree, cut, colours = viewed(parts("us-cpi"), groups, measure)
    figure = draw_dendrogram(tree, cut, colours)
    markers = figure.data[-1]
    assert len(figure.layout.yaxis.ticktext) == 21
    assert "Shelter  <b>35.4&#37;</b>" in figure.layout.yaxis.ticktext
    heads = np.array(markers.marker.symbol) == "diamond"
    assert sorted(np.array(markers.marker.color)[heads]) == sorted(colours.values())
    low, high = figure.layout.xaxis.range
    assert low < min(markers.x) < max(markers.x) < high


def test_merges_stand_at_their_true_heights_even_where_these_fall():
    tree, cut, colours = viewed(parts("us-cpi"), 5)
    markers = draw_dendrogram(tree, cut, colours).data[-1]
    np.testing.assert_array_equal(markers.x[21:], tree.heights)
    falls = ["lower than the merge before" in note for note in markers.hovertext[22:]]
    assert falls == list(np.diff(tree.heights) < 0)
    assert list(markers.customdata[21:]) == list(range(20, 0, -1))


def test_the_cut_line_leaves_gaps_for_the_weights_beside_it():
    figure = draw_dendrogram(*viewed(parts("us-cpi"), 5), evenly=True)
    markers, pieces = figure.data[-1], figure.layout.shapes
    labelled = [
        (x, y) for x, y, text in zip(markers.x, markers.y, markers.text, strict=True) if text
    ]
    _, row = max(labelled)
    assert not any(piece.y0 < row - 0.5 < piece.y1 for piece in pieces)
    assert any(piece.y0 < row < piece.y1 for piece in pieces)


def test_the_cut_is_a_line_only_where_a_line_would_give_it():
    scale = Scale("", 0.0, np.array([0.2, 0.5, 0.3, 0.6]))
    assert [scale.place_of(groups)[1] for groups in range(5, 0, -1)] == [1, 1, 0, 1, 1]
    assert scale.place_of(2)[0] == pytest.approx(0.55)


def test_a_large_tree_folds_to_its_top_but_shows_every_group():
    these = parts(summed(planted(sizes=(70, 70, 60), periods=30)))
    for groups, rows in ((3, 30), (45, 45)):
        tree, cut, colours = viewed(these, groups)
        figure = draw_dendrogram(
            tree, cut, colours, most_rows=30, evenly=True, rules={"in-sample": 0}
        )
        assert len(figure.layout.yaxis.ticktext) == rows
        assert list(figure.data[-2].marker.symbol).count("diamond") == groups
        assert figure.data[-1].customdata == (200,)
    assert len(draw_dendrogram(tree, cut, colours).layout.yaxis.ticktext) == 200


def test_groups_differ_in_colour_and_keep_it_as_the_cut_moves():
    these = parts("us-cpi")
    by_cut = [viewed(these, groups) for groups in range(2, 9)]
    for (_, cut, before), (_, _, after) in pairwise(by_cut):
        assert len(set(after.values())) == len(after)
        lasting = [name for name, members in cut.grouping.items() if len(members) > 1]
        assert all(after.get(name, before[name]) == before[name] for name in lasting)


def test_names_stay_plain_text():
    levels = planted(sizes=(2, 2))
    these = parts(summed(dict(zip(["<i>x", "$5 $6", "%{y}", "食"], levels.values(), strict=True))))
    tree, cut, colours = viewed(these, 2)
    figures = [
        draw_dendrogram(tree, cut, colours),
        group_history_figure(group_growth(these, tree, cut), colours, "", stacked=False),
        pair_heat_map(
            in_leaf_order(tree, tree.dissimilarities), cut, colours, title="", subtitle=""
        ),
    ]
    for figure in figures:
        text = str(figure.to_dict())
        assert "&lt;i&gt;x" in text
        assert "<i>x" not in text
        assert "$5" not in text
    assert group_label("A long name + 141 more", 18) == "A long… + 141 more"


def test_contributions_add_up_to_the_headline_and_growth_is_the_groups_own():
    breakdown = summed(planted(), {"C0": -1})
    these, series = parts(breakdown), breakdown.series
    tree, cut, _ = viewed(these, 3)
    contributions = group_contributions(these, tree, cut)
    expected = 100 * series["Total"].pct_change(4)
    np.testing.assert_allclose(contributions.sum(axis=1), expected.iloc[-40:], atol=1e-10)
    growth = group_growth(these, tree, cut)
    assert set(growth) == {name for name, members in cut.grouping.items() if "C0" not in members}
    for name in growth:
        own = 100 * series[list(cut.grouping[name])].sum(axis=1).pct_change(4)
        np.testing.assert_allclose(growth[name], own.iloc[-40:], atol=1e-10)
    assert members_table(cut)["Weight, %"].sum() == pytest.approx(100)


def test_a_past_cut_is_shown_beside_what_was_later_published():
    gdp, origin = pw.load("us-gdp"), pd.Period("2017Q4")
    these, published = parts(gdp, until=origin), gdp.series[gdp.headline]
    tree, cut, _ = viewed(these, 4)
    forecasts = level_forecasts(these, "pearson", "ar1", 8)
    paths = headline_paths(these, forecasts, cut.level)
    expected = 100 * (forecasts.by_level[[6, -1, 0], 3] / published[origin] - 1)
    assert "{:.2f}% year on year in 2018 Q4 (direct {:.2f}%, bottom-up {:.2f}%)".format(
        *expected
    ) in cut_sentence(tree, cut, paths)
    assert paths.published[origin + 8] == pytest.approx(100 * published.pct_change(4)[origin + 8])


def test_stability_compares_pairs_within_groups_with_the_others():
    tree, cut, _ = viewed(parts(summed(planted(sizes=(2, 2), noise=0.2))), 2)
    shares = np.kron([[0.8, 0.1], [0.1, 0.6]], np.ones((2, 2)))
    np.fill_diagonal(shares, 1)
    assert "70% of the time; other pairs 10%" in stability_sentence(
        in_leaf_order(tree, shares), cut
    )
