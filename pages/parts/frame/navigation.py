"""The pages and their addresses. The addresses are public: bookmarks rely on them."""

from typing import Any

import streamlit as st

_TITLES = {
    "data": "Data",
    "fan_charts": "Fan charts",
    "grouping": "Grouping",
    "backtest": "Backtest",
    "rounds": "Rounds",
    "present": "Present",
}


def requested_page() -> Any:
    first = st.Page("pages/scenario.py", title="Scenario", url_path="start", default=True)
    others = [st.Page(f"pages/{n}.py", title=title, url_path=n) for n, title in _TITLES.items()]

    def go_to_first() -> None:
        st.switch_page(first, query_params=st.query_params.to_dict())

    # The first page lives at the root, but /scenario is what anyone would type.
    by_name = st.Page(go_to_first, title="Scenario", url_path="scenario", visibility="hidden")
    return st.navigation([first, *others, by_name], position="top")
