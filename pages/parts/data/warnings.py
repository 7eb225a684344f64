"""What is wrong with the data, above every result that rests on them."""

from collections.abc import Iterable

import streamlit as st

from pages.parts.data.sidebar import back_to_overview
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from partwise import PartwiseError
from partwise.assembly import serious_findings

_MOST_SHOWN = 3


def show_data_warnings(desk: Desk) -> None:
    if not (warnings := _warnings(desk)):
        return
    lines = [plain(warning) for warning in warnings[:_MOST_SHOWN]]
    if further := warnings[_MOST_SHOWN:]:
        lines.append(f"The Data page has {len(further)} more.")
    with st.container(
        key="data_warnings", horizontal=True, vertical_alignment="center", wrap=False
    ):
        st.warning("\n\n".join(lines), icon=":material/warning:")
        show_mend_button(desk)


def show_mend_button(desk: Desk) -> None:
    """The way to the Data page. A slide carries the warnings itself, and needs only this."""
    if _warnings(desk) and st.button("Mend the data", icon=":material/build:"):
        back_to_overview()
        st.switch_page("pages/data.py", query_params=st.query_params.to_dict())


def other_notices(desk: Desk, notices: Iterable[str]) -> list[str]:
    """Those that `show_data_warnings` has not shown."""
    shown = _warnings(desk)[:_MOST_SHOWN]
    return [notice for notice in notices if notice not in shown]


def _warnings(desk: Desk) -> tuple[str, ...]:
    try:
        return serious_findings(desk.breakdown)
    except PartwiseError:  # Data that cannot be used at all are the page's to report.
        return ()
