"""A chart over time in little height, as above the worksheet."""

import html
from typing import Any

from partwise.plotting.chart import Chart
from partwise.plotting.figure import chart_layout, chart_traces
from partwise.plotting.style import plain, titled_layout

# In pixels.
_LEGEND_KEY, _LEGEND_LETTER, _LEGEND_HEIGHT = 46, 5.4, 222


def compact(chart: Chart, longest_name: int = 22) -> dict[str, Any]:
    """With its legend at the side, where it takes no height. It fills the height it is given.

    The figure is a plain dict: every edit draws two, and a Plotly object takes longer to make.
    """
    traces, longest = chart_traces(chart), 0
    for trace in traces:
        name = html.unescape(trace["name"])
        trace["name"] = plain(name, longest_name)
        longest = max(longest, min(len(name), longest_name))
    layout = titled_layout(chart.title, chart.subtitle, **chart_layout(chart))
    layout["yaxis"]["nticks"] = 8  # Plotly would leave so low a chart with two.
    layout["margin"] = {"l": 44, "t": 60, "b": 28, "r": _LEGEND_KEY + _LEGEND_LETTER * longest + 6}
    layout["legend"] = {
        "traceorder": "normal",
        "tracegroupgap": 0,
        "font": {"size": 10},
        "x": 1,
        "y": 0.53,
        "maxheight": _LEGEND_HEIGHT,
        "yanchor": "middle",
    }
    return {"data": traces, "layout": layout}
