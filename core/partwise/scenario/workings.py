"""Both stages of a forecast, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

from partwise.arrays import Floats
from partwise.scenario.baseline import Baseline, levels_of, reconciled_baseline
from partwise.scenario.judgement import Judged, apply_judgement
from partwise.scenario.months import months_of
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
    if (months := months_of(setup)) is not None:
        baseline = reconciled_baseline(months.quarters)
        return Workings(setup, baseline, months.judge(baseline))
    baseline = reconciled_baseline(setup)
    return Workings(setup, baseline, apply_judgement(setup, baseline))


def rejudged(workings: Workings, scenario: Scenario) -> Workings:
    """The same reconciled baseline under a scenario that differs only in its judgement."""
    setup, baseline = replace(workings.setup, scenario=scenario), workings.baseline
    months = months_of(setup)
    judged = apply_judgement(setup, baseline) if months is None else months.judge(baseline)
    return Workings(setup, baseline, judged)
