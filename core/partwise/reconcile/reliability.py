"""Reliabilities as numbers: 0 ignores a forecast, infinity makes it certain."""

import numpy as np

from partwise.arrays import Floats

CERTAIN = np.inf


def within_limits(reliabilities: Floats, *, margin: float = 1e60, axis: int = -1) -> Floats:
    """Finite, positive stand-ins that put 0 and certain `margin` beyond all the other values.

    The formulas only add and divide positive terms, so the default margin gives their limits
    to the last digit, with all zeros equally small and all certains equally large.
    """
    ordinary = (reliabilities > 0) & (reliabilities < CERTAIN)
    largest = np.where(ordinary, reliabilities, 0).max(axis=axis, keepdims=True)
    relative = reliabilities / np.where(largest > 0, largest, 1)
    smallest = np.where(ordinary, relative, 1).min(axis=axis, keepdims=True)
    return np.clip(relative, smallest / margin, margin)


def pool(forecasts: Floats, reliabilities: Floats) -> tuple[Floats, Floats]:
    """The reliability-weighted mean over axis 0, and the summed reliability. NaN is no forecast."""
    given = ~np.isnan(forecasts)
    reliabilities = np.where(given, reliabilities, 0)
    weights = within_limits(reliabilities, axis=0) * given
    weights /= weights.sum(axis=0)
    return (weights * np.where(given, forecasts, 0)).sum(axis=0), reliabilities.sum(axis=0)


def times(first: Floats, second: Floats) -> Floats:
    """The product of two reliabilities, in which the first decides between 0 and certain."""
    extreme = (first == 0) | (first == CERTAIN)
    return np.where(extreme, first, np.where(extreme, 1, first) * second)
