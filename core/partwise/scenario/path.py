"""A path under judgement: the baseline, and lasting additions to each component's growth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from partwise.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Path:
    """Arrays are (horizon, components), in the headline's units.

    additions
        To log growth, or to the difference of an `additive` component. Levels cumulate them.
    fixed
        Where released data leave no room for an addition.
    discrepancy
        The headline less each approach's sum, (horizon, approaches).
    """

    baseline: Floats
    additive: Flags
    additions: Floats
    fixed: Flags
    discrepancy: Floats

    @cached_property
    def contributions(self) -> Floats:
        total = np.cumsum(self.additions, axis=0)
        scaled = self.baseline * np.exp(np.where(self.additive, 0, total))
        return np.where(self.additive, self.baseline + total, scaled)

    @property
    def slopes(self) -> Floats:
        """How much a contribution moves with any addition up to its period."""
        return np.where(self.additive, 1.0, self.contributions)

    def plus(self, additions: Floats) -> "Path":
        return replace(self, additions=self.additions + np.where(self.fixed, 0, additions))
