"""Which forecasts take part in a reconciliation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy


@dataclass(frozen=True, eq=False)
class Layout:
    """Forecasts stand in one row: the headline, each row of `groups`, then the components.

    `approaches` and `groups` are 0/1 matrices over the components. A group that stands in two
    groupings has two rows. `names` serve in messages.
    """

    approaches: Floats
    groups: Floats
    names: tuple[str, ...]

    def split(self, row: Floats) -> tuple[Floats, Floats, Floats]:
        """(..., forecasts) -> the headline's (..., 1), the groups' and the components'."""
        return row[..., :1], row[..., 1 : 1 + len(self.groups)], row[..., 1 + len(self.groups) :]


def layout_of(hierarchy: Hierarchy, groupings: Sequence[str]) -> tuple[Layout, Ints]:
    """The layout with these groupings, and the number of the series at each of its places."""
    groups = [group for grouping in groupings for group in hierarchy.groupings[grouping]]
    members = np.zeros((len(groups), len(hierarchy.components)))
    for row, group in enumerate(groups):
        members[row, list(group.members)] = 1
    components = range(hierarchy.first_component, len(hierarchy.names))
    series = np.array([HEADLINE, *(group.series for group in groups), *components])
    names = tuple(hierarchy.names[number] for number in series)
    return Layout(hierarchy.approach_members, members, names), series
