"""The backtest of dynamic grouping (after Cobb 2018, table 3.3 and figures 3.2 to 3.5)."""

from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.charts.grouping_style import RULE_SYMBOLS
from partwise.evaluation.grouping_scores import GroupingScores
from partwise.evaluation.significance import significance_mark
from partwise.grouping.settings import CHOICE_LABELS, MEASURE_LABELS, TreeMeasure
from partwise.plotting.style import (
    DOWN,
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    UP,
    dates,
    new_figure,
    time_axis,
    translucent,
)

HINDSIGHT = "Best level in hindsight<br><i>not a forecast</i>"
_MEASURE_COLOURS = dict(zip(MEASURE_LABELS, PALETTE, strict=False))
_RULE_COLOURS = (HEADLINE_COLOUR, DOWN, UP, PALETTE[2])
_GROUPS_AXIS = {"title": {"text": "Number of groups: bottom-up on the left, direct on the right"}}


def pairings_figure(scores: GroupingScores) -> go.Figure:
    """The table of measures by choices. Hindsight stands beside it without colour."""
    relative, rows = scores.relative, [MEASURE_LABELS[name] for name in scores.relative.index]
    columns = [CHOICE_LABELS[name] for name in relative.columns]
    cells = [
        ["" if np.isnan(v) else f"{v:.2f}{significance_mark(p)}" for v, p in zip(*row, strict=True)]
        for row in zip(relative.to_numpy(), scores.p_values.to_numpy(), strict=True)
    ]
    tested = np.where(scores.p_values.isna(), "too few outcomes", scores.p_values.round(3))
    reach = float(np.clip((relative - 1).abs().max(axis=None), 0.08, 0.3))
    common = {"type": "heatmap", "y": rows, "showscale": False, "xgap": 3, "ygap": 3}
    shades = [translucent(HEADLINE_COLOUR, 0.75), translucent(NEUTRAL, 0.08), translucent(UP, 0.75)]
    traces = [
        {
            **common,
            "x": [*columns, HINDSIGHT],
            "z": np.column_stack([relative, np.full(len(rows), np.nan)]),
            "customdata": tested,
            "zmin": 1 - reach,
            "zmax": 1 + reach,
            "colorscale": list(zip((0, 0.5, 1), shades, strict=True)),
            "hoverongaps": False,
            "hovertemplate": "%{y}, %{x}<br>%{z:.3f}; p-value %{customdata}<extra></extra>",
        },
        {
            "type": "scatter",
            "mode": "text",
            "x": [*columns, HINDSIGHT] * len(rows),
            "y": np.repeat(rows, len(columns) + 1),
            "text": [
                text
                for row, best in zip(cells, scores.hindsight, strict=True)
                for text in (*row, f"<i>({best:.2f})</i>")
            ],
            "textfont": {"size": 14},
            "hoverinfo": "skip",
        },
    ]
    return new_figure(
        f"Error of each pairing, relative to {scores.benchmark}",
        "Root mean squared error; below 1 is better. *, **, *** differ at 10%, 5%, 1% "
        "(Diebold-Mariano)",
        traces=traces,
        height=120 + 34 * len(rows),
        margin={"t": 100},
        showlegend=False,
        dragmode=False,
        xaxis={
            "side": "top",
            "showgrid": False,
            "tickangle": 0,
            "range": [-0.5, len(columns) + 0.5],
        },
        yaxis={"showgrid": False, "range": [len(rows) - 0.5, -0.5]},
    )


def error_by_level_figure(scores: GroupingScores, picked: TreeMeasure) -> go.Figure:
    table = scores.by_level
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": table.index.to_list(),
            "y": table[measure].to_list(),
            "name": MEASURE_LABELS[measure],
            "line": {
                "color": _MEASURE_COLOURS[measure],
                "width": 3.2 if measure == picked else 1.3,
            },
        }
        for measure in table
    ]
    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    return new_figure(
        "Error by level",
        f"Relative to {scores.benchmark}, had one number of groups been kept throughout",
        traces=traces,
        height=400,
        shapes=[{**level, "line": {"color": NEUTRAL, "width": 1, "dash": "dash"}}],
        xaxis=_groups_axis(len(table)),
        yaxis={"hoverformat": ".3f"},
        showlegend=True,
        hovermode="x unified",
    )


def rank_by_level_figure(ranks: pd.DataFrame, measure: TreeMeasure) -> go.Figure:
    """`ranks` holds five quantiles for each number of groups."""
    low, lower, median, upper, high = (ranks[quantile] for quantile in ranks)
    groups = ranks.index.to_list()

    def band(name: str, start: pd.Series, end: pd.Series, opacity: float) -> dict[str, Any]:
        return {
            "type": "bar",
            "name": name,
            "x": groups,
            "base": start.to_list(),
            "y": (end - start).to_list(),
            "customdata": end.to_list(),
            "marker": {"color": translucent(_MEASURE_COLOURS[measure], opacity)},
            "hovertemplate": "%{base:.0f} to %{customdata:.0f}",
        }

    middle = {"type": "scatter", "mode": "markers", "name": "Median", "x": groups}
    size = 9 if len(groups) <= 40 else 4
    return new_figure(
        f"Rank by level: {MEASURE_LABELS[measure]}",
        "Each level's rank by error, over the origins; 1 is best",
        traces=[
            band("Middle 80%", low, high, 0.25),
            band("Middle half", lower, upper, 0.55),
            {**middle, "y": median.to_list(), "marker": {"color": HEADLINE_COLOUR, "size": size}},
        ],
        height=400,
        barmode="overlay",
        xaxis=_groups_axis(len(groups)),
        yaxis={"range": [0.5, len(groups) + 0.5], **_whole_ticks(len(groups))},
        hovermode="x unified",
    )


def chosen_level_figure(groups: pd.DataFrame, measure: TreeMeasure, size: int) -> go.Figure:
    """`groups` is origins by rules."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "x": dates(groups.index),
            "y": groups[rule].to_list(),
            "name": CHOICE_LABELS[rule],
            "line": {"color": translucent(colour, 0.45), "width": 1, "shape": "hvh"},
            "marker": {"color": colour, "symbol": f"{RULE_SYMBOLS[rule]}-open", "size": 8},
        }
        for rule, colour in zip(groups, _RULE_COLOURS, strict=False)
    ]
    return new_figure(
        f"The level chosen over time: {MEASURE_LABELS[measure]}",
        f"Number of groups at each origin: 1 is direct, {size} is bottom-up",
        traces=traces,
        height=340,
        xaxis=time_axis(groups.index),
        yaxis={"range": [1 - size / 20, size * 1.05], "zeroline": False, **_whole_ticks(size)},
        hovermode="x unified",
    )


def _groups_axis(size: int) -> dict[str, Any]:
    return {**_GROUPS_AXIS, "range": [size + 0.6, 0.4], "zeroline": False, **_whole_ticks(size)}


def _whole_ticks(size: int) -> dict[str, Any]:
    """One, and then round numbers at equal steps."""
    step = next(
        unit * 10**power for power in count() for unit in (1, 2, 5) if unit * 10**power * 10 >= size
    )
    return {"tickvals": sorted({1, *range(step, size + 1, step)})}
