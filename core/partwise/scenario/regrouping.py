"""A scenario on a breakdown whose groupings have changed. It goes on using those that it used."""

from collections.abc import Iterator
from itertools import count

from partwise.breakdown.definition import Breakdown, with_groupings
from partwise.breakdown.hierarchy import Group, Hierarchy
from partwise.errors import ScenarioError, listed
from partwise.scenario.settings import Scenario

_Partition = frozenset[frozenset[str]]


def keep_groupings(
    scenario: Scenario, before: Breakdown, after: Breakdown
) -> tuple[Scenario, list[str]]:
    """New groupings stay out of use, renamed ones are followed, and removed ones become its own."""
    try:
        old = with_groupings(before, scenario.own_groupings).hierarchy
    except ScenarioError:  # It had no forecast to keep.
        return scenario, []
    new, own = after.hierarchy, dict(scenario.own_groupings)
    ticked = list(old.groupings if scenario.groupings is None else scenario.groupings)
    used = [] if scenario.method == "joint" else [name for name in ticked if name in old.groupings]
    named = {old.index(name) for name in _series_named(scenario) if name in old}
    successors, notices = {name: name for name in old.groupings}, []
    for name, groups in old.groupings.items():
        split = _partition(old, name, new)
        same = [other for other in new.groupings if _partition(new, other, old) == split]
        spare = [other for other in same if other not in (*ticked, *successors.values())]
        if name in own:
            if name in same:
                del own[name]
            elif name in after.structure.columns:
                successors[name] = _free_name(name, {*own, *after.structure.columns})
                own[successors[name]] = own.pop(name)
                notices.append(
                    f"The data now have a '{name}', so the scenario's own is '{successors[name]}'."
                )
        elif name in new.groupings:
            if name in used and name not in same:
                notices.append(f"The groups of '{name}' have changed, which moves the forecast.")
        elif spare:
            successors[name] = spare[0]
        elif name not in after.structure.columns and (
            name in used or any(g.series in named and _is_distinct(old, g) for g in groups)
        ):
            own[name] = _members_by_label(old, name)
            notices.append(
                f"'{name}' is no longer in the data. The scenario keeps it as its own, so that "
                "the forecast stays as it was. To drop it, press Remove on the Grouping page."
            )

    chosen = tuple(successors.get(name, name) for name in ticked)
    added = [name for name in new.groupings if name not in successors.values()]
    if scenario.groupings is not None or not {*new.groupings, *own} <= set(chosen):
        present = (*new.groupings, *own)
        scenario = scenario.replace(groupings=[name for name in chosen if name in present])
    if added:
        notices.append(
            f"{listed(added)} {'is' if len(added) == 1 else 'are'} left out of use, so as not to "
            "move the forecast. To bring a sub-aggregation in, tick it in the Scenario page's "
            "sidebar."
        )
    scenario = scenario.replace(own_groupings=own)
    modelled = _with_own(after, scenario)
    has_var = any(model.startswith("bvar") for model in (scenario.models or ()))
    if has_var and _partitions(old, modelled) != _partitions(modelled, old):
        notices.append(
            "Its Bayesian VAR learns from every sub-aggregation, ticked or not, so the forecast "
            "may move all the same."
        )
    return _with_new_group_names(scenario, old, modelled, successors), notices


def _with_new_group_names(
    scenario: Scenario, old: Hierarchy, new: Hierarchy, successors: dict[str, str]
) -> Scenario:
    """A group's name changes with its label, and when another grouping takes the same label."""

    def renamed(name: str) -> str:
        for group in old.groups:
            if name in old and group.series == old.index(name) and _is_distinct(old, group):
                heirs = new.groupings.get(successors[group.grouping], ())
                alike = [heir for heir in heirs if _members(new, heir) == _members(old, group)]
                for heir in alike or [heir for heir in heirs if heir.label == group.label]:
                    is_same = name in new and new.index(name) == heir.series
                    return name if is_same else new.names[heir.series]
        return name

    links, anchor = scenario.pass_through, scenario.anchor
    return scenario.replace(
        reliability={renamed(name): value for name, value in scenario.reliability.items()},
        views=[view.replace(series=renamed(view.series)) for view in scenario.views],
        later_reliability={renamed(name): r for name, r in scenario.later_reliability.items()},
        shocks=[
            shock.replace(series=names[0] if isinstance(shock.series, str) else names)
            for shock in scenario.shocks
            for names in [tuple(map(renamed, shock.names))]
        ],
        aggregates={name: [*map(renamed, own)] for name, own in scenario.aggregates.items()},
        pass_through=links and {renamed(name): own for name, own in dict(links).items()},
        anchor=anchor.replace(series=renamed(anchor.series))
        if anchor and anchor.series
        else anchor,
        outside=[
            outside.replace(values={renamed(name): path for name, path in outside.values.items()})
            for outside in scenario.outside
        ],
    )


def _with_own(breakdown: Breakdown, scenario: Scenario) -> Hierarchy:
    components = set(breakdown.hierarchy.components)
    own = {
        name: {label: [m for m in members if m in components] for label, members in groups.items()}
        for name, groups in scenario.own_groupings.items()
        if name not in breakdown.structure.columns
    }
    return with_groupings(breakdown, own).hierarchy


def _series_named(scenario: Scenario) -> Iterator[str]:
    yield from (entry.series for entry in scenario.views)
    yield from (name for entry in scenario.shocks for name in entry.names)
    yield from (name for members in scenario.aggregates.values() for name in members)
    yield from (*scenario.later_reliability, *scenario.pass_through)
    if scenario.anchor and scenario.anchor.series:
        yield scenario.anchor.series
    for outside in scenario.outside:
        yield from outside.values


def _is_distinct(hierarchy: Hierarchy, group: Group) -> bool:
    """Whether it is a series in its own right, and not a component or the headline again."""
    return hierarchy.kind_of(group.series) == "group"


def _members(hierarchy: Hierarchy, group: Group) -> frozenset[str]:
    return frozenset(hierarchy.components[member] for member in group.members)


def _partition(hierarchy: Hierarchy, grouping: str, other: Hierarchy) -> _Partition:
    """How a grouping splits the components that are also in `other`."""
    shared = set(other.components)
    groups = {_members(hierarchy, group) & shared for group in hierarchy.groupings[grouping]}
    return frozenset(group for group in groups if group)


def _partitions(hierarchy: Hierarchy, other: Hierarchy) -> set[_Partition]:
    return {_partition(hierarchy, grouping, other) for grouping in hierarchy.groupings}


def _members_by_label(hierarchy: Hierarchy, grouping: str) -> dict[str, tuple[str, ...]]:
    members: dict[str, tuple[str, ...]] = {}
    for group in hierarchy.groupings[grouping]:
        members[group.label] = (*members.get(group.label, ()), *sorted(_members(hierarchy, group)))
    return members


def _free_name(name: str, taken: set[str]) -> str:
    return next(free for number in count(2) if (free := f"{name} ({number})") not in taken)
