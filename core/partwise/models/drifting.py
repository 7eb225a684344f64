"""`tv-ar`: an autoregression whose coefficients and volatility drift.

It is the forgetting-factor filter of Koop and Korobilis (2013) in conjugate form, for one series.
With x the regressors, each period does

    P <- P / lambda;  n <- kappa n;  u = 1 + x'Px;  predictive: Student t(n; b'x, u S)
    e = y - b'x;  b <- b + P x e / u;  P <- P - P x x' P / u;  S <- (n S + e^2 / u) / (n + 1)

and n <- n + 1. Variants of lambda, kappa and the prior's tightness are averaged by their
discounted predictive likelihood.
"""

import numpy as np

from partwise.arrays import Flags, Floats, Ints, throughout
from partwise.models.autoregression import (
    LARGEST_ORDER,
    ArFit,
    affordable_order,
    iterate_from,
    rows_before,
    without_explosive_roots,
)
from partwise.models.factor import standardised
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample

# For a quarter. Other frequencies forget as much in the same time.
FORGETTING = 0.99
TIGHTNESSES = np.exp(np.arange(-7.0, 0))
LOOSE_INTERCEPT = 100.0
FIRST_FREEDOM = 5.0


class DriftingAutoregression(FittedModel):
    label = "Autoregression with drifting coefficients"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth = sample.growth
        forgetting = FORGETTING ** (4 / sample.periods_per_year)
        order = affordable_order(LARGEST_ORDER, len(growth))
        fit = fit_drifting(growth, sample.usable, order, forgetting)
        if sample.robust:
            fit = without_explosive_roots(fit, growth)
        return iterate_from(fit, growth, horizon, ends)


def fit_drifting(growth: Floats, usable: Flags, order: int, forgetting: float) -> ArFit:
    """The coefficients of each column of (periods, series) after its last period."""
    standard, rows = standardised(growth), np.arange(order, len(growth))
    counted = throughout(usable, order + 1)
    constant = np.ones((len(rows), 1, growth.shape[1]))
    regressors = np.concatenate([constant, rows_before(standard, rows, order)[:, ::-1]], axis=1)
    coefficients, errors, widths = _filter(regressors, standard[rows], counted, forgetting)
    evidence = np.array(
        [_evidence(errors, widths, counted, kappa, forgetting) for kappa in (1, forgetting)]
    )
    weights = np.exp(evidence - evidence.max(axis=(0, 1))).sum(axis=0)
    weights /= weights.sum(axis=0)
    mean = (coefficients * weights).sum(axis=1)
    slopes, centre, spread = mean[1:].T, growth.mean(axis=0), growth.std(axis=0)
    return ArFit(
        intercept=centre * (1 - slopes.sum(axis=1)) + spread * mean[0],
        slopes=slopes,
        residual_squares=spread**2 * (weights * (errors**2 / widths).sum(axis=0)).sum(axis=0),
        rows=counted.sum(axis=0).astype(float),
    )


def _filter(
    regressors: Floats, targets: Floats, counted: Flags, forgetting: float
) -> tuple[Floats, Floats, Floats]:
    """The last b, (regressors, variants, series), and e and u, (rows, variants, series)."""
    rows, size, count = regressors.shape
    lambdas = np.repeat([1, forgetting], len(TIGHTNESSES))[:, None]
    prior = np.tile(TIGHTNESSES, 2) / np.maximum(np.arange(size), 1)[:, None] ** 2
    prior[0] = LOOSE_INTERCEPT
    covariance = np.repeat((np.eye(size)[..., None] * prior)[..., None], count, axis=-1)
    coefficients = np.zeros(covariance.shape[1:])
    errors, widths = np.empty((2, rows, len(lambdas), count))
    for row, x in enumerate(regressors * counted[:, None]):
        covariance /= lambdas
        gain = np.einsum("ijvs,js->ivs", covariance, x)
        widths[row] = 1 + np.einsum("ivs,is->vs", gain, x)
        errors[row] = targets[row] * counted[row] - np.einsum("ivs,is->vs", coefficients, x)
        step = gain / widths[row]
        coefficients += step * errors[row]
        covariance -= step[:, None] * gain
    return coefficients, errors, widths


def _evidence(
    errors: Floats, widths: Floats, counted: Flags, kappa: float, forgetting: float
) -> Floats:
    """The discounted sum of log predictive densities, (variants, series)."""
    from scipy.signal import lfilter
    from scipy.special import gammaln

    def before_each(additions: Floats) -> Floats:
        padded = np.concatenate([np.full(additions[:1].shape, FIRST_FREEDOM), additions[:-1]])
        discounted: Floats = kappa * lfilter([1], [1, -kappa], padded, axis=0)
        return discounted

    freedom = before_each(counted.astype(float))[:, None]
    spread = before_each(errors**2 / widths) * widths
    densities = (
        gammaln((freedom + 1) / 2)
        - gammaln(freedom / 2)
        - np.log(spread) / 2
        - (freedom + 1) / 2 * np.log1p(errors**2 / spread)
    )
    discounts = forgetting ** np.arange(len(errors), 0, -1)
    return np.tensordot(discounts, densities * counted[:, None], axes=1)
