"""How figures were revised."""

import pandas as pd
import plotly.graph_objects as go

from partwise.breakdown.revisions import first_releases
from partwise.periods import period_in_words
from partwise.plotting.figure import line_trace
from partwise.plotting.style import HEADLINE_COLOUR, PALETTE, new_figure, time_axis

_HOVER = {"hovertemplate": "%{y:.2f}"}


def revision_figure(growth: pd.DataFrame, period: pd.Period, caption: str) -> go.Figure:
    """One period's growth in each vintage."""
    values = growth[period].dropna()
    line = line_trace(values, "As published", HEADLINE_COLOUR, width=2.5, shape="hv")
    first = line_trace(values.iloc[:1], "First release", PALETTE[0])
    return new_figure(
        f"{period_in_words(period)}, release by release",
        f"{caption}. By month of publication",
        traces=[line | _HOVER, first | _HOVER | {"marker": {"size": 10, "color": PALETTE[0]}}],
        xaxis=time_axis(values.index),
        hovermode="x unified",
    )


def first_and_latest_figure(growth: pd.DataFrame, caption: str) -> go.Figure:
    table = first_releases(growth)
    return new_figure(
        "First releases and the latest figures",
        caption,
        traces=[
            line_trace(table["first"], "First release", PALETTE[0]) | _HOVER,
            line_trace(table["latest"], "Latest", HEADLINE_COLOUR, width=2) | _HOVER,
        ],
        xaxis=time_axis(table.index),
        hovermode="x unified",
    )
