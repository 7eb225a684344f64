"""Tests of whether one forecast is better than another.

Arrays are (origins, ...) with one row for each consecutive origin and NaN where there is no
outcome. Every trailing column is tested on its own.
"""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, ratio

FEWEST_OUTCOMES = 8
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
    """Two-sided test of equal expected loss (Diebold and Mariano 1995).

    The mean loss difference is divided by its Newey-West standard error on max(h - 1, n^(1/3))
    lags, multiplied by sqrt((n + 1 - 2h + h (h - 1) / n) / n) and compared with Student's t on
    n - 1 degrees of freedom (Harvey, Leybourne and Newbold 1997).
    """
    from scipy.special import stdtr

    statistic, count = _t_ratio(losses, benchmark_losses, horizon)
    return Difference(statistic, 2 * stdtr(np.maximum(count - 1, 1), -np.abs(statistic)))


def clark_west(errors: Floats, benchmark_errors: Floats, *, horizon: int = 1) -> Difference:
    """One-sided test that a model beats a benchmark nested in it (Clark and West 2007).

    The larger model's squared error is first relieved of the noise of estimating parameters
    that may be zero: its loss is e^2 - (e - e_benchmark)^2.
    """
    from scipy.special import stdtr

    adjusted = errors**2 - (errors - benchmark_errors) ** 2
    statistic, count = _t_ratio(adjusted, benchmark_errors**2, horizon)
    return Difference(statistic, stdtr(np.maximum(count - 1, 1), statistic))


def long_run_variance(deviations: Floats, lags: int | Floats) -> Floats:
    """Of the sum over axis 0, by Newey and West (1987). Missing values count as zero."""
    filled = np.nan_to_num(deviations)
    variance: Floats = (filled**2).sum(axis=0)
    for lag in range(1, min(int(np.max(lags, initial=0)), len(filled) - 1) + 1):
        weight = np.maximum(0, 1 - lag / (lags + 1))
        variance = variance + 2 * weight * (filled[lag:] * filled[:-lag]).sum(axis=0)
    return variance


def significance_mark(p_value: float) -> str:
    """One, two or three stars below 10%, 5% and 1%."""
    return "*" * sum(bool(p_value < level) for level in (0.10, 0.05, 0.01))


def _t_ratio(losses: Floats, benchmark: Floats, horizon: int) -> tuple[Floats, Floats]:
    differences = losses - benchmark
    count = np.asarray((~np.isnan(differences)).sum(axis=0), dtype=float)
    total = np.nansum(differences, axis=0)
    lags = np.maximum(horizon - 1, np.ceil(count ** (1 / 3)))
    variance = long_run_variance(differences - ratio(total, count), lags)
    noise = _ROUNDING * np.nansum(np.abs(losses) + np.abs(benchmark), axis=0)
    correction = ratio(
        count + 1 - 2 * horizon + ratio(np.array(horizon**2 - horizon), count), count
    )
    statistic = ratio(total * np.sqrt(np.abs(correction)), np.sqrt(np.maximum(variance, noise**2)))
    statistic = np.where(np.abs(total) > noise, statistic, 0.0)
    return np.where(count >= max(FEWEST_OUTCOMES, 2 * horizon), statistic, np.nan), count
