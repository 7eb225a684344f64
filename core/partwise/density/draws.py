"""The random part of a fan. It depends on the data, the settings and the seed, and is cached."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.density.autoregressions import ar_density
from partwise.density.common_shocks import CommonShocks
from partwise.density.forecast import DRAW_MULTIPLE, Density, Request, seed_for
from partwise.density.levels import component_levels, headline_levels, row_means
from partwise.density.methods import METHODS
from partwise.density.observed import Observed, observe, observe_headline
from partwise.density.pools import linear_pool, logarithmic_pool, pool_weights
from partwise.density.settings import FanSettings, MethodName
from partwise.memo import memoise
from partwise.models.sample import Estimation, plain_headline

_DRAWS, _DRAWS_WHEN_LARGE, _LARGE = 2000, 1000, 100
_TAIL = 0.02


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
    *,
    summed_by: Floats | None = None,
) -> Draws:
    """Without the cache, for a backtest. The first steps do not depend on the horizon.

    With weights `summed_by`, (horizon, components), `components` holds only the weighted sum.
    """
    observed = observe(history, estimation)
    count = draw_count(settings, len(observed.order))
    # The first bottom-up method supplies the components, whether or not it is in the pool.
    suppliers: list[MethodName] = [name for name in settings.methods if METHODS[name].bottom_up]
    supplier: MethodName = suppliers[0] if suppliers else "conjugate"
    shocks = CommonShocks(history, observed, horizon, count, seed, driver_risk)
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
        if name == supplier:
            components, totals[name], bottom_up = _supplied(density, shocks, summed_by)
        elif method.bottom_up:
            steps = _component_steps(history, seen, density, horizon)
            totals[name] = np.array([total for _, total in steps])
        else:
            totals[name] = headline_levels(seen.sample, density.growth[..., 0])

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
    additive, before = history.panel.additive[HEADLINE], totals[supplier]
    if shocks.moved.any():
        paired = paired + bottom_up - before if additive else paired * bottom_up / before
    return Draws(
        components=components,
        bottom_up=_deviations(bottom_up, additive),
        headline=_deviations(paired, additive),
        weights=dict(zip(settings.methods, map(float, weights), strict=True)),
        probabilities={name: probabilities[name] for name in settings.methods},
    )


def plain_ar1_levels(history: History, estimation: Estimation, horizon: int, seed: int) -> Floats:
    """The yardstick: the headline's own AR(1) with no taming of outliers, (horizon, draws)."""
    observed = observe_headline(plain_headline(history, estimation))
    request = Request(horizon, _DRAWS, "average", seed_for("plain-ar1", seed))
    growth = ar_density(observed, observed.headline, request, order=1).growth
    return headline_levels(observed.sample, growth[..., 0])


def draw_count(settings: FanSettings, components: int) -> int:
    wanted = settings.draws or (_DRAWS if components <= _LARGE else _DRAWS_WHEN_LARGE)
    return -(-wanted // DRAW_MULTIPLE) * DRAW_MULTIPLE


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


def _component_steps(
    history: History, observed: Observed, density: Density, horizon: int
) -> Iterator[tuple[Floats, Floats]]:
    """Each step's levels, (components, draws), and their total."""
    series = history.hierarchy.first_component + observed.order
    for levels in component_levels(observed.sample, series, density.steps, horizon):
        yield levels, _total(history, observed, levels)


def _total(history: History, observed: Observed, levels: Floats) -> Floats:
    totals: Floats = history.component_units[observed.order] @ levels + history.discrepancy.sum()
    return totals / len(history.hierarchy.approaches)


def _supplied(
    density: Density, shocks: CommonShocks, summed_by: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """The components' deviations, and their total before and after the common shocks."""
    history, observed = shocks.history, shocks.observed
    order, places = observed.order, np.argsort(observed.order)
    additive = history.components.additive[order]
    varies = (observed.components.scale > 0) | shocks.moved
    kept = np.empty((shocks.horizon, len(order) if summed_by is None else 1, shocks.draws))
    before, after = np.empty((2, shocks.horizon, shocks.draws))
    steps = _component_steps(history, observed, density, shocks.horizon)
    for step, (levels, total) in enumerate(steps):
        before[step] = after[step] = total
        if shocks.moved.any():
            shocks.apply(step, levels)
            after[step] = _total(history, observed, levels)
        mean = row_means(levels)
        factors = varies / np.where(additive, 1.0, mean)
        if summed_by is None:
            levels -= mean[:, None]
            np.multiply(levels[places], factors[places, None], out=kept[step])
        else:
            factors *= summed_by[step, order]
            kept[step] = factors @ levels - factors @ mean
    return kept.swapaxes(1, 2), before, after


def _deviations(totals: Floats, additive: bool) -> Floats:
    mean = totals.mean(axis=1, keepdims=True)
    deviations: Floats = (totals - mean) / (1.0 if additive else mean)
    return deviations
