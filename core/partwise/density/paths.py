"""The dynamics of VARs. Arrays lead with an axis of slots, each with a model of its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from partwise.arrays import Floats, Ints, ratio

_ROOT_STEPS = 8


@dataclass(frozen=True, eq=False)
class Past:
    """Regressors that are lags of the same `values`, (periods, series): each lag takes its `rows`
    of them, (lags, rank), times its weight.
    """

    values: Floats
    rows: Ints
    weights: Floats

    @cached_property
    def basis(self) -> Floats:
        """(lags x series, rank)."""
        by_lag = self.weights[:, None, None] * self.values[self.rows].swapaxes(1, 2)
        return by_lag.reshape(-1, self.rows.shape[1])


@dataclass(frozen=True, eq=False)
class Dynamics:
    """Next period's values are `intercept + sum of own * lags + lags @ basis @ loadings`.

    `own` is (lags, series) and `intercept` (slots, 1, series). The basis is that of `past`,
    which is None where `loadings`, (slots, rank, series), are the coefficients themselves.
    `damping`, (slots, 1, lags x series), first multiplies the lags.
    """

    own: Floats
    past: Past | None
    loadings: Floats
    intercept: Floats
    damping: Floats | None = None

    def response(self, lags: Floats) -> Floats:
        """(slots, paths, lags x series) -> (slots, paths, series), without the intercept."""
        if self.past is None:
            return lags @ self.loadings
        if self.damping is not None:
            lags = lags * self.damping
        by_lag = lags.reshape(*lags.shape[:2], *self.own.shape)
        factors = (lags.reshape(-1, lags.shape[-1]) @ self.past.basis).reshape(*lags.shape[:2], -1)
        response: Floats = factors @ self.loadings + np.einsum("sdrm,rm->sdm", by_lag, self.own)
        return response

    def pulled_back(self, weights: Floats) -> Floats:
        """The gradient of `weights @ response` in the lags, (slots, paths, lags x series)."""
        gradient = weights @ self.loadings.swapaxes(1, 2)
        if self.past is None:
            return gradient
        own = (weights[..., None, :] * self.own).reshape(*weights.shape[:2], -1)
        return (gradient @ self.past.basis.T + own) * (
            1.0 if self.damping is None else self.damping
        )


def dynamics(own: Floats, past: Past, loadings: Floats, intercept: Floats) -> Dynamics:
    """Multiplied out where that makes a step cheaper."""
    regressors, rank = past.basis.shape
    series = own.shape[1]
    if regressors * series > rank * (regressors + series):
        return Dynamics(own, past, loadings, intercept)
    diagonal = (own[:, :, None] * np.eye(series)).reshape(regressors, series)
    return Dynamics(own, None, past.basis @ loadings + diagonal, intercept)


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
    if model.past is None:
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


def pushed(lags: Floats, newest: Floats) -> Floats:
    return np.concatenate([newest, lags[..., : lags.shape[-1] - newest.shape[-1]]], axis=-1)
