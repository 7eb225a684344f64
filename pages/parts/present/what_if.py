"""The answer to "and what if oil goes up?": one number on a slider, saved only on request."""

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from partwise import Outlook, PartwiseError, Scenario, forecast
from partwise.export import trials_of


def choose_what_if(desk: Desk) -> Outlook | None:
    """The forecast with the change that is being tried, if one is."""
    options, key = trials_of(desk.outlook), desk.key("what_if")
    if st.session_state.get(key) not in options:
        st.session_state[key] = None
    label = st.selectbox(
        "What if",
        options,
        index=None,
        placeholder="What if…",
        width=190,
        label_visibility="collapsed",
        key=key,
    )
    if label is None:
        return None
    slider = options[label]()
    size = st.slider(
        plain(slider.meaning),
        slider.low,
        slider.high,
        slider.start,
        slider.step,
        format=slider.number_format,
        label_visibility="collapsed",
        key=f"what_if_size_{hash((label, slider.start, slider.meaning))}",
    )
    tried, outlook = desk.scenario, None
    try:
        if size != slider.start:
            tried = slider.turned(size)
            outlook = forecast(desk.breakdown, tried)
    except PartwiseError as error:
        st.toast(plain(f"Not applied. {error}"))
    st.button(
        "Keep",
        key="keep_what_if",
        type="tertiary",
        help=f"{plain(slider.meaning)}. Keep saves it as a new scenario.",
        disabled=outlook is None,
        on_click=_keep,
        args=(desk, tried, key),
    )
    return outlook


def _keep(desk: Desk, tried: Scenario, key: str) -> None:
    scenarios = desk.workspace.scenarios
    if desk.act(lambda saved: scenarios.add(saved.dataset, tried, f"Tried out on {saved.name}")):
        st.session_state[key] = None
