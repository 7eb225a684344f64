"""From settings to a projection."""

from dataclasses import replace

from partwise.baseline.reconciled import Baseline, reconciled_baseline
from partwise.judgement.apply import apply_judgement
from partwise.judgement.months import months_of
from partwise.judgement.projection import Projection
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup


def project(setup: Setup, baseline: Baseline | None = None) -> Projection:
    """`baseline` spares the reconciliation where only the judgement has changed."""
    if (months := months_of(setup)) is None:
        return apply_judgement(setup, baseline or reconciled_baseline(setup))
    baseline = baseline or reconciled_baseline(months.quarters)
    return replace(months.judge(baseline), setup=setup, baseline=baseline)


def rejudged(projection: Projection, scenario: Scenario) -> Projection:
    """The same baseline under a scenario that differs only in its judgement."""
    return project(replace(projection.setup, scenario=scenario), projection.baseline)
