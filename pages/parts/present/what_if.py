"""The answer to "and what if oil goes up?": one shock on a slider, saved only on request."""

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from partwise import Outlook, PartwiseError, Scenario, forecast
from partwise.export import shocks_to_try, slider_for


def choose_what_if(desk: Desk) -> Outlook | None:
    """The forecast with the shock that is being tried, if one is."""
    options, key = shocks_to_try(desk.setup), desk.key("what_if")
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
    slider = slider_for(desk.setup, *options[label])
    size = st.slider(
        f"Size of the shock from {slider.shock.period}",
        slider.low,
        slider.high,
        float(slider.shock.value),
        slider.step,
        format="%+g" if slider.shock.percent is None else "%+g%%",
        label_visibility="collapsed",
        key=f"what_if_size_{slider.shock.cache_key}",
    )
    tried, outlook = slider.turned(desk.scenario, size), None
    try:
        outlook = None if size == slider.shock.value else forecast(desk.breakdown, tried)
    except PartwiseError as error:
        st.toast(plain(f"Not applied. {error}"))
    st.button(
        "Keep",
        key="keep_what_if",
        type="tertiary",
        help=f"A lasting shock from {slider.shock.period}. Keep saves it as a new scenario.",
        disabled=outlook is None,
        on_click=_keep,
        args=(desk, tried, key),
    )
    return outlook


def _keep(desk: Desk, tried: Scenario, key: str) -> None:
    scenarios = desk.workspace.scenarios
    if desk.act(lambda saved: scenarios.add(saved.dataset, tried, f"Tried out on {saved.name}")):
        st.session_state[key] = None
