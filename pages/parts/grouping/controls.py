"""Which tree the Grouping page shows, and where it is cut."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.shared.desk import Desk
from pages.parts.shared.long_run import abandon, long_run
from pages.parts.shared.widgets import kept, kept_among
from partwise import PartwiseError, Scenario
from partwise.baseline import for_trees, parts_of
from partwise.breakdown import Hierarchy
from partwise.charts import group_colours
from partwise.grouping import (
    MEASURE_LABELS,
    MODEL_LABELS,
    Cut,
    HeadlinePaths,
    Parts,
    Tree,
    TreeMeasure,
    TreeModel,
    cut_tree,
    headline_paths,
    level_forecasts,
    tree_of,
    tree_origins,
)
from partwise.periods import period_in_words
from partwise.scenario import as_modelled, set_up

_LEVELS = "tree_levels"
MEASURE_NOTES: dict[TreeMeasure, str] = {
    "pearson": "Series whose growth moves together, or in opposition, are alike.",
    "spearman": "As correlation, but on ranks, so that a few large moves count for less.",
    "factor": "Alike if one factor explains most of a pair's variance. This favours pairs of very "
    "unequal variance: a calm series joins a volatile one whether or not they move together.",
    "persistence": "Alike if their growth is about equally persistent.",
    "errors": "Alike if their recent one-step forecast errors move together.",
    "bayesian": "Alike if they are probably one curve plus noise, once standardised.",
}


@dataclass(frozen=True)
class Viewed:
    """`settings` are those of the scenario that trees depend on, and `hierarchy` is its own.

    `model` forecasts what is shown. It is the `chosen_model` once that has been fitted.
    """

    desk: Desk
    settings: Scenario
    hierarchy: Hierarchy
    parts: Parts
    horizon: int
    measure: TreeMeasure
    model: TreeModel
    chosen_model: TreeModel

    @property
    def approach(self) -> str:
        return self.hierarchy.approaches[self.parts.approach]

    @property
    def groups_key(self) -> str:
        return self.desk.key(f"tree_groups_{self.parts.approach}_{len(self.parts.names)}")

    @cached_property
    def tree(self) -> Tree:
        return tree_of(self.parts, self.measure)

    @cached_property
    def cut(self) -> Cut:
        groups = st.session_state[self.groups_key]
        return cut_tree(self.tree, self.tree.size - groups, self.hierarchy)

    @cached_property
    def colours(self) -> dict[str, str]:
        return group_colours(self.tree, self.cut, self.hierarchy)

    @cached_property
    def paths(self) -> HeadlinePaths:
        forecasts = level_forecasts(self.parts, self.measure, self.model, self.horizon)
        return headline_paths(self.parts, forecasts, self.cut.level)

    def cut_into(self, groups: int) -> None:
        """For callbacks."""
        st.session_state[self.groups_key] = groups


def choose_tree(desk: Desk, place: DeltaGenerator) -> Viewed:
    """Draw the controls in `place`."""
    settings = for_trees(desk.scenario)
    setup = set_up(desk.breakdown, settings)
    approaches = setup.hierarchy.approaches
    approach = approaches[setup.hierarchy.lead_approach]
    if len(approaches) > 1:
        key = kept_among(desk.key("tree_approach"), approaches, approach)
        approach = place.selectbox("Approach", approaches, help="Whose components to group.", **key)
    groups = place.container()
    measure = place.selectbox(
        "Alike by",
        list(MEASURE_LABELS),
        format_func=MEASURE_LABELS.__getitem__,
        help="The two most alike are merged into their weighted total, which is then compared "
        "afresh with the rest, until one series is left.",
        **kept("tree_measure"),
    )
    place.caption(MEASURE_NOTES[measure])
    model = place.selectbox(
        "Forecast groups with",
        list(MODEL_LABELS),
        format_func=MODEL_LABELS.__getitem__,
        help="One autoregression for each group, or one VAR of all the groups of a cut.",
        **kept("tree_model"),
    )
    parts = parts_of(setup, approach)
    with place:
        origin = _choose_origin(desk, parts)
    viewed = Viewed(
        desk=desk,
        settings=settings,
        hierarchy=as_modelled(desk.breakdown, desk.scenario).hierarchy,
        parts=parts if origin is None else parts.at(origin),
        horizon=setup.horizon,
        measure=measure,
        model=model,
        chosen_model=model,
    )
    with groups:
        _choose_groups(viewed)
    return _with_a_model_that_is_ready(viewed)


def _with_a_model_that_is_ready(viewed: Viewed) -> Viewed:
    """A VAR at every level can take minutes. Until they are fitted, the page uses AR(1)."""
    if viewed.model == "ar1":
        abandon(_LEVELS)
        return viewed
    inputs = viewed.parts, viewed.measure, viewed.model, viewed.horizon
    with st.container():
        try:
            forecasts = long_run(
                _LEVELS,
                inputs,
                lambda control: level_forecasts(*inputs, control.report),
                label="Fitting a VAR to every cut",
            )
        except PartwiseError:  # Shown where the forecasts would stand.
            return viewed
        if forecasts is not None:
            return viewed
        st.info("Until the VARs are fitted, this page forecasts the groups with AR(1).")
    return replace(viewed, model="ar1")


def _choose_groups(viewed: Viewed) -> None:
    size = len(viewed.parts.names)
    st.session_state.setdefault(viewed.groups_key, max(2, round(size**0.5)))
    st.slider(
        "Number of groups",
        1,
        size,
        help="Where the tree is cut. One group is the direct forecast; every component on its "
        "own is bottom-up. You can also click a merge in the tree.",
        **kept(viewed.groups_key),
    )


def _choose_origin(desk: Desk, latest: Parts) -> pd.Period | None:
    earlier = tree_origins(latest.breakdown, latest.origin - 1)[::-1]
    origins = {"Latest": None, **{period_in_words(origin): origin for origin in earlier}}
    chosen = st.selectbox(
        "With data up to",
        list(origins),
        help="The tree and its forecasts as they would have been then.",
        **kept_among(desk.key("tree_origin"), list(origins), "Latest"),
    )
    return origins[chosen]
