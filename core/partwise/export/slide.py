"""A slide's words and numbers, apart from how it is drawn. All text is plain."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from partwise.plotting.chart import Chart

_ROW_PADDING = 0.7  # In lines.


@dataclass(frozen=True)
class Table:
    """The first `text_columns` hold words and the rest figures. `totals` number the bold rows."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    text_columns: int = 1
    totals: tuple[int, ...] = ()


@dataclass(frozen=True)
class KeyNumber:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True, eq=False)
class Slide:
    """`title` answers the slide's question and `subtitle` gives its units.

    `trial` says what is being tried out, where the slide does not show a saved scenario.
    `warning` gives what is seriously wrong with the data. `same_titles` say what `title` does, to
    other decimals.
    """

    title: str
    subtitle: str
    numbers: tuple[KeyNumber, ...] = ()
    chart: Chart | None = None
    table: Table | None = None
    note: str = ""
    trial: str = ""
    warning: str = ""
    same_titles: tuple[str, ...] = ()


def in_pages(rows: Sequence[Sequence[str]], *, lines: int, length: int) -> list[list[int]]:
    """The rows' numbers, slide by slide, where each holds `lines` of `length` characters."""
    pages: list[list[int]] = [[]]
    used = 0.0
    for number, row in enumerate(rows):
        needed = _ROW_PADDING + max(1, *(len(textwrap.wrap(cell, length)) for cell in row))
        if pages[-1] and used + needed > lines:
            pages.append([])
            used = 0
        pages[-1].append(number)
        used += needed
    return pages
