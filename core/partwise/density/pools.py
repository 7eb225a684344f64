"""Linear and logarithmic pools of density forecasts, and their weights (Cobb 2018, 4.3)."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from partwise.arrays import Floats
from partwise.density.forecast import OneStepForecasts
from partwise.density.scores import LEAST_SCALE, bandwidth, kernel, t_log_density
from partwise.density.settings import Weighting, WeightWindow

_GRID = 512
_CRPS_GRID = 200


def linear_pool(draws: Floats, weights: Floats) -> Floats:
    """The mixture of (members, horizon, draws), as that many evenly spaced quantiles."""
    members, horizon, count = draws.shape
    together = draws.transpose(1, 0, 2).reshape(horizon, -1)
    if np.ptp(weights) == 0:
        # The product is several times quicker than a mean over so short an axis.
        slices = np.sort(together, axis=1).reshape(-1, members)
        pooled: Floats = (slices @ np.full(members, 1 / members)).reshape(horizon, count)
        return pooled
    pooled = np.empty((horizon, count))
    for step, values in enumerate(together):
        # Each quantile is the mean of its slice of probability, which keeps the mixture's mean.
        order = np.argsort(values)
        mass = np.repeat(weights, count)[order]
        below, total = (np.append(0, np.cumsum(part)) for part in (mass, mass * values[order]))
        pooled[step] = np.diff(np.interp(np.arange(count + 1), below, total))
    return pooled


def logarithmic_pool(draws: Floats, weights: Floats) -> Floats:
    """The weighted geometric mean of the members' densities, renormalised on a grid."""
    _, horizon, count = draws.shape
    levels = (np.arange(count) + 0.5) / count
    pooled = linear_pool(draws, weights)
    for step in range(horizon):
        low, high = np.quantile(pooled[step], [0.002, 0.998])
        if high - low <= LEAST_SCALE * _GRID:
            continue
        edges = np.linspace(low - (high - low) / 2, high + (high - low) / 2, _GRID + 1)
        logs = weights @ np.log([_on_grid(member, edges) for member in draws[:, step]])
        below = np.append(0, np.cumsum(np.exp(logs - logs.max())))
        pooled[step] = np.interp(levels, below / below[-1], edges)
    return pooled


def _on_grid(draws: Floats, edges: Floats) -> Floats:
    spacing = edges[1] - edges[0]
    counts, _ = np.histogram(np.clip(draws, edges[0], edges[-1]), edges)
    width = np.maximum(bandwidth(draws), spacing / 4)
    return np.convolve(counts, kernel(spacing * np.arange(1.0 - _GRID, _GRID), width), mode="valid")


def pool_weights(
    records: Sequence[OneStepForecasts],
    weighting: Weighting,
    window: WeightWindow,
    periods_per_year: int,
) -> Floats:
    """Equal, or in proportion to 1 / MSE, exp(mean log score) or 1 / CRPS of one-step forecasts."""
    if weighting == "equal":
        return np.full(len(records), 1 / len(records))
    periods = min(record.errors.shape[1] for record in records)
    # The first forecasts rest on little but the prior.
    spans = {"last": 1, "two-years": 2 * periods_per_year, "all": periods - periods // 4}
    recent = slice(-min(spans[window], periods), None)
    logs = np.array([_log_merit(_during(record, recent), weighting) for record in records])
    odds = np.exp(logs - logs.max())
    weights: Floats = odds / odds.sum()
    return weights


def record_log_scores(record: OneStepForecasts) -> Floats:
    logs = t_log_density(record.errors, record.scales, record.freedom)
    scores: Floats = special.logsumexp(logs, b=record.weights, axis=0)
    return scores


def record_crps(record: OneStepForecasts) -> Floats:
    """The integral of (F(x) - 1{x >= outcome})^2, on points that thin out away from the outcome."""
    scales = np.maximum(record.scales, LEAST_SCALE)
    reach = (record.weights * (np.abs(record.errors) + scales)).sum(axis=0)
    angles = (np.arange(_CRPS_GRID) + 0.5) / _CRPS_GRID * np.pi - np.pi / 2
    points = np.tan(angles)[:, None, None] * reach
    below = special.stdtr(record.freedom, (points + record.errors) / scales)
    misses = (record.weights * below).sum(axis=1) - (angles > 0)[:, None]
    scores: Floats = (np.pi / _CRPS_GRID / np.cos(angles) ** 2) @ misses**2 * reach
    return scores


def _during(record: OneStepForecasts, span: slice) -> OneStepForecasts:
    parts = (record.errors, record.scales, record.freedom, record.weights)
    return OneStepForecasts(*(part[:, span] for part in parts))


def _log_merit(record: OneStepForecasts, weighting: Weighting) -> float:
    if weighting == "log-score":
        return float(record_log_scores(record).mean())
    if weighting == "crps":
        return float(-np.log(record_crps(record).mean()))
    errors = (record.weights * record.errors).sum(axis=0)
    return float(-np.log(max((errors**2).mean(), LEAST_SCALE**2)))
