"""Both stages of a forecast, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.scenario.baseline import Baseline, gather_evidence, reconcile_evidence
from partwise.scenario.judgement import Judged, apply_judgement
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class Workings:
    """How an outlook came about, as arrays: for the rest of Partwise, not for outside use."""

    setup: Setup
    baseline: Baseline
    judged: Judged

    @cached_property
    def levels(self) -> Floats:
        """(horizon, series)."""
        return levels_of(self.setup, self.judged.contributions, self.judged.discrepancy)

    @property
    def reconciled_levels(self) -> Floats:
        """Before released data, shocks and views."""
        return levels_of(self.setup, self.baseline.contributions, self.setup.history.discrepancy)


def work_out(setup: Setup) -> Workings:
    baseline = reconcile_evidence(setup, gather_evidence(setup), setup.analysts_reliabilities())
    return Workings(setup, baseline, apply_judgement(setup, baseline))


def rejudged(workings: Workings, scenario: Scenario) -> Workings:
    """The same reconciled baseline under a scenario that differs only in its judgement."""
    setup = replace(workings.setup, scenario=scenario)
    return Workings(setup, workings.baseline, apply_judgement(setup, workings.baseline))


def levels_of(setup: Setup, contributions: Floats, discrepancy: Floats) -> Floats:
    """Components' contributions, (..., horizon, components), as the levels of all series."""
    totals = setup.hierarchy.add_up(contributions)
    totals[..., HEADLINE] += discrepancy[..., setup.hierarchy.lead_approach]
    return totals / setup.history.units
