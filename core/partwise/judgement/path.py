"""A path under judgement: the baseline, and lasting additions to each component's growth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from partwise.arrays import Flags, Floats, on_side


@dataclass(frozen=True, eq=False)
class Path:
    """Arrays are (horizon, components), in the headline's units.

    sides
        The side of zero on which each stays; 0 for neither.
    additions
        To log growth, or to the difference of an `additive` component. Levels cumulate them.
    fixed
        Where released data leave no room for an addition.
    discrepancy
        The headline less each approach's sum, (horizon, approaches).
    room
        Scales the additions that views make: under 1 in a period that is partly published.
    """

    baseline: Floats
    additive: Flags
    sides: Floats
    additions: Floats
    fixed: Flags
    discrepancy: Floats
    room: Floats | float = 1.0

    @cached_property
    def contributions(self) -> Floats:
        return on_side(self._unbounded, self.sides)

    @cached_property
    def _unbounded(self) -> Floats:
        total = np.cumsum(self.additions, axis=0)
        scaled = self.baseline * np.exp(np.where(self.additive, 0, total))
        return np.where(self.additive, self.baseline + total, scaled)

    @property
    def slopes(self) -> Floats:
        """How much a contribution moves with any addition up to its period."""
        return np.where(self.additive, self._unbounded == self.contributions, self.contributions)

    def restarted(self, contributions: Floats) -> "Path":
        """With `contributions` as the baseline, and no additions."""
        return replace(self, baseline=contributions, additions=np.zeros(contributions.shape))

    def plus(self, additions: Floats) -> "Path":
        return replace(self, additions=self.additions + np.where(self.fixed, 0, additions))
