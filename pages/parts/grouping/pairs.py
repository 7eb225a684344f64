"""Components pair by pair: how unlike they are, and how often they have shared a group."""

import streamlit as st

from pages.parts.grouping.controls import Viewed
from pages.parts.shared.long_run import long_run
from pages.parts.shared.show import show_chart
from pages.parts.shared.text import plain
from partwise.charts import pair_heat_map
from partwise.evaluation import recent_trees, stability_sentence
from partwise.grouping import MEASURE_LABELS, in_leaf_order, time_together
from partwise.periods import period_in_words


def show_dissimilarities(viewed: Viewed) -> None:
    tree = viewed.tree
    figure = pair_heat_map(
        in_leaf_order(tree, tree.dissimilarities),
        viewed.cut,
        viewed.colours,
        title=f"{MEASURE_LABELS[tree.measure]}, data to {period_in_words(tree.origin)}",
        subtitle="Dissimilarity of each pair; strong colour is alike. Boxes are the cut's groups",
    )
    show_chart(figure, key="dissimilarities")


def show_stability(viewed: Viewed) -> None:
    parts, measure, cut = viewed.parts, viewed.measure, viewed.cut
    trees = long_run(
        "recent_trees",
        (parts, measure),
        lambda control: recent_trees(parts, measure, control),
        label="Growing the trees of past origins",
    )
    if trees is None:
        return
    together = in_leaf_order(viewed.tree, time_together(list(trees.values()), cut.level))
    st.markdown(plain(stability_sentence(together, cut)))
    figure = pair_heat_map(
        together,
        cut,
        viewed.colours,
        title="How often two components have shared a group",
        subtitle=f"Share of {len(trees)} trees from {period_in_words(min(trees))} to "
        f"{period_in_words(max(trees))}, each cut into {len(cut.names)}. Boxes are this cut",
        shares=True,
    )
    show_chart(figure, key="stability")
