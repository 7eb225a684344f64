"""Cached draws, moved onto a scenario's path: first the headline's, then the components'."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from partwise.arrays import Flags, Floats, Ints, on_side, ratio
from partwise.baseline.nowcast import settled_by_nowcast
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density.draws import Draws, simulate
from partwise.density.tilting import adding_up_to, growth_factor
from partwise.fan.conditioning import holding_views
from partwise.judgement.projection import Projection

# Parts that are subtracted can take a draw of their sum through zero. It stops this far short.
_LEAST_LEFT = 0.02
# Of the room to fall. `growth_factor` is linear that far.
_SAFE_FALL = 0.49
_WIDEST = 100.0


@dataclass(frozen=True, eq=False)
class ProjectionDraws:
    """The headline's draws cost a few milliseconds. The components' are built when asked for."""

    projection: Projection
    draws: Draws
    _built: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def headline(self) -> Floats:
        """Levels, (horizon, draws). Their mean is the path unless risks are skewed."""
        if not self._holds_views:
            return self._free_headline
        setup, discrepancy = self.projection.setup, self.projection.discrepancy
        lead = setup.hierarchy.lead_approach
        levels: Floats = self.contributions @ setup.hierarchy.approach_members[lead]
        return levels + discrepancy[:, [lead]]

    @property
    def _holds_views(self) -> bool:
        projection = self.projection
        return projection.setup.scenario.risk.conditional and bool(projection.certain_views)

    @cached_property
    def _free_headline(self) -> Floats:
        total = (self._deviations @ self._units[..., None])[..., 0]
        return _headline(self.projection, self.draws, total)

    @cached_property
    def contributions(self) -> Floats:
        """(horizon, draws, components). In every draw, each approach adds up to the headline."""
        result = np.empty_like(self._deviations)
        for step in range(len(result)):
            result[step] = self._free_at(step)
        return holding_views(self.projection, result) if self._holds_views else result

    def contributions_at(self, step: int) -> Floats:
        """(draws, components)."""
        return self.contributions[step] if self._holds_views else self._free_at(step)

    def _free_at(self, step: int) -> Floats:
        judged, setup = self.projection, self.projection.setup
        path, sides = judged.contributions[step], setup.history.component_sides
        drawn: Floats = path + self._narrowed[step] * self._units[step]
        bounded = setup.history.components.additive & (sides != 0)
        drawn[:, bounded] = _on_side(drawn[:, bounded], path[bounded], sides[bounded])
        free = ~judged.known[step, setup.hierarchy.first_component :] * setup.history.sizes(path)
        for approach, members in enumerate(setup.hierarchy.approach_members > 0):
            totals = self._free_headline[step] - judged.discrepancy[step, approach]
            drawn[:, members] = adding_up_to(
                totals, drawn[:, members], path[members], free[members], sides[members] != 0
            )
        return drawn

    def levels(self, series: int, steps: Ints | None = None) -> Floats:
        """(horizon, draws). Given `steps`, the others may be NaN."""
        if series == HEADLINE:
            return self.headline
        setup = self.projection.setup
        members = setup.hierarchy.members_of(series)
        if steps is None:
            total = self.contributions[..., members].sum(axis=-1)
        else:
            total = np.full(self._deviations.shape[:2], np.nan)
            for step in steps:
                if step not in self._built:
                    self._built[step] = self.contributions_at(step)
                total[step] = self._built[step][:, members].sum(axis=-1)
        levels: Floats = total / setup.history.units[series]
        return levels

    @cached_property
    def _units(self) -> Floats:
        return _units_of(self.projection)

    @cached_property
    def _deviations(self) -> Floats:
        setup = self.projection.setup
        settled = self.projection.settled[:, setup.hierarchy.first_component :]
        return _since_settled(self.draws.components, settled, setup.history.components.additive)

    @cached_property
    def _narrowed(self) -> Floats:
        """By the nowcast. The headline has a narrowing of its own, so it does not use these."""
        setup = self.projection.setup
        settled = settled_by_nowcast(setup)[:, 1:]
        return _since_settled(self._deviations, settled, setup.history.components.additive)


def uncached_draws(projection: Projection, summed_by: Floats | None = None) -> Draws:
    """A past origin's draws are used once, and would push today's out of the cache."""
    setup, scenario = projection.setup, projection.setup.scenario
    settings = setup.history, setup.estimation, scenario.fan, setup.horizon, scenario.seed
    return simulate(*settings, summed_by=summed_by)


def uncached_headline(projection: Projection) -> tuple[Floats, Draws]:
    """`ProjectionDraws.headline`, if possible without keeping each component's draws."""
    if projection.settled.any() or projection.certain_views:
        draws = uncached_draws(projection)
        return ProjectionDraws(projection, draws).headline, draws
    draws = uncached_draws(projection, _units_of(projection))
    return _headline(projection, draws, draws.components[..., 0]), draws


def _units_of(projection: Projection) -> Floats:
    """What a deviation of one adds to the headline, (horizon, components)."""
    history = projection.setup.history
    return np.where(history.components.additive, history.component_units, projection.contributions)


def _headline(projection: Projection, draws: Draws, total: Floats) -> Floats:
    """`total` is what the components' deviations add up to."""
    setup = projection.setup
    path = projection.levels[:, [HEADLINE]]
    additive = setup.history.panel.additive[[HEADLINE]]
    unit = np.ones(path.shape) if additive[0] else path
    own = total / (unit * len(setup.hierarchy.approaches))
    # What pooling adds follows the bottom-up spread, which known parts narrow.
    narrowing = ratio(own.std(axis=1), draws.bottom_up.std(axis=1), 1.0)
    pooling = (draws.headline - draws.bottom_up) * np.minimum(narrowing, _WIDEST)[:, None]
    room = None if additive[0] else _room_to_fall(projection)
    pooled = _centred(_moved(own, pooling, room), room)
    known = projection.known[:, [HEADLINE]].astype(float)
    known = np.maximum(known, settled_by_nowcast(setup)[:, :1])
    deviations = _since_settled(pooled[..., None], known, additive)[..., 0]
    risk = setup.scenario.risk
    skewed = widened = _moved(deviations, (risk.width - 1) * deviations, room)
    if risk.skew:
        stretch = risk.width * (1 + risk.skew * np.sign(deviations))
        skewed = _moved(deviations, (stretch - 1) * deviations, room)
    levels: Floats = path + unit * _centred(skewed, room, like=widened)
    if additive[0]:
        levels = _on_side(levels.T, path[:, 0], setup.history.sides[HEADLINE]).T
    return levels


def _room_to_fall(judged: Projection) -> Floats:
    """The share of the headline that is not yet published, (horizon, 1)."""
    path, hierarchy = judged.levels[:, [HEADLINE]], judged.setup.hierarchy
    known = judged.contributions * judged.known[:, hierarchy.first_component :]
    published = (known @ hierarchy.approach_members.T + judged.discrepancy) / path
    # Where the published parts alone exceed the total, the others are subtracted.
    room: Floats = 1 - np.where(published < 1, published, 0).max(1, keepdims=True, initial=0)
    return room


def _moved(deviations: Floats, change: Floats, room: Floats | None) -> Floats:
    """Deviations after a change that cannot use up the `room` there is to fall."""
    moved = deviations + change
    if room is None or (moved.min(axis=1, keepdims=True) > -_SAFE_FALL * room).all():
        return moved
    left = np.clip(room + deviations, _LEAST_LEFT * room, room)
    relative = ratio(room + deviations + change, left, 1.0) - 1
    return moved + left * (growth_factor(relative) - (1 + relative))


def _centred(deviations: Floats, room: Floats | None, like: Floats | None = None) -> Floats:
    """Without their mean, or without that of the deviations that they are `like`."""
    mean = (deviations if like is None else like).mean(axis=1, keepdims=True)
    centred: Floats = deviations - mean
    return centred if room is None else centred * ratio(room, room + mean)


def _on_side(draws: Floats, path: Floats, sides: Floats) -> Floats:
    """Draws, (draws, series), stopped at zero and scaled back towards a mean of `path`."""
    stopped = on_side(draws, sides)
    added = (stopped - draws).mean(axis=0)
    return stopped * np.where(added == 0, 1.0, ratio(path, path + added))


def _since_settled(deviations: Floats, settled: Floats, additive: Flags) -> Floats:
    """Restart (horizon, draws, series) from as much of each value as is settled."""
    series = np.flatnonzero(settled.any(axis=0))
    if not len(series):
        return deviations
    result, additive = deviations.copy(order="K"), additive[series]
    then = np.zeros((deviations.shape[1], len(series)))
    for step, share in zip(result, settled[:, series], strict=True):
        now = step[:, series]
        then = share * now + (1 - share) * then
        since = (now - then) / np.where(additive, 1.0, 1 + then)
        mean = since.mean(axis=0)
        step[:, series] = (since - mean) / np.where(additive, 1.0, 1 + mean)
    return result
