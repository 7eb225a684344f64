"""From settings to a projection."""

from dataclasses import replace

import numpy as np

from partwise.baseline.reconciled import Baseline, reconciled_baseline
from partwise.judgement.apply import apply_judgement
from partwise.judgement.months import months_of
from partwise.judgement.projection import Projection
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup


def project(setup: Setup, baseline: Baseline | None = None) -> Projection:
    """`baseline` spares the reconciliation where only the judgement has changed."""
    if setup.unreported is not None:
        return _reported(setup, project(setup.modelled, baseline))
    if (months := months_of(setup)) is None:
        return apply_judgement(setup, baseline or reconciled_baseline(setup))
    baseline = baseline or reconciled_baseline(months.quarters)
    return replace(months.judge(baseline), setup=setup, baseline=baseline)


def rejudged(projection: Projection, scenario: Scenario) -> Projection:
    """The same baseline under a scenario that differs only in its judgement."""
    return project(replace(projection.setup, scenario=scenario), projection.modelled.baseline)


def _reported(setup: Setup, projection: Projection) -> Projection:
    """With the aggregates for reporting, each as the sum of its members."""
    at, count = projection.setup.hierarchy.first_component, len(setup.hierarchy.reported)
    members, preliminary = setup.hierarchy.aggregate_members[at:], projection.baseline.preliminary
    sums = (preliminary[:, at:] * setup.history.component_units) @ members.T
    sums /= setup.history.units[at : at + count]
    settled = np.column_stack(
        [projection.settled[:, at:][:, row > 0].min(axis=1) for row in members]
    )
    return replace(
        projection,
        setup=setup,
        baseline=replace(
            projection.baseline, preliminary=np.insert(preliminary, [at] * count, sums, 1)
        ),
        settled=np.insert(projection.settled, [at] * count, settled, axis=1),
        unreported=projection,
    )
