"""Single changes to a scenario, as a page makes them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.errors import ScenarioError, listed
from partwise.grouping.cuts import Cut
from partwise.scenario.entries import Outside, Shock, View
from partwise.scenario.settings import LONGEST_HORIZON, Scenario
from partwise.scenario.setup import Setup

Trust = float | Literal["certain"]


def with_reliability(
    scenario: Scenario,
    hierarchy: Hierarchy,
    series: Sequence[str],
    value: Trust | None,
    *,
    later: bool = False,
) -> Scenario:
    """Without a value, the near term's returns to 1, and the later one to the near term's."""
    key, chosen = "later_reliability" if later else "reliability", set(map(hierarchy.index, series))
    others = {k: v for k, v in getattr(scenario, key).items() if hierarchy.index(k) not in chosen}
    is_default = value is None or (value == 1 and not later)
    return scenario.replace(**{key: others | ({} if is_default else dict.fromkeys(series, value))})


def judged_series(hierarchy: Hierarchy) -> list[str]:
    """All but the aggregates for reporting."""
    return [name for n, name in enumerate(hierarchy.names) if hierarchy.kind_of(n) != "aggregate"]


def series_less(hierarchy: Hierarchy, series: Sequence[str], less: Sequence[str]) -> list[str]:
    """`series` as they are, or the components that they hold and `less` do not."""

    def held(name: str) -> set[int]:
        number = hierarchy.index(name)
        if number == HEADLINE and less:  # In the approach of what is taken out.
            approach = hierarchy.approach_of[hierarchy.members_of(hierarchy.index(less[0]))[0]]
            return set(np.flatnonzero(hierarchy.approach_of == approach).tolist())
        return set(hierarchy.members_of(number).tolist())

    if not less:
        return list(series)
    inside = set[int]().union(*map(held, series))
    if apart := [name for name in less if not held(name) & inside]:
        raise ScenarioError(f"{listed(apart)} is no part of {listed(series)}. Choose one that is.")
    if not (left := inside.difference(*map(held, less))):
        raise ScenarioError(f"Nothing is left of {listed(series)}. Take less out.")
    return [hierarchy.components[member] for member in sorted(left)]


def with_aggregate(
    scenario: Scenario, name: str, members: Sequence[str], old: str | None = None
) -> Scenario:
    """Add an aggregate for reporting, or put it in the place of `old`."""
    if name != old and name in scenario.aggregates:
        raise ScenarioError(f"There is already an aggregate '{name}'. Use another name.")
    renamed = {name if key == old else key: value for key, value in scenario.aggregates.items()}
    return scenario.replace(aggregates=renamed | {name: members})


def without_aggregate(scenario: Scenario, name: str) -> Scenario:
    return scenario.replace(aggregates={k: v for k, v in scenario.aggregates.items() if k != name})


def views_by_series(scenario: Scenario, hierarchy: Hierarchy) -> dict[str, list[int]]:
    """The places of each series' views, in the order of time."""
    places: dict[str, list[int]] = {}
    for place, view in enumerate(scenario.views):
        places.setdefault(hierarchy.names[hierarchy.index(view.series)], []).append(place)
    return {
        name: sorted(own, key=lambda place: pd.Period(scenario.views[place].period).start_time)
        for name, own in places.items()
    }


def with_views_changed(scenario: Scenario, views: Sequence[View], **changes: object) -> Scenario:
    return scenario.replace(
        views=[v.replace(**changes) if v in views else v for v in scenario.views]
    )


def without_views(scenario: Scenario, views: Sequence[View]) -> Scenario:
    return scenario.replace(views=[view for view in scenario.views if view not in views])


def with_grouping(scenario: Scenario, hierarchy: Hierarchy, grouping: str, used: bool) -> Scenario:
    """The joint method reads no groupings, so using one switches to the multi-level method."""
    listed = hierarchy.groupings if scenario.groupings is None else scenario.groupings
    before = () if scenario.method == "joint" else listed
    after = [g for g in hierarchy.groupings if (used if g == grouping else g in before)]
    everything = len(after) == len(hierarchy.groupings)
    method = "multi-level" if scenario.method == "joint" else scenario.method
    return scenario.replace(groupings=None if everything else after, method=method)


def with_frequency(scenario: Scenario, *, quarterly: bool) -> Scenario:
    """For monthly data. The horizon and the window keep their length in time."""
    if quarterly == (scenario.frequency == "quarterly"):
        return scenario

    def converted(periods: int) -> int:
        return -(-periods // 3) if quarterly else 3 * periods

    horizon, window = scenario.horizon, scenario.window
    return scenario.replace(
        frequency="quarterly" if quarterly else None,
        near_term=scenario.near_term and min(converted(scenario.near_term), LONGEST_HORIZON),
        horizon=horizon and min(converted(horizon), LONGEST_HORIZON),
        window=max(converted(window), 3) if isinstance(window, int) else window,
    )


def with_models_ignored(scenario: Scenario, pool: Sequence[str], ignored: bool) -> Scenario:
    """Ignored models still stand in for series that no other source covers."""
    return scenario.replace(model_reliability=dict.fromkeys(pool, 0) if ignored else {})


def with_entry(
    scenario: Scenario, entry: View | Shock | Outside, place: int | None = None
) -> Scenario:
    """Add an entry, or put it in a `place` among those of its kind."""
    key = _key_of(entry)
    entries = list(getattr(scenario, key))
    at = len(entries) if place is None else place
    entries[at : at + 1] = [entry]
    return scenario.replace(**{key: entries})


def with_sources(scenario: Scenario, sources: Sequence[Outside]) -> Scenario:
    """A source that is sent again replaces its values and keeps its reliability and reading."""
    by_name = {outside.name: outside for outside in scenario.outside}
    for source in sources:
        earlier = by_name.get(source.name, source)
        by_name[source.name] = source.replace(reliability=earlier.reliability, news=earlier.news)
    return scenario.replace(outside=list(by_name.values()))


def without_entry(scenario: Scenario, entry: View | Shock | Outside) -> Scenario:
    entries = list(getattr(scenario, _key_of(entry)))
    if entry in entries:
        entries.remove(entry)
    return scenario.replace(**{_key_of(entry): entries})


def _key_of(entry: View | Shock | Outside) -> str:
    return {View: "views", Shock: "shocks", Outside: "outside"}[type(entry)]


def with_cut(scenario: Scenario, name: str, cut: Cut) -> Scenario:
    """The scenario with a cut as one of its own groupings, and in use.

    The joint method reads no groupings, so it gives way to the multi-level one with this alone.
    """
    name = name.strip()
    if not name:
        raise ScenarioError("The grouping has no name. Give it one.")
    if name in scenario.own_groupings:
        raise ScenarioError(f"The scenario already has a grouping '{name}'. Use another name.")
    in_use = () if scenario.method == "joint" else scenario.groupings
    return scenario.replace(
        own_groupings={**scenario.own_groupings, name: cut.grouping},
        groupings=None if in_use is None else (*in_use, name),
        method="multi-level" if scenario.method == "joint" else scenario.method,
    )


def without_grouping(setup: Setup, name: str) -> Scenario:
    """The scenario without one of its own groupings, or the reliabilities of groups that go."""
    scenario, hierarchy = setup.scenario, setup.hierarchy
    elsewhere = {group.series for group in hierarchy.groups if group.grouping != name}
    going = {
        group.series
        for group in hierarchy.groupings.get(name, ())
        if hierarchy.kind_of(group.series) == "group" and group.series not in elsewhere
    }
    in_use = scenario.groupings
    return scenario.replace(
        own_groupings={key: value for key, value in scenario.own_groupings.items() if key != name},
        groupings=None if in_use is None else tuple(key for key in in_use if key != name),
        **{
            key: {
                name: value for name, value in chosen.items() if hierarchy.index(name) not in going
            }
            for key in ("reliability", "later_reliability")
            for chosen in [getattr(scenario, key)]
        },
    )
