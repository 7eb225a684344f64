"""Gather a table's cells into series: one value for each period, at one frequency."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.periods import PERIODS_PER_YEAR, Frequency
from partwise.readers.calendar import days_of, months_in_step, periods_of
from partwise.readers.options import ReadOptions
from partwise.readers.stamps import Form

_FREQUENCY: dict[int, Frequency] = {count: name for name, count in PERIODS_PER_YEAR.items()}
_ENOUGH_TO_SEE_SPACING = 8


@dataclass(frozen=True, eq=False)
class Run:
    """A series' values at one frequency. `clashes` is (n, 2): positions that disagree."""

    frequency: Frequency
    ordinals: Ints
    numbers: Floats
    clashes: Ints
    is_daily: bool = False


def runs(stamps: Ints, values: Floats, options: ReadOptions) -> Iterator[tuple[int, Run]]:
    """Each column of `values` (rows, columns) at each frequency among `stamps` (rows, 4)."""
    per_year, ordinals = periods_of(stamps)
    counts = [count for count in _FREQUENCY if (per_year == count).any()][::-1]
    known = np.count_nonzero(~np.isnan(values), axis=0)
    for count in counts:
        rows = np.flatnonzero(per_year == count)
        rows = rows[np.argsort(ordinals[rows], kind="stable")]
        periods, starts = np.unique(ordinals[rows], return_index=True)
        dated = bool((stamps[rows, 0] == Form.DATE).all())
        step = months_in_step(periods, dated=dated, options=options) if count == 12 else 1
        for column, numbers in enumerate(np.ascontiguousarray(values[rows].T)):
            if len(counts) > 1 and known[column] and np.isnan(numbers).all():
                continue
            clashes: Ints = np.empty((0, 2), int)
            if len(periods) < len(rows):
                numbers, clashes = _one_a_period(numbers, starts, options)
            run = Run(_FREQUENCY[count // step], periods // step, numbers, rows[clashes])
            is_open = dated and step == 1 and options.frequency is None
            yield column, _at_own_spacing(run, options) if is_open else run


def driver_runs(stamps: Ints, values: Floats, options: ReadOptions) -> Iterator[tuple[int, Run]]:
    """As `runs`, but each column is spaced by its own values alone, which may be days apart."""
    for column, numbers in enumerate(values.T):
        rows = np.flatnonzero(~np.isnan(numbers))
        dated = rows[stamps[rows, 0] == Form.DATE]
        days, lengths = days_of(stamps[dated])
        if dated.size and not _stand_for_months(stamps[dated], days, lengths):
            order = np.argsort(days, kind="stable")
            ordinals, starts = np.unique(days[order], return_index=True)
            chosen, clashes = _one_a_period(numbers[dated[order]], starts, options)
            yield column, Run("monthly", ordinals, chosen, dated[order][clashes], is_daily=True)
            rows = np.setdiff1d(rows, dated)
        for _, run in runs(stamps[rows], numbers[rows, None], options):
            yield column, replace(run, clashes=rows[run.clashes])


def _stand_for_months(dates: Ints, days: Ints, lengths: Ints) -> bool:
    """One date a month, which is its first or last day, or else comes without fail."""
    months = np.unique(periods_of(dates)[1])
    if len(months) < len(np.unique(days)):
        return False
    is_regular = len(months) >= _ENOUGH_TO_SEE_SPACING and np.ptp(np.diff(months)) == 0
    return bool(is_regular or np.all((dates[:, 3] == 1) | (dates[:, 3] == lengths)))


def _one_a_period(numbers: Floats, starts: Ints, options: ReadOptions) -> tuple[Floats, Ints]:
    known = np.flatnonzero(~np.isnan(numbers))
    period = np.searchsorted(starts, known, side="right") - 1
    differs = (np.diff(period) == 0) & (np.diff(numbers[known]) != 0)
    clashes = np.column_stack([known[:-1][differs], known[1:][differs]])
    order = np.s_[:] if options.duplicates == "first" else np.s_[::-1]
    held, first = np.unique(period[order], return_index=True)
    chosen = np.full(len(starts), np.nan)
    chosen[held] = numbers[known[order][first]]
    return chosen, clashes[: 0 if options.duplicates else None]


def _at_own_spacing(run: Run, options: ReadOptions) -> Run:
    """A quarterly series that shares a column of dates with monthly ones."""
    known = ~np.isnan(run.numbers)
    if known.all() or known.sum() < _ENOUGH_TO_SEE_SPACING:
        return run
    step = months_in_step(run.ordinals[known], dated=True, options=options)
    if step == 1:
        return run
    return Run(_FREQUENCY[12 // step], run.ordinals[known] // step, run.numbers[known], run.clashes)
