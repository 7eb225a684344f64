"""The Scenario page's leading charts: the forecast among its rivals, and what drives it."""

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from partwise.arrays import Ints
from partwise.breakdown.hierarchy import HEADLINE
from partwise.charts.fan import fan_figure, line_trace
from partwise.charts.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    dates,
    new_figure,
    plain,
    series_colours,
    time_axis,
    translucent,
    with_room_for_legend,
)
from partwise.measures import Measure, is_rate, measure_label
from partwise.scenario.contributions import OTHERS, contributions_to, stacked
from partwise.scenario.fan import fan_of
from partwise.scenario.fan_bands import bands_of
from partwise.scenario.ingredients import rival_paths
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history
from partwise.scenario.workings import Workings

_LONGEST_NAME = 30


def outlook_figure(
    workings: Workings, series: int, measure: Measure, *, years: int | None, height: int = 480
) -> go.Figure:
    """The fan, with the forecasts that went into the reconciled one as thin lines."""
    setup = workings.setup
    name = setup.hierarchy.names[series]
    if series == HEADLINE:
        rivals = rival_paths(workings, measure)
    else:
        own = after_history(setup, workings.baseline.preliminary, measure)[name]
        rivals = own.to_frame("Before reconciliation")
    colours = cycle(PALETTE if series == HEADLINE else [NEUTRAL])
    lines = [
        line_trace(path.loc[setup.history.origin :], str(label), next(colours), width=1)
        for label, path in rivals.items()
    ]
    figure = fan_figure(
        bands_of(fan_of(workings), name, measure, years=years),
        colour=series_colours(setup.hierarchy)[name],
        name="Scenario",
        lines=lines,
        height=height,
    )
    # Among so many lines, the scenario's has to be the boldest.
    path = figure.data[-1].line
    path.dash, path.width = "solid", 3.25
    return with_room_for_legend(figure)


def contributions_figure(
    workings: Workings, split: Ints, measure: Measure, *, years: int | None, height: int = 480
) -> go.Figure:
    setup = workings.setup
    table = contributions_to(workings, measure).dropna(subset=setup.hierarchy.headline)
    if years is not None:
        table = table[table.index.year >= setup.history.origin.year - years]
    figure = stacked_figure(
        setup,
        stacked(table, split),
        table.iloc[:, HEADLINE],
        title=f"Contributions to {setup.hierarchy.headline}",
        subtitle=contribution_caption(setup, measure),
        height=height,
    )
    return with_room_for_legend(figure)


def contribution_caption(setup: Setup, measure: Measure) -> str:
    if not is_rate(measure):
        return "Change in the level since the data end"
    return f"{measure_label(measure, setup.breakdown.frequency)}, percentage points"


def stacked_figure(
    setup: Setup, parts: pd.DataFrame, total: pd.Series, *, title: str, subtitle: str, height: int
) -> go.Figure:
    """Bars that add up to a line, with the forecast periods shaded if history is shown too."""
    colours, x = part_colours(setup), dates(parts.index)
    bars = [
        {
            "type": "bar",
            "x": x,
            "y": values.to_list(),
            "name": plain(str(name), _LONGEST_NAME),
            "marker": {
                "color": colours.get(str(name), translucent(NEUTRAL, 0.35)),
                "line": {"width": 0},
            },
        }
        for name, values in parts.items()
    ]
    return new_figure(
        title,
        subtitle,
        traces=[*bars, line_trace(total, str(total.name), HEADLINE_COLOUR, width=2.25)],
        height=height,
        checked=False,
        barmode="relative",
        bargap=0.12,
        xaxis=time_axis(parts.index),
        yaxis={"hoverformat": ",.2f"},
        legend={"traceorder": "normal"},
        hovermode="x unified",
        shapes=_forecast_shade(setup, parts.index),
    )


def part_colours(setup: Setup) -> dict[str, str]:
    return {OTHERS: NEUTRAL} | series_colours(setup.hierarchy)


def _forecast_shade(setup: Setup, periods: pd.PeriodIndex) -> list[dict[str, object]]:
    origin = setup.history.origin
    if not len(periods) or not periods[0] <= origin < periods[-1]:
        return []
    half = ((origin + 1).start_time - origin.start_time) / 2
    return [
        {
            "type": "rect",
            "x0": (origin.start_time + half).isoformat(),
            "x1": (periods[-1].start_time + half).isoformat(),
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "fillcolor": translucent(NEUTRAL, 0.12),
            "line": {"width": 0},
            "layer": "below",
            "label": {
                "text": "Forecast",
                "textposition": "top right",
                "font": {"size": 11, "color": NEUTRAL},
            },
        }
    ]
