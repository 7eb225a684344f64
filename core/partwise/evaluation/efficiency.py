"""Whether a forecast is efficient, whether its lead was steady, and which methods could be best.

Variances come from cosines, as in `significance`, so the tests hold their size in short samples.
"""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.evaluation.significance import FEWEST_OUTCOMES, cosines_for

LEVEL = 0.05
_WINDOW_SHARE = 0.3
_DRAWS = 2000
_AT_ONCE = 250
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Efficiency:
    """Of outcomes on forecasts. An efficient forecast has intercept 0 and slope 1."""

    intercept: float = np.nan
    slope: float = np.nan
    p_value: float = np.nan


@dataclass(frozen=True, eq=False)
class Fluctuation:
    """`statistics` go with the last outcome of each window, and are NaN elsewhere. A negative one
    favours the method. Beyond `critical` either way, equal accuracy throughout is rejected at 5%.
    """

    statistics: Floats
    window: int = 0
    critical: float = np.nan
    p_value: float = np.nan


def mincer_zarnowitz(forecasts: Floats, outcomes: Floats, *, horizon: int = 1) -> Efficiency:
    """Mincer and Zarnowitz's (1969) regression, with an F test of both coefficients."""
    from scipy.special import fdtrc

    known = ~np.isnan(forecasts + outcomes)
    x, errors = forecasts[known], (outcomes - forecasts)[known]
    if _is_short(len(x), horizon) or not x.std() > _ROUNDING * np.abs(x).max():
        return Efficiency()
    z = (x - x.mean()) / x.std()
    moments = np.column_stack([errors, errors * z])
    bias, tilt = moments.mean(axis=0)
    slope, intercept = 1 + tilt / x.std(), bias - tilt * x.mean() / x.std()
    # The variance is that under the null: residuals are too small after a fit on overlapping data.
    parts = _projections(moments, max(3, _count(len(x), horizon)))
    if np.abs(errors).max() <= _ROUNDING * np.abs(x).max():
        return Efficiency(0.0, 1.0, 1.0)
    cosines, means = len(parts), np.array([bias, tilt])
    wald = len(x) * means @ np.linalg.pinv(parts.T @ parts / cosines) @ means
    statistic = wald * (cosines - 1) / (2 * cosines)
    return Efficiency(float(intercept), float(slope), float(fdtrc(2, cosines - 1, statistic)))


def fluctuation_test(losses: Floats, benchmark: Floats, *, horizon: int = 1) -> Fluctuation:
    """Giacomini and Rossi (2010), over windows of 30% of the outcomes.

    Critical values are simulated for the sample's own length and number of cosines.
    """
    known, statistics = ~np.isnan(losses + benchmark), np.full(len(losses), np.nan)
    differences = (losses - benchmark)[known]
    count, window = len(differences), round(_WINDOW_SHARE * len(differences))
    if _is_short(count // 2, horizon):
        return Fluctuation(statistics)
    noise, cosines = _ROUNDING * np.abs(losses[known]).mean(), _count(count, horizon)

    def rolling(values: Floats, least: float = 0.0) -> Floats:
        spread = np.sqrt((_projections(values, cosines) ** 2).mean(axis=0))
        sums = np.cumsum(np.vstack([0 * values[:1], values]), axis=0)
        return ratio((sums[window:] - sums[:-window]) / np.sqrt(window), np.maximum(spread, least))

    own = rolling(differences[:, None], noise)[:, 0]
    null = np.abs(rolling(np.random.default_rng(0).standard_normal((count, _DRAWS)))).max(axis=0)
    statistics[np.flatnonzero(known)[window - 1 :]] = own
    critical, p_value = np.quantile(null, 1 - LEVEL), (null >= np.abs(own).max()).mean()
    return Fluctuation(statistics, window, float(critical), float(p_value))


def confidence_set(losses: Floats, *, horizon: int = 1) -> Floats:
    """The model confidence set's p-value for each column of (origins, methods), by the range
    statistic (Hansen, Lunde and Nason 2011). The set at 90% holds those of 0.1 or more.

    The bootstrap draws normal means and cosines with the losses' own covariance, and
    studentises each draw anew. For two methods it is the Diebold-Mariano test.
    """
    losses = losses[~np.isnan(losses).any(axis=1)]
    count, methods = losses.shape
    if _is_short(count, horizon):
        return np.full(methods, np.nan)
    first, second = np.triu_indices(methods, 1)
    differences, cosines = losses[:, first] - losses[:, second], _count(count, horizon)
    parts = _projections(differences, cosines)
    noise = _ROUNDING * (np.abs(losses[:, first]) + np.abs(losses[:, second])).mean(axis=0)
    means = differences.mean(axis=0) * (np.abs(differences.mean(axis=0)) > noise)
    spreads = np.sqrt((parts**2).mean(axis=0))
    ratios = ratio(np.sqrt(count) * means, np.maximum(spreads, noise))
    # The covariance rests on more cosines than the test: a few would show too few directions.
    basis = _projections(differences, max(cosines, count // horizon - 1)) * (spreads > noise)
    rng, null = np.random.default_rng(0), []
    for _ in range(_DRAWS // _AT_ONCE):
        drawn = rng.standard_normal((_AT_ONCE, cosines + 1, len(basis))) @ basis
        null.append(np.abs(ratio(drawn[:, 0], np.sqrt((drawn[:, 1:] ** 2).mean(axis=1)))))
    draws, left, p_values, p_value = np.vstack(null), np.ones(methods, bool), np.ones(methods), 0.0
    for _ in range(methods - 1):
        pairs = np.flatnonzero(left[first] & left[second])
        widest = pairs[np.abs(ratios[pairs]).argmax()]
        p_value = max(p_value, float((draws[:, pairs].max(axis=1) >= abs(ratios[widest])).mean()))
        worst = first[widest] if ratios[widest] > 0 else second[widest]
        left[worst], p_values[worst] = False, p_value
    return p_values


def _is_short(count: int, horizon: int) -> bool:
    return count < max(FEWEST_OUTCOMES, 2 * horizon)


def _count(outcomes: int, horizon: int) -> int:
    return int(cosines_for(np.array(float(outcomes)), horizon))


def _projections(values: Floats, cosines: int) -> Floats:
    """(cosines, columns). Each row's variance is the long-run variance of the column."""
    angles = np.pi * np.outer(np.arange(1, cosines + 1), np.arange(len(values)) + 0.5) / len(values)
    projections: Floats = np.sqrt(2 / len(values)) * np.cos(angles) @ values
    return projections
