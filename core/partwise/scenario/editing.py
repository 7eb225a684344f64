"""Single changes to a scenario, as a page makes them."""

from collections.abc import Sequence
from typing import Literal

from partwise.breakdown.hierarchy import Hierarchy
from partwise.errors import ScenarioError
from partwise.grouping.cuts import Cut
from partwise.scenario.entries import Outside, Shock, View
from partwise.scenario.settings import LONGEST_HORIZON, Scenario
from partwise.scenario.setup import Setup

Trust = float | Literal["certain"]


def reliability_of(scenario: Scenario, hierarchy: Hierarchy, series: str) -> Trust:
    set_here = (v for name, v in scenario.reliability.items() if _same(hierarchy, name, series))
    return next(set_here, 1.0)


def with_reliability(
    scenario: Scenario, hierarchy: Hierarchy, series: Sequence[str], value: Trust
) -> Scenario:
    chosen = {hierarchy.index(name) for name in series}
    others = {k: v for k, v in scenario.reliability.items() if hierarchy.index(k) not in chosen}
    return scenario.replace(
        reliability=others | ({} if value == 1 else dict.fromkeys(series, value))
    )


def sets_of_series(hierarchy: Hierarchy) -> dict[str, tuple[str, ...]]:
    """What can be trusted as one: all components, a grouping's groups, or a single series."""
    several = len(hierarchy.approaches) > 1
    sets = {}
    for number, approach in enumerate(hierarchy.approaches):
        members = tuple(hierarchy.names[series] for series in hierarchy.partition(number))
        sets[f"Every component of {approach}" if several else "Every component"] = members
    for grouping, groups in hierarchy.groupings.items():
        own = [g.series for g in groups if hierarchy.kind_of(g.series) == "group"]
        sets[f"Every group of {grouping}"] = tuple(hierarchy.names[series] for series in own)
    singles = {name: (name,) for name in hierarchy.names[1:]}
    return singles | {k: names for k, names in sets.items() if names and k not in singles}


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
    """A source that is sent again replaces its values and keeps its reliability."""
    by_name = {outside.name: outside for outside in scenario.outside}
    for source in sources:
        earlier = by_name.get(source.name, source)
        by_name[source.name] = source.replace(reliability=earlier.reliability)
    return scenario.replace(outside=list(by_name.values()))


def without_entry(scenario: Scenario, entry: View | Shock | Outside) -> Scenario:
    entries = list(getattr(scenario, _key_of(entry)))
    if entry in entries:
        entries.remove(entry)
    return scenario.replace(**{_key_of(entry): entries})


def _key_of(entry: View | Shock | Outside) -> str:
    return {View: "views", Shock: "shocks", Outside: "outside"}[type(entry)]


def _same(hierarchy: Hierarchy, name: str, series: str) -> bool:
    return name in hierarchy and hierarchy.index(name) == hierarchy.index(series)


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
