"""Everything that is known at an origin, complete and in plain sums."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.aggregates import aggregate
from partwise.breakdown.cleaning import (
    STALE_AFTER,
    Panel,
    describe_filling,
    drop_before_long_gaps,
    fill,
    join_panels,
    origin_row,
    periods_behind,
)
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.effects import DriverEffects
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.breakdown.weights import (
    LATEST_YEAR,
    Link,
    identity_errors,
    level_weights,
    possible_links,
)
from partwise.errors import DataError, listed
from partwise.memo import memoise, memoise_briefly
from partwise.periods import period_label

FEWEST_PERIODS = 4
_SIZE_YEARS = 5


@dataclass(frozen=True, eq=False)
class History:
    """A breakdown up to its origin.

    panel
        The headline, groups and components, in the hierarchy's order.
    weights
        Level weights, (periods, components). The last row is frozen for the forecast.
    units
        What one unit of each series' level contributes to the headline in a forecast.
    released
        Values published after the origin, (periods ahead, series); NaN where there are none.
    effects
        What the drivers explain, once they are fitted. Models then forecast only the rest.
    """

    cache_key: Hashable
    hierarchy: Hierarchy
    panel: Panel
    indicators: Panel
    indicator_names: tuple[str, ...]
    links: tuple[Link, ...]
    weights: Floats
    units: Floats
    released: Floats
    seasonally_adjusted: bool
    is_prices: bool
    notices: tuple[str, ...]
    effects: DriverEffects | None = None

    @property
    def periods(self) -> pd.PeriodIndex:
        return self.panel.periods

    @property
    def origin(self) -> pd.Period:
        return self.periods[-1]

    @property
    def periods_per_year(self) -> int:
        return self.panel.periods_per_year

    @cached_property
    def components(self) -> Panel:
        return self.panel.take(slice(self.hierarchy.first_component, None))

    @property
    def component_units(self) -> Floats:
        return self.units[self.hierarchy.first_component :]

    @property
    def discrepancy(self) -> Floats:
        """The headline less each approach's sum at the origin: 0 unless the headline crosses 0."""
        if not self.panel.additive[HEADLINE]:
            return np.zeros(len(self.links))
        sums = self.hierarchy.approach_members @ (self.weights[-1] * self.components.levels[-1])
        gap: Floats = self.panel.levels[-1, HEADLINE] - sums
        return gap

    @cached_property
    def sides(self) -> Floats:
        """1 for a series that has never been negative, -1 for one that has never been positive,
        and 0 for one that has been both, or is a group that nets its members.
        """
        values = np.vstack([self.panel.levels, self.released])
        sides = np.where((values < 0).any(axis=0), -1.0 * ~(values > 0).any(axis=0), 1.0)
        groups = slice(1, self.hierarchy.first_component)
        sides[groups] *= ~self.panel.additive[groups]
        return sides

    @property
    def component_sides(self) -> Floats:
        """The side of zero on which each contribution stays; 0 for neither."""
        return self.sides[self.hierarchy.first_component :] * np.sign(self.component_units)

    def without_drivers(self) -> "History":
        if self.effects is None:
            return self
        return replace(self, cache_key=(self.cache_key, None), effects=None)

    def ahead(self, horizon: int) -> pd.PeriodIndex:
        return pd.period_range(self.origin + 1, periods=horizon, name="period")

    def sizes(self, contributions: Floats) -> Floats:
        """The size by which each of (..., components) takes its share of a gap.

        It is the absolute contribution; for a series that crosses zero, its five-year mean.
        """
        components, recent = self.components, slice(-_SIZE_YEARS * self.periods_per_year, None)
        typical = np.abs(self.weights[recent] * components.levels[recent]).mean(axis=0)
        # A series that is always zero still needs a size to divide by.
        least = 1e-18 * (typical.sum() or 1.0)
        sizes: Floats = np.where(components.additive, typical, np.abs(contributions))
        return np.maximum(sizes, least)


@memoise_briefly
def prepare(breakdown: Breakdown, until: pd.Period | None = None) -> History:
    """The history as it stood with data up to `until`; nothing later is read.

    The exceptions are part of the breakdown's definition: its link, and its first basket.
    """
    hierarchy = breakdown.hierarchy
    base, released, notices = _base_panel(breakdown, until)
    links = best_links(breakdown)
    weights = level_weights(breakdown, base, links)
    _refuse_reversed_weights(hierarchy, base, weights)
    components = base.take(slice(1, None))
    groups = aggregate(components, weights, hierarchy.signs, hierarchy.aggregate_members[1:])
    groups = in_own_units(breakdown, groups, base, links, hierarchy.aggregate_members[1:])
    panel = join_panels(base.take(slice(1)), groups, components)
    if panel.additive.any():
        names = [hierarchy.names[series] for series in np.flatnonzero(panel.additive)]
        notices.append(
            f"No growth rate is given for {listed(names, 4)}: a series that reaches zero or "
            "nets one part against another is forecast in differences."
        )
    indicators, indicator_names = _indicators(breakdown, base)
    unreleased_groups = np.full((len(released), hierarchy.first_component - 1), np.nan)
    return History(
        cache_key=(breakdown.cache_key, base.periods[-1].ordinal),
        hierarchy=hierarchy,
        panel=panel,
        indicators=indicators,
        indicator_names=indicator_names,
        links=links,
        weights=weights,
        units=units_of(hierarchy, panel, weights[-1]),
        released=np.hstack([released[:, :1], unreleased_groups, released[:, 1:]]),
        seasonally_adjusted=breakdown.seasonally_adjusted,
        is_prices=breakdown.kind == "prices",
        notices=tuple(notices),
    )


def with_latest_prices(breakdown: Breakdown, history: History) -> History:
    """Freeze the weights at the last year's deflators (Cobb 2017, section 3.3.4)."""
    hierarchy = history.hierarchy
    base = join_panels(history.panel.take(slice(1)), history.components)
    latest = level_weights(breakdown, base, (LATEST_YEAR,) * len(history.links))[-1]
    # A group in differences is in the headline's units, so its level moves with the weights.
    members, levels = hierarchy.aggregate_members[1:], history.panel.levels.copy()
    groups = slice(1, hierarchy.first_component)
    netted = history.panel.additive[groups] & (members.sum(axis=1) > 1)
    levels[:, groups] += netted * (members @ (latest * base.levels[-1, 1:]) - levels[-1, groups])
    panel = replace(history.panel, levels=levels)
    return replace(
        history,
        cache_key=(history.cache_key, LATEST_YEAR),
        panel=panel,
        weights=np.vstack([history.weights[:-1], latest]),
        units=units_of(hierarchy, panel, latest),
    )


def possible_origins(breakdown: Breakdown) -> pd.PeriodIndex:
    """The periods that could have been an origin: those in which nothing had to be filled."""
    values = _published(breakdown)
    return breakdown.series.index[complete_rows(breakdown.hierarchy, values)]


def complete_rows(hierarchy: Hierarchy, values: Floats) -> Flags:
    """Of the headline and the components, (periods, series)."""
    behind = periods_behind(values)
    complete = ((behind == 0) | (behind > STALE_AFTER)).all(axis=1) & ~np.isnan(values[:, 0])
    rows: Flags = complete & _has_begun(hierarchy, values)
    return rows


@memoise
def errors_by_link(breakdown: Breakdown) -> dict[Link, pd.DataFrame]:
    """Identity errors under each possible link: periods by approaches, in percentage points."""
    hierarchy = breakdown.hierarchy
    base, _, _ = _base_panel(breakdown, None)
    errors = {}
    for link in possible_links(breakdown):
        weights = level_weights(breakdown, base, (link,) * len(hierarchy.approaches))
        by_step = identity_errors(base, weights, hierarchy.approach_members)
        errors[link] = pd.DataFrame(by_step, base.periods[1:], list(hierarchy.approaches))
    return errors


@memoise
def best_links(breakdown: Breakdown) -> tuple[Link, ...]:
    """For each approach, the link with the smallest identity error."""
    errors = errors_by_link(breakdown)
    squares = np.array([np.nansum(table.to_numpy() ** 2, axis=0) for table in errors.values()])
    return tuple(list(errors)[best] for best in np.argmin(squares, axis=0))


@memoise
def _published(breakdown: Breakdown) -> Floats:
    names = [breakdown.headline, *breakdown.hierarchy.components]
    return np.ascontiguousarray(breakdown.series[names])


def _base_panel(breakdown: Breakdown, until: pd.Period | None) -> tuple[Panel, Floats, list[str]]:
    """The headline and components up to the origin, the values after it, and notices."""
    names, periods = [breakdown.headline, *breakdown.hierarchy.components], breakdown.series.index
    if until is not None:
        last = until.asfreq(periods.freq, how="end").ordinal
        periods = periods[: np.searchsorted(periods.asi8, last, side="right")]
    values, notices = drop_before_long_gaps(_published(breakdown)[: len(periods)], names, periods)
    origin = origin_row(values)
    begun = np.flatnonzero(_has_begun(breakdown.hierarchy, values) & ~np.isnan(values[:, 0]))
    count = 0 if origin is None or not len(begun) else max(0, origin - begun[0] + 1)
    if origin is None or count < FEWEST_PERIODS:
        raise DataError(
            f"'{names[0]}' and its components have only {count} periods in common, and a "
            f"forecast needs {FEWEST_PERIODS}. Load a longer history. {' '.join(notices)}".strip()
        )
    span = slice(begun[0], origin + 1)
    panel = fill(values[span], periods[span])
    return panel, values[origin + 1 :], notices + describe_filling(panel, names)


def _has_begun(hierarchy: Hierarchy, values: Floats) -> Flags:
    """Whether half the components of every approach have started, at each period."""
    started = np.logical_or.accumulate(~np.isnan(values[:, 1:]), axis=0)
    members = hierarchy.approach_members
    begun: Flags = np.all(2 * (started @ members.T) >= members.sum(axis=1), axis=1)
    return begun


def _refuse_reversed_weights(hierarchy: Hierarchy, base: Panel, weights: Floats) -> None:
    reversed_signs = weights[-1] * hierarchy.signs < 0
    for approach, name in enumerate(hierarchy.approaches):
        if reversed_signs[hierarchy.approach_of == approach].all():
            raise DataError(
                f"In {period_label(base.periods[-1])} the components of '{name}' add up to the "
                f"opposite sign of '{hierarchy.headline}'. Check the signs in structure."
            )


def in_own_units(
    breakdown: Breakdown, groups: Panel, base: Panel, links: tuple[Link, ...], members: Floats
) -> Panel:
    """A group of one takes its member's level; a price index starts where the headline does."""
    levels = groups.levels.copy()
    if breakdown.kind == "prices" and links[0] != "sum":
        levels = np.where(groups.additive, levels, ratio(levels, levels[0]) * base.levels[0, 0])
    alone = members.sum(axis=1) == 1
    only_member = members[alone].argmax(axis=1) + 1
    additive = groups.additive.copy()
    levels[:, alone], additive[alone] = base.levels[:, only_member], base.additive[only_member]
    return replace(groups, levels=levels, additive=additive)


def units_of(hierarchy: Hierarchy, panel: Panel, frozen: Floats) -> Floats:
    members, last = hierarchy.aggregate_members, panel.levels[-1]
    contributions = members @ (frozen * last[hierarchy.first_component :])
    aggregates = slice(hierarchy.first_component)
    units = np.where(panel.additive[aggregates], 1.0, ratio(contributions, last[aggregates], 1.0))
    units = np.where(members.sum(axis=1) == 1, members @ frozen, units)
    units[HEADLINE] = 1.0
    return np.concatenate([units, frozen])


def _indicators(breakdown: Breakdown, base: Panel) -> tuple[Panel, tuple[str, ...]]:
    if not breakdown.indicators:
        return base.take(slice(0)), ()
    indicators = breakdown.series.reindex(base.periods)[list(breakdown.indicators)]
    indicators = indicators.dropna(axis=1, how="all")
    # The constant first column keeps a late indicator flat before it starts.
    padded = np.hstack([np.ones((len(indicators), 1)), indicators.to_numpy(float)])
    return fill(padded, indicators.index).take(slice(1, None)), tuple(indicators.columns)
