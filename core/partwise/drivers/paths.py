"""The drivers' paths around an origin, flat or as assumed, and the changes that they imply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.drivers import Drivers
from partwise.drivers.seen import Seen, cutoff_day, seen_by
from partwise.drivers.settings import Assumption, Conversion
from partwise.errors import ScenarioError, suggestion
from partwise.periods import PERIODS_PER_YEAR, frequency_of


@dataclass(frozen=True, eq=False)
class DriverPaths:
    """The drivers that were known at all, in the months of some whole `periods`."""

    periods: pd.PeriodIndex
    origin: pd.Period
    seen: Mapping[str, Seen]
    conversions: Sequence[Conversion]

    @property
    def months(self) -> pd.PeriodIndex:
        return _months_of(self.periods)

    def by_period(self, monthly: Floats) -> Floats:
        means: Floats = monthly.reshape(len(self.periods), -1).mean(axis=1)
        return means

    def levels(self, name: str, assumptions: Sequence[Assumption] = ()) -> Floats:
        """By month, in the driver's own units. Assumptions move only what is not yet seen."""
        seen, months = self.seen[name], self.months.asi8
        own = [assumption for assumption in assumptions if assumption.driver == name]
        future = seen.unseen * (months > self.origin.asfreq("M", how="end").ordinal)
        levels = self._through(name, [a for a in own if a.values], future)
        for assumption in own:
            if assumption.percent is not None and self.lies_ahead(assumption):
                if not self.in_logs(name):
                    raise ScenarioError(
                        f"Assumption '{assumption.label}': the driver reaches zero, so a "
                        "percentage means nothing. Give values."
                    )
                since = months >= _span(assumption.period or "")[0]
                levels = levels * (1 + assumption.percent / 100 * future * since)
        return levels

    def changes(self, name: str, assumptions: Sequence[Assumption] = ()) -> Floats:
        """By period, from the second on: in logs and home currency, or else in differences."""
        levels = self.levels(name, assumptions)
        if not self.in_logs(name):
            return np.diff(self.by_period(levels))
        for tie in self.conversions:
            if tie.price == name and tie.rate in self.seen:
                levels = levels * self.levels(tie.rate, assumptions) ** (-1 if tie.inverted else 1)
        return np.diff(np.log(self.by_period(levels)))

    def in_logs(self, name: str) -> bool:
        return bool(self.seen[name].levels.min() > 0)

    def lies_ahead(self, assumption: Assumption) -> bool:
        """Whether any of it is dated after both the origin and the driver's data."""
        labels = [*assumption.values] or [assumption.period or ""]
        return any(self._is_open(assumption.driver, label) for label in labels)

    def _is_open(self, name: str, label: str) -> bool:
        end = pd.Period(label).asfreq("D", how="end")
        return all(
            end > known.asfreq("D", how="end") for known in (self.origin, self.seen[name].last)
        )

    def _through(self, name: str, assumptions: Sequence[Assumption], future: Floats) -> Floats:
        seen, months, in_logs = self.seen[name], self.months.asi8, self.in_logs(name)
        points: dict[int, float] = {}
        given = [item for assumption in assumptions for item in assumption.values.items()]
        # The finer of two periods that overlap comes last, and wins.
        for label, value in sorted(given, key=lambda item: -np.ptp(_span(item[0]))):
            if in_logs and value <= 0:
                raise ScenarioError(
                    f"The assumption on '{name}' is {value:g} in {label}, but the driver has "
                    "always been above zero. Check the value."
                )
            if self._is_open(name, label):
                first, last = _span(label)
                points |= dict.fromkeys(range(first, last + 1), value)
        if not points or not future.any():
            return seen.levels
        start = int(months[(future > 0).argmax()]) - 1
        knots = dict(
            sorted(
                {start: seen.last_value, **{m: v for m, v in points.items() if m > start}}.items()
            )
        )
        values = np.array([*knots.values()])
        path = np.interp(months, [*knots], np.log(values) if in_logs else values)
        gaps = (np.exp(path) if in_logs else path) - seen.levels
        # A month that is partly seen takes a value given for it, and else moves with its rest.
        moved: Floats = seen.levels + gaps * np.where(
            np.isin(months, [*points]), future > 0, future
        )
        return moved


def driver_paths(
    drivers: Drivers,
    periods: pd.PeriodIndex,
    origin: pd.Period,
    lead: float,
    conversions: Sequence[Conversion],
) -> DriverPaths:
    """With nothing that is dated more than `lead` months after the origin."""
    months, cutoff = _months_of(periods), cutoff_day(origin, lead)
    found = {name: seen_by(drivers[name], months, cutoff) for name in sorted(drivers)}
    seen = {name: known for name, known in found.items() if known is not None}
    paths = DriverPaths(periods, origin, seen, conversions)
    for tie in conversions:
        for name in (tie.price, tie.rate):
            if name in seen and not paths.in_logs(name):
                raise ScenarioError(
                    f"Conversion: '{name}' reaches zero, so it is neither a price nor an exchange "
                    "rate. Remove the conversion."
                )
    return paths


def require_driver(drivers: Drivers, name: str, owner: str) -> None:
    if name not in drivers:
        remedy = suggestion(name, drivers) if drivers else "Add it to the breakdown's drivers."
        raise ScenarioError(f"{owner}: there is no driver '{name}'. {remedy}")


def _months_of(periods: pd.PeriodIndex) -> pd.PeriodIndex:
    count = len(periods) * 12 // PERIODS_PER_YEAR[frequency_of(periods)]
    return pd.period_range(periods[0].asfreq("M", how="start"), periods=count)


def _span(label: str) -> tuple[int, int]:
    """The ordinals of a period's first and last month."""
    period = pd.Period(label)
    return period.asfreq("M", how="start").ordinal, period.asfreq("M", how="end").ordinal
