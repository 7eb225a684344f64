"""One level of a tree as named groups."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.breakdown.hierarchy import Hierarchy
from partwise.grouping.tree import Tree, holders

_LONGEST_PAIR = 36


@dataclass(frozen=True, eq=False)
class Cut:
    """Groups stand in the order of the tree's leaves, and their members heaviest first."""

    level: int
    nodes: Ints
    names: tuple[str, ...]
    members: tuple[tuple[str, ...], ...]
    shares: Floats

    @property
    def by_weight(self) -> Ints:
        """The groups' places, heaviest first."""
        return np.argsort(-np.abs(self.shares), kind="stable")

    @property
    def grouping(self) -> dict[str, tuple[str, ...]]:
        return dict(zip(self.names, self.members, strict=True))


def cut_tree(tree: Tree, level: int, hierarchy: Hierarchy) -> Cut:
    """A group that the breakdown already has keeps its name, and no other takes a name in use."""
    known = {
        frozenset(hierarchy.components[member] for member in group.members): group.label
        for group in hierarchy.groups
    }
    known |= {frozenset([name]): name for name in tree.names}
    known[frozenset(tree.names)] = hierarchy.headline
    taken = {*hierarchy.names, *(group.label for group in hierarchy.groups)}
    nodes, names = tree.groups_at(level), list[str]()
    members = tuple(heaviest_first(tree, row) for row in tree.members[nodes])
    for group in members:
        name = known.get(frozenset(group))
        if name is None or name in names:
            name = unused_name(describe(group), {*taken, *names})
        names.append(name)
    return Cut(level, nodes, tuple(names), members, tree.node_shares[nodes])


def heaviest_first(tree: Tree, members: Flags) -> tuple[str, ...]:
    order = np.argsort(-np.abs(tree.shares).round(12), kind="stable")
    return tuple(tree.names[component] for component in order[members[order]])


def describe(members: Sequence[str]) -> str:
    if len(members) == 1 or (len(members) == 2 and sum(map(len, members)) <= _LONGEST_PAIR):
        return " + ".join(members)
    return f"{members[0]} + {len(members) - 1} more"


def unused_name(name: str, taken: Collection[str]) -> str:
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def time_together(merges: Sequence[Ints], level: int) -> Floats:
    """The share of these trees in which two components are in one group at a level, (N, N)."""
    size = len(merges[0]) + 1
    together = np.zeros((size, size))
    for one_tree in merges:
        group = holders(one_tree, level)[:size]
        together += np.equal.outer(group, group)
    return together / len(merges)
