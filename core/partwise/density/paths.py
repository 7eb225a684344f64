"""Simulated paths of a VAR. Arrays lead with an axis of slots, each with a model of its own."""

import math
from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.memo import memoise

_ROOT_STEPS = 8
# More random numbers than this are drawn anew each time, since every worker would hold a copy.
_MOST_KEPT = 1_000_000


@dataclass(frozen=True, eq=False)
class Dynamics:
    """Next period's values are `intercept + sum of own * lags + lags @ basis @ loadings`.

    `own` is (lags, series) and `intercept` (slots, 1, series). `basis` is (lags x series, rank),
    or None where `loadings`, (slots, rank, series), are the coefficients themselves.
    `damping`, (slots, 1, lags x series), first multiplies the lags.
    """

    own: Floats
    basis: Floats | None
    loadings: Floats
    intercept: Floats
    damping: Floats | None = None

    def response(self, lags: Floats) -> Floats:
        """(slots, paths, lags x series) -> (slots, paths, series), without the intercept."""
        if self.basis is None:
            return lags @ self.loadings
        if self.damping is not None:
            lags = lags * self.damping
        by_lag = lags.reshape(*lags.shape[:2], *self.own.shape)
        factors = (lags.reshape(-1, lags.shape[-1]) @ self.basis).reshape(*lags.shape[:2], -1)
        response: Floats = factors @ self.loadings + np.einsum("sdrm,rm->sdm", by_lag, self.own)
        return response

    def pulled_back(self, weights: Floats) -> Floats:
        """The gradient of `weights @ response` in the lags, (slots, paths, lags x series)."""
        gradient = weights @ self.loadings.swapaxes(1, 2)
        if self.basis is None:
            return gradient
        own = (weights[..., None, :] * self.own).reshape(*weights.shape[:2], -1)
        return (gradient @ self.basis.T + own) * (1.0 if self.damping is None else self.damping)


def dynamics(own: Floats, basis: Floats, loadings: Floats, intercept: Floats) -> Dynamics:
    """Multiplied out where that makes a step cheaper."""
    regressors, rank = basis.shape
    series = own.shape[1]
    if regressors * series > rank * (regressors + series):
        return Dynamics(own, basis, loadings, intercept)
    diagonal = (own[:, :, None] * np.eye(series)).reshape(regressors, series)
    return Dynamics(own, None, basis @ loadings + diagonal, intercept)


def with_roots_within(model: Dynamics, largest: float) -> Dynamics:
    """Shrink all roots of a slot alike until its largest, by power iteration, is `largest`."""
    order, series = model.own.shape
    lags: Floats = np.ones((len(model.intercept), 1, model.own.size))
    sizes = []
    for _ in range(3 * _ROOT_STEPS):
        lags = pushed(lags, model.response(lags))
        sizes.append((lags**2).sum(axis=-1, keepdims=True))
    _, earlier, later = np.reshape(sizes, (3, _ROOT_STEPS, -1, 1, 1)).sum(axis=1)
    roots = ratio(later, earlier) ** (0.5 / _ROOT_STEPS)
    if roots.max() <= largest:
        return model
    damping = (largest / np.maximum(roots, largest)) ** np.repeat(np.arange(1, order + 1), series)
    if model.basis is None:
        return replace(model, loadings=model.loadings * damping.swapaxes(1, 2))
    return replace(model, damping=damping)


def expected_path(model: Dynamics, start: Floats, horizon: int, reach: float) -> Floats:
    """The path without shocks from the regressors `start`: (horizon, slots, 1, series)."""
    lags = np.tile(start, (len(model.intercept), 1, 1))
    path = []
    for _ in range(horizon):
        path.append(model.intercept + model.response(lags))
        lags = pushed(lags, np.clip(path[-1], -reach, reach))
    return np.stack(path)


def propagate(model: Dynamics, shocks: Floats, reach: float) -> None:
    """Turn shocks, (horizon, slots, paths, series), into deviations from the expected path.

    A deviation feeds back up to `reach` at most, so no path can explode.
    """
    lags = np.zeros((*shocks.shape[1:3], model.own.size))
    for step in range(1, len(shocks)):
        lags = pushed(lags, np.clip(shocks[step - 1], -reach, reach))
        shocks[step] += model.response(lags)


def pushed(lags: Floats, newest: Floats) -> Floats:
    return np.concatenate([newest, lags[..., : lags.shape[-1] - newest.shape[-1]]], axis=-1)


def correlated_normals(
    seed: tuple[int, ...], rows: Floats, variances: Floats, horizon: int, paths: int
) -> Floats:
    """(horizon, slots, paths, series), with covariance `rows' rows + diag(variances)`.

    `rows` is (slots, rank, series). The first steps do not depend on the horizon.
    """
    slots, rank, series = rows.shape
    if series <= 2 * rank:
        covariance = rows.transpose(0, 2, 1) @ rows + variances[:, None] * np.eye(series)
        root = np.linalg.cholesky(covariance).transpose(0, 2, 1)
        shape = (horizon, slots, paths, series)
        normals = _kept_normals if math.prod(shape) <= _MOST_KEPT else _normals
        shocks: Floats = normals(seed, shape) @ root
        return shocks
    random = np.random.default_rng(seed)
    shocks = np.empty((horizon, slots, paths, series))
    for step in shocks:
        step[:] = random.standard_normal(step.shape) * np.sqrt(variances[:, None])
        step += random.standard_normal((slots, paths, rank)) @ rows
    return shocks


def _normals(seed: tuple[int, ...], shape: tuple[int, ...]) -> Floats:
    return np.random.default_rng(seed).standard_normal(shape)


# Every origin of a backtest asks for the same ones.
_kept_normals = memoise(_normals)


def mirrored(centre: Floats, deviations: Floats, scale: Floats) -> Floats:
    """Each scaled deviation and its opposite, which halves the work: (horizon, draws, series).

    In memory a series' draws lie together, which is how everything later reads them.
    """
    horizon, *paths, series = deviations.shape
    both = np.empty((horizon, series, 2, *paths))
    for step, middle, away in zip(both, centre, deviations, strict=True):
        middle, away = middle.transpose(2, 0, 1), (away * scale).transpose(2, 0, 1).copy()
        np.add(middle, away, out=step[:, 0])
        np.subtract(middle, away, out=step[:, 1])
    return both.reshape(horizon, series, -1).swapaxes(1, 2)
