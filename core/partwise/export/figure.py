"""A slide's chart as a Plotly figure, in type that can be read across a room."""

from typing import Any

import plotly.graph_objects as go

from partwise.charts.fan import band_traces, line_trace
from partwise.charts.style import NEUTRAL, dates, new_figure, plain, time_axis, translucent
from partwise.export.credit import chart_config, one_line
from partwise.export.slide import Chart, Slide, Trace

_TYPE_SIZE = 19
_LONGEST_NAME = 36
_MOST_DATED_TICKS = 8


def slide_figure(chart: Chart) -> go.Figure:
    """Without a title, which the slide sets in text that wraps."""
    bars = [
        {
            "type": "bar",
            "x": dates(bar.values.index),
            "y": bar.values.to_list(),
            "name": plain(one_line(bar.name), _LONGEST_NAME),
            "marker": {"color": bar.colour, "line": {"width": 0}},
        }
        for bar in chart.bars
    ]
    bands = band_traces(chart.bands, chart.lines[0].colour) if chart.bands else []
    filled = [band for band in bands if "fillcolor" in band]
    for place, band in enumerate(filled, 1):  # A projector washes out the pages' lighter shades.
        band["fillcolor"] = translucent(chart.lines[0].colour, 0.1 + 0.5 * place / len(filled))
    lines = [_line(line) | {"legendrank": 1} for line in chart.lines if len(line.values)]
    font = {"size": _TYPE_SIZE}
    # Beside the chart, a legend lists the layers in the order in which they are stacked.
    beside = {"orientation": "v", "yref": "paper", "y": 1, "yanchor": "top", "x": 1.01}
    figure = new_figure(
        "",
        traces=[*bands, *bars, *lines],
        margin={"t": 18, "r": 28, "pad": 6},
        font=font,
        barmode="relative",
        bargap=0.15,
        hovermode="x unified",
        hoverlabel={"font": {"size": _TYPE_SIZE - 3}},
        legend={"font": font, "traceorder": "normal", **(beside if len(bars) > 3 else {})},
        showlegend=True,
        xaxis={**time_axis(chart.periods), "tickfont": font, **_ticks(chart)},
        yaxis={
            "tickfont": font,
            "hoverformat": f",.{chart.decimals}f",
            "gridcolor": translucent(NEUTRAL, 0.2),
            "zerolinecolor": translucent(NEUTRAL, 0.7),
            "range": chart.limits,
            "separatethousands": True,
            "exponentformat": "none",
        },
        shapes=[_shade(chart)] if chart.shaded else [],
    )
    figure.layout.height = None
    return figure


def slide_config(slide: Slide, credit: str) -> dict[str, Any]:
    """A saved picture of the chart gets the slide's titles back."""
    title = new_figure(slide.title, slide.subtitle).layout.title.to_plotly_json()
    title["font"], title["subtitle"]["font"]["size"] = {"size": 20, "weight": 700}, 15
    return chart_config(slide.title, credit, {"title": title, "margin": {"l": 8, "t": 88, "b": 8}})


def _line(line: Trace) -> dict[str, Any]:
    name = one_line(line.name, _LONGEST_NAME)
    return line_trace(line.values, name, line.colour, dash=line.dash, width=1.5 if line.thin else 3)


def _ticks(chart: Chart) -> dict[str, Any]:
    """Left to itself, Plotly marks days or half-years on a short axis."""
    periods = chart.periods
    years = periods[-1].year - periods[0].year
    if years >= 3:
        return {"dtick": f"M{12 * (1 + years // 12)}", "tickformat": "%Y"}
    shown = periods[:: -(-len(periods) // _MOST_DATED_TICKS)]
    return {"tickvals": dates(shown), "tickformat": time_axis(periods)["hoverformat"]}


def _shade(chart: Chart) -> dict[str, Any]:
    assert chart.origin is not None
    half = ((chart.origin + 1).start_time - chart.origin.start_time) / 2
    start, end = (period.start_time + half for period in (chart.origin, chart.periods[-1]))
    label = {"text": "Forecast", "textposition": "top right", "font": {"color": NEUTRAL}}
    box = {"x0": start.isoformat(), "x1": end.isoformat(), "yref": "paper", "y0": 0, "y1": 1}
    fill = {"fillcolor": translucent(NEUTRAL, 0.12), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "label": label, **box, **fill}
