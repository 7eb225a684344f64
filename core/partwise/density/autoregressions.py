"""Least-squares autoregressions with their Student t predictive densities."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.density.forecast import Density, Request, single_record
from partwise.density.observed import Block, Observed, lagged
from partwise.memo import memoise_briefly
from partwise.models.autoregression import affordable_order

ORDER = 2
_RIDGE = 1e-10
# With fewer degrees of freedom a Student t has no variance.
_LEAST_FREEDOM = 3.0


@dataclass(frozen=True, eq=False)
class Fits:
    """One fit before each row and one after the last, for every series.

    `coefficients` is (rows + 1, series, 1 + order), `inverses` holds each (X'X)^-1 and
    `variances` is (rows + 1, series). `regressors` are those of the row that a fit forecasts.
    """

    rows: Flags
    regressors: Floats
    coefficients: Floats
    inverses: Floats
    variances: Floats
    freedom: Floats

    @property
    def centres(self) -> Floats:
        centres: Floats = (self.regressors * self.coefficients).sum(axis=-1)
        return centres

    @property
    def scales(self) -> Floats:
        leverage = np.einsum("tsi,tsij,tsj->ts", self.regressors, self.inverses, self.regressors)
        scales: Floats = np.sqrt(self.variances * (1 + leverage))
        return scales


def recursive_fits(values: Floats, counted: Flags, order: int, window: int | None = None) -> Fits:
    """Regress each column of (periods, series) on the latest `window` rows whose lags count."""
    order = affordable_order(order, int(counted.sum()))
    rows = np.convolve(counted, np.ones(order + 1))[: len(counted)] == order + 1
    if rows.sum() < order + 2:
        rows = counted
    lags = lagged(values, max(order, 1)).reshape(len(values) + 1, -1, values.shape[1])[:, :order]
    regressors = np.concatenate([np.ones((len(lags), 1, values.shape[1])), lags], axis=1)
    regressors = regressors.transpose(0, 2, 1)[np.append(rows, True)]
    table = np.concatenate([regressors[:-1], values[rows, :, None]], axis=-1)
    moments = np.cumsum(table[..., None] * table[..., None, :], axis=0)
    moments = np.concatenate([np.zeros((1, *moments.shape[1:])), moments])
    if window is not None:
        moments[window:] = moments[window:] - moments[:-window]
    inverses = np.linalg.inv(moments[..., :-1, :-1] + _RIDGE * np.eye(order + 1))
    coefficients = (inverses @ moments[..., :-1, -1:])[..., 0]
    squares = moments[..., -1, -1] - (coefficients * moments[..., -1, :-1]).sum(axis=-1)
    spare = moments[:, 0, 0, 0] - order - 1
    variances = np.maximum(squares, 0) / np.maximum(spare, 1)[:, None]
    return Fits(
        rows, regressors, coefficients, inverses, variances, np.maximum(spare, _LEAST_FREEDOM)
    )


def simulate_fits(fits: Fits, reach: float, request: Request) -> Floats:
    """Paths from the last fit, each with a variance and coefficients drawn for it.

    The series are independent of each other: (horizon, draws, series).
    """
    freedom, (series, size) = float(fits.freedom[-1]), fits.coefficients[-1].shape
    chi_squares, normals, shocks = (_kept_numbers if series == 1 else _random_numbers)(
        request.seed, freedom, request.horizon, request.draws, series, size
    )
    deviations = np.sqrt(fits.variances[-1] * freedom / chi_squares)
    values, vectors = np.linalg.eigh(fits.inverses[-1])
    root = (vectors * np.sqrt(np.abs(values))[:, None]) @ vectors.transpose(0, 2, 1)
    errors = (root @ normals).transpose(1, 2, 0)
    intercept, *slopes = fits.coefficients[-1].T[:, None] + deviations * errors
    lags = list(fits.regressors[-1].T[1:])
    drawn: Floats = shocks * deviations
    for step in drawn:
        step += intercept
        for slope, lag in zip(slopes, lags, strict=False):
            step += slope * lag
        lags = [step.clip(-reach, reach), *lags[: len(slopes)]]
    return drawn


def _random_numbers(
    seed: tuple[int, ...], freedom: float, horizon: int, draws: int, series: int, size: int
) -> tuple[Floats, Floats, Floats]:
    """For the variances, the coefficients and the shocks."""
    random = np.random.default_rng(seed)
    return (
        random.chisquare(freedom, (draws, series)),
        random.standard_normal((series, size, draws)),
        random.standard_normal((horizon, draws, series)),
    )


# Most origins of a backtest ask for the same ones.
_kept_numbers = memoise_briefly(_random_numbers)


def ar_density(observed: Observed, block: Block, request: Request, order: int = ORDER) -> Density:
    """Of the headline alone, or of each component on its own."""
    fits = recursive_fits(block.tamed, observed.counted, order)
    growth = block.mean + block.scale * simulate_fits(fits, block.reach, request)
    shares = block.shares[fits.rows]
    errors = (shares * (block.values[fits.rows] - fits.centres[:-1])).sum(axis=1)
    scales = np.linalg.norm(shares * fits.scales[:-1], axis=1)
    errors += block.left_over[fits.rows]
    # The first fits have too few rows to have a variance.
    judged = slice(min(len(errors) - 1, order + 1 + int(_LEAST_FREEDOM)), len(errors))
    return Density(growth, single_record(errors[judged], scales[judged], fits.freedom[judged]))
