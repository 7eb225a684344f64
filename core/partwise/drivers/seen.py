"""A driver as it was known on a given day, month by month."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints

_MONTHS = {"M": 1, "Q": 3, "Y": 12}


@dataclass(frozen=True, eq=False)
class Seen:
    """Mean levels in some consecutive months. They are flat before the first value and after the
    last, and `unseen` is the share of each month that lies after the last.
    """

    levels: Floats
    unseen: Floats
    last: pd.Period
    last_value: float


def cutoff_day(origin: pd.Period, lead: float) -> float:
    """The ordinal of the last day that lies within `lead` months after the origin."""
    if math.isinf(lead):
        return lead
    whole = math.floor(lead)
    month = origin.asfreq("M", how="end") + whole
    days = math.floor((lead - whole) * (month + 1).days_in_month + 1e-9)
    return float(month.asfreq("D", how="end").ordinal + days)


def seen_by(driver: pd.Series, months: pd.PeriodIndex, cutoff: float) -> Seen | None:
    """None if nothing is dated by the `cutoff` day. A month's mean is dated by its last day."""
    ends = driver.index.asfreq("D", how="end").asi8
    count = int(np.searchsorted(ends, cutoff, side="right"))
    if not count:
        return None
    values, ends, periods = driver.to_numpy()[:count], ends[:count], driver.index[:count]
    starts = months.append(months[-1:] + 1).asfreq("D", how="start").asi8
    if periods.freqstr == "D":
        levels = _means_of_days(values, ends, starts)
    else:
        # A quarter's or a year's mean stands at its middle.
        length = _MONTHS[periods.freqstr[0]]
        middles = periods.asi8 * length + (length - 1) / 2
        levels = np.interp(months.asi8, middles, values)
        if length > 1:
            levels = _keeping_means(levels, values, periods.asi8, months.asi8 // length, length)
    unseen = np.clip((starts[1:] - 1 - ends[-1]) / np.diff(starts), 0, 1)
    return Seen(levels, unseen, periods[-1], float(values[-1]))


def _means_of_days(values: Floats, days: Ints, starts: Ints) -> Floats:
    """Each value holds until the next, so weekends, weekly data and a part month need no care."""
    latest = np.searchsorted(days, np.arange(starts[0], starts[-1]), side="right") - 1
    means: Floats = np.add.reduceat(values[np.maximum(latest, 0)], starts[:-1] - starts[0])
    return means / np.diff(starts)


def _keeping_means(
    levels: Floats, values: Floats, given: Ints, periods: Ints, length: int
) -> Floats:
    """Shift the months of each period that has a value, so that their mean is that value."""
    place = np.minimum(np.searchsorted(given, periods), len(given) - 1)
    group = periods - periods[0]
    counts = np.bincount(group)[group]
    gaps = values[place] - np.bincount(group, levels)[group] / counts
    shifted: Floats = levels + gaps * ((given[place] == periods) & (counts == length))
    return shifted
