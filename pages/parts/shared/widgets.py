"""Widgets that show a saved value and save what the analyst changes."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from partwise.scenario import Trust

PAGE = "page_title"
_STOPS = (0.0, 0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0, 20.0, 100.0)


def bound(key: str, saved: object, save: Callable[..., object], *leading: object) -> dict[str, Any]:
    """Arguments that tie any widget to a saved value: `st.toggle("Label", **bound(...))`.

    A change calls `save(*leading, value)`.
    The widget follows `saved` through undo, a refused change or another tab's edit.
    In a popover, use `show_popover`.
    """
    # On another page the browser makes the widget anew, and only an assignment tells it its value.
    # Assigning in every run would undo what is being typed or dragged.
    page, last_pages = st.session_state.get(PAGE), st.session_state.setdefault("bound_on", {})
    if key not in st.session_state or st.session_state[key] != saved or last_pages.get(key) != page:
        st.session_state[key], last_pages[key] = saved, page
    return {"key": key, "on_change": lambda: save(*leading, st.session_state[key])}


def show_popover(
    label: str, show: Callable[[], object], *, key: str, inside: int | None = None, **options: Any
) -> None:
    """Calls `show` only while open. A closed popover misses what its widgets are assigned, and
    would later save their stale values. `inside` is the width of its content.
    """
    panel = st.popover(label, key=key, on_change="rerun", **options)
    if panel.open:
        with panel if inside is None else panel.container(width=inside):
            show()


def clicked(action: Callable[..., object], *arguments: object) -> dict[str, Any]:
    """Arguments for a button that calls `action` before the page is drawn again."""
    return {"on_click": action, "args": arguments}


def kept(key: str) -> dict[str, Any]:
    """Arguments for a widget that only chooses what to look at, and survives a page change."""
    return {"key": key, "persist_state": "session"}


def kept_among(key: str, options: Sequence[object], default: object) -> dict[str, Any]:
    """As `kept`, for options that change: a choice that is gone gives way to `default`."""
    if st.session_state.get(key) not in options:
        st.session_state[key] = default
    return kept(key)


def reliability_slider(
    label: str, value: Trust, *, certain: bool = True, **arguments: Any
) -> Trust:
    """From ignore to certain. A `value` between the usual stops gets a stop of its own."""
    stops: list[Trust] = [*sorted({*_STOPS, 1.0 if value == "certain" else value})]
    chosen: Trust = st.select_slider(
        label,
        [*stops, "certain"] if certain else stops,
        value,
        format_func=reliability_label,
        **arguments,
    )
    return chosen


def reliability_label(value: Trust) -> str:
    if value == "certain":
        return value
    return f"×{value:.3g}" if value else "ignore"
