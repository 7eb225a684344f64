"""Two ways to complete ragged months. Each turns standardised indicators, (cases, months,
indicators) with NaN where unseen, into regressors for every month, (cases, months, regressors).
"""

from collections.abc import Callable

import numpy as np

from partwise.arrays import Floats
from partwise.nowcast.indicators import LIMIT

Completion = Callable[[Floats], Floats]
_LAGS = 6
# Times the lag: in months of data that say the slope is zero.
_LAG_PENALTY = 5.0
_FACTORS, _FACTOR_LAGS = 2, 3
_LEAST_NOISE = 0.05


def autoregressions(past: Floats) -> Completion:
    """Each indicator goes on by its own lags. An outlier counts in full, but is not projected."""
    tamed = _tamed(past)
    slopes = np.array([_lag_slopes(own[:, None], _LAGS)[0][::-1, 0] for own in tamed.T]).T

    def completed(values: Floats) -> Floats:
        missing = np.isnan(values)
        path = np.pad(_tamed(values), ((0, 0), (_LAGS, 0), (0, 0)))
        for month in np.flatnonzero(missing.any(axis=(0, 2))):
            expected = (path[:, month : month + _LAGS] * slopes).sum(axis=1)
            path[:, month + _LAGS] += missing[:, month] * expected
        return np.where(missing, path[:, _LAGS:], values)

    return completed


def common_factors(past: Floats) -> Completion:
    """Principal components that follow a VAR, smoothed by Kalman's filter over whatever is seen
    (Doz, Giannone and Reichlin 2011).
    """
    from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, KalmanSmoother

    tamed = _tamed(past)
    # One-month noise would pass for a factor, so the directions come from three-month sums.
    sums = tamed[2:] + tamed[1:-1] + tamed[:-2]
    count = min(_FACTORS, np.linalg.matrix_rank(sums))
    directions = np.linalg.svd(sums, full_matrices=False)[2][:count].T
    factors = tamed @ directions
    loadings = np.linalg.lstsq(factors, tamed)[0].T
    slopes, shocks = _lag_slopes(factors, _FACTOR_LAGS)
    states = count * _FACTOR_LAGS
    noise = np.maximum((tamed - factors @ loadings.T).var(axis=0), _LEAST_NOISE)

    def completed(values: Floats) -> Floats:
        smoother = KalmanSmoother(len(loadings), states, count, smoother_output=SMOOTHER_STATE)
        # The cases run as one series, with a break in the transition between each and the next.
        cases, months, _ = values.shape
        smoother.bind(np.ascontiguousarray(values.reshape(cases * months, -1)))
        step = np.vstack([slopes.T, np.eye(states - count, states)])
        goes_on = np.arange(1, cases * months + 1) % months > 0
        smoother["design"] = np.pad(loadings, ((0, 0), (0, states - count)))
        smoother["obs_cov"] = np.diag(noise)
        smoother["transition"] = step[..., None] * goes_on
        smoother["selection"], smoother["state_cov"] = np.eye(states, count), shocks
        smoother.initialize_known(np.zeros(states), np.pad(shocks, (0, states - count)))
        smoothed: Floats = smoother.smooth().smoothed_state[:count].T.reshape(cases, months, count)
        return smoothed

    return completed


def _tamed(values: Floats) -> Floats:
    return np.clip(np.nan_to_num(values), -LIMIT, LIMIT)


def _lag_slopes(values: Floats, lags: int) -> tuple[Floats, Floats]:
    """Slopes, (lags x columns, columns), with the first lag first, and the shocks' covariance."""
    x = np.hstack([values[lags - lag : -lag] for lag in range(1, lags + 1)])
    penalty = _LAG_PENALTY * np.repeat(np.arange(1, lags + 1), values.shape[1])
    slopes = np.linalg.solve(x.T @ x + np.diag(penalty), x.T @ values[lags:])
    shocks = values[lags:] - x @ slopes
    return slopes, shocks.T @ shocks / len(shocks)
