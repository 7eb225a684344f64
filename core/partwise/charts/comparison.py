"""Scenarios side by side."""

import pandas as pd
import plotly.graph_objects as go

from partwise.charts.fan import line_trace
from partwise.charts.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    measure_caption,
    new_figure,
    time_axis,
    value_format,
)
from partwise.measures import Measure
from partwise.periods import frequency_of

SCENARIO_COLOURS = (HEADLINE_COLOUR, *PALETTE[:3], PALETTE[4])
# Dashes keep scenarios apart where they coincide, and in print.
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def paths_figure(
    paths: pd.DataFrame, origin: pd.Period, series: str, measure: Measure, *, years: int | None = 2
) -> go.Figure:
    """`paths` has a column for each scenario, with the history that they share."""
    if years is not None:
        paths = paths[paths.index.year >= origin.year - years]
    lines = [
        line_trace(path.loc[origin:].dropna(), str(name), colour, width=2.25, dash=dash)
        for (name, path), colour, dash in zip(
            paths.items(), SCENARIO_COLOURS, _DASHES, strict=False
        )
    ]
    return new_figure(
        series,
        measure_caption(measure, frequency_of(origin)),
        traces=[line_trace(paths.iloc[:, 0].loc[:origin], "History", NEUTRAL, width=2.25), *lines],
        xaxis=time_axis(paths.index),
        yaxis={"hoverformat": value_format(measure)},
        hovermode="x unified",
    )
