"""The usual ways to make forecasts add up: top-down, least squares and MinT."""

from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.errors import DataError, listed
from partwise.reconcile.layout import Layout
from partwise.reconcile.reliability import within_limits

Covariance = Literal["identity", "variance", "shrunk"]

# Below this share of its parts' gross size, a total is too near zero to take proportions of.
_SMALLEST_TOTAL = 0.05
# No series is surer than this, relative to the mean variance, and no covariance is singular.
_LEAST_VARIANCE = 1e-16
_LEAST_SHRINKAGE = 1e-8
_WEIGHTLESS_SHARE = 1e-12
# An ignored forecast's variance, as a multiple of its usual one.
_MOST_NOISE = 1e8


def top_down(headline: Floats, last: Floats, sizes: Floats) -> Floats:
    """Share a headline forecast, (..., 1), among components whose `last` contributions are known.

    Each keeps its proportion, be it negative or zero. Where the parts nearly cancel,
    proportions mean nothing, and the headline's change is shared by positive `sizes`.
    """
    total = last.sum()
    proportional = abs(total) > _SMALLEST_TOTAL * np.abs(last).sum()
    shared: Floats = last + (headline - total) * (
        last / total if proportional else sizes / sizes.sum()
    )
    return shared


def minimum_trace(
    forecasts: Floats,
    constraints: Floats,
    residuals: Floats | None = None,
    *,
    covariance: Covariance = "shrunk",
    reliabilities: Floats | None = None,
) -> Floats:
    """The y with `constraints @ y = 0` that is nearest to `forecasts`, (..., series).

    It is y - W C' (C W C')^-1 C y (Wickramasuriya, Athanasopoulos and Hyndman 2019). W is the
    identity (Hyndman et al. 2011), the mean squares of `residuals`, (periods, series), or their
    covariance shrunk towards its diagonal. W is never formed, so series may far outnumber
    residuals. Rows of residuals with a NaN are passed over.

    A reliability r below 1 divides the part of a forecast's variance that is its own. One above 1
    counts the forecast r - 1 more times, as independent. Scaling whole rows of W instead would
    carry the result past a trusted forecast, since errors are strongly correlated.
    """
    count = constraints.shape[1]
    variances, own, common = _covariance(residuals, covariance, count)
    trust = np.ones(count) if reliabilities is None else reliabilities
    own = own + np.minimum(own * np.maximum(1 / trust - 1, 0), _MOST_NOISE * variances)
    raised = np.flatnonzero(trust > 1 + 1e-9)
    rows = np.vstack([constraints, np.equal.outer(raised, np.arange(count))])
    spread = own[:, None] * rows.T + common.T @ (common @ rows.T)
    slack = np.r_[np.zeros(len(constraints)), variances[raised] / (trust[raised] - 1)]
    system = rows @ spread + np.diag(slack)
    scale = 1 / np.sqrt(system.diagonal())
    inverse = scale * np.linalg.pinv(scale * system * scale[:, None], hermitian=True)
    gain = spread @ (scale[:, None] * inverse[:, : len(constraints)])
    result = forecasts
    # A second pass takes up the rounding of an ill-conditioned first.
    for _ in range(2):
        result = result - result @ constraints.T @ gain.T
    return result


def minimum_trace_by_reliability(
    layout: Layout,
    forecasts: Floats,
    reliabilities: Floats,
    sizes: Floats,
    residuals: Floats | None,
    *,
    covariance: Covariance = "shrunk",
) -> Floats:
    """The components, with reliabilities taken relative to their median.

    `forecasts` and `reliabilities` are (..., places), and `residuals` (periods, places).
    """
    first, typical = 1 + len(layout.groups), sizes.reshape(-1, sizes.shape[-1])[0]
    # A series that stands at two places has one error, and counts once.
    seen = {layout.names[0], *layout.names[first:]}
    groups = [
        place
        for place, name in enumerate(layout.names[:first])
        if name not in seen and layout.names.index(name) == place
    ]
    totals = [*[0] * len(layout.approaches), *groups]
    members = np.vstack([layout.approaches, layout.groups[np.array(groups, dtype=int) - 1]])
    # A component without weight must stay so, even where all errors count alike.
    members = members * (typical > _WEIGHTLESS_SHARE * typical.sum())
    places = np.r_[0, groups, first : len(layout.names)].astype(int)
    constraints = np.hstack([np.eye(first)[totals], -members])[:, places]
    trust = within_limits(reliabilities[..., places])
    trust = trust / np.quantile(trust, 0.5, axis=-1, keepdims=True, method="lower")
    own = None if residuals is None else residuals[:, places]
    stacked = forecasts[..., places].reshape(-1, len(places))
    distinct, which = np.unique(trust.reshape(stacked.shape), axis=0, return_inverse=True)
    for number, relative in enumerate(distinct):
        cases = which == number
        stacked[cases] = minimum_trace(
            stacked[cases], constraints, own, covariance=covariance, reliabilities=relative
        )
    return stacked[:, -len(typical) :].reshape(*forecasts.shape[:-1], -1)


def minimum_trace_table(
    forecasts: pd.DataFrame,
    summing: pd.DataFrame,
    residuals: pd.DataFrame | None = None,
    *,
    covariance: Covariance = "shrunk",
) -> pd.DataFrame:
    """`minimum_trace` on tables with a column for each series, matched by name.

    `summing` has a row for each total, which holds its weights on the components in the columns.
    """
    summing = summing.loc[~summing.index.isin(summing.columns)]
    names = summing.index.append(summing.columns)

    def values(table: pd.DataFrame, kind: str) -> Floats:
        columns = table.columns.get_indexer(names)
        if (columns < 0).any():
            raise DataError(f"There are no {kind} for {listed(names[columns < 0])}. Add them.")
        found: Floats = table.to_numpy(float)[:, columns]
        return found

    weights = summing.to_numpy(float)
    components = minimum_trace(
        values(forecasts, "forecasts"),
        np.hstack([np.eye(len(weights)), -weights]),
        None if residuals is None else values(residuals, "residuals"),
        covariance=covariance,
    )[:, len(weights) :]
    return pd.DataFrame(np.hstack([components @ weights.T, components]), forecasts.index, names)


def shrinkage_intensity(centred: Floats) -> float:
    """How far to shrink the correlations of (periods, series) (Schafer and Strimmer 2005).

    It is the summed variance of the estimated correlations over their summed squares. Both
    sums over all pairs come from a periods x periods product.
    """
    periods, spread = len(centred), centred.std(axis=0)
    standard = ratio(centred, spread * (spread > 1e-12 * spread.max()))
    squares = standard**2
    correlations = (
        ((standard @ standard.T) ** 2).sum() - (squares.sum(axis=0) ** 2).sum()
    ) / periods
    products = (squares.sum(axis=1) ** 2).sum() - (squares**2).sum()
    if correlations <= 0:
        return 1.0
    return float(np.clip((products / correlations - 1) / (periods - 1), _LEAST_SHRINKAGE, 1))


def _covariance(
    residuals: Floats | None, covariance: Covariance, count: int
) -> tuple[Floats, Floats, Floats]:
    """W's diagonal, and W as `diag(own) + common' common`."""
    if covariance == "identity":
        return np.ones(count), np.ones(count), np.zeros((0, count))
    known = None if residuals is None else residuals[~np.isnan(residuals).any(axis=1)]
    if known is None or len(known) < 2:
        raise DataError("MinT needs two periods of residuals. Lengthen the window.")
    if covariance == "shrunk":
        known = known - known.mean(axis=0)
    variances = (known**2).sum(axis=0)
    variances = np.maximum(variances, _LEAST_VARIANCE * variances.mean() or 1.0)
    intensity = 1.0 if covariance == "variance" else shrinkage_intensity(known)
    return variances, intensity * variances, np.sqrt(1 - intensity) * known
