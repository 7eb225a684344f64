"""Aggregates for reporting: further sums of components, which no model or reconciler sees."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from partwise.breakdown.aggregates import aggregate
from partwise.breakdown.cleaning import join_panels
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import Hierarchy
from partwise.breakdown.history import History, in_own_units, units_of
from partwise.errors import ScenarioError
from partwise.memo import memoise_briefly

Definitions = tuple[tuple[str, tuple[str, ...]], ...]


@memoise_briefly
def with_reported(breakdown: Breakdown, history: History, definitions: Definitions) -> History:
    """The history with a series for each (name, members), after the groups."""
    old, first = history.hierarchy, history.hierarchy.first_component
    hierarchy = replace(
        old,
        names=(*old.names[:first], *(name for name, _ in definitions), *old.components),
        groups=tuple(
            replace(g, series=g.series + len(definitions) * (g.series >= first)) for g in old.groups
        ),
        reported=tuple(_members(old, *definition) for definition in definitions),
    )
    members = hierarchy.aggregate_members[first:]
    base = join_panels(history.panel.take(slice(1)), history.components)
    added = aggregate(history.components, history.weights, old.signs, members)
    added = in_own_units(breakdown, added, base, history.links, members)
    panel = join_panels(history.panel.take(slice(first)), added, history.components)
    return replace(
        history,
        cache_key=(history.cache_key, definitions),
        hierarchy=hierarchy,
        panel=panel,
        units=units_of(hierarchy, panel, history.weights[-1]),
        released=np.insert(history.released, [first] * len(definitions), np.nan, axis=1),
    )


def _members(hierarchy: Hierarchy, name: str, given: Sequence[str]) -> tuple[int, ...]:
    owner = f"Aggregate '{name}'"
    if name in hierarchy or not name.strip():
        raise ScenarioError(f"{owner} needs a name that no series has. Rename it.")
    try:
        members = {
            int(n) for series in given for n in hierarchy.members_of(hierarchy.index(series))
        }
    except ScenarioError as error:
        raise ScenarioError(f"{owner}: {error}") from None
    if len({hierarchy.approach_of[member] for member in members}) != 1:
        raise ScenarioError(f"{owner} needs at least one member, and all from one approach.")
    return tuple(sorted(members))
