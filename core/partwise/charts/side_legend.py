"""A chart over time in little height, as above the worksheet."""

import html

import plotly.graph_objects as go

from partwise.plotting.style import plain

# In pixels.
_LEGEND_KEY, _LEGEND_LETTER, _LEGEND_HEIGHT = 46, 5.4, 222


def compact(figure: go.Figure, longest_name: int = 22) -> go.Figure:
    """With its legend at the side, where it takes no height. It fills the height it is given."""
    longest = 0
    for trace in figure.data:
        name = html.unescape(trace.name or "")
        if len(name) > longest_name:
            trace.name = plain(name, longest_name)
        longest = max(longest, min(len(name), longest_name))
    layout = figure.layout
    layout.height = None
    layout.yaxis.nticks = 8  # Plotly would leave so low a chart with two.
    layout.margin = {"l": 44, "t": 60, "b": 28, "r": _LEGEND_KEY + _LEGEND_LETTER * longest + 6}
    layout.legend = {
        "traceorder": "normal",
        "tracegroupgap": 0,
        "font": {"size": 10},
        "x": 1,
        "y": 0.53,
        "maxheight": _LEGEND_HEIGHT,
        "yanchor": "middle",
    }
    return figure
