"""Widgets that show a saved value and save what the analyst changes."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def bound(key: str, saved: object, save: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that tie any widget to a saved value: `st.toggle("Label", **bound(...))`.

    The widget follows `saved` through undo, a refused change or another tab's edit.
    """
    if key not in st.session_state or st.session_state[key] != saved:
        st.session_state[key] = saved
    return {"key": key, "on_change": lambda: save(st.session_state[key])}


def kept(key: str) -> dict[str, Any]:
    """Arguments for a widget that only chooses what to look at, and survives a page change."""
    return {"key": key, "persist_state": "session"}
