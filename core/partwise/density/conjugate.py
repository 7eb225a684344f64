"""The conjugate filter: a VAR with drifting coefficients and volatility, of any size.

All equations share one regressor covariance P. With x the regressors, B the coefficients and o
a period's outlier factor, each step is

    P <- P / lambda + Q;   n <- kappa n;   u = o + x'Px;   y ~ Student t(n; B'x, u S)
    e = y - B'x;   B <- B + P x e' / u;   P <- P - P x x' P / u
    S <- (n S + e e' / u) / (n + 1);   n <- n + 1

where Q lets the intercept wander. The same numbers come from one Cholesky factor of the
periods' own covariance, K = X P0 X' + diag(lambda^t o): its diagonal gives every u, and a
solve every e. That costs T^3 whatever the number of series, and needs no loop over time.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from partwise.arrays import Floats
from partwise.density.selection import discounts
from partwise.memo import memoise_briefly

# In units of a series' variance, around its mean over the window.
INTERCEPT_VARIANCE = 1.0
PRIOR_FREEDOM = 5.0


@dataclass(frozen=True)
class Coefficients:
    """How the coefficients start and move: gamma, lambda, and the intercept's entry of Q."""

    tightness: float
    forgetting: float = 1.0
    drift: float = 0.0

    def fading(self, periods: int) -> Floats:
        return self.forgetting ** np.arange(1.0, periods + 1)

    def intercept_variances(self, periods: int) -> Floats:
        return INTERCEPT_VARIANCE + self.drift * np.cumsum(self.fading(periods))


@dataclass(frozen=True, eq=False)
class FilterRun:
    """One pass over the data. `residuals` are e / sqrt(u), (periods, series); `spreads` are u.

    `root` is the Cholesky factor of K.
    """

    coefficients: Coefficients
    root: Floats
    residuals: Floats
    spreads: Floats

    @property
    def duals(self) -> Floats:
        """K^-1 Y, (periods, series)."""
        fading = self.coefficients.fading(len(self.spreads))
        return _solved(self.root, self.residuals / np.sqrt(fading)[:, None], transposed=True)

    def future_covariance(self, with_past: Floats, among: Floats) -> Floats:
        """The covariance of future errors over time, in units of S: I + x'Px on its diagonal.

        The future regressors enter by their products, (horizon, periods) and (horizon, horizon).
        """
        horizon, periods = with_past.shape
        model = self.coefficients
        intercepts = model.intercept_variances(periods + horizon)
        explained = _solved(self.root, (model.tightness * with_past + intercepts[:periods]).T).T
        prior = model.tightness * among + np.minimum.outer(*[intercepts[periods:]] * 2)
        unsure = (prior - explained @ explained.T) / model.forgetting ** (periods + 1)
        covariance: Floats = np.eye(horizon) + unsure
        return covariance


def filter_coefficients(
    products: Floats, targets: Floats, outlying: Floats, model: Coefficients
) -> FilterRun:
    """`products` is X X', (periods, periods), for lags already scaled by their prior spread."""
    periods = len(targets)
    fading, intercepts = _prior(model.forgetting, model.drift, periods)
    covariance = model.tightness * products
    covariance += intercepts
    covariance.flat[:: periods + 1] += fading * outlying
    root, _ = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True, clean=False)
    spreads = np.diagonal(root) ** 2 / fading
    return FilterRun(model, root, _solved(root, targets) * np.sqrt(fading)[:, None], spreads)


@memoise_briefly
def _prior(forgetting: float, drift: float, periods: int) -> tuple[Floats, Floats]:
    """lambda^t, and the intercept's covariance between periods."""
    model = Coefficients(0.0, forgetting, drift)
    intercepts = model.intercept_variances(periods)
    return model.fading(periods), np.minimum.outer(intercepts, intercepts)


def _solved(root: Floats, values: Floats, *, transposed: bool = False) -> Floats:
    """Reads only the lower triangle."""
    solved: Floats = blas.dtrsm(1.0, root, values.T, side=1, lower=1, trans_a=not transposed).T
    return solved


@dataclass(frozen=True, eq=False)
class Volatility:
    """Before period t, and after the last, S = prior[t] S0 + sum of weights[t, s] r(s) r(s)'.

    `freedom` holds the n of each predictive density.
    """

    prior: Floats
    weights: Floats
    freedom: Floats


@memoise_briefly
def volatility(decay: float, periods: int) -> Volatility:
    weights = discounts(decay, periods)
    prior = PRIOR_FREEDOM * decay ** np.arange(periods + 1.0)
    count = prior + weights.sum(axis=1)
    return Volatility(prior / count, weights / count[:, None], decay * count)
