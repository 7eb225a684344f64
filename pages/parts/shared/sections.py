"""The lower part of a page: its tabs, then its notices and source."""

from collections.abc import Callable, Iterable, Mapping

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_notices
from pages.parts.shared.text import plain


def show_sections(
    key: str, sections: Mapping[str, Callable[..., None]], *arguments: object
) -> None:
    """Only the open tab's function runs, with `arguments`."""
    tabs = st.tabs(list(sections), key=key, on_change="rerun")
    for tab, show_section in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab, errors_shown():
                show_section(*arguments)


def show_footer(desk: Desk, notices: Iterable[str]) -> None:
    show_notices(notices)
    if desk.breakdown.source:
        st.caption(f"Source: {plain(desk.breakdown.source)}")
