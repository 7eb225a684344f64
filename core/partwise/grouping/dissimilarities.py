"""How unlike two growth series are (Cobb 2018, section 3.3.3).

A measure reduces each cluster to a row of features once, so that after a merge only the new
cluster's row, and its distances to the others, are computed. A series counts as at its own mean in
periods that are not usable, which pulls the correlations of a short series toward zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.grouping.parts import Rates
from partwise.models.autoregression import fit_ar

ERROR_YEARS = 5
# Growth rates that differ by less than this differ by rounding alone.
_DECIMALS = 12


class Dissimilarity(Protocol):
    def describe(self, rates: Rates) -> Floats:
        """Features, (series, features)."""

    def merge(self, left: Floats, right: Floats, rates: Callable[[], Rates]) -> Floats:
        """The features of two clusters as one. `rates` builds their weighted aggregate."""

    def between(self, one: Floats, others: Floats) -> Floats:
        """Scores, (others,). The pair with the lowest is merged."""

    def heights(self, scores: Floats) -> Floats:
        """Scores as dissimilarities, in the same order."""


@dataclass(frozen=True)
class OfSeries:
    """A measure that looks at a cluster's aggregate series and not at its members."""

    features: Callable[[Rates], Floats]
    distance: Callable[[Floats, Floats], Floats]

    def describe(self, rates: Rates) -> Floats:
        return self.features(rates)

    def merge(self, left: Floats, right: Floats, rates: Callable[[], Rates]) -> Floats:
        return self.features(rates()).ravel()

    def between(self, one: Floats, others: Floats) -> Floats:
        return self.distance(one, others)

    def heights(self, scores: Floats) -> Floats:
        return scores


def deviations(values: Floats, usable: Flags) -> Floats:
    """(periods, series) as rows whose dot products are covariances. A flat series gives zeros."""
    counts = np.maximum(usable.sum(axis=0), 1)
    centred = (values - (values * usable).sum(axis=0) / counts) * usable / np.sqrt(counts)
    varies = np.linalg.norm(centred, axis=0) > 10.0**-_DECIMALS
    return np.ascontiguousarray((centred * varies).T)


def directions(values: Floats, usable: Flags) -> Floats:
    """(periods, series) as rows whose dot products are correlations."""
    rows = deviations(values, usable)
    return ratio(rows, np.linalg.norm(rows, axis=1, keepdims=True))


def recursive_errors(growth: Floats, usable: Flags, count: int) -> tuple[Floats, Flags]:
    """One-step errors in the last `count` periods, each of an AR(1) fitted on the periods before.

    All the fits come from running sums. Also returns which errors are usable.
    """
    rows = usable[1:] & usable[:-1]
    shifted = growth - growth[0]
    lag, now = shifted[:-1], shifted[1:]
    terms = np.stack([np.ones_like(lag), lag, now, lag * lag, lag * now]) * rows
    fitted, sum_lag, sum_now, squares, products = (terms.cumsum(axis=1) - terms)[:, -count:]
    mean_lag, mean_now = ratio(sum_lag, fitted), ratio(sum_now, fitted)
    spread = squares - sum_lag * mean_lag
    varies = (fitted >= 4) & (spread > 1e-10 * squares + 10.0 ** (-2 * _DECIMALS))
    slope = ratio(products - sum_lag * mean_now, np.where(varies, spread, 0))
    errors = now[-count:] - mean_now - slope * (lag[-count:] - mean_lag)
    return errors, rows[-count:] & (fitted > 0)


def _ranks(rates: Rates) -> Floats:
    values = np.where(rates.usable, rates.growth.round(_DECIMALS), np.inf)
    return directions(pd.DataFrame(values).rank().to_numpy(), rates.usable)


def _errors(rates: Rates) -> Floats:
    count = min(ERROR_YEARS * rates.periods_per_year, len(rates.growth) // 2)
    return directions(*recursive_errors(rates.growth, rates.usable, count))


def _persistence(rates: Rates) -> Floats:
    varies = deviations(rates.growth, rates.usable).any(axis=1, keepdims=True)
    persistence: Floats = np.abs(fit_ar(rates.growth, rates.usable, 1).slopes) * varies
    return persistence


def _uncorrelated(one: Floats, others: Floats) -> Floats:
    distances: Floats = np.maximum(1 - np.abs(others @ one), 0)
    return distances


def _unexplained_by_factor(one: Floats, others: Floats) -> Floats:
    """The smaller eigenvalue of each pair's covariance matrix, over the sum of both."""
    first, second, covariance = one @ one, (others * others).sum(axis=1), others @ one
    gap = np.hypot(first - second, 2 * covariance)
    return np.maximum(1 - ratio(gap, first + second, 1.0), 0) / 2


OF_SERIES = {
    "pearson": OfSeries(lambda rates: directions(rates.growth, rates.usable), _uncorrelated),
    "spearman": OfSeries(_ranks, _uncorrelated),
    "factor": OfSeries(
        lambda rates: deviations(rates.growth, rates.usable), _unexplained_by_factor
    ),
    "persistence": OfSeries(_persistence, lambda one, others: np.abs(others - one)[:, 0]),
    "errors": OfSeries(_errors, _uncorrelated),
}
