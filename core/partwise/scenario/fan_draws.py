"""Cached draws, moved onto a scenario's path: first the headline's, then the components'."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density.draws import Draws
from partwise.scenario.workings import Workings

# However wide the fan is made, a draw that keeps its sign retains this much of its size.
_LEAST_KEPT = 0.01
_MOST_ROUNDS = 50


@dataclass(frozen=True, eq=False)
class ScenarioDraws:
    """The headline's draws cost a few milliseconds. The components' are built when asked for."""

    workings: Workings
    draws: Draws

    @cached_property
    def headline(self) -> Floats:
        """Levels, (horizon, draws). Their mean is the path unless risks are skewed."""
        setup, draws = self.workings.setup, self.draws
        path = self.workings.levels[:, [HEADLINE]]
        additive = setup.history.panel.additive[[HEADLINE]]
        unit = np.ones(path.shape) if additive[0] else path
        own = (self._deviations @ self._units[..., None])[..., 0] / unit
        own /= len(setup.hierarchy.approaches)
        # What pooling adds follows the bottom-up spread, which known parts narrow.
        narrowing = ratio(own.std(axis=1), draws.bottom_up.std(axis=1), 1.0)
        narrowing = np.minimum(narrowing, 1 / _LEAST_KEPT)
        pooled = own + (draws.headline - draws.bottom_up) * narrowing[:, None]
        if not additive[0]:
            pooled = np.maximum(1 + pooled, 2 * _LEAST_KEPT)
            pooled = pooled / pooled.mean(axis=1, keepdims=True) - 1
        known = self.workings.judged.known[:, [HEADLINE]]
        deviations = _since_known(pooled[..., None], known, additive)[..., 0] * unit
        risk = setup.scenario.risk
        deviations *= risk.width * (1 + risk.skew * np.sign(deviations))
        if not additive[0]:
            deviations = np.maximum(deviations / path, -self._room_to_fall()) * path
        levels: Floats = path + deviations
        return levels

    @cached_property
    def contributions(self) -> Floats:
        """(horizon, draws, components). In every draw, each approach adds up to the headline."""
        result = np.empty_like(self._deviations)
        for step in range(len(result)):
            result[step] = self.contributions_at(step)
        return result

    def contributions_at(self, step: int) -> Floats:
        """(draws, components)."""
        judged, setup = self.workings.judged, self.workings.setup
        path, signed = judged.contributions[step], ~setup.history.components.additive
        drawn: Floats = path + self._deviations[step] * self._units[step]
        free = ~self._known[step] * setup.history.sizes(path)
        for approach, members in enumerate(setup.hierarchy.approach_members > 0):
            totals = self.headline[step] - judged.discrepancy[step, approach]
            drawn[:, members] = _summing_to(
                totals, drawn[:, members], free[members], signed[members]
            )
        return drawn

    def levels(self, series: int) -> Floats:
        """(horizon, draws)."""
        if series == HEADLINE:
            return self.headline
        setup = self.workings.setup
        total = self.contributions[..., setup.hierarchy.members_of(series)].sum(axis=-1)
        levels: Floats = total / setup.history.units[series]
        return levels

    @property
    def _known(self) -> Flags:
        return self.workings.judged.known[:, self.workings.setup.hierarchy.first_component :]

    @cached_property
    def _units(self) -> Floats:
        """What a deviation of one adds to the headline, (horizon, components)."""
        history = self.workings.setup.history
        path = self.workings.judged.contributions
        return np.where(history.components.additive, history.component_units, path)

    @cached_property
    def _deviations(self) -> Floats:
        additive = self.workings.setup.history.components.additive
        return _since_known(self.draws.components, self._known, additive)

    def _room_to_fall(self) -> Floats:
        """The share of the headline that is not yet published, (horizon, 1)."""
        judged, path = self.workings.judged, self.workings.levels[:, [HEADLINE]]
        members = self.workings.setup.hierarchy.approach_members
        published = ((judged.contributions * self._known) @ members.T + judged.discrepancy) / path
        # Where the published parts alone exceed the total, the others are subtracted.
        largest = np.where(published < 1, published, 0).max(axis=1, keepdims=True, initial=0)
        room: Floats = (1 - _LEAST_KEPT) * (1 - largest)
        return room


def _since_known(deviations: Floats, known: Flags, additive: Flags) -> Floats:
    """Restart (horizon, draws, series) from each series' latest known value."""
    if not known.any():
        return deviations
    steps = np.arange(len(known))
    latest = np.maximum.accumulate(np.where(known, steps[:, None], -1), axis=0)
    result = deviations.copy(order="K")
    for step in steps:
        series = np.flatnonzero(latest[step] >= 0)
        now, then = deviations[step][:, series], deviations[latest[step, series], :, series].T
        since = (now - then) / np.where(additive[series], 1.0, 1 + then)
        mean = since.mean(axis=0)
        result[step][:, series] = (since - mean) / np.where(additive[series], 1.0, 1 + mean)
    return result


def _summing_to(totals: Floats, parts: Floats, free: Floats, signed: Flags) -> Floats:
    """Reconcile draws, (draws, parts), with certain totals. `free` is 0 for a known part.

    A part takes the gap by its share in the variance of the sum. The scenario's reliabilities
    would hand all of it to one ignored component, or shake a price that never moves.
    """
    sums = parts.sum(axis=1)
    covariances = np.maximum((sums - sums.mean()) @ (parts - parts.mean(axis=0)), 0) * (free > 0)
    # Sizes decide only where nothing else can move.
    shares = ratio(covariances, covariances.sum()) + 1e-15 * ratio(free, free.sum())
    result: Floats = parts + np.outer(totals - sums, ratio(shares, shares.sum()))
    bounds = _LEAST_KEPT**2 * parts
    draws = np.arange(len(parts))
    held = np.zeros(parts.shape, dtype=bool)
    for _ in range(_MOST_ROUNDS):
        beyond = signed & (result[draws] * parts[draws] < bounds[draws] * parts[draws])
        draws, beyond = draws[beyond.any(axis=1)], beyond[beyond.any(axis=1)]
        if not len(draws):
            break
        held[draws] |= beyond
        kept = np.where(held[draws], bounds[draws], result[draws])
        others = ~held[draws] * (shares + 1e-6 * ratio(free, free.sum()))
        gaps = totals[draws] - kept.sum(axis=1)
        moved = kept + gaps[:, None] * ratio(others, others.sum(axis=1, keepdims=True))
        result[draws] = np.where(others.any(axis=1, keepdims=True), moved, result[draws])
    return result
