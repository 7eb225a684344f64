"""The fans that a scenario's settings would have given in the past, scored against outcomes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.baseline.reconciled import levels_of
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density import scores
from partwise.density.draws import plain_ar1_levels
from partwise.density.methods import METHODS
from partwise.errors import ScenarioError
from partwise.evaluation.fingerprint import Fingerprints
from partwise.evaluation.plan import Plan, make_plan, outcomes_after, set_up_then
from partwise.evaluation.runner import Control, Failure, Run, run_origins
from partwise.fan.draws import ProjectionDraws, uncached_draws, uncached_headline
from partwise.judgement.pipeline import project
from partwise.judgement.projection import Projection
from partwise.scenario.entries import Risk
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import as_modelled

Result = TypeVar("Result")
SCENARIO, YARDSTICK = FANS = ("scenario", "plain-ar1")


@dataclass(frozen=True, eq=False)
class FanScores:
    """From one origin. Scores are (fans, horizon), NaN where there is no outcome, and are for
    the headline's level in percent of the origin's. The mappings are by label.
    """

    pit: Floats
    crps: Floats
    log_score: Floats
    weights: Mapping[str, float]
    probabilities: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class DensityBacktest:
    """Scores are (fans, origins, horizon). Origins are consecutive, with NaN at any that failed
    or could not be used. `weights` and `probabilities` have a row for each that succeeded.
    """

    origins: pd.PeriodIndex
    pit: Floats
    crps: Floats
    log_score: Floats
    weights: pd.DataFrame
    probabilities: pd.DataFrame
    failures: tuple[Failure, ...] = ()

    @property
    def horizon(self) -> int:
        return int(self.pit.shape[-1])

    def scored_by(self, plan: Plan) -> "DensityBacktest":
        """Without the scores of forecasts that run into a span which the plan leaves out."""
        scored = replace(plan, origins=tuple(self.origins)).scored
        pit, crps, log_score = np.where(scored, [self.pit, self.crps, self.log_score], np.nan)
        return replace(self, pit=pit, crps=crps, log_score=log_score)

    def table(self) -> pd.DataFrame:
        """One row for each forecast that has an outcome."""
        levels = [FANS, self.origins, range(1, self.horizon + 1)]
        index = pd.MultiIndex.from_product(levels, names=["method", "origin", "horizon"])
        table = pd.DataFrame({"pit": self.pit.ravel(), "crps": self.crps.ravel()}, index)
        return table.dropna().reset_index()[["origin", "horizon", "method", "pit", "crps"]]


def backtest_densities(
    breakdown: Breakdown, scenario: Scenario, plan: Plan, control: Control | None = None
) -> DensityBacktest:
    undated = as_of_the_past(scenario).replace(horizon=plan.horizon)
    run = _run(score_fans, breakdown, undated, plan, control)
    return collect_scores(plan, run.origins, run.results, run.failures)


def year_ahead_pits(
    breakdown: Breakdown, scenario: Scenario, control: Control | None = None
) -> pd.DataFrame:
    """Where each series' outcome fell in its fan a year earlier: origins by series."""
    settings = year_ahead_settings(breakdown, scenario)
    plan = make_plan(breakdown, settings)
    origins = plan.origins
    # The last year's origins have no outcome yet; one is kept so that the run is never empty.
    latest = max(origins[-1] + 1 - (settings.horizon or 1), origins[0])
    plan = replace(plan, origins=tuple(origin for origin in origins if origin <= latest))
    run = _run(_last_pits, breakdown, settings, plan, control)
    names = list(as_modelled(breakdown, settings).hierarchy.names)
    return pd.DataFrame(run.results, pd.PeriodIndex(run.origins), names)


def year_ahead_settings(breakdown: Breakdown, scenario: Scenario) -> Scenario:
    """All that `year_ahead_pits` depends on. Risks, like views, are the judgement of today."""
    horizon = as_modelled(breakdown, scenario).periods_per_year
    return as_of_the_past(scenario).replace(risk=Risk(), horizon=horizon)


def as_of_the_past(scenario: Scenario) -> Scenario:
    """Without the judgement of today, which nobody had at an earlier origin."""
    undated = scenario.replace(name="Past", note="", views=(), shocks=(), outside=())
    return undated.replace(
        assumptions=(), aggregates={}, risk=scenario.risk.replace(conditional=False)
    )


def score_fans(projection: Projection, actual: Floats) -> FanScores:
    """Score the scenario's fan and the yardstick's, from the origin of `projection`."""
    setup, (headline, draws) = projection.setup, uncached_headline(projection)
    plain = plain_ar1_levels(setup.history, setup.estimation, setup.horizon, setup.scenario.seed)
    past = np.abs(setup.history.panel.levels[:, HEADLINE])
    percent = 100 / (past[-1] or past.mean() or 1.0)
    outcomes = percent * actual[:, HEADLINE]
    missing, outcomes = np.isnan(outcomes), np.nan_to_num(outcomes)
    by_fan = [scores.all_scores(percent * levels, outcomes) for levels in (headline, plain)]
    pit, crps, log_score = np.where(missing, np.nan, np.swapaxes(by_fan, 0, 1))
    return FanScores(
        pit=pit,
        crps=crps,
        log_score=log_score,
        weights={METHODS[name].label: weight for name, weight in draws.weights.items()},
        probabilities={
            f"{METHODS[name].label}: {kind.lower()}": probability
            for name, kinds in draws.probabilities.items()
            for kind, probability in kinds.items()
        },
    )


def collect_scores(
    plan: Plan,
    origins: Sequence[pd.Period],
    results: Sequence[FanScores],
    failures: Sequence[Failure] = (),
) -> DensityBacktest:
    """`results` go with `origins`. Forecasts that the plan leaves out become NaN."""
    every = pd.period_range(plan.origins[0], plan.origins[-1], name="origin")
    index = pd.PeriodIndex(origins, freq=every.freq, name="origin")
    table = np.full((3, len(FANS), len(every), plan.horizon), np.nan)
    for row, result in zip(every.get_indexer(index), results, strict=True):
        table[:, :, row] = result.pit, result.crps, result.log_score
    pit, crps, log_score = table
    return DensityBacktest(
        origins=every,
        pit=pit,
        crps=crps,
        log_score=log_score,
        weights=pd.DataFrame([result.weights for result in results], index),
        probabilities=pd.DataFrame([result.probabilities for result in results], index),
        failures=tuple(failures),
    ).scored_by(plan)


def _last_pits(projection: Projection, actual: Floats) -> Floats:
    setup, outcomes = projection.setup, actual[-1]
    fan = ProjectionDraws(projection, uncached_draws(projection))
    contributions = fan.contributions_at(setup.horizon - 1)
    pits = scores.pit(levels_of(setup, contributions, projection.discrepancy[-1]).T, outcomes)
    return np.where(np.isnan(outcomes), np.nan, pits)


def _run(
    score: Callable[[Projection, Floats], Result],
    breakdown: Breakdown,
    scenario: Scenario,
    plan: Plan,
    control: Control | None,
) -> Run[Result]:
    job = partial(_scored_at, score, breakdown, scenario, plan)
    fingerprints = Fingerprints(breakdown, scenario, plan, (score.__name__,))
    run = run_origins(job, plan.origins, control, fingerprints)
    if not run.results:
        raise ScenarioError(f"No origin gave a fan. {run.failures[-1].message}")
    return run


def _scored_at(
    score: Callable[[Projection, Floats], Result],
    breakdown: Breakdown,
    scenario: Scenario,
    plan: Plan,
    at: pd.Period,
) -> Result:
    setup = set_up_then(breakdown, scenario, at, plan.lead)
    return score(project(setup), outcomes_after(setup, breakdown, plan.outcome))
