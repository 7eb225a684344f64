"""Random paths of VARs. Each step is (series, paths), which stays within the processor's cache.

Paths come in slots of equal size, and neighbours that share a model are worked on together.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.density.paths import Dynamics
from partwise.memo import memoise

# More random numbers than this are drawn anew each time, since every worker would hold a copy.
_MOST_KEPT = 2_500_000
# Writes the response to the lags, (lags, series, paths), which come oldest first.
_Response = Callable[[Floats, Floats], None]


def spans(slots: Ints, paths: int) -> list[slice]:
    """The paths of each model, from the model of each slot, in order."""
    ends = paths * np.cumsum(np.bincount(slots))
    return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def correlated_normals(
    seed: tuple[int, ...], rows: Floats, variances: Floats, over_time: Floats, columns: list[slice]
) -> Floats:
    """(horizon, series, paths). The first steps do not depend on the horizon.

    Each model's paths, its `columns`, have the covariance `rows' rows + diag(variances)` across
    series and `over_time` across steps. `rows` is (models, rank, series).
    """
    (_, rank, series), horizon, paths = rows.shape, over_time.shape[-1], columns[-1].stop
    is_factored = series > 2 * rank
    widths = (series, rank) if is_factored else (series,)
    draw = _kept_normals if horizon * paths * sum(widths) <= _MOST_KEPT else _normals
    normals = draw(seed, horizon, paths, widths)
    shocks = np.empty((horizon, series, paths))
    models = zip(columns, rows, variances, np.linalg.cholesky(over_time), strict=True)
    for own, factors, variance, root in models:
        across = normals[:, own].reshape(len(normals), -1)
        if is_factored:
            across = factors.T @ across[series:] + np.sqrt(variance)[:, None] * across[:series]
        else:
            across = np.linalg.cholesky(factors.T @ factors + np.diag(variance)) @ across
        shocks[..., own] = (root @ across.reshape(-1, horizon).T).reshape(horizon, series, -1)
    return shocks


def propagated(
    model: Dynamics, shocks: Floats, widths: Floats, columns: list[slice], reach: float
) -> Iterator[Floats]:
    """Deviations from the expected path, each in the place of the last. The shocks are used up.

    A deviation feeds back up to `reach` at most, so no path can explode.
    """
    respond = (_multiplied_out if model.past is None else _through_the_past)(model, columns)
    now = np.zeros(shocks.shape[1:])
    for step, shock in enumerate(shocks):
        if step:
            respond(shocks[max(0, step - len(model.own)) : step], now)
        shock *= widths
        now += shock
        now.clip(-reach, reach, out=shock)
        yield now


def mirrored(centres: Floats, deviations: Iterable[Floats], scale: Floats) -> Iterator[Floats]:
    """Each scaled deviation and its opposite, which halves the work: (draws, series).

    `centres` is (horizon, series, slots).
    """
    series, slots = centres.shape[1:]
    both = None
    for centre, away in zip(centres, deviations, strict=True):
        both = np.empty((series, 2, away.shape[1])) if both is None else both
        away *= scale[:, None]
        middle = centre.repeat(away.shape[1] // slots, 1)
        np.add(middle, away, out=both[:, 0])
        np.subtract(middle, away, out=both[:, 1])
        yield both.reshape(series, -1).T


def _multiplied_out(model: Dynamics, columns: list[slice]) -> _Response:
    order, series = model.own.shape
    by_lag = model.loadings.reshape(-1, order, series, series)[:, ::-1]
    slopes = by_lag.reshape(-1, order * series, series).swapaxes(1, 2).copy()

    def respond(lags: Floats, out: Floats) -> None:
        stacked = lags.reshape(-1, lags.shape[-1])
        for own, slope in zip(columns, slopes, strict=True):
            np.matmul(slope[:, -len(stacked) :], stacked[:, own], out=out[:, own])

    return respond


def _through_the_past(model: Dynamics, columns: list[slice]) -> _Response:
    """Every lag's basis holds the same past values, so a step is multiplied by them only once."""
    past, (order, series) = model.past, model.own.shape
    assert past is not None
    damping: Floats = np.ones((len(columns), order))
    if model.damping is not None:
        damping = model.damping[:, 0, ::series]
    weights = (past.weights * damping).T.repeat([own.stop - own.start for own in columns], axis=1)
    products: deque[Floats] = deque(maxlen=order)

    def respond(lags: Floats, out: Floats) -> None:
        products.appendleft(past.values @ lags[-1])
        factors = products[0][past.rows[0]] * weights[0]
        for lag in range(1, len(products)):
            factors += products[lag][past.rows[lag]] * weights[lag]
        for own, loadings, damped in zip(columns, model.loadings, damping, strict=True):
            np.matmul(loadings.T, factors[:, own], out=out[:, own])
            slopes = (model.own * damped[:, None])[len(lags) - 1 :: -1].T
            out[:, own] += (slopes[:, None] @ lags[..., own].swapaxes(0, 1))[:, 0]

    return respond


def _normals(seed: tuple[int, ...], horizon: int, paths: int, widths: tuple[int, ...]) -> Floats:
    """(sum of widths, paths, horizon)."""
    random, normals = np.random.default_rng(seed), np.empty((sum(widths), paths, horizon))
    for step in range(horizon):
        normals[..., step] = np.hstack([random.standard_normal((paths, n)) for n in widths]).T
    return normals


# Every origin of a backtest asks for the same ones.
_kept_normals = memoise(_normals)
