"""The series and the length of history, which the Scenario and Fan charts pages share."""

import streamlit as st

from pages.parts.desk import Desk
from pages.parts.widgets import kept, kept_among
from partwise.scenario.summary import recent_years


def choose_series_in_focus(desk: Desk, width: int) -> str:
    names = desk.setup.hierarchy.names
    name: str = st.selectbox(
        "Series",
        names,
        width=width,
        label_visibility="collapsed",
        **kept_among(desk.key("series"), names, names[0]),
    )
    return name


def choose_years(desk: Desk) -> int | None:
    """None stands for all of the history."""
    spans = {"Recent": recent_years(desk.setup), "Ten years": 10, "All": None}
    return spans[st.radio("History", spans, horizontal=True, **kept("history_shown"))]
