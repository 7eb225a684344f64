"""Charts, tables and messages, shown the same way on every page."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from pages.parts.text import plain
from partwise.errors import PartwiseError
from partwise.periods import period_label
from partwise.spreadsheet_text import spreadsheet_csv

_CHART_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}


def show_answer(sentence: str) -> None:
    """The computed sentence that a page leads with."""
    st.subheader(plain(sentence), anchor=False)


def show_chart(figure: go.Figure, *, key: str, **options: Any) -> Any:
    """`options` go to `st.plotly_chart`, whose result is returned."""
    return st.plotly_chart(figure, key=key, config=_CHART_CONFIG, **options)


def show_table(table: pd.DataFrame | Any, *, key: str, **options: Any) -> Any:
    """A table or a Styler, with a download. `options` go to `st.dataframe`."""
    frame = table if isinstance(table, pd.DataFrame) else table.data
    if table is frame and isinstance(frame.index, pd.PeriodIndex):
        table = frame.rename(index=period_label)
    result = st.dataframe(table, key=key, **{"placeholder": "–", **options})
    st.download_button(
        "CSV",
        lambda: spreadsheet_csv(frame, index=not options.get("hide_index")),
        file_name=f"{key}.csv",
        mime="text/csv",
        key=f"{key}_csv",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )
    return result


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
