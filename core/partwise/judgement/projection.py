"""A forecast as arrays: the baseline, and the path that judgement makes of it."""

from dataclasses import dataclass
from functools import cached_property

from partwise.arrays import Flags, Floats
from partwise.baseline.reconciled import Baseline, levels_of
from partwise.judgement.placing import PlacedView
from partwise.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class Projection:
    """`contributions` is (horizon, components), and `discrepancy` (horizon, approaches).

    `settled` says how far published data settle each level, (horizon, series): 1 if they fix it,
    and otherwise the share of its spread that they take away.
    """

    setup: Setup
    baseline: Baseline
    contributions: Floats
    discrepancy: Floats
    settled: Floats
    certain_views: tuple[PlacedView, ...]
    notices: tuple[str, ...]
    unreported: "Projection | None" = None

    @property
    def modelled(self) -> "Projection":
        """Without the aggregates for reporting."""
        return self.unreported or self

    @property
    def known(self) -> Flags:
        return self.settled >= 1

    @cached_property
    def levels(self) -> Floats:
        """(horizon, series)."""
        return levels_of(self.setup, self.contributions, self.discrepancy)

    @property
    def reconciled_levels(self) -> Floats:
        """Before released data, shocks and views."""
        return levels_of(self.setup, self.baseline.contributions, self.setup.history.discrepancy)
