"""The look that all charts share. Colours are colour-blind safe and suit light and dark."""

import re
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.breakdown.hierarchy import Hierarchy
from partwise.errors import ScenarioError
from partwise.measures import Measure, is_rate
from partwise.periods import frequency_of

OTHERS = "All others"
HEADLINE_COLOUR = "#2F74D0"
NEUTRAL = "#8A8F98"
UP, DOWN = "#D55E00", "#009E73"
# Okabe and Ito's colours, then Paul Tol's.
PALETTE = (
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#AA4499",
    "#44AA99",
    "#DDCC77",
    "#7766CC",
    "#CC6677",
    "#997700",
)

# In pixels.
_AXIS_ROOM, _LEGEND_KEY, _LEGEND_LETTER, _LEGEND_ROW = 44, 46, 5.4, 19

_FEW_YEARS = 6
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"})
_PERIOD_FORMATS = {"monthly": "%b %Y", "quarterly": "%Y Q%q", "annual": "%Y"}


def plain(text: str, longest: int | None = None) -> str:
    """Users' text for any label or hover template of a figure, cut to `longest` characters."""
    if longest is not None and len(text) > longest:
        text = text[: longest - 1].rstrip() + "…"
    return text.translate(_ENTITIES)


def series_colours(hierarchy: Hierarchy) -> dict[str, str]:
    """A colour for each series, distinct within a grouping or an approach as far as they last."""
    colours = {hierarchy.headline: HEADLINE_COLOUR}
    for approach in range(len(hierarchy.approaches)):
        for grouping in (*hierarchy.groupings_in(approach), None):
            names = [hierarchy.names[series] for series in hierarchy.partition(approach, grouping)]
            taken = {colours.get(name) for name in names}
            spare = cycle([colour for colour in _SHADES if colour not in taken] or _SHADES)
            colours |= {name: next(spare) for name in names if name not in colours}
    reported = [name for name in hierarchy.names if name not in colours]
    return colours | dict(zip(reported, cycle(PALETTE[::-1])))


def as_colour(text: object) -> str:
    if not isinstance(text, str) or not re.fullmatch("#[0-9A-Fa-f]{6}", text):
        raise ScenarioError(f"'{text}' is not a colour. Write six hex digits, such as #B3261E.")
    return text.upper()


def contrasting(colour: str) -> str:
    """For a line that is drawn over a fan of this colour: orange over cool ones, blue over warm."""
    red, _, blue = _channels(colour)
    return PALETTE[0] if blue > red else HEADLINE_COLOUR


def translucent(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{:.3g})".format(*_channels(colour), opacity)


def dates(periods: Iterable[pd.Period]) -> list[str]:
    """Periods as a figure's x values: their first days."""
    days = pd.PeriodIndex(periods).asfreq("D", "start").asi8.astype("datetime64[D]")
    texts: list[str] = np.datetime_as_string(days).tolist()
    return texts


def time_axis(periods: pd.PeriodIndex) -> dict[str, Any]:
    frequency = frequency_of(periods)
    axis: dict[str, Any] = {"type": "date", "hoverformat": _PERIOD_FORMATS[frequency]}
    if frequency == "quarterly":  # Plotly would name ticks under a year apart by their months.
        axis["tickformatstops"] = [{"dtickrange": [None, "M6"], "value": axis["hoverformat"]}]
    if frequency == "annual" and len(periods) <= _FEW_YEARS:
        axis |= {"dtick": "M12", "tickformat": "%Y"}
    return axis


def value_format(measure: Measure) -> str:
    """For hover templates."""
    return ".2f" if is_rate(measure) else ",.6~r"


def new_figure(
    title: str,
    subtitle: str = "",
    *,
    traces: Iterable[Any] = (),
    height: int = 380,
    checked: bool = True,
    **layout: Any,
) -> go.Figure:
    """A figure that names itself, so that it can stand alone once saved. Give units in `subtitle`.

    Both are plain text. Text and grid colours are left to the page's light or dark theme.
    Passing all `traces` here, as dicts, is several times quicker than adding them one by one.
    Not `checked`, it is quicker again, but Plotly's Python shorthands are not expanded.
    """
    layout = titled_layout(title, subtitle, height=height, **layout)
    return go.Figure(list(traces), layout, _validate=checked)


def titled_layout(title: str, subtitle: str, **layout: Any) -> dict[str, Any]:
    """The layout of `new_figure`. A dict in `layout` is merged with the usual one."""
    base: dict[str, Any] = {
        "template": {"layout": {"xaxis": {"automargin": True}, "yaxis": {"automargin": True}}},
        "title": {
            "text": plain(title),
            "subtitle": {"text": plain(subtitle), "font": {"size": 12, "color": NEUTRAL}},
            "font": {"size": 15},
            "x": 0,
            "xanchor": "left",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 8, "l": 2},
        },
        "margin": {"l": 8, "r": 12, "t": 66, "b": 8},
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "x": 0,
            "font": {"size": 11},
            "tracegroupgap": 0,
        },
        "hoverlabel": {"namelength": -1},
    }
    for key, value in layout.items():
        inherited = base.get(key)
        mergeable = isinstance(inherited, dict) and isinstance(value, dict)
        base[key] = {**inherited, **value} if mergeable else value  # type: ignore[dict-item]
    return base


def with_room_for_legend(figure: go.Figure, width: int = 500) -> go.Figure:
    """Set margins that hold the axes and the legend at `width` pixels or more.

    Plotly otherwise draws the whole chart again each time it has to widen a margin, which
    doubles the wait after an edit.
    """
    names = [trace.name or "" for trace in figure.data if trace.showlegend is not False]
    entries, room = [_LEGEND_KEY + _LEGEND_LETTER * len(name) for name in names], width - _AXIS_ROOM
    # Entries that do not fit on one row are set in columns as wide as the longest.
    rows = 1 if sum(entries) <= room else -(-len(names) // max(1, int(room // max(entries))))
    below = _AXIS_ROOM + 12 + _LEGEND_ROW * rows
    plot = max(100, figure.layout.height - figure.layout.margin.t - below)
    margin, legend = figure.layout.margin, figure.layout.legend
    margin.l, margin.b = _AXIS_ROOM, below
    legend.yref, legend.yanchor, legend.y = "paper", "top", -(_AXIS_ROOM - 10) / plot
    return figure


def _channels(colour: str) -> list[int]:
    return [int(colour[start : start + 2], 16) for start in (1, 3, 5)]


def _lighter(colour: str) -> str:
    return "#" + "".join(f"{(3 * channel + 2 * 255) // 5:02X}" for channel in _channels(colour))


_SHADES = (*PALETTE, *map(_lighter, PALETTE))
