"""What reading a file gives: series, each with the codes and labels that identify it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints
from partwise.errors import DataError
from partwise.periods import Frequency
from partwise.readers.rates import Rate, rate_in

NAME_JOINT = " | "
_PANDAS_CODE: dict[Frequency, str] = {"monthly": "M", "quarterly": "Q", "annual": "Y"}


@dataclass(frozen=True, eq=False)
class FoundSeries:
    """One series at one frequency. `ordinals` rise and are pandas' period numbers."""

    name: str
    dimensions: Mapping[str, str]
    frequency: Frequency
    ordinals: Ints
    numbers: Floats
    file: str = ""
    sheet: str = ""
    title: str = ""
    indent: int = 0
    vintages: pd.DataFrame | None = None

    @property
    def values(self) -> pd.Series:
        """The values by period, NaN where the file marks one as missing."""
        periods = pd.PeriodIndex.from_ordinals(self.ordinals, freq=_PANDAS_CODE[self.frequency])
        return pd.Series(self.numbers, periods.rename("period"), name=self.name)

    @property
    def rate(self) -> Rate | None:
        """Which rate of change this seems to be, or None for levels."""
        return rate_in(self.numbers, " ".join([self.title, *self.dimensions.values()]))

    @property
    def latest(self) -> float:
        known = self.numbers[~np.isnan(self.numbers)]
        return float(known[-1]) if known.size else np.nan

    @property
    def span(self) -> tuple[pd.Period, pd.Period] | None:
        """The first and last periods that have a value."""
        known = self.ordinals[~np.isnan(self.numbers)]
        if known.size == 0:
            return None
        code = _PANDAS_CODE[self.frequency]
        return pd.Period(ordinal=known[0], freq=code), pd.Period(ordinal=known[-1], freq=code)


class DailySeries(FoundSeries):
    """A daily or weekly driver. Its `ordinals` count days, and `frequency` does not apply."""

    @property
    def values(self) -> pd.Series:
        days = pd.PeriodIndex.from_ordinals(self.ordinals, freq="D")
        return pd.Series(self.numbers, days.rename("period"), name=self.name)


@dataclass(frozen=True)
class Reading:
    """The series of a file in its own order, and what was assumed or left out on the way.

    `failures` are why sheets were left out. The notices say so too.
    """

    series: tuple[FoundSeries, ...]
    notices: tuple[str, ...] = ()
    failures: tuple[DataError, ...] = ()
