"""What the analyst's choices did to the forecast, and could do."""

import pandas as pd
import plotly.graph_objects as go

from partwise.measures import Measure, in_words, is_rate, level_decimals
from partwise.outlook.sensitivity import FACTOR
from partwise.plotting.style import DOWN, HEADLINE_COLOUR, NEUTRAL, PALETTE, UP, new_figure, plain

_MOST_RANKED = 12
_LONGEST_LABEL = 58


def waterfall_figure(steps: pd.DataFrame, measure: Measure, title: str, subtitle: str) -> go.Figure:
    """The two totals are marks, not bars: bars from zero would dwarf the steps between them."""
    labels, changes = list(steps.index), steps["change"].iloc[1:-1].to_list()
    levels = steps["value"].iloc[:-1]
    start, end = steps["value"].iloc[[0, -1]]
    decimals = 2 if is_rate(measure) else level_decimals(end)
    room = 0.22 * ((levels.max() - levels.min()) or abs(end) or 1)
    last = len(labels) - 1
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(1, last)),
        "x": changes,
        "base": levels.iloc[:-1].to_list(),
        "text": [f"{change:+,.{decimals}f}".replace("-", "−") for change in changes],
        "textposition": "outside",
        "marker": {"color": [UP if change > 0 else DOWN for change in changes]},
        "width": 0.6,
        "customdata": [plain(label) for label in labels[1:-1]],
        "hovertemplate": "%{customdata}: %{text}<extra></extra>",
    }
    thread = {
        "type": "scatter",
        "mode": "lines",
        "x": [x for level in levels for x in (level, level, None)],
        "y": [y for row in range(last) for y in (row, row + 1, None)],
        "line": {"color": NEUTRAL, "width": 1},
        "hoverinfo": "skip",
    }
    totals = {
        "type": "scatter",
        "mode": "markers+text",
        "x": [start, end],
        "y": [0, last],
        "text": [in_words(value, measure) for value in (start, end)],
        "textposition": "middle right",
        "marker": {"color": HEADLINE_COLOUR, "size": 13, "symbol": "diamond"},
        "hoverinfo": "skip",
    }
    return new_figure(
        title,
        subtitle,
        traces=[thread, bars, totals],
        height=130 + 36 * len(labels),
        checked=False,
        showlegend=False,
        # Room for the labels from the start saves Plotly from drawing the chart again.
        margin={"l": 20 + 6 * min(_LONGEST_LABEL, max(map(len, labels))), "b": 44},
        xaxis={"range": [levels.min() - room, levels.max() + room], "zeroline": False},
        yaxis=rows_axis(labels),
    )


def sensitivity_figure(moves: pd.DataFrame, title: str, subtitle: str) -> go.Figure:
    ranked = moves.head(_MOST_RANKED)
    names = {"less": f"Trusted {FACTOR:g} times less", "more": f"Trusted {FACTOR:g} times more"}
    return grouped_bars(ranked.rename(columns=names), title, subtitle, PALETTE[::3], "overlay")


def grouped_bars(
    table: pd.DataFrame, title: str, subtitle: str, colours: tuple[str, ...], mode: str = "group"
) -> go.Figure:
    """A row of bars for each row of the table, the first on top."""
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(str(name)),
            "x": values.to_list(),
            "marker": {"color": colour},
            "customdata": [plain(label) for label in table.index],
            "hovertemplate": "%{customdata}: %{x:+,.3f}",
        }
        for (name, values), colour in zip(table.items(), colours, strict=False)
    ]
    per_row = 24 if mode == "overlay" else 14 + 10 * len(bars)
    return new_figure(
        title,
        subtitle,
        traces=bars,
        height=140 + per_row * len(table),
        barmode=mode,
        showlegend=True,
        xaxis={"zeroline": True, "zerolinecolor": NEUTRAL, "showgrid": True},
        yaxis=rows_axis(list(table.index)),
    )


def rows_axis(labels: list[str]) -> dict[str, object]:
    """Numbered rows with labels, so that equal or number-like names stay rows of their own."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": [plain(label, _LONGEST_LABEL) for label in labels],
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }
