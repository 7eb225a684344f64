"""The answer to "and what if oil goes up?": one shock on a slider, saved only on request."""

import streamlit as st

from pages.parts.desk import Desk
from pages.parts.text import plain
from partwise.errors import PartwiseError
from partwise.export.what_if import dial_for, shocks_to_try
from partwise.scenario.outlook import Outlook, forecast
from partwise.scenario.settings import Scenario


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
    dial = dial_for(desk.setup, *options[label])
    size = st.slider(
        f"Size of the shock from {dial.shock.period}",
        dial.low,
        dial.high,
        float(dial.shock.value),
        dial.step,
        format="%+g" if dial.shock.percent is None else "%+g%%",
        label_visibility="collapsed",
        key=f"what_if_size_{dial.shock.cache_key}",
    )
    tried, outlook = dial.turned(desk.scenario, size), None
    try:
        outlook = None if size == dial.shock.value else forecast(desk.breakdown, tried)
    except PartwiseError as error:
        st.toast(plain(f"Not applied. {error}"))
    st.button(
        "Keep",
        key="keep_what_if",
        type="tertiary",
        help=f"A lasting shock from {dial.shock.period}. Keep saves it as a new scenario.",
        disabled=outlook is None,
        on_click=_keep,
        args=(desk, tried, key),
    )
    return outlook


def _keep(desk: Desk, tried: Scenario, key: str) -> None:
    scenarios = desk.workspace.scenarios
    if desk.act(lambda saved: scenarios.add(saved.dataset, tried, f"Tried out on {saved.name}")):
        st.session_state[key] = None
