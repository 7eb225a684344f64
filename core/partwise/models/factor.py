"""The common factor of a set of growth rates."""

import numpy as np

from partwise.arrays import Floats, ratio


def standardised(growth: Floats) -> Floats:
    """Columns with mean 0 and variance 1; zeros for one that varies by rounding alone."""
    centre, spread = growth.mean(axis=0), growth.std(axis=0)
    return ratio(growth - centre, spread * (spread > 1e-9 * np.abs(centre)))


def first_factor(growth: Floats) -> Floats:
    """The first principal component of standardised (periods, series), with variance 1."""
    standard = standardised(growth)
    if standard.shape[1] > len(standard):
        factor = np.linalg.eigh(standard @ standard.T)[1][:, -1] * standard.any()
    else:
        factor = standard @ np.linalg.eigh(standard.T @ standard)[1][:, -1]
    return ratio(factor, factor.std())
