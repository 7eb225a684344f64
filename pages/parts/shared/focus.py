"""The series and the length of history, which the Scenario and Fan charts pages share."""

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import kept, kept_among
from partwise.scenario import recent_years

_HISTORY = "history_shown"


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
    st.radio("History", _spans(desk), horizontal=True, **kept(_HISTORY))
    return years_shown(desk)


def years_shown(desk: Desk) -> int | None:
    """None stands for all of the history."""
    return _spans(desk)[st.session_state.get(_HISTORY, "Recent")]


def _spans(desk: Desk) -> dict[str, int | None]:
    return {"Recent": recent_years(desk.setup), "Ten years": 10, "All": None}
