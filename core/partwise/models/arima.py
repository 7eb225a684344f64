"""`arima`: the orders and the differencing of each growth rate are chosen by BIC.

Candidates have up to three autoregressive terms and one moving-average term, on the growth rate
with an intercept or on its change without one. All take the likelihood of the same periods given
the same first four, so their BICs compare across differencing too. Given theta the rest is
generalised least squares, which is why all series and candidates are fitted at once.
"""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints, throughout
from partwise.models.autoregression import (
    ArFit,
    affordable_order,
    iterate_from,
    rows_before,
    without_explosive_roots,
)
from partwise.models.moving_average import (
    by_usable_rows,
    expected_next,
    sine_transform,
    wave_variances,
)
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample
from partwise.models.search import best_on_grid

LARGEST_ORDER = 3
# Short of -1 and 1, where a moving-average root would cancel an autoregressive one.
_THETAS = np.linspace(-0.96, 0.96, 49)
_NO_THETA = len(_THETAS) // 2


@dataclass(frozen=True, eq=False)
class ArmaFit:
    """The best candidate of each series. All but `ar` are (series,)."""

    ar: ArFit
    theta: Floats
    order: Ints
    bic: Floats


class Arima(FittedModel):
    label = "ARIMA, best order"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth = sample.growth
        changes = np.diff(growth, axis=0, prepend=growth[:1])
        order = affordable_order(LARGEST_ORDER, len(growth) - 4)
        level, change = (
            fit_arma(values, sample.usable, order, intercept=values is growth)
            for values in (growth, changes)
        )
        in_changes = _forecast(change, changes, horizon, ends, sample.robust).cumsum(axis=1)
        return np.where(
            change.bic < level.bic,
            growth[ends - 1, None] + in_changes,
            _forecast(level, growth, horizon, ends, sample.robust),
        )


def fit_arma(values: Floats, usable: Flags, largest: int, *, intercept: bool = True) -> ArmaFit:
    """For each column of (periods, series), on the rows after the first `largest` + 1."""
    count, first = values.shape[1], largest + 1
    counted = throughout(usable, first + 1)
    size = np.abs(values).max(axis=0)
    size = np.where(size > 0, size, 1.0)
    coefficients, orders = np.zeros((count, first)), np.zeros(count, dtype=int)
    theta, bic, squares, counts = np.zeros((4, count))
    for rows, series in by_usable_rows(counted, 2 * (first + 1)):
        window = rows_before(values[:, series] / size[series], rows + first + 1, first)[:, ::-1]
        constant = np.full(window[:, :1].shape, float(intercept))
        table = np.concatenate([constant, window[:, 1:], window[:, :1]], axis=1)
        waves = sine_transform(table).swapaxes(1, 2)
        products = waves[..., :, None] * waves[..., None, :]
        theta[series], orders[series], bic[series] = _choose(products, intercept)
        weights = 1 / wave_variances(theta[series], len(rows))
        moments = np.einsum("st,tsij->sij", weights, products)
        coefficients[series], squares[series] = _solve(moments, orders[series])
        counts[series] = len(rows)
    ar = ArFit(coefficients[:, 0] * size, coefficients[:, 1:], squares * size**2, counts)
    return ArmaFit(ar, theta, orders, bic + 2 * counts * np.log(size))


def _choose(products: Floats, intercept: bool) -> tuple[Floats, Ints, Floats]:
    """Theta, the autoregressive order and the BIC, from (rows, series, columns, columns)."""
    rows, count, columns, _ = products.shape
    variances = wave_variances(_THETAS, rows)
    root = np.linalg.cholesky(_ridged(np.tensordot(1 / variances, products, axes=1)))
    # The last row of a Cholesky factor holds what each further regressor explains.
    squares = np.cumsum(root[..., -1, :0:-1] ** 2, axis=-1)[..., ::-1]
    losses = rows * np.log(squares) + np.log(variances).sum(axis=1)[:, None, None]
    penalty = np.log(rows) * (np.arange(columns - 1) + intercept)
    bics = np.hstack([losses[_NO_THETA] + penalty, losses.min(axis=0) + penalty + np.log(rows)])
    moving, order = np.divmod(bics.argmin(axis=1), columns - 1)
    theta = best_on_grid(_THETAS, losses[:, np.arange(count), order])
    return theta * moving, order, bics.min(axis=1)


def _solve(moments: Floats, orders: Ints) -> tuple[Floats, Floats]:
    used = np.arange(moments.shape[1] - 1) <= orders[:, None]
    cross = moments[:, :-1, -1] * used
    gram = _ridged(moments[:, :-1, :-1] * used[:, None] * used[..., None])
    coefficients = np.linalg.solve(gram, cross[..., None])[..., 0]
    return coefficients, np.maximum(moments[:, -1, -1] - (coefficients * cross).sum(axis=1), 0)


def _ridged(moments: Floats) -> Floats:
    """Positive definite even for a constant series. The data are scaled to at most 1."""
    ridge = 1e-11 * (1 + np.trace(moments, axis1=-2, axis2=-1))
    ridged: Floats = moments + ridge[..., None, None] * np.eye(moments.shape[-1])
    return ridged


def _forecast(fit: ArmaFit, values: Floats, horizon: int, ends: Ints, robust: bool) -> Floats:
    ar = without_explosive_roots(fit.ar, values) if robust else fit.ar
    first = ar.slopes.shape[1] + 1
    errors = values[first:] - iterate_from(ar, values, 1, np.arange(first, len(values)))[:, 0]
    expected = expected_next(errors, fit.theta)[np.maximum(ends - first, 0)]
    return iterate_from(ar, values, horizon, ends, first_step=expected)
