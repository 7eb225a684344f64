"""How past fans did: where outcomes fell, coverage, scores and weights."""

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from partwise.plotting.figure import line_trace
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    new_figure,
    plain,
    time_axis,
    translucent,
)

_FAN_COLOURS = (HEADLINE_COLOUR, PALETTE[0])
_HEIGHT = 340
_DASHES = {"dot": "dotted", "dash": "dashed", "solid": "solid"}


def pit_figure(shares: pd.DataFrame) -> go.Figure:
    count = len(shares)
    bars = [
        {
            "type": "bar",
            "x": shares.index.to_list(),
            "y": values.to_list(),
            "name": plain(str(name)),
            "marker": {"color": colour},
        }
        for (name, values), colour in zip(shares.items(), _FAN_COLOURS, strict=True)
    ]
    ideal = {
        "type": "scatter",
        "mode": "lines",
        "x": [0.5, count + 0.5],
        "y": [100 / count] * 2,
        "name": "An honest fan",
        "line": {"color": NEUTRAL, "dash": "dash"},
        "hoverinfo": "skip",
    }
    labels = ["Lowest", *map(str, range(2, count)), "Highest"]
    return new_figure(
        "Where in the fan outcomes fell",
        "Share in each eighth (PIT histogram). Tall ends mean too narrow",
        traces=[*bars, ideal],
        height=_HEIGHT,
        xaxis={"tickvals": shares.index.to_list(), "ticktext": labels},
        yaxis={"ticksuffix": "%", "hoverformat": ".1f"},
        hovermode="x unified",
    )


def coverage_figure(table: pd.DataFrame, noun: str) -> go.Figure:
    """`table` has a column for each fan and band; `noun` names a period."""
    colours = dict(zip(table.columns.unique(0), _FAN_COLOURS, strict=True))
    bands = list(table.columns.unique(1))
    dashes = dict(zip(bands, _DASHES, strict=True))
    lines = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "x": table.index.to_list(),
            "y": values.to_list(),
            "name": plain(fan),
            "legendgroup": fan,
            "showlegend": bool(band == bands[-1]),
            "line": {"color": colours[fan], "width": 2, "dash": dashes[band]},
            "marker": {"size": 4},
            "hovertemplate": f"{band:g}% band: %{{y:.0f}}%",
        }
        for (fan, band), values in table.items()
    ]
    return new_figure(
        "How many outcomes each band covered",
        f"By {noun}s ahead. Bands: " + ", ".join(f"{b:g}% {_DASHES[d]}" for b, d in dashes.items()),
        traces=lines,
        height=_HEIGHT,
        xaxis={"dtick": max(1, len(table) // 8), "tick0": 0},
        yaxis={
            "range": [0, 102],
            "tickvals": [0, *bands],
            "ticksuffix": "%",
            "gridcolor": translucent(NEUTRAL, 0.7),
        },
        hovermode="x unified",
    )


def gain_figure(gains: pd.Series) -> go.Figure:
    fill = {"fill": "tozeroy", "fillcolor": translucent(HEADLINE_COLOUR, 0.15)}
    return new_figure(
        f"{gains.name}: running lead over the plain AR(1)",
        "By the period forecast. It rises while the scenario's fan does better",
        traces=[line_trace(gains, str(gains.name), HEADLINE_COLOUR, width=2) | fill],
        height=_HEIGHT - 40,
        xaxis=time_axis(gains.index),
        yaxis={"hoverformat": ",.2f"},
    )


def shares_figure(table: pd.DataFrame, title: str, subtitle: str, *, stacked: bool) -> go.Figure:
    """Weights or probabilities from 0 to 1, by origin."""
    stacking = {"stackgroup": "pool"} if stacked else {}
    traces = [
        line_trace(values, str(name), colour, width=0.5 if stacked else 1.5) | stacking
        for (name, values), colour in zip(table.items(), cycle(PALETTE))
    ]
    return new_figure(
        title,
        subtitle,
        traces=traces,
        height=_HEIGHT,
        showlegend=True,
        xaxis=time_axis(table.index),
        yaxis={"range": [0, 1.02], "tickformat": ".0%"},
        legend={"traceorder": "normal"},
        hovermode="x unified",
    )
