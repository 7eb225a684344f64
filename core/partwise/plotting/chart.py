"""A chart over time as plain numbers. Pages, notebooks and every export draw the same one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from partwise.measures import Measure
from partwise.periods import Frequency
from partwise.plotting.style import NEUTRAL

Dash = Literal["solid", "dash", "dot", "dashdot", "longdash"]
Weight = Literal["thin", "normal", "bold"]
_MOST_LISTED = 5
_PALEST, _DEEPEST = 0.13, 0.8


@dataclass(frozen=True, eq=False)
class Trace:
    """Values by period, as a line or as one layer of stacked bars. `name` is plain text.

    A line that only marks a level has a `guide`: its entry in a figure's legend.
    """

    name: str
    values: pd.Series
    colour: str
    dash: Dash = "solid"
    weight: Weight = "normal"
    guide: str = ""


@dataclass(frozen=True)
class Target:
    """A target value, a range to stay within, or both."""

    value: float | None = None
    span: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Bands:
    """`path`, `lower` and `upper` start at the last row of `history`, where all three meet it.

    `lower` and `upper` have a column for each coverage in percent, widest first. A
    `conditional` fan takes the assumptions and certain views as true. `margins` say, by coverage,
    how far the last rows of `history` may yet be revised.
    """

    series: str
    measure: Measure
    frequency: Frequency
    history: pd.Series
    path: pd.Series
    lower: pd.DataFrame
    upper: pd.DataFrame
    conditional: bool = False
    margins: pd.DataFrame | None = None

    @property
    def coverages(self) -> tuple[float, ...]:
        return tuple(self.lower.columns)

    @property
    def is_graded(self) -> bool:
        """With so many bands, a fan is read as shades of one colour, not band by band."""
        return len(self.coverages) > _MOST_LISTED

    @property
    def listed(self) -> tuple[float, ...]:
        """The bands that a legend names: of a graded fan, the widest, middle and narrowest."""
        every = self.coverages
        return (every[0], every[len(every) // 2], every[-1]) if self.is_graded else every

    @property
    def widths(self) -> pd.Series:
        """Of the widest band."""
        return self.upper.iloc[:, 0] - self.lower.iloc[:, 0]

    def opacity(self, place: int, usual: float) -> float:
        """Of the band at this place, from the widest. A graded fan needs more than the `usual`
        range of shades, and has the same in every medium.
        """
        if not self.is_graded:
            return usual
        return _PALEST + (_DEEPEST - _PALEST) * place / (len(self.coverages) - 1)

    def edges(self) -> pd.DataFrame:
        """Columns from the lowest edge to the highest."""
        lower = self.lower.rename(columns=lambda coverage: f"{coverage:g}% band, low")
        upper = self.upper.rename(columns=lambda coverage: f"{coverage:g}% band, high")
        return pd.concat([lower, upper.iloc[:, ::-1]], axis=1)

    def table(self) -> pd.DataFrame:
        """The forecast periods, with the path between the lower and the upper edges."""
        table = self.edges()
        table.insert(len(self.coverages), "Forecast", self.path)
        return table.iloc[min(1, len(self.history)) :]


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines over stacked bars or over a fan, which takes the colour of the first line.

    `subtitle` gives the units. With an `origin`, the periods after it are shaded. `limits` fix
    the value axis.
    """

    title: str = ""
    subtitle: str = ""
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

    def with_lines(self, *lines: Trace) -> "Chart":
        return replace(self, lines=(*self.lines, *lines))

    def with_target(self, target: Target) -> "Chart":
        lines = []
        if target.value is not None:
            level = pd.Series(target.value, self.periods)
            lines.append(Trace("Target", level, NEUTRAL, guide="Target"))
        for side, edge in zip(("low", "high"), target.span or (), strict=False):
            level = pd.Series(edge, self.periods)
            lines.append(Trace(f"Range, {side}", level, NEUTRAL, "dash", "thin", "Target range"))
        return self.with_lines(*lines)

    def table(self) -> pd.DataFrame:
        """Every number drawn: the lines, the bars, then the fan's edges from lowest to highest."""
        columns = [trace.values.rename(trace.name) for trace in (*self.lines, *self.bars)]
        edges = [] if self.bands is None else [self.bands.edges()]
        return pd.concat([column.reindex(self.periods) for column in (*columns, *edges)], axis=1)
