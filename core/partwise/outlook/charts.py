"""An outlook's charts over time. `years` of history come before the origin's; None is all."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.fan.charts import fan_chart
from partwise.fan.fan import bands_of, fan_of
from partwise.judgement.projection import Projection
from partwise.measures import Measure, decimals_for, is_rate, measure_caption, measure_label
from partwise.outlook.contributions import stacked
from partwise.outlook.rivals import rival_paths
from partwise.periods import Frequency, frequency_of
from partwise.plotting.chart import Chart, Dash, Trace
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    OTHERS,
    PALETTE,
    series_colours,
)
from partwise.scenario.setup import Setup
from partwise.scenario.tables import DISCREPANCY, series_after_history

SCENARIO_COLOURS = (HEADLINE_COLOUR, *PALETTE[:3], PALETTE[4])
# Dashes keep scenarios apart where they coincide, and in print.
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dot", "dashdot", "longdash")
_DISCREPANCY_COLOUR = "#C4C8CE"


def outlook_chart(
    projection: Projection, name: str, measure: Measure, years: int | None, by: str | None = None
) -> Chart:
    """The fan, with the forecasts that went into the reconciled one as thin lines."""
    setup = projection.setup
    series = setup.hierarchy.index(name)
    bands = bands_of(fan_of(projection), name, measure, years=years, by=by)
    chart = fan_chart(bands, series_colours(setup.hierarchy)[bands.series], "Scenario")
    if series == HEADLINE:
        rivals = rival_paths(projection, measure, by)
    else:
        own = series_after_history(setup, projection.baseline.preliminary, series, measure, by)
        rivals = own.to_frame("Before reconciliation")
    colours = cycle(PALETTE if series == HEADLINE else [NEUTRAL])
    first = bands.path.index[0]
    thin = [
        Trace(str(label), path.loc[first:], next(colours), weight="thin")
        for label, path in rivals.items()
    ]
    history, path = chart.lines
    return replace(chart, lines=(history, replace(path, dash="solid", weight="bold"), *thin))


def contributions_chart(
    setup: Setup, table: pd.DataFrame, measure: Measure, years: int | None = None, title: str = ""
) -> Chart:
    """Bars that add up to a line: the table's first column is the total, and the rest its parts."""
    origin, colours = setup.history.origin, {OTHERS: NEUTRAL} | series_colours(setup.hierarchy)
    table = _recent(table, origin, years)
    origin = (origin + 1).asfreq(table.index.freq) - 1
    total = table.iloc[:, 0]
    parts = stacked(table, np.arange(1, table.shape[1] - (table.columns[-1] == DISCREPANCY)))
    return Chart(
        title or f"Contributions to {total.name}",
        contribution_caption(measure, frequency_of(origin)),
        lines=(Trace(str(total.name), total, HEADLINE_COLOUR),),
        bars=tuple(
            Trace(str(name), values, colours.get(str(name), _DISCREPANCY_COLOUR))
            for name, values in parts.items()
        ),
        origin=origin,
        decimals=decimals_for(measure, table),
    )


def comparison_chart(
    paths: pd.DataFrame, origin: pd.Period, series: str, measure: Measure, years: int | None = 2
) -> Chart:
    """`paths` has a column for each scenario, with the history that they share."""
    paths = _recent(paths, origin, years)
    lines = [
        Trace(str(name), path.loc[origin:].dropna(), colour, dash)
        for (name, path), colour, dash in zip(
            paths.items(), SCENARIO_COLOURS, _DASHES, strict=False
        )
    ]
    return Chart(
        series,
        measure_caption(measure, frequency_of(origin)),
        lines=(Trace("History", paths.iloc[:, 0].loc[:origin].dropna(), NEUTRAL), *lines),
        decimals=decimals_for(measure, paths),
    )


def contribution_caption(measure: Measure, frequency: Frequency) -> str:
    if not is_rate(measure):
        return "Change in the level since the data end"
    return f"{measure_label(measure, frequency)}, percentage points"


def _recent(table: pd.DataFrame, origin: pd.Period, years: int | None) -> pd.DataFrame:
    return table if years is None else table[table.index.year >= origin.year - years]
