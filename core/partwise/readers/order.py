"""Test that periods run in order, and mend the readings under which they do not."""

from collections.abc import Callable

import numpy as np

from partwise.arrays import Ints
from partwise.readers.calendar import periods_of
from partwise.readers.options import FIRST_MONTHS, AmbiguityError, ReadOptions
from partwise.readers.stamps import Form, Mark
from partwise.readers.tokens import MONTHS

# The place and text of the period at a position.
Cell = Callable[[int], str]

_NAMED_BY = {
    "start": "The year in which it starts",
    "end": "The year in which it ends",
    "calendar": "These are calendar years",
}
_FINANCIAL = Mark.TWO_YEARS | Mark.FISCAL


def in_calendar_years(stamps: Ints, series: Ints, options: ReadOptions, cell: Cell) -> Ints:
    """Months and quarters of financial years, moved to the calendar years that hold them.

    `stamps` are in the file's order, and `series` says which belong together. A financial year
    shows in its label, or as a January that follows December within one year.
    """
    stamps = stamps.copy()
    for form, per_year in ((Form.MONTH, 12), (Form.QUARTER, 4)):
        rows = np.flatnonzero(stamps[:, 0] == form)
        if rows.size == 0:
            continue
        rows = rows[np.argsort(series[rows], kind="stable")]
        year, part, marks = stamps[rows, 1:].T.astype(np.int64)
        first, turn = _first_part(year, part, series[rows], per_year)
        is_financial = (marks & _FINANCIAL > 0) | (first > 0)
        if not is_financial.any() or (options.financial_year == "calendar" and not marks.any()):
            continue
        example = cell(int(rows[turn if first else np.argmax(is_financial)]))
        months = 12 // per_year
        if first:
            ahead = (part < first) * per_year
        elif (start := _first_month(options, example)) == 0:
            continue
        elif form == Form.MONTH or (marks & Mark.BY_MONTHS).any():
            ahead = (part <= (start + months // 2) // months) * per_year
        else:  # The first quarter of the financial year, dated by its middle month.
            ahead = np.full(len(rows), (start + 1) // 3)
        if not (marks & Mark.TWO_YEARS).any():
            if options.financial_year is None:
                raise AmbiguityError(
                    f"{example} is in a financial year, which could be named after the year in "
                    "which it starts or ends.",
                    "financial_year",
                    _NAMED_BY,
                )
            shift = {"start": 0, "end": per_year, "calendar": ahead}[options.financial_year]
            ahead = ahead - shift
        year, part = np.divmod(year * per_year + part - 1 + ahead * is_financial, per_year)
        stamps[rows, 1], stamps[rows, 2] = year, part + 1
    return stamps


def in_one_century(stamps: Ints, series: Ints) -> Ints:
    """Two-digit years that jump back a century, from Dec-36 to Jan-37, began a century earlier."""
    stamps = stamps.copy()
    rows = np.argsort(series, kind="stable")
    jumps = np.diff(stamps[rows, 1]) * (np.diff(series[rows]) == 0)
    for jump in np.flatnonzero(np.abs(jumps) == 99).tolist():
        side = rows[: jump + 1] if jumps[jump] < 0 else rows[jump + 1 :]
        stamps[side[series[side] == series[rows[jump]]], 1] -= 100
    return stamps


def out_of_place(stamps: Ints, series: Ints) -> list[int]:
    """Positions of the periods that stand where their neighbours leave room for another."""
    rows = np.argsort(series, kind="stable")
    per_year, ordinals = periods_of(stamps[rows])
    alike = (np.diff(series[rows]) == 0) & (np.diff(per_year) == 0) & (per_year[1:] > 0)
    steps = np.diff(ordinals)
    if alike.sum() < 4:
        return []
    usual = int(np.median(steps[alike]))
    if usual == 0 or np.mean(steps[alike] == usual) < 0.5:
        return []
    skips = alike[1:] & alike[:-1] & (steps[1:] + steps[:-1] == 2 * usual) & (steps[1:] != usual)
    return list(rows[1:-1][skips].tolist())


def never_seen(ordinals: Ints, per_year: int) -> list[str]:
    """The months or quarters that are absent in every one of several years."""
    seen = set((ordinals % per_year).tolist())
    if len(seen) < 2 or len(ordinals) < 2 * len(seen):
        return []
    names = list(FIRST_MONTHS.values()) if per_year == 12 else ["Q1", "Q2", "Q3", "Q4"]
    return [names[part] for part in range(per_year) if part not in seen]


def _first_month(options: ReadOptions, example: str) -> int:
    if options.year_starts is None:
        raise AmbiguityError(
            f"{example} is in a financial year, and the file does not show its first month.",
            "year_starts",
            FIRST_MONTHS,
            "Say which on the Data page, or with --year-starts apr, jul or the like.",
        )
    return MONTHS.index(options.year_starts)


def _first_part(year: Ints, part: Ints, series: Ints, per_year: int) -> tuple[int, int]:
    """The month or quarter that opens these years, and a position where the calendar turns inside
    one. Zeros if it always turns between them.
    """
    pairs = np.flatnonzero((np.diff(series) == 0) & ((np.diff(year) != 0) | (np.diff(part) != 0)))
    if len(pairs) < 3:
        return 0, 0
    steps = (part[pairs + 1] - part[pairs]) % per_year
    usual = int(np.bincount(steps).argmax())
    if usual in (0, per_year / 2) or np.mean(steps == usual) < 0.7:
        return 0, 0
    pairs = pairs[steps == usual]
    earlier, later = (pairs, pairs + 1) if usual < per_year / 2 else (pairs + 1, pairs)
    turns, is_same_year = part[later] < part[earlier], year[later] == year[earlier]
    if not turns.any() or not is_same_year[turns].all():
        return 0, 0
    if len(np.unique((series * 10_000 + year) * 100 + part)) < 0.75 * len(part):
        return 0, 0  # One year several times over.
    openers = part[later[~is_same_year]]
    opening = np.argmin(earlier) if usual < per_year / 2 else np.argmax(earlier)
    first = int(np.bincount(openers).argmax() if openers.size else part[earlier[opening]])
    return first, int(later[turns][0])
