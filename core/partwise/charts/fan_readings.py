"""Charts of what a fan says: chances, one period's density, its sources, and all components."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.charts.fan import band_traces, fan_axis, path_traces
from partwise.charts.judgement import rows_axis
from partwise.charts.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    dates,
    measure_caption,
    new_figure,
    plain,
    time_axis,
    translucent,
    value_format,
)
from partwise.measures import Measure
from partwise.scenario.contributions import OTHERS
from partwise.scenario.fan_bands import Bands
from partwise.scenario.fan_readings import Thresholds

_BELOW, _BETWEEN, _ABOVE = "#56B4E9", NEUTRAL, "#D55E00"
_MOST_SOURCES = 10
_COLUMNS = 4
_PANEL_HEIGHT = 185


def outcome_colours(count: int) -> tuple[str, ...]:
    return (_BELOW, _BETWEEN, _ABOVE) if count == 3 else (_BELOW, _ABOVE)


def chances_figure(table: pd.DataFrame, title: str, subtitle: str, height: int = 360) -> go.Figure:
    colours = outcome_colours(table.shape[1])
    bars = [
        {
            "type": "bar",
            "x": dates(table.index),
            "y": values.to_list(),
            "name": plain(str(name)),
            "marker": {"color": translucent(colour, 0.8), "line": {"width": 0}},
        }
        for (name, values), colour in zip(table.items(), colours, strict=True)
    ]
    ticks = {"tickvals": dates(table.index), "tickformat": time_axis(table.index)["hoverformat"]}
    return new_figure(
        title,
        subtitle,
        traces=bars,
        height=height,
        barmode="stack",
        bargap=0.12,
        xaxis=fan_axis(table.index) | (ticks if len(table) <= 8 else {}),
        yaxis={"range": [0, 100], "ticksuffix": "%", "hoverformat": ".0f", "dtick": 25},
        legend={"traceorder": "normal"},
        hovermode="x unified",
    )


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
        own = [*band_traces(bands, colour), *path_traces(bands, colour, "Forecast")]
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in own]
        axes[f"xaxis{number}"] = fan_axis(bands.history.index.append(bands.path.index), 4) | {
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
