"""Weights on forecasts that need not be the aggregation shares."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.reconcile.combination_settings import Weighting
from partwise.reconcile.structural import first_row

FITTED: tuple[Weighting, ...] = ("least-squares", "no-intercept", "sum-to-one", "shrunk")
_RIDGE = 1e-11


@dataclass(frozen=True, eq=False)
class FreeWeights:
    """`components` is (..., components); the others are (...)."""

    components: Floats
    direct: Floats
    intercept: Floats

    def apply(self, components: Floats, direct: Floats) -> Floats:
        combined: Floats = (self.components * components).sum(axis=-1)
        return self.intercept + self.direct * direct + combined


def fixed_weights(weighting: Weighting, shares: Floats) -> FreeWeights:
    """The weightings of Zeng (2015) that need no past forecasts."""
    nothing = np.zeros(())
    if weighting == "hierarchical":
        on_direct, on_components = first_row(shares[None])
        return FreeWeights(on_components, on_direct[0], nothing)
    weights = np.full(len(shares), 1 / len(shares)) if weighting == "equal" else shares
    return FreeWeights(weights, nothing, nothing)


def fitted_weights(
    weighting: Weighting,
    shares: Floats,
    forecasts: Floats,
    outcomes: Floats,
    *,
    shrinkage: float = 0.5,
) -> FreeWeights:
    """Regress m past `outcomes`, (..., m), on the N components' `forecasts`, (..., m, N).

    Rows with a NaN are passed over. With no more rows than coefficients the weights are the
    shares, and so they are in any direction that the forecasts leave open. `shrunk` is
    lambda LS + (1 - lambda) shares, with lambda = max(0, 1 - shrinkage N / (m - N)).
    """
    known = ~(np.isnan(outcomes) | np.isnan(forecasts).any(axis=-1))
    rows, count = known.sum(axis=-1).astype(float), len(shares)
    trust = (rows > count + (weighting == "least-squares")).astype(float)
    if weighting == "shrunk":
        trust *= np.maximum(0, 1 - shrinkage * ratio(np.array(float(count)), rows - count))
    if not trust.any():
        return FreeWeights(np.tile(shares, (*rows.shape, 1)), 0 * rows, 0 * rows)
    start = shares + (1 - shares.sum()) / count if weighting == "sum-to-one" else shares
    regressors = np.where(known[..., None], forecasts, 0)
    gaps = np.where(known, outcomes, 0) - regressors @ start
    means: Floats = np.zeros(count)
    mean_gap: Floats = np.zeros(())
    if weighting == "least-squares":
        means = ratio(regressors.sum(axis=-2), rows[..., None])
        mean_gap = ratio(gaps.sum(axis=-1), rows)
    ridge = _RIDGE * (regressors**2).sum(axis=(-2, -1)) + 1e-300
    regressors = (regressors - means[..., None, :]) * known[..., None]
    if weighting == "sum-to-one":
        regressors = regressors - regressors.mean(axis=-1, keepdims=True)
    transposed = regressors.swapaxes(-2, -1)
    gram = transposed @ regressors + ridge[..., None, None] * np.eye(count)
    change = np.linalg.solve(gram, transposed @ gaps[..., None])[..., 0]
    if weighting == "sum-to-one":
        change -= change.mean(axis=-1, keepdims=True)
    intercept = mean_gap - (means * change).sum(axis=-1)
    weights = shares + trust[..., None] * (start - shares + change)
    return FreeWeights(weights, 0 * rows, trust * intercept)


def least_error_weights(errors: Floats) -> Floats:
    """Non-negative weights that sum to one and minimise the past mean squared error.

    `errors` is (past, forecasts) (Conflitti, De Mol and Giannone 2015). Forecasts that cannot
    be told apart share their weight.
    """
    from scipy.optimize import nnls

    known, count = errors[~np.isnan(errors).any(axis=1)], errors.shape[1]
    sizes = np.linalg.norm(known, axis=0)
    if not sizes.any():
        return np.full(count, 1 / count)
    # The error is homogeneous in the weights, so asking for a sum near one and rescaling is exact.
    system = np.vstack([known / sizes[sizes > 0].min(), 1e-4 * np.eye(count), np.ones(count)])
    found = nnls(system, np.eye(1, len(system), len(system) - 1)[0], maxiter=50 * count)[0]
    weights: Floats = found / found.sum()
    return weights
