"""Robust scales, and the taming of outliers."""

import numpy as np

from partwise.arrays import Floats, Ints, medians, ratio

OUTLIER_LIMIT = 4.0
# From the limit to here an outlier's pull fades to nothing, as in Hampel's estimator.
IGNORED_FROM = 12.0
SHORTEST_RUN = 3
# These make each measure equal the standard deviation of a normal distribution.
_MEDIAN_TO_NORMAL = 1.4826
_MEAN_TO_NORMAL = 1.2533


def robust_scale(deviations: Floats) -> Floats:
    """A standard deviation that outliers do not inflate, over axis 0.

    A price that seldom moves has a median deviation of zero; it takes the mean deviation, so
    that its few steps are not all treated as outliers.
    """
    sizes = np.abs(deviations)
    median, mean = medians(sizes), sizes.mean(axis=0)
    return np.where(median > 1e-6 * mean, _MEDIAN_TO_NORMAL * median, _MEAN_TO_NORMAL * mean)


def outlier_limits(growth: Floats) -> tuple[Floats, Floats]:
    """Each column's median, less and plus `OUTLIER_LIMIT` robust standard deviations."""
    centre = medians(growth)
    reach = OUTLIER_LIMIT * robust_scale(growth - centre)
    return centre - reach, centre + reach


def tame(growth: Floats, lower: Floats, upper: Floats, per_year: int) -> Floats:
    """Pull the outliers of (periods, series) within their limits.

    The further out a lone one lies, the nearer to the median it is put: a lockdown or a new tax
    says nothing about the next period. A run of outliers on one side may be a trend and is only
    clipped, and one that has lasted over a year is a new normal and is left alone.
    """
    centre, reach = (lower + upper) / 2, (upper - lower) / 2
    clipped = np.clip(growth, lower, upper)
    excess = growth - clipped
    if not excess.any():
        return clipped
    fade = np.minimum(ratio(np.abs(excess), reach * (IGNORED_FROM / OUTLIER_LIMIT - 1)), 1)
    runs = _run_lengths(np.sign(excess))
    tamed = clipped - (runs < SHORTEST_RUN) * fade * (clipped - centre)
    return np.where(runs > max(per_year, SHORTEST_RUN), growth, tamed)


def _run_lengths(sides: Floats) -> Ints:
    """The length of the run of equal values that each entry of a column belongs to."""
    starts = np.vstack([np.ones(sides.shape[1], dtype=bool), sides[1:] != sides[:-1]])
    run = np.cumsum(starts.T)
    lengths: Ints = np.bincount(run)[run].reshape(sides.T.shape).T
    return lengths
