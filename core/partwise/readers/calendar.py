"""Stamps to periods: settle the order of day and month, and what a date stands for."""

import numpy as np

from partwise.arrays import Ints
from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR
from partwise.readers.axis import Axis
from partwise.readers.grid import Grid
from partwise.readers.languages import translated, usual_vocabulary
from partwise.readers.options import AmbiguityError, ReadOptions
from partwise.readers.stamps import Form
from partwise.readers.tokens import tokens_of

_EPOCH = 1970
_MONTH_ENDS = (np.timedelta64(0, "M"), np.timedelta64(1, "M"))
_PER_YEAR = np.zeros(len(Form), np.int64)
_PER_YEAR[[Form.YEAR, Form.QUARTER, Form.MONTH, Form.DATE]] = 1, 4, 12, 12


def settled_stamps(
    grid: Grid, axis: Axis, options: ReadOptions, notices: list[str], *, days: bool = False
) -> Ints:
    """The axis's stamps with every date in year, month, day order. `days` admits daily data."""
    stamps = axis.stamps.copy()
    rows = np.flatnonzero(stamps[:, 0] == Form.EITHER_ORDER)
    if rows.size:
        stamps[rows] = _in_order(grid, axis, rows, options, notices)
    _as_coded_quarters(grid, axis, stamps, options, notices)
    dates = stamps[stamps[:, 0] == Form.DATE]
    if days:
        _check_days_exist(grid, axis, stamps)
    elif _is_daily(dates):
        raise DataError(
            f"{grid.where} has several dates in each month, as daily or weekly data do. "
            "Download it as monthly, quarterly or annual figures."
        )
    return stamps


def periods_of(stamps: Ints) -> tuple[Ints, Ints]:
    """Periods a year (0 for half-years and weeks) and pandas' ordinal, for each stamp."""
    per_year = _PER_YEAR[stamps[:, 0]]
    part = np.maximum(stamps[:, 2].astype(np.int64) - 1, 0)
    return per_year, (stamps[:, 1].astype(np.int64) - _EPOCH) * per_year + part


def months_in_step(months: Ints, *, dated: bool, options: ReadOptions) -> int:
    """1, 3 or 12: how long a period each of these months stands for.

    A quarter may be dated by any one of its months. Months a year apart stay months unless
    they are written as dates, since 2024-12 is how a December weight is written.
    """
    spacing = int(np.gcd.reduce(np.diff(months))) if len(months) > 1 else 0
    if options.frequency is not None:
        wanted = 12 // PERIODS_PER_YEAR[options.frequency]
        return wanted if spacing % wanted == 0 else 1
    if spacing and spacing % 12 == 0:
        return 12 if dated else 1
    return 3 if spacing == 3 else 1


def days_of(dates: Ints) -> tuple[Ints, Ints]:
    """Each date as pandas' ordinal of its day, and the length of its month."""
    months = periods_of(dates)[1].astype("datetime64[M]")
    start, end = ((months + step).astype("datetime64[D]").astype(np.int64) for step in _MONTH_ENDS)
    return start + dates[:, 3] - 1, end - start


def _as_coded_quarters(
    grid: Grid, axis: Axis, stamps: Ints, options: ReadOptions, notices: list[str]
) -> None:
    """202104 followed by 202201 is a quarter. Four months in one year prove nothing."""
    rows, column = np.flatnonzero(stamps[:, 0] == Form.MONTH), axis.columns[0]
    if rows.size == 0 or stamps[rows, 2].max() > 4 or options.frequency == "monthly":
        return
    example = grid.text(rows[0], column)
    steps = np.diff(np.unique(4 * stamps[rows, 1] + stamps[rows, 2]))
    is_round = len(steps) > 2 and np.ptp(stamps[rows, 1]) > 0 and np.mean(steps == 1) > 0.8
    heading = translated(tokens_of(grid.heading(axis.rows[0], column)), usual_vocabulary())
    is_headed = "q" in heading and 1 in steps
    if any(map(str.isalpha, example)) or not (is_round or is_headed):
        return
    stamps[rows, 0] = Form.QUARTER
    if options.frequency is None and not is_headed:
        notices.append(
            f"{grid.place(rows[0], column)}: '{example}' was read as a quarter, since no year goes "
            "past 4. If these are months, set the frequency to monthly."
        )


def _check_days_exist(grid: Grid, axis: Axis, stamps: Ints) -> None:
    rows = np.flatnonzero(stamps[:, 0] == Form.DATE)
    for row in rows[stamps[rows, 3] > days_of(stamps[rows])[1]]:
        place, text = grid.place(row, axis.columns[0]), grid.text(row, axis.columns[0])
        raise DataError(f"{place}: there is no such day as '{text}'. Correct the date.")


def _is_daily(dates: Ints) -> bool:
    distinct = np.unique(dates[:, 1:].astype(np.int64) @ np.array([10_000, 100, 1]))
    return len(distinct) > 2 * len(np.unique(distinct // 100))


def _in_order(grid: Grid, axis: Axis, rows: Ints, options: ReadOptions, notices: list[str]) -> Ints:
    month_first = axis.stamps[rows]
    month_first[:, 0] = Form.DATE
    orders = {"day-first": month_first[:, [0, 1, 3, 2]], "month-first": month_first}
    column = axis.columns[0]
    possible = {name: dates for name, dates in orders.items() if dates[:, 2].max() <= 12}
    if options.dates in possible:
        return orders[options.dates]
    if options.dates or not possible:
        row = rows[np.argmax(orders[options.dates or "day-first"][:, 2] > 12)]
        raise DataError(
            f"{grid.place(row, column)}: '{grid.text(row, column)}' is not a "
            f"{options.dates or 'day-first'} date like the others. Write all dates in one order."
        )
    if len(possible) == 1:
        return next(iter(possible.values()))
    differing = rows[month_first[:, 2] != month_first[:, 3]]
    if differing.size == 0:
        return month_first
    place, example = grid.place(differing[0], column), grid.text(differing[0], column)
    if example.count(".") >= 2 and not _is_daily(orders["day-first"]):
        return orders["day-first"]  # No country writes 01.02.2024 with the month first.
    # The first of each month under one order is a run of days in January under the other.
    spaced = [name for name, dates in possible.items() if not _is_daily(dates)]
    if len(spaced) == 1 and np.ptp(month_first[:, 1]) > 0:
        notices.append(
            f"{grid.where}: dates such as '{example}' were read {spaced[0]}, "
            "the only order that spaces them evenly."
        )
        return orders[spaced[0]]
    is_yearly = len(np.unique(month_first[:, 1])) == len(np.unique(month_first, axis=0)) > 2
    if (
        is_yearly
        and options.frequency in (None, "annual")
        and not np.ptp(month_first[:, 2:], 0).any()
    ):
        return month_first
    raise AmbiguityError(
        f"{place}: the date '{example}' could have the day or the month first.",
        "dates",
        {"day-first": "Day first: 01/02 is 1 February", "month-first": "Month first: 2 January"},
    )
