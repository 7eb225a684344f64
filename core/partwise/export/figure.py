"""A slide's chart as a Plotly figure, in type that can be read across a room."""

from typing import Any

import plotly.graph_objects as go

from partwise.export.credit import chart_config
from partwise.export.slide import Slide
from partwise.plotting.chart import Chart
from partwise.plotting.figure import chart_layout, chart_traces
from partwise.plotting.style import NEUTRAL, dates, new_figure, time_axis, translucent

_TYPE_SIZE = 19
_MOST_DATED_TICKS = 8


def slide_figure(chart: Chart) -> go.Figure:
    """Without a title, which the slide sets in text that wraps."""
    traces, layout = chart_traces(chart, emphasis=4 / 3), chart_layout(chart)
    filled = [trace for trace in traces if "fillcolor" in trace]
    for place, band in enumerate(filled):  # A projector washes out the pages' lighter shades.
        assert chart.bands is not None
        opacity = chart.bands.opacity(place, 0.1 + 0.5 * (place + 1) / len(filled))
        band["fillcolor"] = translucent(chart.lines[0].colour, opacity)
    font = {"size": _TYPE_SIZE}
    # Beside the chart, a legend lists the layers in the order in which they are stacked.
    beside = {"orientation": "v", "yref": "paper", "y": 1, "yanchor": "top", "x": 1.01}
    layout["legend"] |= {"font": font, **(beside if len(chart.bars) > 3 else {})}
    layout["xaxis"] = {**time_axis(chart.periods), "tickfont": font, **_ticks(chart)}
    layout["yaxis"] |= {
        "tickfont": font,
        "gridcolor": translucent(NEUTRAL, 0.2),
        "zerolinecolor": translucent(NEUTRAL, 0.7),
        "separatethousands": True,
        "exponentformat": "none",
    }
    figure = new_figure(
        "",
        traces=traces,
        margin={"t": 18, "r": 28, "pad": 6},
        font=font,
        hoverlabel={"font": {"size": _TYPE_SIZE - 3}},
        **layout,
    )
    figure.layout.height = None
    return figure


def slide_config(slide: Slide, credit: str) -> dict[str, Any]:
    """A saved picture of the chart gets the slide's titles back."""
    title = new_figure(slide.title, slide.subtitle).layout.title.to_plotly_json()
    title["font"], title["subtitle"]["font"]["size"] = {"size": 20, "weight": 700}, 15
    return chart_config(slide.title, credit, {"title": title, "margin": {"l": 8, "t": 88, "b": 8}})


def _ticks(chart: Chart) -> dict[str, Any]:
    """Left to itself, Plotly marks days or half-years on a short axis."""
    periods = chart.periods
    years = periods[-1].year - periods[0].year
    if years >= 3:
        return {"dtick": f"M{12 * (1 + years // 12)}", "tickformat": "%Y"}
    shown = periods[:: -(-len(periods) // _MOST_DATED_TICKS)]
    return {"tickvals": dates(shown), "tickformat": time_axis(periods)["hoverformat"]}
