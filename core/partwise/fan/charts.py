"""A fan's charts over time."""

import pandas as pd

from partwise.fan.backcast import reaching_back
from partwise.measures import decimals_for, measure_caption
from partwise.plotting.chart import Bands, Chart, Trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, PALETTE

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
    colour = PALETTE[0] if chart.lines[0].colour == HEADLINE_COLOUR else HEADLINE_COLOUR
    label = f"{name}, {rival.coverages[0]:g}% band"
    edges = (
        Trace(label, edge.iloc[:, 0], colour, weight="thin") for edge in (rival.lower, rival.upper)
    )
    return chart.with_lines(Trace(name, rival.path, colour, "dash"), *edges)


def chances_chart(table: pd.DataFrame, title: str = "", subtitle: str = "") -> Chart:
    """Of a table from `chances`."""
    colours = outcome_colours(len(table.columns))
    bars = tuple(map(Trace, table.columns, (table[name] for name in table), colours))
    return Chart(title, subtitle, bars=bars, decimals=0, limits=(0, 100))


def outcome_colours(count: int) -> tuple[str, ...]:
    return (_BELOW, _BETWEEN, _ABOVE) if count == 3 else (_BELOW, _ABOVE)
