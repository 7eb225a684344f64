"""`damped`: growth is a long-run mean, plus a trend that fades, plus noise.

    g(t) = m + s(t) + e(t),    s(t) = phi s(t - 1) + u(t)

Ten years of data say little about how long the trend lasts or how much of the variance it has.
So nothing is picked: the forecasts of a grid of both are averaged by their marginal likelihood,
with the mean and the overall variance integrated out.
"""

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.memo import memoise
from partwise.models.factor import standardised
from partwise.models.moving_average import by_usable_rows
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample

HALF_LIFE_YEARS = np.array([0.125, 0.25, 0.5, 1, 2, 4, 8])
TREND_SHARES = np.array([0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95])
_FEWEST_ROWS = 3


class DampedTrend(FittedModel):
    label = "Trend that fades"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth, standard = sample.growth, standardised(sample.growth)
        phis = 0.5 ** (1 / (HALF_LIFE_YEARS * sample.periods_per_year))
        fading = phis ** np.arange(1, horizon + 1)[:, None]
        paths = np.empty((len(ends), horizon, growth.shape[1]))
        for rows, series in by_usable_rows(sample.usable, _FEWEST_ROWS):
            values, times = standard[np.ix_(rows, series)], tuple(rows - rows[0])
            weights, means = _posterior(values, times, phis)
            filters = _filters(tuple(ends - rows[0]), times, tuple(phis))
            trends = np.einsum("pqs,epqs->eps", weights, _trends(filters, values, means))
            paths[..., series] = (weights * means).sum(axis=(0, 1)) + fading @ trends
        forecasts: Floats = growth.mean(axis=0) + growth.std(axis=0) * paths
        return forecasts


def _posterior(values: Floats, rows: tuple[int, ...], phis: Floats) -> tuple[Floats, Floats]:
    """Each candidate's probability and long-run mean, (half-lives, shares, series)."""
    roots, vectors = _trend_spectrum(rows, tuple(phis))
    precisions = 1 / (TREND_SHARES[:, None] * (roots[:, None] - 1) + 1)
    waves, ones = vectors.swapaxes(1, 2) @ values, vectors.sum(axis=1)[..., None]
    information, cross = precisions @ ones**2, precisions @ (ones * waves)
    squares = np.maximum(precisions @ waves**2 - cross**2 / information, 1e-12)
    evidence = np.log(precisions).sum(axis=2, keepdims=True) - np.log(information)
    evidence = (evidence - (len(rows) - 1) * np.log(squares)) / 2
    weights = np.exp(evidence - evidence.max(axis=(0, 1)))
    return weights / weights.sum(axis=(0, 1)), cross / information


def _trends(filters: Floats, values: Floats, means: Floats) -> Floats:
    """Each candidate's trend at each end, (ends, half-lives, shares, series)."""
    filtered = (filters.reshape(-1, len(values)) @ values).reshape(len(filters), *means.shape)
    trends: Floats = filtered - (filters @ np.ones(len(values)))[..., None] * means
    return trends


@memoise(megabytes=32)
def _trend_spectrum(rows: tuple[int, ...], phis: tuple[float, ...]) -> tuple[Floats, Floats]:
    apart = np.abs(np.subtract.outer(rows, rows))
    roots, vectors = np.linalg.eigh(np.array(phis)[:, None, None] ** apart)
    return roots, vectors


@memoise(megabytes=32)
def _filters(ends: tuple[int, ...], rows: tuple[int, ...], phis: tuple[float, ...]) -> Floats:
    """The Kalman filter's weights on `rows` at each end, (ends, half-lives, shares, rows)."""
    phi, noise = np.array(phis)[:, None], 1 - TREND_SHARES
    variance = np.tile(TREND_SHARES, (len(phis), 1))
    weights = np.zeros((*variance.shape, len(rows)))
    after, column_of = dict.fromkeys(ends, weights), {row: at for at, row in enumerate(rows)}
    for row in range(max(ends)):
        gain = variance / (variance + noise) * (row in column_of)
        weights = weights * (phi * (1 - gain))[..., None]
        weights[..., column_of.get(row, 0)] += gain
        variance = phi**2 * variance * (1 - gain) + (1 - phi**2) * TREND_SHARES
        if row + 1 in after:
            after[row + 1] = weights
    return np.stack([after[end] for end in ends])
