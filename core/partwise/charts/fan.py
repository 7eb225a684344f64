"""Fan charts: history, then graded bands around the forecast."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from partwise.charts.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    dates,
    measure_caption,
    new_figure,
    plain,
    time_axis,
    translucent,
    value_format,
)
from partwise.periods import frequency_of
from partwise.scenario.fan_bands import Bands

Trace = dict[str, Any]

# How opaque the fan is at its centre, however many bands it has.
_DARKEST = 0.55


@dataclass(frozen=True)
class Target:
    """A target value, a range to stay within, or both."""

    value: float | None = None
    span: tuple[float, float] | None = None


def fan_figure(
    bands: Bands,
    *,
    colour: str = HEADLINE_COLOUR,
    title: str | None = None,
    name: str = "Forecast",
    target: Target | None = None,
    lines: Iterable[Trace] = (),
    height: int = 400,
) -> go.Figure:
    """`lines` are further traces, drawn above the bands; `line_trace` makes one."""
    periods = bands.history.index.append(bands.path.index)
    traces = [
        *band_traces(bands, colour),
        *_target_traces(target or Target(), periods),
        *lines,
        *path_traces(bands, colour, name),
    ]
    return new_figure(
        title or bands.series,
        measure_caption(bands.measure, bands.frequency),
        traces=traces,
        height=height,
        checked=False,
        xaxis=fan_axis(periods),
        yaxis={"hoverformat": value_format(bands.measure)},
        legend={"traceorder": "normal"},
        hovermode="x unified",
    )


def fan_axis(periods: pd.PeriodIndex, most_years: int = 12) -> dict[str, Any]:
    """Calendar years must not get ticks for months."""
    if frequency_of(periods) != "annual":
        return time_axis(periods)
    every = -(-len(periods) // most_years)
    return time_axis(periods) | {"tickformat": "%Y", "dtick": f"M{12 * every}"}


def line_trace(values: pd.Series, name: str, colour: str, **line: Any) -> Trace:
    """A series by period as a line. `name` is plain text; `line` takes `dash` and `width`."""
    return {
        "type": "scatter",
        "mode": "lines" if len(values) > 1 else "markers",
        "x": dates(values.index),
        "y": values.to_list(),
        "name": plain(name),
        "line": {"color": colour, "width": 1.5, **line},
    }


def path_traces(bands: Bands, colour: str, name: str) -> list[Trace]:
    return [
        line_trace(bands.history, "History", colour, width=2.25) | {"legendrank": 1},
        line_trace(bands.path, name, colour, width=2.25, dash="dot") | {"legendrank": 2},
    ]


def rival_traces(bands: Bands, name: str, *, beside: str) -> list[Trace]:
    """Another fan's path and widest band in outline, in a colour other than `beside`."""
    colour = HEADLINE_COLOUR if beside != HEADLINE_COLOUR else PALETTE[0]
    label, group = f"{name}, {bands.coverages[0]:g}% band", {"legendgroup": "rival"}
    low, high = (line_trace(edge.iloc[:, 0], label, colour) for edge in (bands.lower, bands.upper))
    path = line_trace(bands.path, name, colour, width=2, dash="dash")
    return [path, low | group, high | group | {"showlegend": False}]


def band_traces(bands: Bands, colour: str) -> list[Trace]:
    """Each band is a ring around the next, so that its swatch in the legend has its shade."""
    x, number = dates(bands.path.index), value_format(bands.measure)
    lower, upper = bands.lower.to_numpy().T.tolist(), bands.upper.to_numpy().T.tolist()
    count, traces = len(lower), []
    for place, coverage in enumerate(bands.coverages):
        low, high = lower[place], upper[place]
        outline_x, outline_y = x + x[::-1], low + high[::-1]
        if place + 1 < count:
            outline_x = [*outline_x, x[0], *outline_x]
            outline_y = [*low, *lower[place + 1][::-1], low[0], *high, *upper[place + 1][::-1]]
        shade = translucent(colour, _DARKEST * (place + 1) / max(count, 2))
        name = f"{coverage:g}% band"
        shared = {"type": "scatter", "mode": "lines", "name": name, "legendgroup": name}
        traces += [
            {
                **shared,
                "x": outline_x,
                "y": outline_y,
                "line": {"width": 0},
                "fill": "toself",
                "fillcolor": shade,
                "hoverinfo": "skip",
                "legendrank": 3 + count - place,
            },
            {
                **shared,
                "x": x,
                "y": high,
                "customdata": low,
                "line": {"width": 0, "color": shade},
                "hovertemplate": f"%{{customdata:{number}}} to %{{y:{number}}}",
                "showlegend": False,
            },
        ]
    return traces


def _target_traces(target: Target, periods: pd.PeriodIndex) -> list[Trace]:
    first, last = dates(periods[[0, -1]])
    shared = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    traces: list[Trace] = []
    if target.span is not None:
        low, high = target.span
        traces.append(
            {
                **shared,
                "x": [first, last, None, first, last],
                "y": [low, low, None, high, high],
                "name": "Target range",
                "line": {"color": NEUTRAL, "width": 1, "dash": "dash"},
            }
        )
    if target.value is not None:
        line = {"color": NEUTRAL, "width": 1.5}
        traces.append(
            {**shared, "x": [first, last], "y": [target.value] * 2, "name": "Target", "line": line}
        )
    return traces
