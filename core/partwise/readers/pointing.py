"""Where the user says that a sheet's periods and labels are."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from partwise.errors import DataError
from partwise.readers.grid import Grid, Kind, column_letters

_LANDMARK_CELLS = 3


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`periods` and `labels` list columns by letter and rows by number: "A", "3,4", "A:C,5".

    With `first_period`, such as "2020-01", the periods are counted on from it and not read.
    A layout with a `landmark` applies only to sheets of its name that show the same one, so that
    it finds a newer download under any file name and leaves other files alone.
    """

    periods: str
    labels: str = ""
    first_period: str = ""
    file: str = ""
    sheet: str = ""
    landmark: str = ""


class Lines(NamedTuple):
    """Rows and columns, counted from 0."""

    rows: list[int]
    columns: list[int]

    def __str__(self) -> str:
        rows = (str(row + 1) for row in self.rows)
        return ", ".join([*map(column_letters, self.columns), *rows])


def lines_in(text: str, grid: Grid) -> Lines:
    rows: set[int] = set()
    columns: set[int] = set()
    for piece in re.findall(r"[^\s,;]+", text.upper()):
        ends = re.fullmatch(r"(\d{1,8})(?:[:-](\d{1,8}))?|([A-Z]{1,3})(?:[:-]([A-Z]{1,3}))?", piece)
        if ends is None:
            raise DataError(f"'{piece}' is no row or column. Write a number or a letter: 3, or B.")
        numbers = sorted(map(_position, filter(None, ends.groups())))
        if numbers[0] < 0 or numbers[-1] >= grid.codes.shape[0 if ends[1] else 1]:
            raise DataError(
                f"{grid.where} has no {'row' if ends[1] else 'column'} {piece}. Choose another."
            )
        (rows if ends[1] else columns).update(range(numbers[0], numbers[-1] + 1))
    return Lines(sorted(rows), sorted(columns))


def layout_for(grid: Grid, layouts: Iterable[Layout]) -> Layout | None:
    """The latest that fits, or better one that was made on a file of this name."""
    fitting = [layout for layout in layouts if _fits(layout, grid)]
    return max(fitting[::-1], key=lambda layout: layout.file == grid.file, default=None)


def landmark_of(layout: Layout, grid: Grid) -> str:
    """The first few labels. Periods that are counted must also start with the same cell."""
    labels = lines_in(layout.labels, grid)
    lines = [*grid.codes[labels.rows], *grid.codes.T[labels.columns]] or [grid.codes[:50].ravel()]
    texts = _first_texts(grid, np.concatenate(lines), dated=False)
    if layout.first_period:
        periods = lines_in(layout.periods, grid)
        for line in (*grid.codes[periods.rows], *grid.codes.T[periods.columns]):
            texts += _first_texts(grid, line, dated=True)
    return " | ".join(texts) or "no labels"


def _first_texts(grid: Grid, codes: np.ndarray, *, dated: bool) -> list[str]:
    contents = grid.contents
    is_label = (contents.kind[codes] == Kind.TEXT) & (contents.stamps[codes, 0] == 0)
    wanted = contents.kind[codes] != Kind.BLANK if dated else is_label
    return [contents.text(code)[:60] for code in codes[wanted][:_LANDMARK_CELLS]]


def _fits(layout: Layout, grid: Grid) -> bool:
    if not layout.landmark:
        return True
    try:
        return layout.sheet == grid.sheet and layout.landmark == landmark_of(layout, grid)
    except DataError:
        return False


def _position(name: str) -> int:
    if name.isdecimal():
        return int(name) - 1
    return int(sum((ord(letter) - 64) * 26**power for power, letter in enumerate(name[::-1]))) - 1
