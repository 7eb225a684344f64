"""From simulated growth to simulated levels."""

from collections.abc import Iterable, Iterator

import numpy as np

from partwise.arrays import Flags, Floats, Ints, medians
from partwise.breakdown.hierarchy import HEADLINE
from partwise.models.sample import Sample

# In logs: far beyond any forecast, and far short of overflow.
_FURTHEST = 100.0


def component_levels(
    sample: Sample, series: Ints, growth: Iterable[Floats], horizon: int
) -> Iterator[Floats]:
    """Each step's growth, (draws, series), as levels with seasons, (series, draws), in the place of
    the step before.
    """
    additive, last = sample.additive[series], sample.last_levels[series]
    seasons = np.cumsum(sample.known_growth(horizon)[:, series], axis=0)
    distance, middle = None, np.zeros(len(series))
    for step, season in zip(growth, seasons, strict=True):
        if distance is None:
            distance, levels = np.zeros((2, *step.T.shape))
        distance += step.T
        shift = row_means(distance) if len(series) > 1 else medians(distance.T)
        distance -= shift[:, None]
        middle += shift
        yield _levels(last, middle + season, distance, additive, out=levels)


def headline_levels(sample: Sample, growth: Floats) -> Floats:
    """The headline's own growth as levels with seasons, both (horizon, draws)."""
    changes, steps = np.cumsum(growth, axis=0), len(growth)
    # An untamed autoregression explodes in some draws, and would take the mean along.
    middle, seasons = medians(changes.T), np.cumsum(sample.known_growth(steps)[:, HEADLINE])
    last, additive = (
        each[HEADLINE].repeat(steps) for each in (sample.last_levels, sample.additive)
    )
    return _levels(last, middle + seasons, changes - middle[:, None], additive, out=changes)


def row_means(values: Floats) -> Floats:
    """As a product, which is several times quicker than `mean`."""
    means: Floats = values @ np.ones(values.shape[1]) / values.shape[1]
    return means


def _levels(last: Floats, middle: Floats, distance: Floats, additive: Flags, out: Floats) -> Floats:
    """After a change of `middle`, and each draw's `distance` from that, (rows, draws).

    The exponential of a Student t has no mean, and a few draws of one volatile price would swamp
    the total. So a log distance d from the middle becomes the factor d + sqrt(1 + d^2), which is
    exp(d) to second order and as symmetric in logs, but grows no faster than d.
    """
    with np.errstate(over="ignore"):
        is_far = np.square(distance, out=out).max() > _FURTHEST**2
    near = distance.clip(-_FURTHEST, _FURTHEST) if is_far else distance
    if is_far:
        np.square(near, out=out)
    out += 1
    np.sqrt(out, out=out)
    out += near
    out *= (last * np.exp(middle.clip(-_FURTHEST, _FURTHEST)))[:, None]
    if additive.any():
        out[additive] = (last + middle)[additive, None] + distance[additive]
    return out
