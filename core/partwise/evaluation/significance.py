"""Tests of whether one forecast is better than another.

Arrays are (origins, ...) with one row for each consecutive origin and NaN where there is no
outcome. Every trailing column is tested on its own.

Standard errors come from the equal-weighted cosine estimator, which makes a t-ratio follow
Student's t on as many degrees of freedom as there are cosines (Lazarus, Lewis, Stock and Watson
2018). Newey-West errors are too small for overlapping forecasts in samples as short as these.
"""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, ratio

FEWEST_OUTCOMES = 8
_FEWEST_COSINES = 2
# Losses that differ by less than this share of their size differ by rounding alone.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Difference:
    """A negative `statistic` favours the method over the benchmark.

    Both are NaN where there are too few outcomes for a test: under eight, or under two for
    each step of the horizon.
    """

    statistic: Floats
    p_value: Floats


def diebold_mariano(losses: Floats, benchmark_losses: Floats, *, horizon: int = 1) -> Difference:
    """Two-sided test of equal expected loss (Diebold and Mariano 1995)."""
    from scipy.special import stdtr

    statistic, freedom = _t_ratio(losses, benchmark_losses, horizon)
    return Difference(statistic, 2 * stdtr(freedom, -np.abs(statistic)))


def clark_west(errors: Floats, benchmark_errors: Floats, *, horizon: int = 1) -> Difference:
    """One-sided test that a model beats a benchmark nested in it (Clark and West 2007).

    The larger model's squared error is first relieved of the noise of estimating parameters
    that may be zero: its loss is e^2 - (e - e_benchmark)^2.
    """
    from scipy.special import stdtr

    adjusted = errors**2 - (errors - benchmark_errors) ** 2
    statistic, freedom = _t_ratio(adjusted, benchmark_errors**2, horizon)
    return Difference(statistic, stdtr(freedom, statistic))


def significance_mark(p_value: float) -> str:
    """One, two or three stars below 10%, 5% and 1%."""
    return "*" * sum(bool(p_value < level) for level in (0.10, 0.05, 0.01))


def _t_ratio(losses: Floats, benchmark: Floats, horizon: int) -> tuple[Floats, Floats]:
    """Of the mean difference, with its degrees of freedom."""
    differences = losses - benchmark
    count = np.asarray((~np.isnan(differences)).sum(axis=0), dtype=float)
    total, cosines = np.nansum(differences, axis=0), cosines_for(count, horizon)
    variance = _long_run_variance(differences - ratio(total, count), cosines)
    noise = _ROUNDING * np.nansum(np.abs(losses) + np.abs(benchmark), axis=0)
    statistic = ratio(total, np.sqrt(np.maximum(variance, noise**2)))
    statistic = np.where(np.abs(total) > noise, statistic, 0.0)
    return np.where(count >= max(FEWEST_OUTCOMES, 2 * horizon), statistic, np.nan), cosines


def cosines_for(count: Floats, horizon: int) -> Floats:
    """Lazarus and others' 0.4 n^(2/3), less any whose cycle is shorter than three horizons.

    Overlapping errors vary less over such short cycles than they do in the long run.
    """
    wanted = np.minimum(np.round(0.4 * count ** (2 / 3)), 2 * count // (3 * horizon))
    cosines: Floats = np.maximum(wanted, _FEWEST_COSINES)
    return cosines


def _long_run_variance(deviations: Floats, cosines: Floats) -> Floats:
    """Of the sum over axis 0. The values on both sides of a gap count as neighbours."""
    known, filled = ~np.isnan(deviations), np.nan_to_num(deviations)
    angles = np.pi * (known.cumsum(axis=0) - 0.5) / np.maximum(known.sum(axis=0), 1)
    squares = np.zeros(deviations.shape[1:])
    for order in range(1, int(np.max(cosines, initial=0)) + 1):
        squares += (order <= cosines) * (np.cos(order * angles) * filled).sum(axis=0) ** 2
    return 2 * squares / cosines
