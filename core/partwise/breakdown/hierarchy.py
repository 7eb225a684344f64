"""Which series a breakdown has, and which components each of them sums."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints
from partwise.errors import ScenarioError, listed, suggestion

STRUCTURE_COLUMNS = ("series", "approach", "sign")
HEADLINE = 0


@dataclass(frozen=True)
class Group:
    """One group as it stands in one grouping."""

    grouping: str
    label: str
    series: int
    members: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Series are numbered headline first, then groups, then components.

    A component also has a number among components alone, which is what `members` hold.
    A group that bears the name of its only member is that component, not a further series.
    `reported` holds the members of the aggregates for reporting, which follow the groups.
    """

    names: tuple[str, ...]
    approaches: tuple[str, ...]
    approach_of: Ints
    signs: Floats
    groups: tuple[Group, ...]
    reported: tuple[tuple[int, ...], ...] = ()

    @property
    def headline(self) -> str:
        return self.names[HEADLINE]

    @property
    def first_component(self) -> int:
        return len(self.names) - len(self.signs)

    @property
    def components(self) -> tuple[str, ...]:
        return self.names[self.first_component :]

    @cached_property
    def groupings(self) -> Mapping[str, tuple[Group, ...]]:
        by_grouping = defaultdict(list)
        for group in self.groups:
            by_grouping[group.grouping].append(group)
        return {name: tuple(groups) for name, groups in by_grouping.items()}

    @cached_property
    def approach_members(self) -> Floats:
        """0/1 matrix, (approaches, components)."""
        return np.equal.outer(np.arange(len(self.approaches)), self.approach_of).astype(float)

    @cached_property
    def lead_approach(self) -> int:
        """The approach that stands for all where one must: chosen by name, not by row order."""
        return self.approaches.index(min(self.approaches))

    @cached_property
    def aggregate_members(self) -> Floats:
        """0/1 matrix, (headline and groups, components). The headline sums the lead approach."""
        members = np.zeros((self.first_component, len(self.signs)))
        for group in self.groups:
            if group.series < self.first_component:
                members[group.series, list(group.members)] = 1
        for row, own in enumerate(self.reported, self.first_component - len(self.reported)):
            members[row, list(own)] = 1
        members[HEADLINE] = self.approach_members[self.lead_approach]
        return members

    def members_of(self, series: int) -> Ints:
        if series >= self.first_component:
            return np.array([series - self.first_component])
        return np.flatnonzero(self.aggregate_members[series])

    def kind_of(self, series: int) -> Literal["headline", "group", "aggregate", "component"]:
        if series == HEADLINE:
            return "headline"
        if series >= self.first_component:
            return "component"
        return "group" if series < self.first_component - len(self.reported) else "aggregate"

    def add_up(self, contributions: Floats) -> Floats:
        """(..., components) -> (..., series)."""
        return np.concatenate([contributions @ self.aggregate_members.T, contributions], axis=-1)

    def partition(self, approach: int, grouping: str | None = None) -> Ints:
        """Series that sum to the headline: a grouping's groups and the components it leaves out."""
        inside = self.approach_of == approach
        groups = self.groupings[grouping] if grouping is not None else ()
        chosen = [group for group in groups if inside[group.members[0]]]
        for group in chosen:
            inside[list(group.members)] = False
        rest = np.flatnonzero(inside) + self.first_component
        return np.array([*(group.series for group in chosen), *rest], dtype=int)

    def groupings_in(self, approach: int) -> tuple[str, ...]:
        inside = (g.grouping for g in self.groups if self.approach_of[g.members[0]] == approach)
        return tuple(dict.fromkeys(inside))

    @cached_property
    def parents(self) -> Ints:
        """For each series, the smallest larger group that holds it, or else the headline."""
        parents = np.full(len(self.names), HEADLINE)
        members = self.aggregate_members
        counts = members.sum(axis=1)
        largest_first = sorted(range(1, len(members)), key=lambda g: (-counts[g], self.names[g]))
        for group in largest_first:
            if counts[group] > 1:
                held = (members @ members[group] == counts) & (counts < counts[group])
                parents[np.concatenate([held, members[group] > 0])] = group
        parents[HEADLINE] = HEADLINE
        return parents

    @cached_property
    def _addresses(self) -> Mapping[str, int]:
        addresses: dict[str, set[int]] = defaultdict(set)
        for group in self.groups:
            addresses[f"{group.grouping}/{group.label}"].add(group.series)
        unique = {name: min(found) for name, found in addresses.items() if len(found) == 1}
        return unique | {name: series for series, name in enumerate(self.names)}

    def __contains__(self, name: object) -> bool:
        return name in self._addresses

    def index(self, name: str) -> int:
        """The number of a series, given its name or `Grouping/Group`."""
        if name in self:
            return self._addresses[name]
        meanings = dict.fromkeys(self.names[g.series] for g in self.groups if g.label == name)
        if meanings:
            raise ScenarioError(
                f"'{name}' could mean {listed(meanings)}, which hold different components. "
                "Write one of these in full."
            )
        raise ScenarioError(f"There is no series '{name}'. {suggestion(name, self.names)}")


def build_hierarchy(headline: str, structure: pd.DataFrame) -> Hierarchy:
    components = list(structure["series"])
    approach_of, approaches = pd.factorize(structure["approach"])
    standing: dict[tuple[str, str, int], list[int]] = defaultdict(list)
    for grouping in structure.columns[len(STRUCTURE_COLUMNS) :]:
        for component, label in enumerate(structure[grouping]):
            if label:
                standing[grouping, label, approach_of[component]].append(component)

    # The sets of components that each bare name could mean.
    meanings: dict[str, set[tuple[int, ...]]] = defaultdict(set)
    for (_, label, _), members in standing.items():
        meanings[label].add(tuple(members))
    reserved: dict[str, set[tuple[int, ...]]] = {name: {(n,)} for n, name in enumerate(components)}
    reserved[headline] = {tuple(np.flatnonzero(approach_of == k)) for k in range(len(approaches))}

    def address(grouping: str, label: str, approach: int, members: tuple[int, ...]) -> str:
        if members in reserved[label] if label in reserved else len(meanings[label]) == 1:
            return label
        elsewhere = any((grouping, label, k) in standing for k in set(approach_of) - {approach})
        name = f"{approaches[approach]}/{grouping}/{label}" if elsewhere else f"{grouping}/{label}"
        return f"{name} (group)" if name in reserved or name in meanings else name

    addresses = {key: address(*key, tuple(members)) for key, members in standing.items()}
    group_names = [name for name in dict.fromkeys(addresses.values()) if name not in reserved]
    names = (headline, *group_names, *components)
    number = {name: series for series, name in enumerate(names)}
    return Hierarchy(
        names=names,
        approaches=tuple(approaches),
        approach_of=approach_of,
        signs=structure["sign"].to_numpy(dtype=float),
        groups=tuple(
            Group(key[0], key[1], number[addresses[key]], tuple(members))
            for key, members in standing.items()
        ),
    )
