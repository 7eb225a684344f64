"""A sheet of cells. Each distinct content is parsed once, and the sheet holds its number."""

import dataclasses
import itertools
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from partwise.arrays import Flags, Ints
from partwise.readers import limits
from partwise.readers.languages import Vocabulary, vocabulary_of
from partwise.readers.numbers import all_readings, is_missing_marker
from partwise.readers.stamps import (
    FIRST_YEAR,
    LAST_YEAR,
    LONGEST_STAMP,
    Form,
    stamp_of,
    stamp_of_number,
    without_notes,
)

Content = str | float

_ROWS_AT_ONCE = 64
_WORD = re.compile(r"[^\W\d]")


class Kind(IntEnum):
    BLANK = 0
    NUMBER = 1
    MISSING = 2
    TEXT = 3


class Contents:
    """The distinct contents of a sheet, with what each could be. Number 0 is the empty cell."""

    def __init__(self, raw: Sequence[Content]) -> None:
        self.raw = raw
        self.with_point, self.with_comma = all_readings(raw)
        self.kind: Ints = np.full(len(raw), Kind.NUMBER, np.int8)
        for code in np.flatnonzero(np.isnan(self.with_point) & np.isnan(self.with_comma)):
            text = self.text(code)
            marker = Kind.MISSING if is_missing_marker(text) else Kind.TEXT
            self.kind[code] = marker if text else Kind.BLANK

    def text(self, code: int | np.integer) -> str:
        content = self.raw[int(code)]
        if isinstance(content, str):
            return content.strip()
        return "nan" if math.isnan(content) else f"{content:.15g}"

    def indent(self, code: int | np.integer) -> int:
        content = self.raw[int(code)]
        return len(content) - len(content.lstrip()) if isinstance(content, str) else 0

    @cached_property
    def is_percent(self) -> Flags:
        has_sign = [isinstance(content, str) and "%" in content for content in self.raw]
        is_percent: Flags = np.logical_and(has_sign, self.kind == Kind.NUMBER)
        return is_percent

    @cached_property
    def vocabulary(self) -> Vocabulary:
        texts = map(self.text, np.flatnonzero(self.kind == Kind.TEXT))
        return vocabulary_of(
            without_notes(text)
            for text in texts
            if len(text) <= LONGEST_STAMP and _WORD.search(text)
        )

    @cached_property
    def stamps(self) -> Ints:
        """Form, year, part and day of each content: (contents, 4)."""
        stamps = np.zeros((len(self.raw), 4), np.int16)
        # Of the numbers, only 2024, 202401, 20240131, 2024.01 and 01.2024 can be times.
        fraction, whole = np.modf(np.nan_to_num(self.with_point))
        year = np.where(whole < 13, np.round(fraction * 1e4), whole)
        year = np.where(whole > 1e7, whole // 1e4, np.where(whole > 1e5, whole // 100, year))
        timely = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & ((whole < 13) | (fraction < 0.125))
        for code in np.flatnonzero((self.kind == Kind.TEXT) | (self.kind == Kind.NUMBER) & timely):
            content = self.raw[int(code)]
            is_text = isinstance(content, str)
            stamp = (
                stamp_of(self.text(code), self.vocabulary)
                if is_text
                else stamp_of_number(float(content))
            )
            if stamp.form != Form.NONE:
                stamps[code] = stamp
        return stamps


@dataclass(frozen=True, eq=False)
class Grid:
    """`codes` is (rows, columns) of numbers into `contents`. `flipped` marks a transposed view,
    and `added_row` one that the file does not have.
    """

    file: str
    sheet: str
    codes: Ints
    contents: Contents
    separator: str = ""
    flipped: bool = False
    added_row: int | None = None

    @classmethod
    def from_rows(
        cls, rows: Iterable[Sequence[Content]], file: str, sheet: str = "", separator: str = ""
    ) -> "Grid":
        numbering: dict[Content, int] = defaultdict(itertools.count().__next__)
        numbering[""]
        flat, lengths, width = array("i"), array("i"), 0
        remaining = iter(rows)
        while batch := list(itertools.islice(remaining, _ROWS_AT_ONCE)):
            lengths.extend(map(len, batch))
            width = max(width, *map(len, batch))
            limits.check_cells(len(lengths), width or 1, file)
            flat.extend(map(numbering.__getitem__, itertools.chain.from_iterable(batch)))
        codes = np.zeros((len(lengths), width), np.int32)
        codes[np.arange(width) < np.asarray(lengths)[:, None]] = flat
        return cls(file, sheet, codes, Contents(list(numbering)), separator)

    @cached_property
    def kinds(self) -> Ints:
        return self.contents.kind[self.codes]

    @cached_property
    def forms(self) -> Ints:
        return self.contents.stamps[:, 0].astype(np.int8)[self.codes]

    @property
    def where(self) -> str:
        return f"{self.file}, sheet '{self.sheet}'" if self.sheet else self.file

    def transposed(self) -> "Grid":
        return dataclasses.replace(self, codes=self.codes.T, flipped=not self.flipped)

    def text(self, row: int | np.integer, column: int | np.integer) -> str:
        return self.contents.text(self.codes[row, column])

    def texts(self, row: int | np.integer) -> list[str]:
        return [self.contents.text(code) for code in self.codes[row].tolist()]

    def heading(self, row: int | np.integer, column: int | np.integer) -> str:
        """The nearest text above a cell."""
        above = np.flatnonzero(self.kinds[:row, column])
        return self.text(above[-1], column) if above.size else ""

    def line(self, row: int | np.integer) -> str:
        """A row of this view, as the file's owner would call it."""
        return f"column {column_letters(row)}" if self.flipped else f"row {row + 1}"

    def place(self, row: int | np.integer, column: int | np.integer) -> str:
        """File, row and column, as a spreadsheet shows them."""
        if self.flipped:
            row, column = column, row
        if self.added_row is not None and row > self.added_row:
            row = row - 1
        return f"{self.where}, row {row + 1}, column {column_letters(column)}"


def column_letters(column: int | np.integer) -> str:
    rest, last = divmod(int(column), 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
