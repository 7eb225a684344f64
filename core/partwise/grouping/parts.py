"""One approach's components at one origin, and the series of any cluster of them."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.breakdown.aggregates import aggregate
from partwise.breakdown.cleaning import Panel
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History, possible_origins, prepare, with_latest_prices
from partwise.models.sample import Estimation, Roles, Sample, make_sample

# Fewer growth rates than this say nothing about which series move together.
FEWEST_RATES = 8


@dataclass(frozen=True, eq=False)
class Rates:
    """What the measures compare: growth over the estimation window, (periods, series).

    A series without a growth rate gives its change relative to its members' gross size, so that
    no measure depends on units.
    """

    growth: Floats
    usable: Flags
    periods_per_year: int


@dataclass(frozen=True, eq=False)
class Parts:
    """Components stand in the order of their names, so that column order decides nothing."""

    breakdown: Breakdown
    history: History
    estimation: Estimation
    approach: int
    update_weights: bool = False

    @property
    def cache_key(self) -> Hashable:
        return self.history.cache_key, self.estimation, self.approach, self.update_weights

    @property
    def origin(self) -> pd.Period:
        return self.history.origin

    @property
    def notices(self) -> tuple[str, ...]:
        rates = min(len(self.history.periods) - 1, self.estimation.window or FEWEST_RATES)
        if rates >= FEWEST_RATES:
            return ()
        return (
            f"The tree rests on only {rates} growth rates, too few to tell groups from chance.",
        )

    @cached_property
    def numbers(self) -> Ints:
        """Each part's number among the breakdown's components."""
        hierarchy = self.history.hierarchy
        names, inside = hierarchy.components, hierarchy.approach_of == self.approach
        return np.array(sorted(np.flatnonzero(inside), key=lambda number: names[number]))

    @cached_property
    def names(self) -> tuple[str, ...]:
        components = self.history.hierarchy.components
        return tuple(components[number] for number in self.numbers)

    @cached_property
    def panel(self) -> Panel:
        return self.history.components.take(self.numbers)

    @cached_property
    def weights(self) -> Floats:
        return self.history.weights[:, self.numbers]

    @cached_property
    def shares(self) -> Floats:
        """Of the headline at the origin, negative for imports; by size if it crosses zero."""
        history = self.history
        contributions = history.component_units * history.components.levels[-1]
        if history.panel.additive[HEADLINE]:
            contributions = history.sizes(contributions)
        shares: Floats = contributions[self.numbers] / contributions[self.numbers].sum()
        return shares

    def aggregates(self, members: Flags) -> Panel:
        """The weighted aggregate of each row of (clusters, parts), in the headline's units."""
        used = np.flatnonzero(members.any(axis=0))
        signs = self.history.hierarchy.signs[self.numbers[used]]
        rows = members[:, used].astype(float)
        return aggregate(self.panel.take(used), self.weights[:, used], signs, rows)

    def sample(self, panel: Panel) -> Sample:
        """A panel as the models would see it."""
        columns = np.arange(panel.levels.shape[1])
        roles = Roles(tuple(map(str, columns)), columns, (columns,), columns[:0])
        adjusted = self.history.seasonally_adjusted
        return make_sample(panel, roles, self.estimation, seasonally_adjusted=adjusted)

    @cached_property
    def own_rates(self) -> Rates:
        return self._rates(self.panel, np.abs(self.panel.levels))

    def merged_rates(self, members: Flags) -> Rates:
        """Of the one cluster that `members`, (parts,), marks."""
        key = members.tobytes()
        if key not in self._merged:
            sizes = np.abs(self.weights[:, members] * self.panel.levels[:, members])
            gross = sizes.sum(axis=1, keepdims=True)
            self._merged[key] = self._rates(self.aggregates(members[None]), gross)
        return self._merged[key]

    @cached_property
    def _merged(self) -> dict[bytes, Rates]:
        """Different measures often make the same cluster."""
        return {}

    def _rates(self, panel: Panel, gross: Floats) -> Rates:
        sample = self.sample(panel)
        scale = np.where(panel.additive, gross[-len(sample.growth) :].mean(axis=0), 1.0)
        return Rates(ratio(sample.growth, scale), sample.usable, sample.periods_per_year)

    def at(self, origin: pd.Period) -> "Parts":
        """The same parts as they stood at an earlier origin."""
        history = prepare(self.breakdown, origin)
        if self.update_weights:
            history = with_latest_prices(self.breakdown, history)
        return replace(self, history=history)


def past_origins(
    breakdown: Breakdown, estimation: Estimation, origin: pd.Period, count: int
) -> list[pd.Period]:
    """The last `count` origins whose one-step outcome is known at `origin`, and not left out."""
    possible = tree_origins(breakdown, origin)
    known = possible[:-1][np.diff(possible.asi8) == 1]
    for first, last in estimation.leave_out:
        known = known[(known < first - 1) | (known >= last)]
    return list(known[-count:])


def tree_origins(breakdown: Breakdown, until: pd.Period) -> pd.PeriodIndex:
    """The possible origins up to `until` that have enough history for a tree."""
    possible = possible_origins(breakdown)[FEWEST_RATES:]
    return possible[possible <= until]
