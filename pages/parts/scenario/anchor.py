"""The rate on which the forecast settles, and the way to drivers for a breakdown without any."""

from functools import partial

import streamlit as st

from pages.parts.data.sidebar import DRIVERS, VIEW
from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import bound, show_popover
from partwise import Anchor, Scenario
from partwise.scenario import judged_series


def show_anchor(desk: Desk) -> None:
    def save(rate: float | None) -> None:
        def change(scenario: Scenario) -> Scenario:
            if rate is None:
                return scenario.replace(anchor=None)
            old = scenario.anchor or Anchor(annual_growth=rate)
            return scenario.replace(anchor=old.replace(annual_growth=rate))

        desk.edit("Removed the anchor" if rate is None else f"Anchored at {rate:g}%", change)

    anchor = desk.scenario.anchor
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.number_input(
            "Long-run anchor, % a year",
            value=None,
            step=0.1,
            format="%g",
            placeholder="None, or a target",
            help="The rate settles here in about two years. Drivers, shocks and views come on top.",
            **bound("anchor", anchor.annual_growth if anchor else None, save),
        )
        if anchor is not None:
            show = partial(_show_details, desk, anchor)
            show_popover("More", show, key="anchor_details", inside=300, type="tertiary")
    if not desk.breakdown.drivers and st.button(
        "Add oil, food or a currency",
        key="add_drivers",
        icon=":material/add:",
        type="tertiary",
        help="Drivers sharpen the forecast, and let you assume paths for them.",
    ):
        st.session_state[VIEW] = DRIVERS
        st.switch_page("pages/data.py")


def _show_details(desk: Desk, anchor: Anchor) -> None:
    def save(key: str, value: str) -> None:
        setting = None if key == "series" and value == hierarchy.headline else value
        desk.update(f"Anchor's {key}: {value}", anchor=anchor.replace(**{key: setting}))

    hierarchy = desk.setup.hierarchy
    series = hierarchy.names[hierarchy.index(anchor.series or hierarchy.headline)]
    st.selectbox(
        "Series", judged_series(hierarchy), **bound("anchor_series", series, save, "series")
    )
    st.text_input(
        "Note", placeholder="Why, for the record", **bound("anchor_note", anchor.note, save, "note")
    )
