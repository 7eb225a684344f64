"""A breakdown itself: its identity error, its structure, its weights and its series."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.assembly.health import LINK_WORDS
from partwise.assembly.shares import shares_of
from partwise.breakdown.check import Check
from partwise.breakdown.definition import Breakdown
from partwise.periods import period_in_words
from partwise.plotting.figure import line_trace
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    dates,
    new_figure,
    plain,
    series_colours,
    time_axis,
    translucent,
)

_MOST_BANDS = 11
_MOST_TILES = 300
# Without a floor on the axis, rounding noise would look like trouble.
_LEAST_REACH = 0.05


def identity_figure(result: Check, *, height: int = 330) -> go.Figure:
    errors = result.identity_error
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": dates(errors.index),
            "y": errors[name].to_numpy(),
            "name": plain(name),
            "line": {"color": colour, "width": 1.4},
            "hovertemplate": "%{y:+.3f}",
        }
        for name, colour in zip(errors, (HEADLINE_COLOUR, *PALETTE * len(errors)), strict=False)
    ]
    links = " and ".join(dict.fromkeys(LINK_WORDS[a.link] for a in result.approaches.values()))
    reach = 1.1 * max(_LEAST_REACH, float(np.nanmax(np.abs(errors.to_numpy()))))
    return new_figure(
        "Identity error",
        f"Components' growth less the headline's, points. Linked by {links}",
        traces=traces,
        height=height,
        showlegend=len(traces) > 1,
        hovermode="x unified",
        xaxis=time_axis(errors.index),
        yaxis={"range": [-reach, reach]},
    )


def structure_figure(breakdown: Breakdown, *, height: int = 330) -> go.Figure:
    """Tiles in proportion to the latest shares, under each approach's first grouping."""
    hierarchy, colours = breakdown.hierarchy, series_colours(breakdown.hierarchy)
    every = shares_of(breakdown)
    shares = every.iloc[-1].to_numpy()
    tiles: list[tuple[str, str, str, float, float, str]] = []

    def add(series: int, parent: str, colour: str) -> None:
        members = hierarchy.members_of(series)
        name, own = hierarchy.names[series], f"{parent}/{series}"
        is_open = len(members) > 1 and len(shares) <= _MOST_TILES
        size = 0.0 if is_open else float(np.abs(shares[members]).sum())
        tiles.append((own, parent, name, size, float(shares[members].sum()), colour))
        for member in members if is_open else ():
            add(hierarchy.first_component + int(member), own, colour)

    for approach, name in enumerate(hierarchy.approaches):
        root = str(approach) if len(hierarchy.approaches) > 1 else ""
        if root:
            tiles.append((root, "", name, 0.0, 100.0, NEUTRAL))
        for series in hierarchy.partition(
            approach, next(iter(hierarchy.groupings_in(approach)), None)
        ):
            add(int(series), root, colours[hierarchy.names[series]])
    ids, parents, names, sizes, signed, fills = zip(*tiles, strict=True)
    trace = {
        "type": "treemap",
        "ids": ids,
        "parents": parents,
        "labels": [
            _wrapped(n) if size else plain(n, 40) for n, size in zip(names, sizes, strict=True)
        ],
        "values": sizes,
        "text": [f"{share:.1f}%".replace("-", "−") for share in signed],
        "hovertext": list(map(plain, names)),
        "texttemplate": "%{label}<br>%{text}",
        "hovertemplate": "%{hovertext}: %{text}<extra></extra>",
        "marker": {
            "colors": [
                _pale(fill, 0.5 if size else 0.7) for fill, size in zip(fills, sizes, strict=True)
            ],
            "line": {"width": 1, "color": "white"},
            "pad": {"t": 20, "l": 3, "r": 3, "b": 3},
        },
        "textfont": {"size": 12, "color": "#1B1F27"},
        "root": {"color": "rgba(0,0,0,0)"},
        "tiling": {"pad": 1},
        "pathbar": {"visible": False},
    }
    return new_figure(
        "Structure",
        f"Share of {breakdown.headline}, {period_in_words(every.index[-1])}",
        traces=[trace],
        height=height,
        margin={"t": 60, "l": 0, "r": 0, "b": 0},
        uniformtext={"minsize": 9, "mode": "hide"},
    )


def basket_figure(breakdown: Breakdown, approach: str) -> go.Figure:
    """The largest components' shares over time."""
    structure, colours = breakdown.structure, series_colours(breakdown.hierarchy)
    shares = shares_of(breakdown)[structure.loc[structure["approach"] == approach, "series"]]
    order = list(shares.abs().mean().sort_values(ascending=False).index)
    shown = order if len(order) <= _MOST_BANDS + 1 else order[:_MOST_BANDS]
    bands = [(name, shares[name], colours[name]) for name in shown]
    if rest := order[len(shown) :]:
        bands.append((f"{len(rest)} others", shares[rest].sum(axis=1), NEUTRAL))
    traces = [
        line_trace(values, name, colour)
        | {
            "stackgroup": "added" if values.mean() >= 0 else "subtracted",
            "line": {"color": colour, "width": 0.5},
            "fillcolor": translucent(colour, 0.75),
            "hovertemplate": "%{y:.1f}",
        }
        for name, values, colour in bands
    ]
    subtitle = f"Share of {breakdown.headline} at each period's prices, %"
    return _over_time("Weights", subtitle, traces, shares.index)


def series_figure(breakdown: Breakdown, names: Sequence[str]) -> go.Figure:
    colours = series_colours(breakdown.hierarchy)
    traces = [
        line_trace(breakdown.series[name], name, colours.get(name, NEUTRAL)) for name in names
    ]
    return _over_time("Series", "Levels, as loaded", traces, breakdown.series.index)


def release_figure(old: Breakdown, new: Breakdown) -> go.Figure:
    """The headline's last three years, before and after an update."""
    after = new.series[new.headline].dropna().iloc[-3 * new.periods_per_year - 1 :]
    before = old.series[old.headline].loc[after.index[0] :]
    traces = [
        line_trace(after, "New", HEADLINE_COLOUR)
        | {"mode": "lines+markers", "marker": {"size": 5}},
        line_trace(before, "Before", NEUTRAL)
        | {"line": {"color": PALETTE[0], "width": 2, "dash": "dot"}},
    ]
    return new_figure(
        new.headline,
        "Level",
        traces=traces,
        height=330,
        hovermode="x unified",
        xaxis=time_axis(after.index),
    )


def _over_time(
    title: str, subtitle: str, traces: list[dict[str, Any]], periods: pd.PeriodIndex
) -> go.Figure:
    return new_figure(
        title,
        subtitle,
        traces=traces,
        hovermode="x unified",
        showlegend=True,
        xaxis=time_axis(periods),
        legend={"orientation": "v", "yref": "paper", "y": 1, "yanchor": "top", "x": 1.01},
    )


def _pale(colour: str, white: float) -> str:
    """Opaque, so that dark labels can be read on it in either theme."""
    channels = (round(own + white * (255 - own)) for own in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex()


def _wrapped(name: str) -> str:
    return "<br>".join(map(plain, wrap(name, 13, max_lines=3, placeholder="…")))
