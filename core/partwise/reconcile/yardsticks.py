"""The usual ways to make forecasts add up: top-down, least squares and MinT."""

from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.errors import DataError, listed

Covariance = Literal["identity", "variance", "shrunk"]

# Below this share of its parts' gross size, a total is too near zero to take proportions of.
_SMALLEST_TOTAL = 0.05
# No series is surer than this, relative to the mean variance, and no covariance is singular.
_LEAST_VARIANCE = 1e-16
_LEAST_SHRINKAGE = 1e-8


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
) -> Floats:
    """The y with `constraints @ y = 0` that is nearest to `forecasts`, (..., series).

    It is y - W C' (C W C')^-1 C y (Wickramasuriya, Athanasopoulos and Hyndman 2019). W is the
    identity (Hyndman et al. 2011), the mean squares of `residuals`, (periods, series), or their
    covariance shrunk towards its diagonal. W is never formed, so series may far outnumber
    residuals. Rows of residuals with a NaN are passed over.
    """
    spread = constraints.T
    if covariance != "identity":
        known = None if residuals is None else residuals[~np.isnan(residuals).any(axis=1)]
        if known is None or len(known) < 2:
            raise DataError("MinT needs two periods of residuals. Lengthen the window.")
        spread = _covariance_times(known, spread, covariance)
    system = constraints @ spread
    scale = 1 / np.sqrt(system.diagonal())
    inverse = scale * np.linalg.pinv(scale * system * scale[:, None], hermitian=True)
    gain = spread @ (scale[:, None] * inverse)
    result = forecasts
    # A second pass takes up the rounding of an ill-conditioned first.
    for _ in range(2):
        result = result - result @ constraints.T @ gain.T
    return result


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


def _covariance_times(residuals: Floats, matrix: Floats, covariance: Covariance) -> Floats:
    if covariance == "shrunk":
        residuals = residuals - residuals.mean(axis=0)
    variances = (residuals**2).sum(axis=0)
    variances = np.maximum(variances, _LEAST_VARIANCE * variances.mean() or 1.0)
    diagonal: Floats = variances[:, None] * matrix
    if covariance == "variance":
        return diagonal
    intensity = shrinkage_intensity(residuals)
    return intensity * diagonal + (1 - intensity) * residuals.T @ (residuals @ matrix)
