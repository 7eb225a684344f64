"""Charts, tables and messages, shown the same way on every page."""

import html
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from pages.parts.assets import ASSETS
from pages.parts.shared.chart import as_spec, draw_chart
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from partwise import PartwiseError
from partwise.export import PRODUCT, chart_config, credit_line, one_line, web_file
from partwise.periods import period_label
from partwise.spreadsheet_text import spreadsheet_csv

_CREDIT = "chart_credit"


def prepare_downloads(desk: Desk) -> None:
    """Once in a run, before any chart or table. Pictures are made in the browser, on request."""
    st.session_state[_CREDIT] = PRODUCT
    with suppress(PartwiseError):  # Data that cannot be read are the page's to report.
        st.session_state[_CREDIT] = credit_line(desk.breakdown, desk.saved.name)
    st.html(ASSETS / "downloads.css")
    st.html(f"<script>{web_file('save_chart.js')}</script>", unsafe_allow_javascript=True)


def show_answer(sentence: str) -> None:
    """The computed sentence that a page leads with."""
    st.subheader(plain(sentence), anchor=False)


def show_chart(
    figure: go.Figure | dict[str, Any],
    *,
    key: str,
    source: str | None = None,
    config: dict[str, Any] | None = None,
    **options: Any,
) -> None:
    """`options` go to `draw_chart`. A saved picture credits `source`, or the open breakdown."""
    credit = st.session_state.get(_CREDIT, PRODUCT)
    if source is not None:
        credit = f"Source: {one_line(source) or 'not stated'} · {PRODUCT}"
    spec = as_spec(figure)
    title = spec["layout"].get("title", {}).get("text") or key
    draw_chart(spec, key, config or chart_config(html.unescape(title), credit), **options)


def show_table(table: pd.DataFrame | Any, *, key: str, **options: Any) -> Any:
    """A table or a Styler, with a download. `options` go to `st.dataframe`."""
    frame = table if isinstance(table, pd.DataFrame) else table.data
    if table is frame and isinstance(frame.index, pd.PeriodIndex):
        table = frame.rename(index=period_label)
    result = st.dataframe(table, key=key, **{"placeholder": "–", **options})
    show_csv_button(lambda: frame, key, index=not options.get("hide_index"))
    return result


def show_csv_button(table: Callable[[], pd.DataFrame], key: str, *, index: bool = True) -> None:
    """`table` is called on a click."""
    st.download_button(
        "CSV",
        lambda: spreadsheet_csv(table(), index=index),
        file_name=f"{key}.csv",
        mime="text/csv",
        key=f"{key}_csv",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )


def show_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        st.caption(f":material/info: {plain(notice)}")


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show an error meant for the analyst in this place, and go on with the rest of the page."""
    try:
        yield
    except PartwiseError as error:
        st.error(plain(error))
