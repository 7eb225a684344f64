"""A slide's words and numbers, apart from how it is drawn. All text is plain."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from partwise.scenario.fan_bands import Bands

Dash = Literal["solid", "dash", "dot", "dashdot", "longdash"]
_ROW_PADDING = 0.7  # In lines.


@dataclass(frozen=True, eq=False)
class Trace:
    """Values by period, as a line or as one layer of stacked bars."""

    name: str
    values: pd.Series
    colour: str
    dash: Dash = "solid"
    thin: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines over stacked bars or over a fan, which takes the colour of the first line.

    With an `origin`, the periods after it are shaded. `limits` fix the value axis.
    """

    lines: tuple[Trace, ...] = ()
    bars: tuple[Trace, ...] = ()
    bands: Bands | None = None
    origin: pd.Period | None = None
    decimals: int = 2
    limits: tuple[float, float] | None = None

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        spans = [trace.values.index for trace in (*self.lines, *self.bars) if len(trace.values)]
        return pd.period_range(min(s[0] for s in spans), max(s[-1] for s in spans), name="period")

    @property
    def shaded(self) -> bool:
        return self.origin is not None and self.periods[0] <= self.origin < self.periods[-1]

    def table(self) -> pd.DataFrame:
        """Every number drawn: the lines, the bars, then the fan's edges from lowest to highest."""
        columns = [trace.values.rename(trace.name) for trace in (*self.lines, *self.bars)]
        if self.bands is not None:
            columns += [edge.rename(f"{c:g}% band, low") for c, edge in self.bands.lower.items()]
            highs = [edge.rename(f"{c:g}% band, high") for c, edge in self.bands.upper.items()]
            columns += reversed(highs)
        return pd.concat([column.reindex(self.periods) for column in columns], axis=1)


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
    `warning` gives what is seriously wrong with the data.
    """

    title: str
    subtitle: str
    numbers: tuple[KeyNumber, ...] = ()
    chart: Chart | None = None
    table: Table | None = None
    note: str = ""
    trial: str = ""
    warning: str = ""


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
