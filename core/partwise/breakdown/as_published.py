"""The data of a past day, and the figures that were published afterwards."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.history import FEWEST_PERIODS, complete_rows
from partwise.breakdown.vintages import Vintages, last_day, periods_named
from partwise.errors import DataError
from partwise.memo import memoise, memoise_briefly
from partwise.periods import period_label

_DAYS_IN_MONTH = 30


@dataclass(frozen=True, eq=False)
class Releases:
    """The headline and the components in each vintage that has them all, oldest first.

    `values` is (vintages, periods, series). `complete`, (vintages, periods), marks the periods
    that could be an origin.
    """

    months: tuple[str, ...]
    periods: pd.PeriodIndex
    names: tuple[str, ...]
    values: Floats
    complete: Flags

    def first_with(self, origin: pd.Period) -> int | None:
        row = origin.asfreq(self.periods.freq, how="end").ordinal - self.periods[0].ordinal
        holds = self.complete[:, row] if 0 <= row < len(self.periods) else np.array([False])
        return int(holds.argmax()) if holds.any() else None


@memoise
def releases_of(breakdown: Breakdown) -> Releases | None:
    """None unless at least two vintages can be forecast from."""
    if "series" not in breakdown.vintages:
        return None
    hierarchy, table = breakdown.hierarchy, breakdown.vintages["series"]
    names = (breakdown.headline, *hierarchy.components)
    months, held = table.index.levels[0], periods_named(table.index.levels[1])
    periods = pd.period_range(held.min(), held.max(), name="period")
    values = np.full((len(months), len(periods), len(names)), np.nan)
    rows = (held.asi8 - periods[0].ordinal)[table.index.codes[1]]
    values[table.index.codes[0], rows] = table[list(names)].to_numpy()
    _fill_in_residuals(breakdown, values)
    is_whole = ~np.isnan(values).all(axis=1).any(axis=1)
    if breakdown.nominal is not None and "nominal" in breakdown.vintages:
        is_whole &= months >= breakdown.vintages.months("nominal")[0]
    if is_whole.sum() < 2:
        return None
    complete = np.array([complete_rows(hierarchy, own) for own in values[is_whole]])
    complete &= complete.cumsum(axis=1) >= FEWEST_PERIODS
    return Releases(tuple(months[is_whole]), periods, names, values[is_whole], complete)


def as_published(breakdown: Breakdown, origin: pd.Period, lead: float) -> Breakdown:
    """The first vintage that holds the origin, with the first of the drivers that reaches `lead`
    months further. Either may run on, and is yet to be cut.
    """
    if not breakdown.vintages:
        return breakdown
    releases = releases_of(breakdown)
    number = None if releases is None else releases.first_with(origin)
    if releases is not None and number is None:
        raise DataError(f"No vintage is complete in {period_label(origin)}. Start later.")
    return _vintage(breakdown, number, _drivers_month(breakdown, origin, lead))


def without_vintages(breakdown: Breakdown) -> Breakdown:
    return _vintage(breakdown, None, None)


@memoise_briefly
def _vintage(breakdown: Breakdown, number: int | None, drivers_month: str | None) -> Breakdown:
    vintages, series, nominal = breakdown.vintages, breakdown.series, breakdown.nominal
    if number is not None and (releases := releases_of(breakdown)) is not None:
        month = releases.months[number]
        series = _by_period(vintages.at("series", month)).reindex(releases.periods)
        series[list(releases.names)] = releases.values[number]
        if "nominal" in vintages:
            nominal = _by_period(vintages.at("nominal", month))
    drivers = breakdown.drivers
    if drivers_month is not None:
        table = vintages.at("drivers", drivers_month)
        held = {name: table[name].dropna() for name in table}
        then = {name: _by_period(own) for name, own in held.items() if len(own)}
        drivers = Drivers(then | {name: drivers[name] for name in drivers if name not in table})
    weights = _baskets_for(breakdown, series[breakdown.headline].last_valid_index())
    tables = {"series": series, "weights": weights, "nominal": nominal}
    return replace(breakdown, **tables, drivers=drivers, vintages=Vintages())


def _baskets_for(breakdown: Breakdown, end: pd.Period) -> pd.DataFrame | None:
    """A first basket that is later than a vintage is carried back to it with today's prices."""
    weights = breakdown.weights
    if weights is None or weights.index[0] <= end or end not in breakdown.series.index:
        return weights
    prices = breakdown.series[weights.columns].ffill()
    moves = (prices.loc[end] / prices.loc[: weights.index[0]].iloc[-1]).fillna(1)
    return (weights.iloc[:1] * moves).set_axis(pd.PeriodIndex([end]))


def _by_period(table: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    return table.set_axis(periods_named(table.index))


def _drivers_month(breakdown: Breakdown, origin: pd.Period, lead: float) -> str | None:
    if "drivers" not in breakdown.vintages:
        return None
    ends, is_daily = _ends_of_drivers(breakdown)
    if math.isinf(lead):
        return str(ends.index[-1])
    wanted = (origin.asfreq("M", how="end") + math.floor(lead)).asfreq("D", how="end").ordinal
    reaches = ends >= wanted + is_daily * math.floor(lead % 1 * _DAYS_IN_MONTH)
    return str(reaches.idxmax() if reaches.any() else ends.index[-1])


@memoise
def _ends_of_drivers(breakdown: Breakdown) -> tuple[pd.Series, bool]:
    """The ordinal of each vintage's last day, and whether any driver is dated by day."""
    table = breakdown.vintages["drivers"]
    labels = table.index.levels[1]
    days = np.array([last_day([label]).ordinal for label in labels])
    ends = pd.Series(days[table.index.codes[1]], table.index).groupby("vintage").max()
    return ends, bool((labels.str.count("-") == 2).any())


def _fill_in_residuals(breakdown: Breakdown, values: Floats) -> None:
    """A component that was added to close a plain sum closes it in earlier vintages too."""
    if breakdown.weights is not None or breakdown.nominal is not None:
        return
    hierarchy = breakdown.hierarchy
    added = np.isnan(values[:-1, :, 1:]).all(axis=(0, 1))
    for members in hierarchy.approach_members > 0:
        if (members & added).sum() == 1:
            own, others = (members & added).argmax(), members & ~added
            rest = values[..., 0] - values[..., 1:][..., others] @ hierarchy.signs[others]
            rest *= hierarchy.signs[own]
            if np.allclose(rest[-1], values[-1, :, 1 + own], equal_nan=True):
                values[:-1, :, 1 + own] = rest[:-1]
