"""Robust scales, and the taming of outliers."""

import numpy as np

from partwise.arrays import Floats

OUTLIER_LIMIT = 4.0
# These make each measure equal the standard deviation of a normal distribution.
_MEDIAN_TO_NORMAL = 1.4826
_MEAN_TO_NORMAL = 1.2533


def robust_scale(deviations: Floats) -> Floats:
    """A standard deviation that outliers do not inflate, over axis 0.

    A price that seldom moves has a median deviation of zero; it takes the mean deviation, so
    that its few steps are not all treated as outliers.
    """
    sizes = np.abs(deviations)
    median, mean = np.median(sizes, axis=0), sizes.mean(axis=0)
    return np.where(median > 1e-6 * mean, _MEDIAN_TO_NORMAL * median, _MEAN_TO_NORMAL * mean)


def outlier_limits(growth: Floats) -> tuple[Floats, Floats]:
    """Each column's median, less and plus `OUTLIER_LIMIT` robust standard deviations."""
    centre = np.median(growth, axis=0)
    reach = OUTLIER_LIMIT * robust_scale(growth - centre)
    return centre - reach, centre + reach
