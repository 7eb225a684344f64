"""The worksheet's rows: every series once, as a tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.memo import memoise_briefly


@dataclass(frozen=True)
class Row:
    """A row's children follow it, one `depth` further in. A heading has no `series`."""

    label: str
    depth: int
    series: int | None = None


@memoise_briefly
def tree_rows(hierarchy: Hierarchy, split: str = "") -> list[Row]:
    """The groupings that nest with that of the `split` hold the components. Each of the others
    gets a heading, and lists the groups that have no row yet.
    """
    first, several = hierarchy.first_component, len(hierarchy.approaches) > 1
    rows, crossing = [Row(hierarchy.headline, 0, HEADLINE)], []
    reported = range(first - len(hierarchy.reported), first)
    for approach, name in enumerate(hierarchy.approaches):
        nested: dict[int, frozenset[int]] = {}
        for grouping in sorted(
            hierarchy.groupings_in(approach), key=lambda g: split not in (g, f"{name}: {g}")
        ):
            groups = {
                int(series): frozenset(hierarchy.members_of(series).tolist())
                for series in hierarchy.partition(approach, grouping)
                if hierarchy.kind_of(series) == "group"
            }
            if all(_nest(a, b) for a in groups.values() for b in nested.values()):
                nested |= groups
            else:
                crossing.append((grouping, list(groups)))
        singles = {int(n): frozenset([int(n) - first]) for n in hierarchy.partition(approach)}
        rows += [Row(name, 0)] * several
        rows += _branches(hierarchy, nested | singles, depth=int(several))
    for heading, members in [*crossing, ("For reporting", list(reported))]:
        placed = {row.series for row in rows}
        if new := [series for series in members if series not in placed]:
            rows += [Row(heading, 0), *(Row(hierarchy.names[n], 1, n) for n in new)]
    return rows


def _nest(one: frozenset[int], other: frozenset[int]) -> bool:
    return one <= other or other <= one or not one & other


def _branches(hierarchy: Hierarchy, members: dict[int, frozenset[int]], depth: int) -> list[Row]:
    def below(waiting: Sequence[int], depth: int) -> Iterator[Row]:
        while waiting:
            top, *rest = waiting
            yield Row(hierarchy.names[top], depth, top)
            yield from below([n for n in rest if members[n] <= members[top]], depth + 1)
            waiting = [n for n in rest if not members[n] <= members[top]]

    # In the data's order, each group before the first of its members.
    return list(below(sorted(members, key=lambda n: (min(members[n]), -len(members[n]), n)), depth))
