"""The lower part of a page: its tabs, then its notices and source."""

from collections.abc import Callable, Iterable, Mapping

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_notices
from pages.parts.shared.text import plain

_MOST_NOTICES = 12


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
    notices = list(notices)
    show_notices(notices[:_MOST_NOTICES])
    # A pasted path can leave a notice for each of its cells.
    if further := notices[_MOST_NOTICES:]:
        with st.expander(f"{len(further)} more"):
            st.caption("  \n".join(map(plain, further)))
    if desk.breakdown.source:
        st.caption(f"Source: {plain(desk.breakdown.source)}")
