"""Each series' changes from period to period, and how far they lie from what is usual."""

import warnings

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats
from partwise.breakdown.definition import Breakdown

# In robust standard deviations of a series' own steps.
ORDINARY, UNUSUAL, EXTREME, UNHEARD_OF = 4.0, 5.0, 8.0, 25.0
LEAST_SCALE = 0.001
TEN = float(np.log(10))
_NORMAL_MAD = 1.4826
_BASE_YEARS = 12


class Steps:
    """Log changes, (periods, series), from each series' previous published value.

    The headline and components come first. A series that reaches zero has no steps.
    """

    def __init__(self, breakdown: Breakdown) -> None:
        components = breakdown.hierarchy.components
        table = breakdown.series[[breakdown.headline, *components, *breakdown.indicators]]
        self.names, self.periods, self.parts = table.columns, table.index, 1 + len(components)
        self.per_year, self.is_adjusted = breakdown.periods_per_year, breakdown.seasonally_adjusted
        self.levels: Floats = table.to_numpy()
        self.steps = log_steps(self.levels)
        self.surprise = self.steps - median(self.steps)
        if len(table) > 5 * self.per_year > 5:
            for season in range(self.per_year):
                self.surprise[season :: self.per_year] -= median(
                    self.surprise[season :: self.per_year]
                )
        self.size = np.nan_to_num(np.abs(self.surprise))
        self.scale = np.fmax(_NORMAL_MAD * median(np.abs(self.surprise)), LEAST_SCALE)

    def stands_out(self, deviations: float, least: float) -> Flags:
        flags: Flags = self.size > np.maximum(deviations * self.scale, least)
        return flags

    @property
    def is_spike(self) -> Flags:
        """The steps into and out of a single stray value."""
        undone = np.abs(self.surprise[1:] + self.surprise[:-1]) < self.size[1:] / 2
        return np.pad(undone, ((1, 0), (0, 0))) | np.pad(undone, ((0, 1), (0, 0)))

    @property
    def is_new_unit(self) -> Flags:
        """A lasting step of about a power of ten. Tenfold alone could be real, in a small part."""
        found = np.zeros(self.steps.shape, dtype=bool)
        for row, column in np.argwhere(self.stands_out(EXTREME, 0.9 * TEN)):
            size, scale = self.surprise[row, column], self.scale[column]
            is_power = abs(size - TEN * round(size / TEN)) < ORDINARY * scale + 0.02
            is_lasting = around(self.size[:, column], row).max(initial=0) < abs(size) / 8
            found[row, column] = is_power and is_lasting and abs(size) > 1.5 * TEN
        return found

    def usual(self, row: int) -> Floats:
        """The step that earlier periods would lead one to expect."""
        earlier = self.steps[:row][::-1]
        recent = np.nan_to_num(median(earlier[: max(self.per_year, 3)]))
        if self.is_adjusted:
            return recent
        seasonal = median(earlier[self.per_year - 1 :: self.per_year][:3])
        return np.where(np.isnan(seasonal), recent, seasonal)

    def exact_shift(self, row: int, columns: Flags) -> Floats | None:
        """The log factors of a power of ten or a base year, if one leaves ordinary steps."""
        surprise = (self.steps[row] - self.usual(row))[columns]
        trials = [TEN * np.round(surprise / TEN)]
        if np.all(np.abs(surprise) > 1.5 * TEN) and median(np.abs(surprise - trials[0])) < 0.2:
            return np.asarray(trials[0])
        years = self.periods.year[:row]
        for year in np.unique(years)[-_BASE_YEARS:]:
            if (years == year).sum() == self.per_year:
                trials.append(np.log(100 / self.levels[:row][years == year][:, columns].mean(0)))
        misses = [median(np.abs(surprise - trial) / self.scale[columns]) for trial in trials]
        best = int(np.argmin(np.nan_to_num(misses, nan=np.inf)))
        # Among many years one fits roughly by chance, so a year must fit closely.
        if misses[best] > (ORDINARY / 2 if best else 2 * ORDINARY) or not trials[best].any():
            return None
        shifts: Floats = np.where(np.isnan(trials[best]), surprise, trials[best])
        return shifts


def log_steps(levels: Floats) -> Floats:
    logs = np.log(np.where((levels <= 0).any(axis=0), np.nan, levels))
    steps: Floats = logs - pd.DataFrame(logs).ffill().shift().to_numpy()
    return steps


def median(values: Floats) -> Floats:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        middle: Floats = np.nanmedian(values, axis=0)
    return middle


def around(values: Floats, row: int, reach: int = 2) -> Floats:
    return np.concatenate([values[max(row - reach, 0) : row], values[row + 1 : row + 1 + reach]])
