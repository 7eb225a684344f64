"""Heller and Ghahramani's (2005) merge probability, with the likelihood of Cooke et al. (2011).

A cluster's n standardised members are one Gaussian-process curve plus independent noise. Their
marginal likelihood m splits into that of their sum, whose covariance is diagonal in the kernel's
eigenvectors, and that of their deviations from their mean, which are noise alone.

The recursions for the prior weight d and the tree's likelihood L combine into one for their
product, E = alpha Gamma(n) m + E(left) E(right). The odds against a merge are its second term over
its first. Scores are the logs of those odds, which stay apart where probabilities round to 0 or 1.
"""

from collections.abc import Callable

import numpy as np

from partwise.arrays import Floats
from partwise.grouping.dissimilarities import directions
from partwise.grouping.parts import Rates
from partwise.memo import memoise

ALPHA = 0.001
# All pairs of these are equally likely. A length of 0 is a curve with no smoothness, and noise is
# a share of the variance: were more than half allowed, unrelated series would pass for a cluster.
LENGTHS_IN_YEARS = (0.0, 0.25, 0.5, 1.0, 2.0)
NOISES = np.array([0.05, 0.1, 0.2, 0.35, 0.5])

# A row of features: these three numbers, then the members' sum in each kernel's eigenvectors.
_MEMBERS, _SQUARES, _EVIDENCE = range(3)
_SUMS = slice(3, None)


class SharedCurve:
    def __init__(self, rates: Rates) -> None:
        self._periods = np.flatnonzero(rates.usable.any(axis=1))
        times = tuple(self._periods / rates.periods_per_year)
        self._eigenvalues, self._eigenvectors = _kernels(times)

    def describe(self, rates: Rates) -> Floats:
        scale = np.sqrt(rates.usable.sum(axis=0))[:, None]
        standardised = (directions(rates.growth, rates.usable) * scale)[:, self._periods]
        count = len(standardised)
        squares, sums = (standardised**2).sum(axis=1), np.hstack(standardised @ self._eigenvectors)
        features = np.column_stack([np.ones(count), squares, np.zeros(count), sums])
        features[:, _EVIDENCE] = self._log_as_one(features)
        return features

    def merge(self, left: Floats, right: Floats, rates: Callable[[], Rates]) -> Floats:
        both = left + right
        both[_EVIDENCE] = np.logaddexp(both[_EVIDENCE], self._log_as_one(both[None])[0])
        return both

    def between(self, one: Floats, others: Floats) -> Floats:
        both = one + others
        return both[:, _EVIDENCE] - self._log_as_one(both)

    def heights(self, scores: Floats) -> Floats:
        return np.exp(-np.logaddexp(0, -scores))

    def _log_as_one(self, clusters: Floats) -> Floats:
        """log(alpha Gamma(n) m) for each row of features."""
        from scipy.special import gammaln

        members, (lengths, periods) = clusters[:, _MEMBERS], self._eigenvalues.shape
        along = clusters[:, _SUMS].reshape(len(clusters), lengths, periods) ** 2
        along /= members[:, None, None]
        across = clusters[:, _SQUARES] - along[:, 0].sum(axis=1)
        of_noise = np.outer(across, 1 / NOISES) + np.outer(members - 1, periods * np.log(NOISES))
        of_curve = np.empty((len(clusters), lengths, len(NOISES)))
        for count in np.unique(members):
            alike = members == count
            variances = count * self._eigenvalues[..., None] * (1 - NOISES) + NOISES
            squares = along[alike].swapaxes(0, 1) @ (1 / variances)
            of_curve[alike] = squares.swapaxes(0, 1) + np.log(variances).sum(axis=1)
        # The factor in 2 pi is the same with and without a merge, so it is left out.
        by_grid = -0.5 * (of_curve + of_noise[:, None]).reshape(len(clusters), -1)
        log_marginal = np.logaddexp.reduce(by_grid, axis=1) - np.log(by_grid.shape[1])
        total: Floats = np.log(ALPHA) + gammaln(members) + log_marginal
        return total


@memoise
def _kernels(times: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Eigenvalues (lengths, periods) and eigenvectors of the squared-exponential kernels."""
    apart = np.subtract.outer(times, times)
    kernels = [
        np.exp(-0.5 * (apart / length) ** 2) if length else np.eye(len(times))
        for length in LENGTHS_IN_YEARS
    ]
    values, vectors = np.linalg.eigh(np.array(kernels))
    return np.maximum(values, 0), vectors
