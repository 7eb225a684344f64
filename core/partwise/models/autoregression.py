"""`ar1` to `ar4` and `ar`: least squares with an intercept, iterated, for all series at once."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample

LARGEST_ORDER = 4
# A root this near one already carries a shock through any horizon in use.
LARGEST_ROOT = 0.98


@dataclass(frozen=True, eq=False)
class ArFit:
    """`slopes` is (series, lags), newest lag first; the rest is (series,)."""

    intercept: Floats
    slopes: Floats
    residual_squares: Floats
    rows: Floats


@dataclass(frozen=True)
class Autoregression(FittedModel):
    """Of the given order, or with None of the order from 0 to 4 that BIC prefers."""

    order: int | None = None

    @property
    def label(self) -> str:
        return f"Autoregression, AR({self.order})" if self.order else "Autoregression, best order"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth, usable = sample.growth, sample.usable
        order = affordable_order(self.order or LARGEST_ORDER, len(growth))
        fit = fit_ar(growth, usable, order) if self.order else fit_by_bic(growth, usable, order)
        if sample.robust:
            fit = without_explosive_roots(fit, growth)
        return iterate_from(fit, growth, horizon, ends)


def affordable_order(order: int, periods: int) -> int:
    """At most `order`, keeping two rows for each coefficient."""
    return min(order, max(0, (periods - 2) // 3))


def fit_ar(growth: Floats, usable: Flags, order: int, *, hold_back: int | None = None) -> ArFit:
    """Fit each column of (periods, series) on the rows whose `hold_back` lags are all usable.

    A series with too few such rows, or with no variation, gets its mean.
    """
    return _solved(*_moments(growth, usable, order, order if hold_back is None else hold_back))


def _moments(
    growth: Floats, usable: Flags, order: int, hold_back: int
) -> tuple[Floats, Floats, Floats]:
    """Each series' rows, and the means and centred products of its rate and then its lags."""
    rows_left = len(growth) - hold_back
    shifted = [slice(hold_back - lag, hold_back - lag + rows_left) for lag in range(hold_back + 1)]
    counted = np.logical_and.reduce([usable[rows] for rows in shifted]).T
    counted = (counted | ~counted.any(axis=1, keepdims=True)).astype(float)
    rows = counted.sum(axis=1)
    table = np.stack([growth[rows].T for rows in shifted[: order + 1]], axis=1)
    means = (table @ counted[..., None])[..., 0] / rows[:, None]
    centred = (table - means[..., None]) * counted[:, None]
    return rows, means, centred @ centred.swapaxes(1, 2)


def _solved(rows: Floats, means: Floats, moments: Floats) -> ArFit:
    order = means.shape[1] - 1
    lag_moments, cross = moments[:, 1:, 1:], moments[:, 1:, :1]
    spread = np.trace(lag_moments, axis1=1, axis2=2)
    fitted = (rows >= 2 * (order + 1)) & (spread > 1e-18 * rows * (means**2).sum(axis=1))
    ridge = np.where(fitted, 1e-13 * spread, 1.0)[:, None, None] * np.eye(order)
    slopes = np.linalg.solve(lag_moments + ridge, cross)[..., 0] * fitted[:, None]
    return ArFit(
        intercept=means[:, 0] - (slopes * means[:, 1:]).sum(axis=1),
        slopes=slopes,
        residual_squares=np.maximum(moments[:, 0, 0] - (slopes * cross[..., 0]).sum(axis=1), 0),
        rows=rows,
    )


def fit_by_bic(growth: Floats, usable: Flags, largest: int) -> ArFit:
    """Compare the orders on the same rows, then fit the best on all the rows it can use."""
    rows, means, moments = _moments(growth, usable, largest, largest)
    rivals = [_solved(rows, means[:, :k], moments[:, :k, :k]) for k in range(1, largest + 2)]
    total = rivals[0].residual_squares
    unexplained = np.array([ratio(fit.residual_squares, total, 1.0) for fit in rivals])
    bic = rows * np.log(np.maximum(unexplained, 1e-12)) + np.outer(range(largest + 1), np.log(rows))
    best = bic.argmin(axis=0)
    columns = np.zeros((3, len(best)))
    slopes = np.zeros((len(best), largest))
    for order in np.unique(best):
        chosen = best == order
        fit = fit_ar(growth[:, chosen], usable[:, chosen], order)
        columns[:, chosen] = fit.intercept, fit.residual_squares, fit.rows
        slopes[chosen, :order] = fit.slopes
    return ArFit(columns[0], slopes, columns[1], columns[2])


def without_explosive_roots(fit: ArFit, growth: Floats) -> ArFit:
    """Shrink all roots of a series alike until none exceeds `LARGEST_ROOT`, around its mean."""
    count, order = fit.slopes.shape
    suspect = np.abs(fit.slopes).sum(axis=1) > LARGEST_ROOT**order
    if not suspect.any():
        return fit
    companion = np.tile(np.eye(order, k=-1), (suspect.sum(), 1, 1))
    companion[:, 0] = fit.slopes[suspect]
    shrink = np.ones(count)
    largest = np.abs(np.linalg.eigvals(companion)).max(axis=1)
    shrink[suspect] = LARGEST_ROOT / np.maximum(largest, LARGEST_ROOT)
    slopes = fit.slopes * shrink[:, None] ** np.arange(1, order + 1)
    intercept = np.where(shrink < 1, growth.mean(axis=0) * (1 - slopes.sum(axis=1)), fit.intercept)
    return ArFit(intercept, slopes, fit.residual_squares, fit.rows)


def iterate(fit: ArFit, growth: Floats, horizon: int) -> Floats:
    """The forecast from the end of (periods, series), as (horizon, series)."""
    path: Floats = iterate_from(fit, growth, horizon, np.array([len(growth)]))[0]
    return path


def iterate_from(
    fit: ArFit, growth: Floats, horizon: int, ends: Ints, *, first_step: Floats | float = 0.0
) -> Floats:
    """Forecasts from the first `ends` rows, (ends, horizon, series), with `first_step` added."""
    order = fit.slopes.shape[1]
    path = np.zeros((order + horizon, len(ends), growth.shape[1]))
    path[:order] = rows_before(growth, ends, order).swapaxes(0, 1)
    path[order] = first_step
    path[order:] += fit.intercept
    oldest_first = fit.slopes.T[::-1, None]
    for step in range(horizon):
        path[order + step] += (oldest_first * path[step : order + step]).sum(axis=0)
    return path[order:].swapaxes(0, 1)


def rows_before(values: Floats, ends: Ints, count: int) -> Floats:
    """The `count` rows before each end, (ends, count, series); the first row pads the start."""
    rows: Floats = values[np.maximum(ends[:, None] + np.arange(-count, 0), 0)]
    return rows
