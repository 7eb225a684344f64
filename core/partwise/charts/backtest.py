"""A backtest over horizons and over time: errors, past paths, weights and persistence."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.evaluation.methods import BOTTOM_UP, DIRECT, SCENARIO
from partwise.evaluation.scores import Scores
from partwise.evaluation.verdict import best_method, horizon_in_words
from partwise.measures import measure_label
from partwise.periods import PERIOD_NOUN
from partwise.plotting.figure import line_trace
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    dates,
    new_figure,
    plain,
    time_axis,
    translucent,
)

_HOVER = {"hovertemplate": "%{y:.2f}"}
# Methods with larger errors than this, relative to the benchmark, leave the top of the chart.
_WORST_SHOWN = 1.35
_ORANGE, _GREEN, _PINK = PALETTE[:3]


def error_caption(scores: Scores) -> str:
    if scores.measure == "level":
        return "% of the level"
    label = measure_label(scores.measure, scores.record.breakdown.frequency)
    return f"percentage points, {label.lower()}"


def horizons_figure(scores: Scores, horizon: int) -> go.Figure:
    """A line for each method. The scenario, direct, bottom-up and the best stand out."""
    table, record = scores.relative_by_horizon(), scores.record
    colours = {SCENARIO: HEADLINE_COLOUR, DIRECT: _ORANGE, BOTTOM_UP: _GREEN}
    if scores.outcomes_at(horizon):
        colours.setdefault(best_method(scores.accuracy(horizon)), _PINK)
    shown = [m for m in record.compared if m.name != scores.benchmark]
    traces = [
        {
            "type": "scatter",
            "x": table.index.to_list(),
            "y": table[method.name].to_list(),
            "mode": "lines+markers" if len(table) <= 2 else "lines",
            "name": plain(method.label, 40),
            "legendrank": 1 if method.name == SCENARIO else 2,
            "showlegend": method.name in colours,
            "line": {
                "color": colours.get(method.name, translucent(NEUTRAL, 0.35)),
                "width": 3 if method.name == SCENARIO else 1.8 if method.name in colours else 1,
            },
            "hovertemplate": f"{plain(method.label)}: %{{y:.2f}}<extra></extra>",
        }
        for method in sorted(shown, key=lambda m: (m.name in colours, m.name == SCENARIO))
    ]
    if others := [trace for trace in traces if not trace["showlegend"]]:
        others[0] |= {"name": "Other methods", "showlegend": True, "legendrank": 3}
    values = table.where(np.isfinite(table))
    leading = values[[name for name in colours if name in values]].max(axis=None)
    top = np.nanmax([1, min(values.max(axis=None), _WORST_SHOWN), leading])
    bottom = np.nanmin([1, values.min(axis=None)])
    room, year = 0.06 * (top - bottom) or 0.1, record.breakdown.periods_per_year
    return new_figure(
        "Errors at each horizon",
        f"Root mean square error relative to “{scores.benchmark_label}”; lower is better",
        traces=traces,
        xaxis={
            "title": {"text": f"{PERIOD_NOUN[record.breakdown.frequency]}s ahead".capitalize()},
            "dtick": 1
            if len(table) <= 12
            else year
            if len(table) > 4 * year
            else max(1, year // 4),
            "tick0": 0,
        },
        yaxis={"range": [bottom - room, top + room], "tickformat": ".2f"},
        shapes=[_rule("y", 1, "dash"), _rule("x", horizon, "dot")],
    )


def rolling_figure(scores: Scores, horizon: int) -> go.Figure:
    table = scores.rolling(horizon)
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    return new_figure(
        f"Errors over time, {when}",
        f"Root mean square over the year to each date, in {error_caption(scores)}",
        traces=[
            *_band(table["least"], table["most"], "All models and levels", NEUTRAL, 0.18),
            *_band(table["lower"], table["upper"], "The middle half of them", NEUTRAL, 0.35),
            line_trace(table["benchmark"], scores.benchmark_label, _ORANGE) | _HOVER,
            line_trace(table["scenario"], "Your scenario", HEADLINE_COLOUR, width=2.5) | _HOVER,
        ],
        xaxis=time_axis(table.index),
        yaxis={"rangemode": "tozero"},
        hovermode="x unified",
    )


def signed_errors_figure(scores: Scores, horizon: int) -> go.Figure:
    errors, record = scores.signed_errors(horizon), scores.record
    bars = {
        "type": "bar",
        "x": dates(errors.index),
        "y": errors.to_list(),
        "marker": {"color": HEADLINE_COLOUR},
        "hovertemplate": "%{x}: %{y:+.2f}<extra></extra>",
    }
    return new_figure(
        f"Your scenario's errors, {horizon_in_words(horizon, record.breakdown.frequency)}",
        f"Forecast less outcome, in {error_caption(scores)}; above zero is too high",
        traces=[bars],
        xaxis=time_axis(errors.index),
        bargap=0.1,
    )


def weights_figure(weights: pd.DataFrame, title: str, subtitle: str, *, stacked: bool) -> go.Figure:
    traces = [
        line_trace(values, str(name), colour)
        | {"hovertemplate": "%{y:.0f}&#37;"}
        | ({"stackgroup": "all", "fillcolor": translucent(colour, 0.6)} if stacked else {})
        for (name, values), colour in zip(weights.items(), cycle(PALETTE))
    ]
    return new_figure(
        title,
        subtitle,
        traces=traces,
        xaxis=time_axis(weights.index),
        yaxis={"range": [0, 100]} if stacked else {},
        hovermode="x unified",
        showlegend=True,
        legend={"traceorder": "normal"},
    )


def persistence_figure(table: pd.DataFrame, series: str, colour: str) -> go.Figure:
    return new_figure(
        f"Persistence of {series}",
        "The share of one period's growth that carries over, as estimated at each origin",
        traces=[
            *_band(table["lower"], table["upper"], "95% interval", colour, 0.2),
            line_trace(table["estimate"], "Estimate", colour, width=2.2) | _HOVER,
        ],
        xaxis=time_axis(table.index),
        shapes=[_rule("y", 0, "dot")],
        hovermode="x unified",
    )


def _band(
    lower: pd.Series, upper: pd.Series, name: str, colour: str, opacity: float
) -> list[dict[str, Any]]:
    """One polygon for each unbroken stretch, so that nothing is drawn across a span left out."""
    known = lower.notna() & upper.notna()
    x: list[str | None] = []
    y: list[float | None] = []
    for _, stretch in lower[known].groupby((~known).cumsum()[known]):
        when = dates(stretch.index)
        x += [*when, *when[::-1], None]
        y += [*stretch, *upper[stretch.index].iloc[::-1], None]
    outline = {"mode": "none", "fill": "toself", "fillcolor": translucent(colour, opacity)}
    return [
        {"type": "scatter", "x": x, "y": y, "name": plain(name), "hoverinfo": "skip", **outline}
    ]


def _rule(axis: str, at: float, dash: str) -> dict[str, Any]:
    other = "x" if axis == "y" else "y"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    return {"type": "line", "line": {"color": NEUTRAL, "width": 1, "dash": dash}, **ends}
