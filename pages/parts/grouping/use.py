"""Putting a cut, or a forecast from the whole tree, into the saved scenario."""

import streamlit as st

from pages.parts.grouping.controls import Viewed
from pages.parts.shared.desk import Desk, say
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, reliability_label, reliability_slider
from partwise import TreeForecast
from partwise.grouping import CHOICE_LABELS, MEASURE_LABELS, choices_for, unused_name
from partwise.scenario import set_up, with_cut, without_grouping

CHOICE_NOTES = (
    "**Best fit**: the cut that fitted the last five years best.  \n"
    "**Best recent forecasts**: the cut that would have forecast the last two years best.  \n"
    "**Best past height**: the height at which cutting earlier trees gave the best forecasts.  \n"
    "**Likely merges**: merge while a merge is more likely than not (Bayesian only).  \n"
    "**Average of levels**: the mean of the forecasts from all cuts.  \n"
    "**Each forecast once**: every branch's forecast, reconciled with equal reliabilities."
)


def show_uses(viewed: Viewed) -> None:
    with st.container(gap="xsmall"):
        _save_cut(viewed)
        _use_tree(viewed)


def show_in_use(desk: Desk) -> None:
    """What the scenario has taken from this page."""
    scenario = desk.scenario
    if not scenario.own_groupings and scenario.tree is None:
        return
    st.markdown("**In this scenario**")
    with st.container(gap=None):
        for number, name in enumerate(scenario.own_groupings):
            if _removable(name, f"remove_grouping_{number}"):
                _remove_grouping(desk, name)
                st.rerun()
        if scenario.tree is not None and _removable(scenario.tree.label, "remove_tree"):
            desk.update("Removed the tree's forecast", tree=None)
            st.rerun()
    if (tree := scenario.tree) is None:
        return

    def change(description: str, **changes: object) -> None:
        desk.update(description, tree=tree.replace(**changes))

    st.selectbox(
        "The tree's forecast",
        choices_for(tree.measure),
        format_func=CHOICE_LABELS.__getitem__,
        help=CHOICE_NOTES,
        **bound(
            "tree_choice",
            tree.choice,
            lambda new: change(f"Tree: {CHOICE_LABELS[new]}", choice=new),
        ),
    )
    reliability_slider(
        "Its reliability",
        tree.reliability,
        help="At ×1 it counts as much as one model's direct forecast of the headline.",
        **bound(
            "tree_reliability",
            tree.reliability,
            lambda new: change(f"Tree's reliability: {reliability_label(new)}", reliability=new),
        ),
    )


def _remove_grouping(desk: Desk, name: str) -> None:
    desk.edit(f"Removed {name}", lambda now: without_grouping(set_up(desk.breakdown, now), name))


def _removable(label: str, key: str) -> bool:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.caption(plain(label))
        return st.button("Remove", key=key, type="tertiary")


def _save_cut(viewed: Viewed) -> None:
    desk, cut = viewed.desk, viewed.cut
    taken = {*viewed.hierarchy.groupings, *desk.breakdown.structure.columns}
    groups = f"{len(cut.names)} group{'s' * (len(cut.names) > 1)}"
    suggested = unused_name(f"{MEASURE_LABELS[viewed.measure]}, {groups}", taken)

    def save() -> None:
        name = st.session_state["cut_name"].strip() or suggested
        was_joint = desk.scenario.method == "joint"
        if desk.edit(f"Added {name}", lambda scenario: with_cut(scenario, name, cut)):
            st.session_state["cut_name"] = ""
            switched = " The scenario now reconciles with sub-aggregations." * was_joint
            say(
                f"'{name}' is now a sub-aggregation of this scenario. Weight its groups on the "
                f"Scenario page.{switched}",
                "success",
            )

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.text_input("Name of the sub-aggregation", placeholder=suggested, key="cut_name")
        st.button(
            "Use this cut",
            type="primary",
            help="Add these groups to the scenario as a sub-aggregation.",
            on_click=save,
        )


def _use_tree(viewed: Viewed) -> None:
    desk, held = viewed.desk, viewed.desk.scenario.tree
    wanted = TreeForecast(
        measure=viewed.measure,
        model=viewed.chosen_model,
        approach=viewed.approach if len(viewed.hierarchy.approaches) > 1 else None,
        reliability=held.reliability if held else 1.0,
    )

    def use() -> None:
        if desk.update(f"Added {wanted.label}", tree=wanted):
            say("The average over the tree is now one more forecast of the headline.", "success")

    st.button(
        "The average over the tree is in use"
        if held == wanted
        else "Use the average over the tree",
        help="Add the mean of all cuts to the scenario as one more forecast of the headline. The "
        "tree is grown afresh whenever the data change.",
        disabled=held == wanted,
        width="stretch",
        on_click=use,
    )
