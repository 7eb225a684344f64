"""A forecast laid out as series by periods, in one measure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats
from partwise.measures import Measure, averaged, is_rate
from partwise.outlook.outlook import Outlook
from partwise.periods import PERIODS_PER_YEAR, frequency_of, period_label
from partwise.scenario.entries import View, ViewMeasure
from partwise.scenario.focus import nearest_measure
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history, all_periods

NEAR, LATER = "reliability", "later_reliability"
_RECENT = {"monthly": 12, "quarterly": 8, "annual": 5}


@dataclass(frozen=True, eq=False)
class Sheet:
    """`by` is "quarter" or "year" for averages. A series that has no rates shows its level.

    Arrays are (columns, series).
    """

    outlook: Outlook
    measure: Measure
    by: str | None = None

    @property
    def setup(self) -> Setup:
        return self.outlook._setup

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        """Recent history, then all that the forecast completes."""
        every = all_periods(self.setup)
        _, periods = averaged(np.empty((len(every), 1)), every, self.by)
        history = (periods < self.setup.periods[0].asfreq(periods.freq)).sum()
        return periods[max(0, history - _RECENT[frequency_of(periods)]) :]

    @cached_property
    def columns(self) -> dict[str, int]:
        return {period_label(period): place for place, period in enumerate(self.periods)}

    @cached_property
    def values(self) -> Floats:
        return self.expressed(self.outlook._projection.levels)

    @cached_property
    def published(self) -> Flags:
        known = self.outlook._projection.known
        every = np.vstack([np.ones((len(self.setup.history.periods), known.shape[1])), known])
        shares, _ = averaged(every, all_periods(self.setup), self.by)
        return np.greater_equal(self.shown(shares), 1)

    def expressed(self, levels: Floats) -> Floats:
        """Any forecast of the levels, after the history."""
        values = after_history(self.setup, levels, self.measure, self.by).to_numpy()
        additive = self.setup.history.panel.additive
        if is_rate(self.measure) and additive.any():
            values = np.where(additive, after_history(self.setup, levels, "level", self.by), values)
        return self.shown(values)

    def shown(self, values: Floats) -> Floats:
        return values[len(values) - len(self.periods) :]

    def measure_of(self, series: int) -> Measure:
        return nearest_measure(self.setup, series, self.measure)

    def as_view(self, series: int, value: float) -> tuple[ViewMeasure, float]:
        """A typed number in the terms of a view, which has no annualised rates."""
        measure = self.measure_of(series)
        if measure == "annualised_growth":
            return "growth", 100 * ((1 + value / 100) ** (1 / self._per_year) - 1)
        return ("level" if measure == "level" else self._rate), value

    def as_typed(self, series: int, view: View) -> float | None:
        """The reverse, or None for a view in another measure."""
        measure = self.measure_of(series)
        if measure == "annualised_growth" and view.measure == "growth":
            return float(100 * ((1 + view.value / 100) ** self._per_year - 1))
        both_yearly = self._per_year == 1 and is_rate(measure) and is_rate(view.measure)
        return view.value if view.measure == measure or both_yearly else None

    def covered(self, first: str, last: str | None) -> range:
        """The columns that a span touches. `last` is as a view's `until`."""
        if not len(self.periods):
            return range(0)
        start, frequency = self.periods[0].ordinal, self.periods.freq
        end = self.periods[-1] if last == "end" else pd.Period(last or first)
        return range(
            max(0, pd.Period(first).asfreq(frequency, how="start").ordinal - start),
            min(len(self.periods), end.asfreq(frequency, how="end").ordinal - start + 1),
        )

    def has_cells_for(self, view: View) -> bool:
        """Whether its periods are as long as the columns."""
        return frequency_of(pd.Period(view.period)) == frequency_of(self.periods)

    @property
    def _rate(self) -> ViewMeasure:
        return "growth" if self.measure == "growth" else "annual_growth"

    @property
    def _per_year(self) -> int:
        return PERIODS_PER_YEAR[frequency_of(self.periods)]
