"""The random part of a fan. It depends on the data, the settings and the seed, and is cached."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.density.autoregressions import ar_density
from partwise.density.common_shocks import driver_shifts, driver_shocks, tempered_exp, trend_shifts
from partwise.density.forecast import DRAW_MULTIPLE, Request
from partwise.density.methods import METHODS
from partwise.density.observed import Observed, observe
from partwise.density.pools import linear_pool, logarithmic_pool, pool_weights
from partwise.density.settings import FanSettings, MethodName
from partwise.memo import memoise
from partwise.models.sample import Estimation, Sample

_DRAWS, _DRAWS_WHEN_LARGE, _LARGE = 2000, 1000, 100
# In logs: far beyond any forecast, and far short of overflow.
_FURTHEST = 100.0
_TAIL = 0.02
_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Draws:
    """Deviations from the mean level: relative to it, or in its units for an additive series.

    components
        (horizon, draws, components), in the hierarchy's order.
    bottom_up, headline
        (horizon, draws): what the components add up to, and the pool's draw of the same rank.
    weights, probabilities
        Of the methods in the pool, and of the kinds of variant within each filter.
    """

    components: Floats
    bottom_up: Floats
    headline: Floats
    weights: Mapping[MethodName, float]
    probabilities: Mapping[MethodName, Mapping[str, float]]


@memoise
def draws_of(
    history: History,
    estimation: Estimation,
    settings: FanSettings,
    horizon: int,
    seed: int,
    driver_risk: bool = True,
) -> Draws:
    return simulate(history, estimation, settings, horizon, seed, driver_risk)


def simulate(
    history: History,
    estimation: Estimation,
    settings: FanSettings,
    horizon: int,
    seed: int,
    driver_risk: bool = True,
) -> Draws:
    """Without the cache, for a backtest. The first steps do not depend on the horizon."""
    observed = observe(history, estimation)
    count = draw_count(settings, len(observed.order))
    # The first bottom-up method supplies the components, whether or not it is in the pool.
    suppliers: list[MethodName] = [name for name in settings.methods if METHODS[name].bottom_up]
    supplier: MethodName = suppliers[0] if suppliers else "conjugate"
    totals, records, probabilities = {}, {}, {}
    for name in dict.fromkeys([*settings.methods, supplier]):
        request = Request(horizon, count, settings.selection, seed_for(name, seed))
        method, seen = METHODS[name], observed
        if method.look_back and estimation.window:
            seen = observe(
                history, replace(estimation, window=estimation.window + method.look_back)
            )
        density = method.density(seen, request)
        records[name], probabilities[name] = density.record, density.probabilities
        levels, totals[name] = _levels(history, seen, density.growth, method.bottom_up)
        if name == supplier:
            supplied = levels

    weights = pool_weights(
        [records[name] for name in settings.methods],
        settings.weights,
        settings.weight_window,
        observed.periods_per_year,
    )
    members = np.array([totals[name] for name in settings.methods])
    logarithmic = settings.pool == "logarithmic" and len(members) > 1
    pooled = (logarithmic_pool if logarithmic else linear_pool)(members, weights)
    paired = _paired(totals[supplier], pooled)
    additive, bottom_up = history.panel.additive[HEADLINE], totals[supplier]
    shaken = _add_common_shocks(history, observed, supplied, seed, driver_risk)
    if shaken.any():
        before, bottom_up = bottom_up, _total(history, observed, supplied)
        paired = paired + bottom_up - before if additive else paired * bottom_up / before
    return Draws(
        components=_component_deviations(history, observed, supplied, shaken),
        bottom_up=_deviations(bottom_up, additive),
        headline=_deviations(paired, additive),
        weights=dict(zip(settings.methods, map(float, weights), strict=True)),
        probabilities={name: probabilities[name] for name in settings.methods},
    )


def plain_ar1_levels(history: History, estimation: Estimation, horizon: int, seed: int) -> Floats:
    """The yardstick: the headline's own AR(1) with no taming of outliers, (horizon, draws)."""
    observed = observe(history.without_drivers(), replace(estimation, robust=False))
    request = Request(horizon, _DRAWS, "average", seed_for("plain-ar1", seed))
    growth = ar_density(observed, observed.headline, request, order=1).growth
    return _levels(history, observed, growth, bottom_up=False)[1]


def draw_count(settings: FanSettings, components: int) -> int:
    wanted = settings.draws or (_DRAWS if components <= _LARGE else _DRAWS_WHEN_LARGE)
    return -(-wanted // DRAW_MULTIPLE) * DRAW_MULTIPLE


def seed_for(name: str, seed: int) -> tuple[int, int]:
    """Each method has its own stream, so adding one to a pool leaves the others' draws alone."""
    return seed, zlib.crc32(name.encode())


def to_levels(sample: Sample, series: Ints, growth: Floats) -> Floats:
    """Simulated growth, (horizon, draws, series), as levels with seasons. Works in place.

    The exponential of a Student t has no mean, and a few draws of one volatile price would swamp
    the total. So a log distance d from the middle becomes the factor d + sqrt(1 + d^2), which is
    exp(d) to second order and as symmetric in logs, but grows no faster than d.
    """
    additive, last = sample.additive[series], sample.last_levels[series]
    seasons = np.cumsum(sample.known_growth(len(growth))[:, series], axis=0)
    # One step at a time, with a series' draws side by side, stays within the processor's cache.
    steps = growth.swapaxes(1, 2)
    change, root = np.zeros((2, *steps.shape[1:]))
    for step, season in zip(steps, seasons, strict=True):
        change += step
        middle = _middles(change)
        np.subtract(change, middle[:, None], out=step)
        with np.errstate(over="ignore"):
            np.square(step, out=root)
        if root.max() > _FURTHEST**2:
            np.square(np.clip(step, -_FURTHEST, _FURTHEST, out=step), out=root)
        root += 1
        step += np.sqrt(root, out=root)
        step *= (last * np.exp(np.clip(middle + season, -_FURTHEST, _FURTHEST)))[:, None]
        step[additive] = (last + season)[additive, None] + change[additive]
    return growth


def _paired(own: Floats, pooled: Floats) -> Floats:
    """The pool's sorted draws, (horizon, draws), each given to the draw in `own` of its rank.

    The last few lie far apart, so a path would leap whenever its rank changed. In each tail the
    path's own spacing is kept instead, stretched to the mean of the pool's tail.
    """
    order = np.argsort(own, axis=1)
    ranked, pooled = np.take_along_axis(own, order, axis=1), pooled.copy()
    count = int(_TAIL * own.shape[1])
    for edge, tail in ((count, slice(count)), (-count - 1, slice(-count, None))):
        beyond, wanted = (each[:, tail] - each[:, [edge]] for each in (ranked, pooled))
        stretch = ratio(wanted.sum(axis=1, keepdims=True), beyond.sum(axis=1, keepdims=True))
        pooled[:, tail] = pooled[:, [edge]] + np.where(stretch > 0, stretch * beyond, wanted)
    paired = np.empty(pooled.shape)
    np.put_along_axis(paired, order, pooled, axis=1)
    return paired


def _middles(changes: Floats) -> Floats:
    """Of (series, draws). An untamed autoregression of the headline explodes in some draws, and
    would take the mean along.
    """
    if len(changes) > 1:
        means: Floats = changes.mean(axis=1)
        return means
    count = changes.shape[1]  # A full sort is quicker here than `np.median`.
    medians: Floats = np.sort(changes)[:, (count - 1) // 2 : count // 2 + 1].mean(axis=1)
    return medians


def _levels(
    history: History, observed: Observed, growth: Floats, bottom_up: bool
) -> tuple[Floats, Floats]:
    """A method's levels, and the headline's, (horizon, draws)."""
    hierarchy = history.hierarchy
    series = hierarchy.first_component + observed.order if bottom_up else np.array([HEADLINE])
    levels = to_levels(observed.sample, series, growth)
    return levels, _total(history, observed, levels) if bottom_up else levels[..., 0]


def _total(history: History, observed: Observed, levels: Floats) -> Floats:
    totals: Floats = levels @ history.component_units[observed.order] + history.discrepancy.sum()
    return totals / len(history.hierarchy.approaches)


def _add_common_shocks(
    history: History, observed: Observed, levels: Floats, seed: int, driver_risk: bool
) -> Flags:
    """Moves the components' levels in place, and tells which of them it moved."""
    horizon, draws, count = levels.shape
    additive, moved = history.components.additive[observed.order], np.zeros(count, dtype=bool)
    if driver_risk and (effects := history.effects) is not None:
        shocks = driver_shocks(effects, horizon, draws, seed_for("drivers", seed))
        moved = np.abs(effects.response).sum(axis=(0, 1))[observed.order] > 0
        for part in np.array_split(np.flatnonzero(moved), -(-moved.sum() // _AT_ONCE)):
            shifts, own = driver_shifts(effects, shocks, observed.order[part]), levels[..., part]
            levels[..., part] = np.where(additive[part], own + shifts, own * tempered_exp(shifts))
    if (trend := trend_shifts(history, horizon, draws, seed_for("trend", seed))) is not None:
        moved = moved | (rising := ~additive & (observed.components.scale > 0))
        for step, factors in zip(levels, tempered_exp(trend), strict=True):
            step[:, rising] *= factors[:, None]
    return moved


def _component_deviations(
    history: History, observed: Observed, levels: Floats, shaken: Flags
) -> Floats:
    additive = history.components.additive[observed.order]
    varies = (observed.components.scale > 0) | shaken
    places = np.argsort(observed.order)
    for step in levels.swapaxes(1, 2):
        mean = step.mean(axis=1)
        factors = varies / np.where(additive, 1.0, mean)
        step -= mean[:, None]
        np.multiply(step[places], factors[places, None], out=step)
    return levels


def _deviations(totals: Floats, additive: bool) -> Floats:
    mean = totals.mean(axis=1, keepdims=True)
    deviations: Floats = (totals - mean) / (1.0 if additive else mean)
    return deviations
