"""A fan's charts over time."""

from dataclasses import replace

import pandas as pd

from partwise.fan.backcast import reaching_back
from partwise.measures import decimals_for, measure_caption
from partwise.plotting.chart import Bands, Chart, Trace
from partwise.plotting.style import NEUTRAL, contrasting

CONDITIONAL = ". If the assumptions and certain views hold"
_REVISIONS = ". Bands over the past show likely revisions"
_BELOW, _BETWEEN, _ABOVE = "#56B4E9", NEUTRAL, "#D55E00"


def fan_chart(bands: Bands, colour: str, name: str = "Forecast") -> Chart:
    return Chart(
        bands.series,
        measure_caption(bands.measure, bands.frequency)
        + CONDITIONAL * bands.conditional
        + _REVISIONS * (bands.margins is not None),
        lines=(Trace("History", bands.history, colour), Trace(name, bands.path, colour, "dot")),
        bands=reaching_back(bands),
        origin=None if bands.margins is None else bands.history.index[-1],
        decimals=decimals_for(bands.measure, bands.path),
    )


def with_rival_fan(chart: Chart, rival: Bands, name: str) -> Chart:
    """With another fan's path, and its widest band in outline."""
    path = Trace(name, rival.path, contrasting(chart.lines[0].colour), "dash")
    return with_outline(chart.with_lines(path), rival, name)


def with_outline(chart: Chart, rival: Bands, name: str) -> Chart:
    """With the edges of another fan's widest band."""
    colour, label = contrasting(chart.lines[0].colour), f"{name}, {rival.coverages[0]:g}% band"
    edges = (
        Trace(label, edge.iloc[:, 0], colour, weight="thin") for edge in (rival.lower, rival.upper)
    )
    return chart.with_lines(*edges)


def on_one_scale(*charts: Chart) -> list[Chart]:
    """For charts that stand side by side."""
    values = pd.concat([chart.table().stack() for chart in charts])
    low, high = float(values.min()), float(values.max())
    room = (high - low) / 20 or 1.0
    return [replace(chart, limits=(low - room, high + room)) for chart in charts]


def chances_chart(table: pd.DataFrame, title: str = "", subtitle: str = "") -> Chart:
    """Of a table from `chances`."""
    colours = outcome_colours(len(table.columns))
    bars = tuple(map(Trace, table.columns, (table[name] for name in table), colours))
    return Chart(title, subtitle, bars=bars, decimals=0, limits=(0, 100))


def outcome_colours(count: int) -> tuple[str, ...]:
    return (_BELOW, _BETWEEN, _ABOVE) if count == 3 else (_BELOW, _ABOVE)
