"""A backtest's forecasts from all origins, as arrays: for the rest of Partwise."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError, listed, suggestion
from partwise.evaluation.density import DensityBacktest, as_of_the_past, collect_scores
from partwise.evaluation.fingerprint import Fingerprints
from partwise.evaluation.methods import (
    SCENARIO,
    BacktestMethod,
    Levels,
    levels_of_aggregation,
    methods_for,
)
from partwise.evaluation.origin import FANS, OriginJob, Scored
from partwise.evaluation.outcomes import Truth, truth_of
from partwise.evaluation.plan import Plan
from partwise.evaluation.runner import Control, Failure, run_origins
from partwise.measures import Measure
from partwise.models.registry import FORMER_NAMES, MODELS
from partwise.periods import period_label
from partwise.scenario.focus import measures_for
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup, pool_of, set_up

_EVERY_METHOD = "Every method"


@dataclass(frozen=True, eq=False)
class Record:
    """Arrays are those of `Scored` with origins first: every period from the plan's first origin
    to its last, with NaN at any that could not be used.

    `breakdown` is as the scenario models it, `in_use` holds the series that it reconciles, and
    `sizes` is what errors are a percentage of. The published headline is in `outcomes`, (origins,
    horizon); in `known`, for the two years to each origin as it stood then; and in `windows`, the
    same to each target, (origins, horizon, periods), in the release that scores it.
    """

    breakdown: Breakdown
    scenario: Scenario
    plan: Plan
    truth: Truth
    outcomes: Floats
    known: Floats
    windows: Floats
    levels: Levels
    methods: tuple[BacktestMethod, ...]
    models: tuple[str, ...]
    measures: tuple[Measure, ...]
    in_use: Ints
    sizes: Floats
    headlines: Floats
    by_level: Floats
    component_errors: Floats
    series_errors: Floats
    persistence: Floats
    weights: Mapping[str, Floats]
    fans: DensityBacktest | None
    failures: tuple[Failure, ...]

    @property
    def pool(self) -> tuple[str, ...]:
        return tuple(pool_of(self.breakdown, self.scenario))

    @cached_property
    def origins(self) -> pd.PeriodIndex:
        return pd.period_range(self.plan.origins[0], self.plan.origins[-1], name="origin")

    @cached_property
    def standing(self) -> tuple[Flags, Flags]:
        """Which methods, and which models, are compared: those that mostly did not fail."""
        failed = np.isnan(self.headlines[..., 0]), np.isnan(self.by_level[..., 0, 0])
        made = ~failed[0].all(axis=1)
        methods, models = (table[made].mean(axis=0) <= 0.5 for table in failed)
        return methods, models

    @cached_property
    def counted(self) -> Flags:
        """(origins, horizon): has an outcome, is not left out, and every rival made it."""
        methods, models = self.standing
        failed = np.isnan(self.headlines[:, methods]).any(axis=1)
        failed |= np.isnan(self.by_level[:, models]).any(axis=(1, 2))
        counted: Flags = ~failed & ~np.isnan(self.outcomes) & self._every_origin.scored
        return counted

    @property
    def compared(self) -> tuple[BacktestMethod, ...]:
        return tuple(m for m, stands in zip(self.methods, self.standing[0], strict=True) if stands)

    @property
    def notices(self) -> tuple[str, ...]:
        return (*self.plan.notices, *describe_failures(self.failures, len(self.plan.origins)))

    def row_of(self, method: str) -> int:
        names = [each.name for each in self.compared]
        if method not in names:
            raise ScenarioError(
                f"The backtest has no method '{method}'. {suggestion(method, names)}"
            )
        return [each.name for each in self.methods].index(method)

    def leaving_out(self, spans: tuple[tuple[pd.Period, pd.Period], ...]) -> "Record":
        """The same point forecasts, scored without some spans."""
        return replace(self, plan=replace(self.plan, leave_out=spans))

    @property
    def _every_origin(self) -> Plan:
        return replace(self.plan, origins=tuple(self.origins))


def backtested(scenario: Scenario) -> Scenario:
    """The part of a scenario that a backtest depends on."""
    return as_of_the_past(scenario).replace(name=Scenario().name, note="")


def run_backtest(
    breakdown: Breakdown,
    scenario: Scenario,
    plan: Plan,
    *,
    models: Sequence[str] = (),
    all_methods: bool = False,
    density: bool = False,
    control: Control | None = None,
) -> Record:
    """`models` are compared on their own, beside those of the scenario's pool."""
    latest = set_up(breakdown, scenario).modelled
    _check_names(latest, models)
    scenario = backtested(scenario).replace(horizon=plan.horizon)
    levels = levels_of_aggregation(latest.hierarchy)
    has_growth = not latest.history.panel.additive[HEADLINE]
    methods = methods_for(levels, all_methods=all_methods, has_growth=has_growth)
    models = tuple(dict.fromkeys([*latest.pool, *models]))
    job = OriginJob(breakdown, scenario, levels, methods, models, density, plan.lead, plan.outcome)
    work = ([method.name for method in methods], models, density)
    run = run_origins(job, plan.origins, control, Fingerprints(breakdown, scenario, plan, work))
    failures = (*run.failures, *(failure for result in run.results for failure in result.failures))
    _refuse_without_scenario(plan, methods, run.results, failures)

    rows = np.array([origin.ordinal for origin in run.origins]) - plan.ordinals[0]
    count = plan.ordinals[-1] - plan.ordinals[0] + 1

    def stacked(arrays: Sequence[Floats | None]) -> Floats:
        first = next(array for array in arrays if array is not None)
        table = np.full((count, *first.shape), np.nan, dtype=first.dtype)
        for row, array in zip(rows, arrays, strict=True):
            table[row] = np.nan if array is None else array
        return table

    results = run.results
    weighted = dict.fromkeys(name for result in results for name in result.weights)
    fans = {o: r.fans for o, r in zip(run.origins, results, strict=True) if r.fans is not None}
    truth = truth_of(breakdown, latest.periods.freqstr, plan.outcome)
    every = pd.period_range(plan.origins[0], plan.origins[-1])
    return Record(
        breakdown=latest.breakdown,
        scenario=scenario,
        plan=plan,
        truth=truth,
        outcomes=np.array([truth.after(at, plan.horizon)[:, 0] for at in every]),
        known=np.array([truth.known(at) for at in every]),
        windows=np.array([truth.windows(at, plan.horizon) for at in every]),
        levels=levels,
        methods=methods,
        models=models,
        measures=measures_for(latest),
        in_use=np.unique(latest.places),
        sizes=stacked([np.array(result.size) for result in results]),
        headlines=stacked([result.headlines for result in results]),
        by_level=stacked([result.by_level for result in results]),
        component_errors=stacked([result.component_errors for result in results]),
        series_errors=stacked([result.series_errors for result in results]),
        persistence=stacked([result.persistence for result in results]),
        weights={name: stacked([r.weights.get(name) for r in results]) for name in weighted},
        fans=collect_scores(plan, list(fans), list(fans.values())) if fans else None,
        failures=failures,
    )


def describe_failures(failures: Sequence[Failure], origins: int) -> list[str]:
    """One notice for each set of origins at which something failed."""
    by_method: dict[str, list[Failure]] = defaultdict(list)
    for failure in failures:
        by_method[failure.method or _EVERY_METHOD].append(failure)
    together: dict[tuple[pd.Period, ...], list[str]] = defaultdict(list)
    for method, own in by_method.items():
        together[tuple(failure.origin for failure in own)].append(method)
    notices = []
    for when, methods in together.items():
        outcome = "Those origins are left out for all methods"
        if methods == [FANS]:
            outcome = "Those origins have no density scores"
        elif 2 * len(when) > origins and _EVERY_METHOD not in methods:
            outcome = "That is most of them, so the comparison goes on without it"
        periods = listed(map(period_label, when), 4).replace("'", "")
        notices.append(
            f"{listed(methods, 3)} failed at {len(when)} of {origins} origins ({periods}). "
            f"{outcome}. {by_method[methods[0]][0].message}"
        )
    return notices


def _check_names(setup: Setup, models: Sequence[str]) -> None:
    """A misspelt name is one error now, not a failure at every origin."""
    scenario = setup.scenario
    setup.analysts_reliabilities(later=True)
    for view in scenario.views:
        setup.series_of(view.series, view.label)
    for shock in scenario.shocks:
        for name in shock.names:
            setup.series_of(name, shock.label)
    for model in models:
        if model not in MODELS and model not in FORMER_NAMES:
            raise ScenarioError(f"There is no model '{model}'. {suggestion(model, MODELS)}")


def _refuse_without_scenario(
    plan: Plan,
    methods: Sequence[BacktestMethod],
    results: Sequence[Scored],
    failures: Sequence[Failure],
) -> None:
    row = [method.name for method in methods].index(SCENARIO)
    made = sum(not np.isnan(result.headlines[row, 0]) for result in results)
    if not made or 2 * made < len(results):
        reason = next(f for f in failures if f.method in ("", methods[row].label))
        raise ScenarioError(
            f"The scenario gives a forecast at only {made} of {len(plan.origins)} origins. "
            f"From {period_label(reason.origin)}: {reason.message}"
        )
