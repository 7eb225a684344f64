"""Differencing twice: a model of the change in growth, where growth seems to have a unit root."""

from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.models.factor import standardised
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample

_FEWEST_ROWS = 12


@dataclass(frozen=True)
class DifferencedAsTested(FittedModel):
    """`model` sees the change in growth for series where a unit root is not rejected at 5%."""

    label: str
    model: FittedModel

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth, usable = sample.growth, sample.usable
        twice = has_unit_root(growth, usable)
        if not twice.any():
            return self.model.paths(sample, horizon, ends)
        differenced = replace(
            sample,
            growth=growth[1:] - twice * growth[:-1],
            unclipped=sample.unclipped[1:] - twice * sample.unclipped[:-1],
            usable=usable[1:] & (usable[:-1] | ~twice),
        )
        paths = self.model.paths(differenced, horizon, np.maximum(ends - 1, 1))
        return np.where(twice, growth[ends - 1, None] + paths.cumsum(axis=1), paths)


def has_unit_root(growth: Floats, usable: Flags) -> Flags:
    """Whether the test fails to reject, by MacKinnon's (2010) critical values."""
    if len(growth) < _FEWEST_ROWS:
        return np.zeros(growth.shape[1], dtype=bool)
    statistic, rows = dickey_fuller(growth, usable)
    rows = np.maximum(rows, 1)
    critical = -2.86154 - 2.8903 / rows - 4.234 / rows**2 - 40.04 / rows**3
    has_root: Flags = (statistic > critical) & (rows >= _FEWEST_ROWS - 2)
    return has_root


def dickey_fuller(growth: Floats, usable: Flags) -> tuple[Floats, Floats]:
    """The augmented statistic, with an intercept and one lagged change, and the rows it used.

    A series that does not vary gets minus infinity.
    """
    standard = standardised(growth)
    changes = np.diff(standard, axis=0)
    counted = usable[2:] & usable[1:-1] & usable[:-2]
    rows = counted.sum(axis=0).astype(float)
    change: Floats
    level: Floats
    change, level, lagged = (
        (column - ratio((column * counted).sum(axis=0), rows)) * counted
        for column in (changes[1:], standard[1:-1], changes[:-1])
    )
    change, level = (_without(column, lagged) for column in (change, level))
    variance = ratio((_without(change, level) ** 2).sum(axis=0), np.maximum(rows - 3, 0))
    spread = np.sqrt(variance * (level**2).sum(axis=0))
    return ratio((change * level).sum(axis=0), spread, -np.inf), rows


def _without(column: Floats, regressor: Floats) -> Floats:
    return column - regressor * ratio((column * regressor).sum(axis=0), (regressor**2).sum(axis=0))
