"""Adding drivers to a breakdown, and changing those that it has."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.driver_updates import agree, joins_on
from partwise.breakdown.drivers import Drivers
from partwise.errors import DataError
from partwise.periods import frequency_of, period_label
from partwise.readers import File, ReadOptions
from partwise.readers.drivers import read_drivers
from partwise.readers.limits import check_bytes


@dataclass(eq=False)
class Offer:
    """The series in some files, by name, and the error of each file that gave none."""

    series: dict[str, pd.Series] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    errors: list[tuple[File, DataError]] = field(default_factory=list)


def read_offer(files: Sequence[tuple[File, ReadOptions]]) -> Offer:
    offer = Offer()
    for file, options in files:
        try:
            check_bytes(len(file.content), file.name)
            found, notices = read_drivers(file, options)
        except DataError as error:
            offer.errors.append((file, error))
            continue
        offer.notices += notices
        for series in found:
            name = str(series.name)
            while name in offer.series:
                name = f"{name} ({file.name})"
            offer.series[name] = series
    return offer


def likely_driver(breakdown: Breakdown, name: str, values: pd.Series) -> str | None:
    """The driver of which a series seems to be a newer download."""
    same = (own for own, held in breakdown.drivers.items() if agree(held, values, fewest=6))
    return next(same, name if name in breakdown.drivers else None)


def with_driver(
    breakdown: Breakdown, name: str, values: pd.Series, *, replacing: bool = False
) -> tuple[Breakdown, str]:
    """The breakdown and what was done. Values that agree with those they replace join them."""
    name = name.strip()
    if not replacing:
        _require_free(breakdown, name)
    values = Drivers({name: values})[name]
    done = f"Adds '{name}': {_described(values)}."
    if replacing:
        held = breakdown.drivers[name]
        if joins_on(held, values):
            values = values.combine_first(held)
            done = f"Brings '{name}' up to date: {_described(values)}."
        else:
            done = f"Replaces '{name}' ({_described(held)}) whole: {_described(values)}."
    return replace(breakdown, drivers=Drivers({**breakdown.drivers, name: values})), done


def with_driver_copied(breakdown: Breakdown, name: str, new: str) -> Breakdown:
    """The copy stands right after it, so that a renamed driver keeps its place."""
    _require_free(breakdown, new)
    drivers: dict[str, pd.Series] = {}
    for own, values in breakdown.drivers.items():
        drivers |= dict.fromkeys([own, new] if own == name else [own], values)
    return replace(breakdown, drivers=Drivers(drivers))


def without_driver(breakdown: Breakdown, name: str) -> Breakdown:
    kept = {own: values for own, values in breakdown.drivers.items() if own != name}
    return replace(breakdown, drivers=Drivers(kept))


def drivers_in_words(breakdown: Breakdown) -> dict[str, str]:
    """Each driver's spacing, span and last value, in words."""
    return {name: _described(values) for name, values in breakdown.drivers.items()}


def _require_free(breakdown: Breakdown, name: str) -> None:
    if not name:
        raise DataError("The driver has no name. Give it one.")
    if name in breakdown.drivers:
        raise DataError(f"There is already a driver '{name}'. Use another name, or replace it.")


def _described(values: pd.Series) -> str:
    periods = values.index
    if periods.freqstr != "D":
        spacing: str = frequency_of(periods)
    else:
        days = np.median(np.diff(periods.asi8)) if len(periods) > 1 else 1
        spacing = "daily" if days < 4 else "weekly" if days < 10 else f"every {days:.0f} days"
    first, last = map(period_label, periods[[0, -1]])
    return f"{spacing}, {first} to {last}, last {values.iloc[-1]:,.6g}"
