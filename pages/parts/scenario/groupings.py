"""The sidebar's sub-aggregations."""

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound
from partwise.scenario import with_grouping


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
