"""What a cut means: its forecast, its groups' history, and which components are alike."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from partwise.charts.grouping_style import group_label
from partwise.grouping.cuts import Cut
from partwise.grouping.tables import HeadlinePaths
from partwise.measures import measure_caption
from partwise.periods import frequency_of
from partwise.plotting.figure import line_trace
from partwise.plotting.style import (
    DOWN,
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    UP,
    dates,
    new_figure,
    plain,
    time_axis,
    translucent,
    value_format,
)

MOST_GROUPS = 10
_CROWDED = 40


def cut_forecast_figure(paths: HeadlinePaths, model: str, height: int = 330) -> go.Figure:
    forecasts = paths.forecasts
    traces = [
        line_trace(paths.published, "Published", NEUTRAL, width=2),
        line_trace(forecasts["direct"], "Direct", UP, dash="dash"),
        line_trace(forecasts["bottom-up"], "Bottom-up", DOWN, dash="dash"),
        line_trace(forecasts["average"], "Average of levels", PALETTE[9], dash="dot"),
        line_trace(forecasts["cut"], "This cut", HEADLINE_COLOUR, width=3),
    ]
    return new_figure(
        paths.name,
        f"{measure_caption(paths.measure, frequency_of(forecasts.index))}; {model} for each group",
        traces=traces,
        height=height,
        xaxis=time_axis(forecasts.index),
        yaxis={"hoverformat": value_format(paths.measure)},
        hovermode="x unified",
    )


def group_history_figure(
    table: pd.DataFrame, colours: Mapping[str, str], caption: str, *, stacked: bool
) -> go.Figure:
    """The heaviest groups of (periods, groups); stacked, the others are summed."""
    shown, rest = table.iloc[:, :MOST_GROUPS], table.iloc[:, MOST_GROUPS:]
    series = [(name, colours[name], shown[name]) for name in shown]
    if stacked and rest.shape[1]:
        series.append((f"{rest.shape[1]} lighter groups", NEUTRAL, rest.sum(axis=1)))
    elif rest.shape[1]:
        caption += f"; the {MOST_GROUPS} heaviest groups"
    traces = [
        {
            "x": dates(table.index),
            "y": values.to_list(),
            "name": group_label(name, 40),
            **(
                {"type": "bar", "marker": {"color": colour, "line": {"width": 0}}}
                if stacked
                else {"type": "scatter", "mode": "lines", "line": {"color": colour, "width": 1.8}}
            ),
        }
        for name, colour, values in series
    ]
    return new_figure(
        "The groups' history",
        caption,
        traces=traces,
        xaxis=time_axis(table.index),
        yaxis={"hoverformat": ",.2f"},
        barmode="relative",
        bargap=0.1,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
    )


def pair_heat_map(
    table: pd.DataFrame,
    cut: Cut,
    colours: Mapping[str, str],
    *,
    title: str,
    subtitle: str,
    shares: bool = False,
) -> go.Figure:
    """Components by components in the order of the leaves, with each group outlined.

    Strong colour always means closeness: a low dissimilarity, or with `shares` a high share.
    """
    size, names = len(table), [plain(name) for name in table.index]
    strong_to_faint = [HEADLINE_COLOUR, translucent(HEADLINE_COLOUR, 0.03)]
    first, last = strong_to_faint[::-1] if shares else strong_to_faint
    number = ".0%" if shares else ".3g"
    trace: dict[str, Any] = {
        "type": "heatmap",
        "z": table.to_numpy("float32"),
        "x": names,
        "y": names,
        "zmin": 0,
        "zmax": 1 if shares else float(table.to_numpy().max()) or 1,
        "colorscale": [[0, first], [1, last]],
        "colorbar": {"thickness": 10, "lenmode": "pixels", "len": 220, "y": 1, "yanchor": "top"}
        | ({"tickformat": number} if shares else {}),
        "hovertemplate": f"%{{y}}<br>%{{x}}<br><b>%{{z:{number}}}</b><extra></extra>",
    }
    if size <= _CROWDED:
        trace |= {"xgap": 1, "ygap": 1}
    outlines, start = [], -0.5
    for name, members in zip(cut.names, cut.members, strict=True):
        end = start + len(members)
        line = {"color": colours[name], "width": 2.5}
        outlines += [
            {"type": "rect", "x0": start, "x1": end, "y0": start, "y1": end, "line": line}
        ] * (len(members) > 1)
        start = end

    def axis(longest: int) -> dict[str, Any]:
        short = [plain(name, longest) for name in table.index]
        return {
            "type": "category",
            "labelalias": dict(zip(names, short, strict=True)),
            "tickfont": {"size": 10 if size > _CROWDED else 12},
            "showgrid": False,
        } | ({"dtick": 1} if size <= _CROWDED else {})

    return new_figure(
        title,
        subtitle,
        traces=[trace],
        height=min(900, max(420, 190 + 18 * size)),
        shapes=outlines,
        xaxis={**axis(20), "tickangle": -45},
        yaxis={**axis(34), "autorange": "reversed"},
    )
