"""The sidebar's sub-aggregations and reliabilities."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, kept_among, reliability_label, reliability_slider
from partwise.scenario import Trust, reliability_of, sets_of_series, with_grouping, with_reliability

_MOST_SLIDERS = 5


def show_groupings(desk: Desk) -> None:
    setup = desk.setup
    if not setup.hierarchy.groupings:
        return
    st.markdown(
        "**Sub-aggregations**",
        help="Each one that is ticked has its groups forecast, and pulls the components toward "
        "those forecasts.",
    )

    def tick(grouping: str, used: bool) -> None:
        desk.edit(
            f"{'Ticked' if used else 'Unticked'} {grouping}",
            lambda scenario: with_grouping(scenario, setup.hierarchy, grouping, used),
        )

    with st.container(gap=None):
        for number, name in enumerate(setup.hierarchy.groupings):
            used = name in setup.groupings
            st.checkbox(plain(name), **bound(f"grouping_{number}", used, tick, name))


def show_reliabilities(desk: Desk) -> None:
    hierarchy = desk.setup.hierarchy
    st.markdown(
        "**Reliability**",
        help="How far you trust a forecast, relative to the others. Where forecasts disagree, "
        "the less reliable one gives way.",
    )
    with st.container(gap="xsmall"):
        _slider(desk, hierarchy.headline, [hierarchy.headline], "headline_reliability")
        sets = sets_of_series(hierarchy)
        chosen = st.selectbox(
            "Group or component",
            sets,
            label_visibility="collapsed",
            **kept_among(desk.key("trusted"), [*sets], next(iter(sets))),
        )
        _slider(desk, chosen, sets[chosen], "chosen_reliability", label_visibility="collapsed")
        shown = {hierarchy.index(name) for name in (hierarchy.headline, *sets[chosen])}
        others = [name for name in desk.scenario.reliability if hierarchy.index(name) not in shown]
        for name in others[:_MOST_SLIDERS]:
            _slider(desk, name, [name], f"reliability_{hierarchy.index(name)}")
        if others[_MOST_SLIDERS:]:
            st.caption("The table of components lists the rest.")


def _slider(desk: Desk, label: str, series: Sequence[str], key: str, **arguments: Any) -> None:
    hierarchy = desk.setup.hierarchy

    def save(value: Trust) -> None:
        desk.edit(
            f"Reliability of {label}: {reliability_label(value)}",
            lambda scenario: with_reliability(scenario, hierarchy, series, value),
        )

    values = {reliability_of(desk.scenario, hierarchy, name) for name in series}
    value = values.pop() if len(values) == 1 else 1.0
    reliability_slider(plain(label), value, **bound(key, value, save), **arguments)
