"""Charts of what a fan says: one period's density, its sources, and all components."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.charts.judgement import rows_axis
from partwise.fan.charts import fan_chart, outcome_colours
from partwise.fan.readings import Thresholds
from partwise.measures import Measure, measure_caption
from partwise.plotting.chart import Bands
from partwise.plotting.figure import chart_traces, period_axis
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    OTHERS,
    new_figure,
    plain,
    translucent,
    value_format,
)

_MOST_SOURCES = 10
_COLUMNS = 4
_PANEL_HEIGHT = 185


def density_figure(
    curve: pd.Series,
    measure: Measure,
    thresholds: Thresholds,
    shares: pd.Series,
    *,
    title: str,
    subtitle: str,
    rival: tuple[str, pd.Series] | None = None,
) -> go.Figure:
    """The area is shaded by range, and `shares` gives each range's chance in percent."""
    x, y = curve.index.to_numpy(), curve.to_numpy()
    ranges, traces = thresholds.outcomes(measure), []
    for (name, limits), colour in zip(ranges.items(), outcome_colours(len(ranges)), strict=True):
        inside = np.unique(np.clip(x, *np.clip(limits, x[0], x[-1])))
        traces.append(
            {
                "x": inside.tolist(),
                "y": np.interp(inside, x, y).tolist(),
                "name": plain(f"{name}: {shares[name]:.0f}% chance"),
                "fill": "tozeroy",
                "fillcolor": translucent(colour, 0.55),
                "line": {"color": colour, "width": 1.5},
            }
        )
    if rival is not None:
        label, other = rival
        line = {"color": HEADLINE_COLOUR, "width": 2, "dash": "dash"}
        traces.append(
            {"x": other.index.to_list(), "y": other.to_list(), "name": plain(label), "line": line}
        )
    hover = f"%{{x:{value_format(measure)}}}<extra></extra>"
    return new_figure(
        title,
        subtitle,
        traces=[{"type": "scatter", "mode": "lines", "hovertemplate": hover, **t} for t in traces],
        height=360,
        xaxis={"zeroline": False},
        yaxis={"showticklabels": False, "showgrid": False, "rangemode": "tozero"},
        legend={"traceorder": "normal"},
    )


def sources_figure(
    shares: pd.Series, colours: Mapping[str, str], title: str, subtitle: str
) -> go.Figure:
    if len(shares) > _MOST_SOURCES:
        shown = shares.index.isin(shares.abs().nlargest(_MOST_SOURCES - 1).index)
        shares = pd.concat([shares[shown], pd.Series({OTHERS: shares[~shown].sum()})])
    low, high = min(shares.min(), 0), shares.max()
    room = 0.15 * (high - low)
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": shares.to_list(),
        "y": list(range(len(shares))),
        "text": [f"{round(share)}%".replace("-", "−") for share in shares],
        "textposition": "outside",
        "marker": {"color": [colours.get(name, NEUTRAL) for name in shares.index]},
        "customdata": [plain(name) for name in shares.index],
        "hovertemplate": "%{customdata}: %{x:.1f}%<extra></extra>",
    }
    return new_figure(
        title,
        subtitle,
        traces=[bars],
        height=360,
        xaxis={"ticksuffix": "%", "range": [low - room * (low < 0), high + room]},
        yaxis=rows_axis([name if len(name) <= 36 else name[:35] + "…" for name in shares.index]),
    )


def multiples_figure(
    panels: Sequence[Bands], colours: Mapping[str, str], measure: Measure, title: str
) -> go.Figure:
    """A small fan for each series, on a scale of its own. One not in `measure` says so."""
    columns = min(_COLUMNS, len(panels))
    rows = -(-len(panels) // columns)
    traces: list[dict[str, Any]] = []
    axes: dict[str, Any] = {}
    labels = []
    for place, bands in enumerate(panels):
        row, column = divmod(place, columns)
        number, colour = "" if place == 0 else place + 1, colours[bands.series]
        x, y = f"x{number}", f"y{number}"
        own = chart_traces(fan_chart(bands, colour))
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in own]
        axes[f"xaxis{number}"] = period_axis(bands.history.index.append(bands.path.index), 4) | {
            "domain": [(column + 0.11) / columns, (column + 0.97) / columns],
            "anchor": y,
            "nticks": 5,
        }
        axes[f"yaxis{number}"] = {
            "domain": [1 - (row + 0.85) / rows, 1 - (row + 0.15) / rows],
            "anchor": x,
            "nticks": 5,
            "hoverformat": value_format(bands.measure),
        }
        note = "" if bands.measure == measure else " (level)"
        labels.append(
            {
                "text": plain(bands.series, 36 - len(note)) + note,
                "hovertext": plain(bands.series),
                "xref": f"{x} domain",
                "yref": f"{y} domain",
                "x": 0,
                "y": 1,
                "xanchor": "left",
                "yanchor": "bottom",
                "showarrow": False,
            }
        )
    coverages = ", ".join(f"{coverage:g}%" for coverage in reversed(panels[0].coverages))
    return new_figure(
        title,
        f"{measure_caption(measure, panels[0].frequency)}. Bands of {coverages}; scales differ",
        traces=traces,
        height=70 + _PANEL_HEIGHT * rows,
        showlegend=False,
        annotations=labels,
        hovermode="x unified",
        **axes,
    )
