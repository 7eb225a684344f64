"""Periods in a spelling that no language has, known by how they count: 2022KW01, 2023.1, X042012.

No single cell proves anything. A column does, if its numbers run round a year without a hole.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.readers import words
from partwise.readers.grid import Grid, Kind
from partwise.readers.stamps import FIRST_YEAR, LAST_YEAR, Form

_FORMS = {12: Form.MONTH, 4: Form.QUARTER, 2: Form.OTHER}
_INITIALS = ("JFMAMJJASOND", "EFMAMJJASOND", "GFMAMGLASOND")
_FEWEST, _MOST, _SAMPLE = 4, 20_000, 24
_YEAR_AND_COUNT = re.compile(r"(\D{0,30})(\d{1,6})(\D{0,30})(\d{0,4})(\D{0,30})")
# Year and count of some cells, and the counts in a year that they might have.
_Guess = tuple[Ints, Ints, tuple[int, ...]]


def counted_stamps(grid: Grid, column: int, known: Ints) -> Ints | None:
    """`known`, the stamps of a column, with those that its counting shows. None without any."""
    codes, kinds = grid.codes[:, column], grid.kinds[:, column]
    is_open = np.isin(known[:, 0], (Form.NONE, Form.OTHER)) & (kinds != Kind.BLANK)
    if not is_open.any():
        return None
    stamps = known.copy()
    _by_initials(grid, column, stamps)
    for rows, guesses in (*_decimals(grid, column, stamps), *_texts(grid, codes, is_open)):
        is_numeric = bool(np.all(kinds[rows] == Kind.NUMBER))
        if is_numeric and not _could_be_time(grid, column, rows):
            continue
        for year, count, cycles in guesses:
            if cycle := _cycle(year, count, cycles, in_order=is_numeric):
                stamps[rows] = np.column_stack([0 * year + _FORMS[cycle], year, count, 0 * year])
                break
    return None if np.array_equal(stamps, known) else stamps


def _by_initials(grid: Grid, column: int, stamps: Ints) -> None:
    """J, F, M, A: no letter names a month, but six in a row do."""
    rows = np.flatnonzero(grid.kinds[:_MOST, column] == Kind.TEXT)
    if len(rows) < 6 or len(grid.text(rows[len(rows) // 2], column)) != 1:
        return
    rows = np.array([row for row in rows if len(grid.text(row, column)) == 1])
    letters = "".join(grid.text(row, column) for row in rows).upper()
    for initials in _INITIALS if len(letters) == len(rows) >= 6 else ():
        if (start := (initials * (len(rows) // 12 + 2)).find(letters)) >= 0:
            stamps[rows] = Form.MONTH_NAME, 0, 0, 0
            stamps[rows, 2] = (start + np.arange(len(rows))) % 12 + 1


def _could_be_time(grid: Grid, column: int, rows: Ints) -> bool:
    """Values may count up as well, but they stand after their periods."""
    is_first = not grid.forms[rows[:_SAMPLE], :column].any()
    return is_first or words.names_time(grid.heading(rows[0], column))


def _cycle(year: Ints, count: Ints, cycles: tuple[int, ...], *, in_order: bool) -> int:
    """How many of these periods make a year, or 0 if they are none."""
    if year.min() < FIRST_YEAR or year.max() > LAST_YEAR or count.min() < 1:
        return 0
    for cycle in cycles:
        ordinals = year * cycle + count
        steps = np.diff(np.unique(ordinals))
        is_round = count.max() == cycle and (np.ptp(year) > 0 or cycle == 12)
        is_whole = len(steps) >= _FEWEST - 1 and np.mean(steps == 1) >= 0.9
        if is_round and is_whole and (not in_order or np.mean(np.abs(np.diff(ordinals)) < 2) > 0.7):
            return cycle
    return 0


def _decimals(grid: Grid, column: int, known: Ints) -> Iterator[tuple[Ints, list[_Guess]]]:
    """2023.1 to 2023.4, or 2023.25 for the second quarter. In `known`, 2023.1 becomes October."""
    codes = grid.codes[:, column]
    values: Floats = np.fmin(grid.contents.with_point[codes], grid.contents.with_comma[codes])
    rows = np.flatnonzero((values >= FIRST_YEAR) & (values < LAST_YEAR))
    fraction, whole = np.modf(values[rows])
    if np.count_nonzero(fraction) < 2 or len(rows) < 0.8 * np.count_nonzero(~np.isnan(values)):
        return
    year, hundredths = whole.astype(np.int64), np.round(100 * fraction).astype(np.int64)
    if (known[rows, 0] == Form.MONTH)[
        hundredths < 10
    ].any():  # A spreadsheet has dropped October's zero.
        lost = rows[hundredths == 10]
        known[lost, 0], known[lost, 1], known[lost, 2] = Form.MONTH, year[hundredths == 10], 10
        return
    guesses: list[_Guess] = []
    if np.allclose(100 * fraction, hundredths):
        unpadded = np.where(hundredths % 10 == 0, hundredths // 10, hundredths)
        beside = np.isin(np.r_[0, unpadded[:-1]], (9, 11)) | np.isin(
            np.r_[unpadded[1:], 0], (9, 11)
        )
        guesses += [(year, hundredths, (12, 4))]
        guesses += [(year, np.where((unpadded == 1) & beside, 10, unpadded), (12, 4, 2))]
    for cycle in (4, 12):
        if np.allclose(cycle * fraction, np.round(cycle * fraction), atol=0.05):
            guesses += [(year, np.round(cycle * fraction).astype(np.int64) + 1, (cycle,))]
    yield rows, guesses


def _texts(grid: Grid, codes: Ints, is_open: Flags) -> Iterator[tuple[Ints, list[_Guess]]]:
    """Cells that are alike but for a year and a count, in either order."""
    rows = np.flatnonzero(is_open)
    sample = codes[rows[:: len(rows) // _SAMPLE + 1]].tolist()
    if sum(bool(_parsed(grid.contents.text(code))) for code in sample) <= len(sample) / 4:
        return
    positions, distinct = pd.factorize(codes[rows])
    shapes: dict[tuple[str, ...], list[int]] = defaultdict(list)
    numbers = np.zeros((len(distinct), 4), np.int64)
    for number, code in enumerate(distinct.tolist() if len(distinct) <= _MOST else ()):
        if parsed := _parsed(grid.contents.text(code)):
            shapes[parsed[0]].append(number)
            numbers[number] = parsed[1]
    for members in (members for members in shapes.values() if len(members) >= _FEWEST):
        alike = np.isin(positions, members)
        own = numbers[positions[alike]].T
        yield rows[alike], [(own[0], own[1], (12, 4, 2)), (own[2], own[3], (12, 4, 2))]


def _parsed(text: str) -> tuple[tuple[str, ...], tuple[int, int, int, int]] | None:
    """The words of a cell; then year and count with the year first, and with it last."""
    match = _YEAR_AND_COUNT.fullmatch(text)
    if match is None or not 5 <= len(digits := match[2] + match[4]) <= 6 or match[3] in (".", ","):
        return None
    if match[4]:
        numbers = int(match[2]), int(match[4]), int(match[4]), int(match[2])
    else:
        numbers = int(digits[:4]), int(digits[4:]), int(digits[-4:]), int(digits[:-4])
    is_timely = any(FIRST_YEAR <= year <= LAST_YEAR for year in numbers[::2])
    # The ending of an ordinal changes with the count: 1st, 2nd.
    between = re.sub(r"^[^\W\d]{1,3}(?= )", "", match[3])
    return ((match[1], between, match[5]), numbers) if is_timely else None
