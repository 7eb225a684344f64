"""What a round says of itself in `round.json`. These fields are a stored format."""

from datetime import datetime
from typing import Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict

from partwise.measures import Measure
from partwise.periods import parse_period, period_label

FORMAT_VERSION = 1


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="strings")


def period_of(label: str) -> pd.Period:
    if (period := parse_period(label)) is None:
        raise ValueError(f"'{label}' is not a period")
    return period


class Grid(_Stored):
    """A small table of numbers."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        dated = isinstance(table.index, pd.PeriodIndex)
        return cls(
            rows=tuple(map(period_label if dated else str, table.index)),
            columns=tuple(table.columns),
            values=table.to_numpy(float).tolist(),
        )

    @property
    def frame(self) -> pd.DataFrame:
        values = np.reshape(self.values, (len(self.rows), len(self.columns)))
        return pd.DataFrame(values, list(self.rows), list(self.columns))

    @property
    def by_period(self) -> pd.DataFrame:
        return self.frame.set_axis(pd.PeriodIndex(list(map(period_of, self.rows)), name="period"))


class Surprise(_Stored):
    """One published period against a round. Without `rates`, figures are changes in the level.

    parts
        The headline, then one approach's components, largest first: `forecast`, `actual`,
        `surprise`, `contribution`, and what `revised` data did at the round's `origin`.
    annual
        The headline's annual growth, as forecast and as published.
    percentile
        The share of the round's fan below the outcome.
    bands
        Each band of its fan for that period: the coverage and the two edges, widest first.
    fan
        In `measure`: the outcome, the round's path and the edges of its bands.
    """

    against: str
    origin: str
    period: str
    rates: bool
    parts: Grid
    annual: tuple[float, float]
    percentile: float | None
    bands: tuple[tuple[float, float, float], ...]
    measure: Measure
    fan: Grid


class Revision(_Stored):
    """Why the headline's `measure` in `period` went from `start` to `end`.

    parts
        The headline, then one approach's components, largest first, by cause.
    over_time
        The headline in every period that both forecast, by cause.
    """

    old: str
    new: str
    period: str
    measure: Measure
    start: float
    end: float
    parts: Grid
    over_time: Grid
    notices: tuple[str, ...]


class Call(_Stored):
    """A forecast to be scored later, beside the models' alone. A level is given as its growth
    since the origin, or as its change if it has no rates, so that a new base does no harm.
    """

    source: str
    outside: bool
    series: str
    measure: Measure
    periods: tuple[str, ...]
    values: tuple[float, ...]
    models: tuple[float, ...]


class Step(_Stored):
    """A row of the waterfall from the models to the round."""

    label: str
    note: str
    value: float


class About(_Stored):
    """All of a round but its arrays and its data.

    first, origin, last
        The arrays' first period, the last complete one in the data, and the last forecast.
    approaches, splits
        The components of each approach, and the series of each way to split the headline.
    focus, measure
        The period and measure that `steps` and summaries speak of.
    """

    version: int
    release: str
    name: str
    note: str
    at: datetime
    recomputed: bool
    title: str
    source: str
    settings: str
    first: str
    origin: str
    last: str
    series: tuple[str, ...]
    kinds: tuple[str, ...]
    has_rates: tuple[bool, ...]
    approaches: dict[str, tuple[str, ...]]
    splits: dict[str, tuple[str, ...]]
    focus: str
    measure: Measure
    conditional: bool
    steps: tuple[Step, ...]
    calls: tuple[Call, ...]
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    surprise: Surprise | None = None
    revision: Revision | None = None
