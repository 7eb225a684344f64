"""Gaps, late starts and the ragged end: from published values to a complete panel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints, crosses_zero
from partwise.errors import listed
from partwise.periods import PERIODS_PER_YEAR, frequency_of, period_label

# A component further behind the headline than this does not hold the origin back.
STALE_AFTER = 2


@dataclass(frozen=True, eq=False)
class Panel:
    """Complete levels, (periods, series), ending at the origin.

    `observed` is false where a value was filled in. `additive` marks the series that are
    modelled in plain differences and have no growth rate.
    """

    periods: pd.PeriodIndex
    levels: Floats
    observed: Flags
    additive: Flags

    @cached_property
    def periods_per_year(self) -> int:
        return PERIODS_PER_YEAR[frequency_of(self.periods)]

    @cached_property
    def started(self) -> Flags:
        return np.logical_or.accumulate(self.observed, axis=0)

    @property
    def gaps(self) -> Flags:
        continues = np.logical_or.accumulate(self.observed[::-1], axis=0)[::-1]
        gaps: Flags = ~self.observed & self.started & continues
        return gaps

    def take(self, series: Ints | slice) -> "Panel":
        return Panel(
            self.periods, self.levels[:, series], self.observed[:, series], self.additive[series]
        )


def join_panels(*panels: Panel) -> Panel:
    return Panel(
        panels[0].periods,
        np.hstack([panel.levels for panel in panels]),
        np.hstack([panel.observed for panel in panels]),
        np.hstack([panel.additive for panel in panels]),
    )


def periods_behind(values: Floats) -> Ints:
    """How many periods each series has been missing at each period; 0 before it starts."""
    rows = np.arange(len(values))[:, None]
    last_seen = np.maximum.accumulate(np.where(np.isnan(values), -1, rows), axis=0)
    return np.where(last_seen < 0, 0, rows - last_seen)


def origin_row(values: Floats) -> int | None:
    """The last row that holds the headline (column 0) and every component that is not stale."""
    published = np.flatnonzero(~np.isnan(values[:, 0]))
    if not len(published):
        return None
    behind = periods_behind(values)
    current = behind[published[-1]] <= STALE_AFTER
    complete = published[(behind[published][:, current] == 0).all(axis=1)]
    return int(complete[-1]) if len(complete) else None


def drop_before_long_gaps(
    values: Floats, names: Sequence[str], periods: pd.PeriodIndex
) -> tuple[Floats, list[str]]:
    """A series that resumes after more than a year counts as starting anew."""
    longest = max(2, PERIODS_PER_YEAR[frequency_of(periods)])
    resumes = (periods_behind(values)[:-1] > longest) & ~np.isnan(values[1:])
    values, notices = values.copy(), []
    for column in np.flatnonzero(resumes.any(axis=0)):
        restart = np.flatnonzero(resumes[:, column])[-1] + 1
        values[:restart, column] = np.nan
        notices.append(
            f"'{names[int(column)]}' has a gap of more than {longest} periods before "
            f"{period_label(periods[restart])}, so its earlier values are not used. Fill the gap "
            "to use them."
        )
    return values, notices


def fill(values: Floats, periods: pd.PeriodIndex) -> Panel:
    """Interpolate gaps, run stale series on, and carry late starters back with column 0."""
    observed = ~np.isnan(values)
    additive = crosses_zero(values)
    per_year = PERIODS_PER_YEAR[frequency_of(periods)]
    levels = values.copy()
    for column in np.flatnonzero(~observed.all(axis=0)):
        seen = np.flatnonzero(observed[:, column])
        if not len(seen):
            levels[:, column] = 1.0
            continue
        known = values[seen, column]
        scaled = known if additive[column] else np.log(np.abs(known))
        path = np.interp(np.arange(len(values)), seen, scaled)
        if not additive[column]:
            if column and not additive[0]:
                path[: seen[0]] += np.log(levels[: seen[0], 0] / levels[seen[0], 0])
            if seen[-1] - seen[0] >= per_year:
                # Repeating last year's steps keeps both the trend and the seasons.
                for row in range(seen[-1] + 1, len(values)):
                    path[row] = path[row - 1] + path[row - per_year] - path[row - per_year - 1]
            path = np.sign(known[0]) * np.exp(path)
        levels[:, column] = np.where(observed[:, column], values[:, column], path)
    return Panel(periods, levels, observed, additive)


def describe_filling(panel: Panel, names: Sequence[str]) -> list[str]:
    """One notice for each kind of filling that the panel needed."""
    observed, labels = panel.observed, np.array(names, dtype=object)
    if observed.all():
        return []
    gaps = panel.gaps
    notices = []
    if gaps.any():
        when = listed(map(period_label, panel.periods[gaps.any(axis=1)])).replace("'", "")
        notices.append(
            f"Gaps in {when} are interpolated for {listed(labels[gaps.any(axis=0)], 4)}. "
            "Filled values are not used to fit or score models."
        )
    if (late := ~observed[0]).any():
        notices.append(
            f"Late start: {listed(labels[late], 4)}. A component has no weight until it starts, "
            "and follows its group until it has enough history for a model."
        )
    for column in np.flatnonzero(~observed[-1] & observed.any(axis=0)):
        last = period_label(panel.periods[np.flatnonzero(observed[:, column])[-1]])
        notices.append(
            f"'{labels[column]}' is stale: it ends in {last} and is forecast forward from there. "
            "Load newer values if there are any."
        )
    return notices
