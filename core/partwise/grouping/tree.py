"""A tree of components, and the ways to read it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.grouping.settings import TreeMeasure


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes 0 to N - 1 are the components, and node N + k is made by row k of `merges`.

    Level k is what stands after k merges: N - k groups, from bottom-up at 0 to direct at N - 1.
    `heights` are the merges' dissimilarities and need not rise; `scores` order them alike without
    rounding off. `dissimilarities` is between components, and `shares` are theirs in the headline.
    """

    measure: TreeMeasure
    origin: pd.Period
    names: tuple[str, ...]
    shares: Floats
    merges: Ints
    scores: Floats
    heights: Floats
    dissimilarities: Floats

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def members(self) -> Flags:
        """(nodes, components)."""
        members = np.eye(2 * self.size - 1, self.size, dtype=bool)
        for node, (left, right) in enumerate(self.merges, self.size):
            members[node] = members[left] | members[right]
        return members

    @property
    def standing(self) -> Flags:
        """Which nodes are the groups of each level, (levels, nodes)."""
        levels = np.arange(self.size)[:, None]
        made = np.arange(2 * self.size - 1) - self.size + 1
        merged = np.full(len(made), self.size)
        merged[self.merges] = levels[1:]
        standing: Flags = (made <= levels) & (levels < merged)
        return standing

    @cached_property
    def node_shares(self) -> Floats:
        return self.members @ self.shares

    @cached_property
    def leaf_order(self) -> Ints:
        """Components in an order in which no branches cross, with the heavier branch first."""
        gross = self.members @ np.abs(self.shares)
        order, waiting = [], [2 * self.size - 2]
        while waiting:
            node = waiting.pop()
            if node < self.size:
                order.append(node)
            else:
                waiting += sorted(self.merges[node - self.size], key=lambda child: gross[child])
        return np.array(order)

    def groups_at(self, level: int) -> Ints:
        """A level's nodes, in the order of the leaves."""
        return np.array(list(dict.fromkeys(self.group_of(level)[self.leaf_order])))

    def group_of(self, level: int) -> Ints:
        """The node that holds each component at a level."""
        return holders(self.merges, level)[: self.size]

    def table(self) -> pd.DataFrame:
        """One row for each merge, as `partwise group` prints."""
        names = np.array(self.names, dtype=object)
        joined = ["|".join(names[row]) for row in self.members[self.size :]]
        return pd.DataFrame(
            {"step": range(1, self.size), "height": self.heights, "members": joined}
        )


def holders(merges: Ints, level: int) -> Ints:
    """For each node, the group that holds it after `level` merges; itself if it is made later."""
    size = len(merges) + 1
    holder = np.arange(2 * size - 1)
    for step in reversed(range(level)):
        holder[merges[step]] = holder[size + step]
    return holder


def level_at(scores: Floats, limits: Floats) -> Ints:
    """How many merges are made before the first that lies above each of `limits`."""
    return np.searchsorted(np.maximum.accumulate(scores), limits, side="right")
