"""Drivers through a breakdown's edits and releases."""

from dataclasses import replace

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.drivers import Drivers

# Two downloads of one series differ by no more than this share, on average.
_REVISED = 0.01


def with_drivers_of(previous: Breakdown, new: Breakdown) -> Breakdown:
    """`new` with the drivers that it lacks, and with the earlier values of those that it has."""
    if not previous.drivers:
        return new
    drivers = dict(previous.drivers)
    for name, values in new.drivers.items():
        joins = name in drivers and joins_on(drivers[name], values)
        drivers[name] = values.combine_first(drivers[name]) if joins else values
    return replace(new, drivers=Drivers(drivers))


def joins_on(held: pd.Series, new: pd.Series) -> bool:
    """Whether both are the same series in the same units."""
    return agree(held, new, fewest=1) or _continues(held, new)


def agree(held: pd.Series, new: pd.Series, fewest: int) -> bool:
    if held.index.freq != new.index.freq:
        return False
    shared = held.index.intersection(new.index)
    gap, size = (held[shared] - new[shared]).abs().sum(), held[shared].abs().sum()
    return len(shared) >= fewest and bool(gap <= _REVISED * size)


def _continues(held: pd.Series, new: pd.Series) -> bool:
    """Whether it starts after the last value, and no further from it than the series has moved."""
    if held.index.freq != new.index.freq or new.index[0] <= held.index[-1]:
        return False
    return bool(abs(new.iloc[0] - held.iloc[-1]) <= 2 * held.diff().abs().max())
