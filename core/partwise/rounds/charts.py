"""Rounds' charts over time, and the steps of their waterfalls."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from partwise.errors import ScenarioError
from partwise.fan.charts import fan_chart
from partwise.measures import Measure, decimals_for, is_rate, measure_caption, measure_label
from partwise.periods import frequency_of
from partwise.plotting.chart import Bands, Chart, Trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, OTHERS, PALETTE, UP
from partwise.rounds.causes import CAUSES
from partwise.rounds.records import Revision, Surprise, period_of
from partwise.rounds.round import Round
from partwise.rounds.surprise import NEGLIGIBLE, OUTCOME

_COLOURS = dict(
    zip(CAUSES, (PALETTE[3], PALETTE[5], *PALETTE[:3], PALETTE[9], NEUTRAL), strict=True)
)
_ALWAYS_SHOWN = 5


def largest_parts(table: pd.DataFrame, summed: Sequence[str], most: int) -> pd.DataFrame:
    """The total, the first of its parts, and the sum of all others."""
    if len(table) <= most + 1:
        return table
    others = table.iloc[most:][list(summed)].sum(min_count=1).to_frame(OTHERS).T
    return pd.concat([table.iloc[:most], others])


def causes_shown(table: pd.DataFrame) -> pd.DataFrame:
    """Columns by their labels. The rare causes show only if they moved something."""
    rare = [c for c in table.columns[_ALWAYS_SHOWN:] if not table[c].abs().max() > 1e3 * NEGLIGIBLE]
    return without_dust(table.drop(columns=rare).rename(columns=CAUSES))


def without_dust(table: pd.DataFrame) -> pd.DataFrame:
    """Rounding error would show as a zero with a minus sign."""
    return table.mask(table.abs() < NEGLIGIBLE, 0.0)


def surprise_steps(surprise: Surprise, most: int = 7) -> pd.DataFrame:
    table = largest_parts(surprise.parts.frame, ["contribution"], most)
    start, end = table.iloc[0][["forecast", "actual"]]
    return _steps("Our forecast", start, table["contribution"].iloc[1:], "Published", end)


def revision_steps(revision: Revision) -> pd.DataFrame:
    causes = causes_shown(revision.parts.frame).iloc[0]
    return _steps(revision.old, revision.start, causes, revision.new, revision.end)


def points_caption(revision: Revision) -> str:
    label = measure_label(revision.measure, frequency_of(period_of(revision.period)))
    return label + ", percentage points" * is_rate(revision.measure)


def outcome_chart(surprise: Surprise) -> Chart:
    """The round's fan, with what has been published since."""
    table, origin = surprise.fan.by_period, period_of(surprise.origin)
    ahead, series = table.loc[origin:], surprise.parts.rows[0]
    edges, coverages = ahead.iloc[:, 2:], [band[0] for band in surprise.bands]
    history, frequency = table[OUTCOME].loc[:origin].dropna(), frequency_of(origin)
    lines = (
        Trace("History", history, HEADLINE_COLOUR),
        Trace(surprise.against, ahead["Forecast"], HEADLINE_COLOUR, "dot"),
        Trace(OUTCOME, ahead[OUTCOME].dropna(), UP, weight="bold"),
    )
    if not coverages:
        caption = measure_caption(surprise.measure, frequency)
        return Chart(series, caption, lines, decimals=decimals_for(surprise.measure, table))
    lower, upper = (
        side.iloc[:, : len(coverages)].set_axis(coverages, axis=1)
        for side in (edges, edges.iloc[:, ::-1])
    )
    bands = Bands(series, surprise.measure, frequency, history, ahead["Forecast"], lower, upper)
    return replace(fan_chart(bands, HEADLINE_COLOUR), lines=lines)


def revision_chart(revision: Revision) -> Chart:
    table = revision.over_time.by_period
    moved = [cause for cause in table if table[cause].abs().max() > 1e3 * NEGLIGIBLE]
    return Chart(
        "The revision in every period",
        points_caption(revision),
        lines=(Trace("Revision", table.sum(axis=1, min_count=1), HEADLINE_COLOUR),),
        bars=tuple(Trace(CAUSES[cause], table[cause], _COLOURS[cause]) for cause in moved),
        decimals=decimals_for(revision.measure, table),
    )


def round_line(
    frozen: Round, series: str, measure: Measure, origin: pd.Period, place: int
) -> Trace:
    """A round's path, to lay over a chart of a forecast made at `origin`."""
    require_alike(frozen, origin)
    table = frozen.path(measure, history=True)
    if series not in table:
        raise ScenarioError(f"'{frozen.name}' has no series '{series}'. Choose another series.")
    colour = PALETTE[6 + place % 6]
    return Trace(frozen.name, table[series].loc[frozen.origin :].dropna(), colour, "dashdot")


def require_alike(frozen: Round, origin: pd.Period) -> None:
    if frozen.origin.freqstr != origin.freqstr:
        raise ScenarioError(f"'{frozen.name}' is at another frequency. Choose another round.")


def _steps(first: str, start: float, changes: pd.Series, last: str, end: float) -> pd.DataFrame:
    """As `Outlook.waterfall` lays them out."""
    table = {"change": [np.nan, *changes, np.nan], "value": [*np.cumsum([start, *changes]), end]}
    return pd.DataFrame(table, pd.Index([first, *changes.index, last], name="step"))
