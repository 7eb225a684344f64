"""The headline's growth from freely weighted components, as one more forecast of the headline."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, Ints, ratio
from partwise.baseline.past import FitKey, PastForecasts, real_time_forecasts
from partwise.baseline.schemes import model_trust, pooled_levels
from partwise.baseline.source import Source, headline_source
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError, suggestion
from partwise.memo import memoise
from partwise.models.autoregression import fit_ar
from partwise.models.sample import sample_of
from partwise.reconcile.combination_settings import Combination
from partwise.reconcile.free_weights import FITTED, fitted_weights, fixed_weights
from partwise.scenario.setup import Setup
from partwise.settings import reliability_number

RECORD_YEARS = 10
# Fitted weights can be wild. They may take the headline this far down, but not through zero.
_LOWEST_GROWTH = -0.99
_WEIGHTLESS = 1e-12


@dataclass(frozen=True, eq=False)
class Combined:
    """The headline's levels, (horizon,), and the weights on all series, (horizon, series)."""

    levels: Floats
    weights: Floats


class Combiner:
    """What all combinations at one origin share.

    Growth is counted from the origin. A component that crosses zero has none, and adds its
    contribution as it stands.
    """

    def __init__(self, setup: Setup, approach: str | None = None) -> None:
        history, hierarchy = setup.history, setup.hierarchy
        if history.panel.additive[HEADLINE]:
            raise ScenarioError(
                f"'{hierarchy.headline}' reaches zero, so it has no growth rate for free "
                "combination weights to forecast. Remove the combination."
            )
        if approach is not None and approach not in hierarchy.approaches:
            raise ScenarioError(
                f"Combination: '{approach}' is not one of the approaches. "
                + suggestion(approach, hierarchy.approaches)
            )
        number = hierarchy.approaches.index(approach) if approach else hierarchy.lead_approach
        members, last = hierarchy.partition(number), history.panel.levels[-1]
        shares = (history.units * last / last[HEADLINE])[members]
        additive = history.panel.additive[members]
        weighted = ~additive & (np.abs(shares) > _WEIGHTLESS)
        self.setup, self._shares = setup, shares[weighted]
        self._weighted, self._added = members[weighted], members[additive]
        self._levels = pooled_levels(setup)
        self._past: tuple[Floats, Floats] | None = None

    def combine(self, combination: Combination) -> Combined:
        history = self.setup.history
        last, shares = history.panel.levels[-1], self._shares
        chosen = self._chosen(combination, shares)
        series, kept = self._weighted[chosen], shares[chosen]
        if combination.rescale and kept.sum() * shares.sum() > 0:
            kept = kept * shares.sum() / kept.sum()
        growth, added = self._growth(self._levels, np.array(len(history.periods) - 1))
        if not len(series):
            weights = fixed_weights("shares", kept)
        elif combination.weights in FITTED:
            forecasts, outcomes = self._record()
            weights = fitted_weights(
                combination.weights,
                kept,
                forecasts[..., chosen],
                outcomes,
                shrinkage=combination.shrinkage,
            )
        else:
            weights = fixed_weights(combination.weights, kept)
        total = added + weights.apply(growth[:, series], growth[:, HEADLINE] - added)
        by_series = np.zeros(growth.shape)
        by_series[:, series], by_series[:, HEADLINE] = weights.components, weights.direct
        return Combined(last[HEADLINE] * (1 + np.maximum(total, _LOWEST_GROWTH)), by_series)

    def _chosen(self, combination: Combination, shares: Floats) -> Ints:
        if combination.select == "all":
            return np.arange(len(shares))
        merit = np.abs(shares)
        if combination.select == "persistent":
            sample = sample_of(self.setup.history, self.setup.estimation)
            merit = fit_ar(sample.growth, sample.usable, 1).slopes[self._weighted, 0]
        names = np.array(self.setup.hierarchy.names)[self._weighted]
        return np.lexsort((names, -merit.round(10)))[: combination.count]

    def _growth(self, levels: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """Growth, (..., horizon, series), from `rows`, (...), and what the others add to it."""
        history = self.setup.history
        start = history.panel.levels[rows][..., None, :]
        units = history.weights[rows][..., None, self._added - history.hierarchy.first_component]
        added = (units * (levels - start)[..., self._added]).sum(axis=-1) / start[..., HEADLINE]
        return ratio(levels, start) - 1, added

    def _record(self) -> tuple[Floats, Floats]:
        """Past growth forecasts, (horizon, past, components), and what they had to explain."""
        if self._past is None:
            past, trust = long_record(self.setup), model_trust(self.setup)
            trust = trust / trust.sum() if trust.any() else np.full(len(trust), 1 / len(trust))
            growth, added = self._growth(np.einsum("m,pmhs->phs", trust, past.forecasts), past.rows)
            start = self.setup.history.panel.levels[past.rows, HEADLINE]
            outcomes = past.outcomes[..., HEADLINE] / start[:, None] - 1 - added
            self._past = growth[..., self._weighted].swapaxes(0, 1), outcomes.T
        return self._past


def combination_source(setup: Setup, combination: Combination) -> Source:
    """One more forecast of the headline. A change of its reliability refits nothing."""
    trust = tuple(model_trust(setup))
    path = _combined(FitKey(setup), trust, combination.replace(reliability=1.0)).levels
    reliability = reliability_number(combination.reliability)
    return headline_source(combination.label, path, reliability, len(setup.hierarchy.names))


def long_record(setup: Setup) -> PastForecasts:
    """The pool's real-time forecasts of the last ten years."""
    return _long_record(FitKey(setup))


@memoise
def _long_record(fits: FitKey) -> PastForecasts:
    return real_time_forecasts(fits.setup, RECORD_YEARS)


@memoise
def _combined(fits: FitKey, trust: tuple[float, ...], combination: Combination) -> Combined:
    """`trust` is the setup's own, and stands here for the cache's sake."""
    return Combiner(fits.setup, combination.approach).combine(combination)
