"""A chart over time as a Plotly figure."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from partwise.periods import frequency_of
from partwise.plotting.chart import Bands, Chart, Trace
from partwise.plotting.style import (
    NEUTRAL,
    dates,
    new_figure,
    plain,
    time_axis,
    translucent,
    value_format,
    with_room_for_legend,
)

# How opaque the fan is at its centre, however many bands it has.
_DARKEST = 0.55
_WIDTHS = {"thin": 1.0, "normal": 2.25, "bold": 3.25}
_LONGEST_NAME = 36
_MOST_DATED_TICKS = 8


def chart_figure(chart: Chart, *, height: int = 400, width: int = 500) -> go.Figure:
    """For a page or a notebook that gives it `width` pixels or more."""
    figure = new_figure(
        chart.title,
        chart.subtitle,
        traces=chart_traces(chart),
        height=height,
        checked=False,
        **chart_layout(chart),
    )
    return with_room_for_legend(figure, width)


def chart_traces(chart: Chart, *, emphasis: float = 1.0) -> list[dict[str, Any]]:
    """`emphasis` multiplies the lines' widths. Lines that share a name share a legend entry."""
    bars = [
        {
            "type": "bar",
            "x": dates(bar.values.index),
            "y": bar.values.to_list(),
            "name": plain(" ".join(bar.name.split()), _LONGEST_NAME),
            "marker": {"color": bar.colour, "line": {"width": 0}},
        }
        for bar in chart.bars
    ]
    lines, names = [], [line.guide or line.name for line in chart.lines]
    for place, line in sorted(enumerate(chart.lines), key=lambda each: _layer(each[1])):
        if len(line.values):
            width, first = emphasis * _WIDTHS[line.weight], names.index(names[place])
            trace = line_trace(line.values, names[place], line.colour, dash=line.dash, width=width)
            if line.guide:
                trace["hoverinfo"] = "skip"
            listing = {"legendgroup": f"line {first}", "showlegend": first == place}
            lines.append(trace | listing | {"legendrank": place if place < 2 else 100 + place})
    bands = band_traces(chart.bands, chart.lines[0].colour) if chart.bands else []
    return [*bands, *bars, *lines]


def chart_layout(chart: Chart) -> dict[str, Any]:
    periods, axis = chart.periods, period_axis(chart.periods)
    if len(periods) <= _MOST_DATED_TICKS:
        axis |= {"tickvals": dates(periods), "tickformat": axis["hoverformat"]}
    limits = {} if chart.limits is None else {"range": list(chart.limits)}
    shade = {"shapes": [_forecast_shade(chart.origin, periods[-1])]} if chart.shaded else {}
    return {
        "barmode": "relative",
        "bargap": 0.12,
        "hovermode": "x unified",
        "legend": {"traceorder": "normal"},
        "showlegend": True,
        "xaxis": axis,
        "yaxis": {"hoverformat": f",.{chart.decimals}f", **limits},
        **shade,
    }


def period_axis(periods: pd.PeriodIndex, most_years: int = 12) -> dict[str, Any]:
    """Calendar years must not get ticks for months."""
    if frequency_of(periods) != "annual":
        return time_axis(periods)
    every = -(-len(periods) // most_years)
    return time_axis(periods) | {"tickformat": "%Y", "dtick": f"M{12 * every}"}


def line_trace(values: pd.Series, name: str, colour: str, **line: Any) -> dict[str, Any]:
    """A series by period as a line. `name` is plain text; `line` takes `dash` and `width`."""
    return {
        "type": "scatter",
        "mode": "lines" if values.count() > 1 else "markers",
        "x": dates(values.index),
        "y": values.to_list(),
        "name": plain(" ".join(name.split()), _LONGEST_NAME),
        "line": {"color": colour, "width": 1.5, **line},
    }


def band_traces(bands: Bands, colour: str) -> list[dict[str, Any]]:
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
        shade = translucent(colour, bands.opacity(place, _DARKEST * (place + 1) / max(count, 2)))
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
                "showlegend": coverage in bands.listed,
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


def _layer(line: Trace) -> float:
    """Heavier lines lie on top, and guides below all."""
    return 0 if line.guide else _WIDTHS[line.weight]


def _forecast_shade(origin: pd.Period, last: pd.Period) -> dict[str, Any]:
    half = ((origin + 1).start_time - origin.start_time) / 2
    start, end = ((period.start_time + half).isoformat() for period in (origin, last))
    label = {"text": "Forecast", "textposition": "top right", "font": {"color": NEUTRAL}}
    box = {"x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    fill = {"fillcolor": translucent(NEUTRAL, 0.12), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "label": label, **box, **fill}
