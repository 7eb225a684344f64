"""`direct-ar` and `faar`: one regression for each horizon (Bermingham and D'Agostino 2011)."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints, throughout
from partwise.models.autoregression import LARGEST_ORDER, affordable_order, fit_by_bic, rows_before
from partwise.models.factor import first_factor, standardised
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample


@dataclass(frozen=True)
class DirectRegression(FittedModel):
    """Growth over the next h periods on the latest growth rates, as many as BIC takes one step
    ahead and at least one.

    annual
        Regress the year-on-year rate h periods ahead on the latest year-on-year rates. These
        may reach back a year and one period, so that base effects are seen.
    factor
        Add the first principal component of the standardised components.
    """

    label: str
    annual: bool = False
    factor: bool = False

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth, usable = sample.growth, sample.usable
        year = sample.periods_per_year
        span = year if self.annual and len(growth) >= 3 * year else 1
        windows = np.lib.stride_tricks.sliding_window_view
        rates = windows(growth, span, axis=0).sum(axis=-1)
        counted = throughout(usable, span)
        factor = first_factor(growth[span - 1 :, sample.roles.components]) if self.factor else None
        # Beyond half the sample too few rows are left, and the last rate that is fitted goes on.
        reach = max(1, min(horizon, len(rates) // 2))
        fitted = direct_forecasts(
            rates,
            counted,
            reach,
            np.maximum(ends - span + 1, 1),
            factor,
            cumulative=span == 1,
            largest=max(LARGEST_ORDER, span + 1),
        )
        if span == 1:
            fitted = np.diff(fitted, axis=1, prepend=0)
        fitted = np.pad(fitted, ((0, 0), (0, horizon - reach), (0, 0)), mode="edge")
        path = np.concatenate([rows_before(growth, ends, span - 1), fitted], axis=1)
        for step in range(horizon):
            path[:, step + span - 1] -= path[:, step : step + span - 1].sum(axis=1)
        return path[:, span - 1 :]


def direct_forecasts(
    rates: Floats,
    usable: Flags,
    horizon: int,
    ends: Ints,
    factor: Floats | None = None,
    *,
    cumulative: bool = True,
    largest: int = LARGEST_ORDER,
) -> Floats:
    """The rate, or the sum of rates, 1 to `horizon` periods after the first `ends` rows.

    `rates` is (periods, series) and `factor` (periods,); the result is (ends, horizon, series).
    """
    periods, count = rates.shape
    largest = max(1, affordable_order(largest, periods))
    orders = np.maximum((fit_by_bic(rates, usable, largest).slopes != 0).sum(axis=1), 1)
    after = np.arange(1, periods + 1)
    standard = standardised(rates)
    lagged = rows_before(standard, after, largest)[:, ::-1] * (np.arange(largest)[:, None] < orders)
    extra = [] if factor is None else [np.broadcast_to(factor[:, None, None], (periods, 1, count))]
    regressors = np.concatenate([lagged, *extra], axis=1).transpose(2, 0, 1)

    sums = np.vstack([np.zeros(count), rates.cumsum(axis=0)])
    flaws = np.vstack([np.zeros(count), (~usable).cumsum(axis=0)])
    flaws_before = np.take_along_axis(flaws, np.maximum(after[:, None] - orders, 0), axis=0)
    forecasts = np.empty((len(ends), horizon, count))
    for step in range(1, horizon + 1):
        rows = periods - step
        targets = sums[step + 1 :] - sums[1 : rows + 1] if cumulative else rates[step:]
        whole = after[:rows, None] >= orders
        counted = whole & (flaws[step + 1 :] == flaws_before[:rows])
        counted = np.where(counted.sum(axis=0) >= 2 * (orders + 2), counted, whole)
        counted |= ~counted.any(axis=0)
        forecasts[:, step - 1] = _regress(
            regressors[:, :rows], targets.T, counted.T, regressors[:, ends - 1]
        )
    return forecasts


def _regress(regressors: Floats, targets: Floats, counted: Flags, at: Floats) -> Floats:
    """Least squares with an intercept on (series, rows, k), evaluated `at` (series, ends, k)."""
    weights = (counted / counted.sum(axis=1, keepdims=True))[:, None]
    means, mean = weights @ regressors, weights @ targets[..., None]
    centred = regressors - means
    weighted = centred.swapaxes(1, 2) * weights
    gram = weighted @ centred + 1e-11 * np.eye(regressors.shape[2])
    slopes = np.linalg.solve(gram, weighted @ (targets[..., None] - mean))
    slopes *= (counted.sum(axis=1) >= 2 * (regressors.any(axis=1).sum(axis=1) + 1))[:, None, None]
    predicted: Floats = (mean + (at - means) @ slopes)[..., 0].T
    return predicted
