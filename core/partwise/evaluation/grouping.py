"""The backtest of dynamic grouping: trees, levels and choices made anew at every origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints
from partwise.baseline.tree import parts_of
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.evaluation.plan import Plan, headline_outcomes
from partwise.evaluation.runner import Control, Failure, run_origins
from partwise.grouping.choices import (
    THRESHOLD_ORIGINS,
    PastTree,
    chosen_level,
    level_by_probability,
    level_by_threshold,
    one_step_squares,
    recent_errors,
)
from partwise.grouping.clustering import tree_of
from partwise.grouping.levels import level_forecasts
from partwise.grouping.parts import Parts, past_origins, tree_origins
from partwise.grouping.settings import MEASURE_LABELS, Choice, TreeMeasure, TreeModel, cutting_rules
from partwise.periods import period_label
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import set_up

RECENT_TREE_YEARS = 10
_TREES_A_YEAR = 4
_NO_PAST = "There are no earlier forecasts for the rules to learn from. Start later."


@dataclass(frozen=True, eq=False)
class Track:
    """One measure through the origins. Forecasts are of the headline's level.

    `by_level` is (origins, levels, horizon) and `distinct` (origins, horizon). `chosen` holds each
    rule's level at each origin.
    """

    by_level: Floats
    distinct: Floats
    chosen: Mapping[Choice, Ints]

    def path(self, choice: Choice) -> Floats:
        """(origins, horizon)."""
        if choice == "distinct":
            return self.distinct
        if choice == "average":
            mean: Floats = self.by_level.mean(axis=1)
            return mean
        return self.by_level[np.arange(len(self.by_level)), self.chosen[choice]]


@dataclass(frozen=True, eq=False)
class GroupingBacktest:
    """`plan` keeps the origins at which every pairing worked, so all are compared on the same.

    `actual` is (origins, horizon), and `scale`, (origins,), turns an error into percent of the
    origin's level, or leaves it in units if the headline crosses zero.
    """

    plan: Plan
    model: TreeModel
    tracks: Mapping[TreeMeasure, Track]
    actual: Floats
    scale: Floats
    failures: tuple[Failure, ...]


@dataclass(frozen=True, eq=False)
class _AtOrigin:
    """One measure at one origin."""

    scores: Floats
    by_level: Floats
    distinct: Floats
    chosen: Mapping[Choice, int]
    additive: bool


def backtest_grouping(
    breakdown: Breakdown,
    scenario: Scenario,
    plan: Plan,
    *,
    approach: str | None = None,
    model: TreeModel = "ar1",
    measures: Sequence[TreeMeasure] = tuple(MEASURE_LABELS),
    control: Control | None = None,
) -> GroupingBacktest:
    """Every choice with each of `measures`, at the plan's origins."""
    if not measures:
        raise ScenarioError("No measure is chosen. Choose at least one.")
    latest = parts_of(set_up(breakdown, scenario, plan.origins[-1]), approach)
    breakdown, control = latest.breakdown, control or Control()
    # The threshold learns from earlier origins' trees. It is applied here, after the run, so that
    # no tree is grown in more than one worker.
    training = {
        origin: past_origins(breakdown, latest.estimation, origin, THRESHOLD_ORIGINS)
        for origin in plan.origins
    }
    trained = [origin for origin in plan.origins if training[origin]]
    earlier = sorted({then for past in training.values() for then in past} - set(trained))
    job = partial(_at_origin, latest, tuple(measures), model)
    share = len(earlier) / (len(earlier) + 2 * len(plan.origins))
    run_up = run_origins(partial(job, 1, False), earlier, control.stage(0, share))
    run = run_origins(partial(job, plan.horizon, True), trained, control.stage(share, 1))
    done = dict(zip(run_up.origins + run.origins, run_up.results + run.results, strict=True))

    training = {now: [then for then in past if then in done] for now, past in training.items()}
    origins = tuple(now for now in run.origins if training[now])
    failed = {now: Failure(now, _NO_PAST) for now in plan.origins if not training[now]}
    failed |= {failure.origin: failure for failure in run.failures}
    failures = tuple(failed[now] for now in sorted(failed))
    if not origins:
        raise ScenarioError(
            f"No origin could be backtested. In {period_label(failures[0].origin)}: "
            f"{failures[0].message}"
        )
    headline = breakdown.series[breakdown.headline]
    around = {then: headline.loc[then : then + 1].to_numpy(float) for then in done}
    tracks = {
        measure: _track(measure, {t: done[t][measure] for t in done}, origins, training, around)
        for measure in measures
    }
    plan = replace(plan, origins=origins)
    levels = np.abs(headline.loc[list(origins)].to_numpy(float))
    return GroupingBacktest(
        plan=plan,
        model=model,
        tracks=tracks,
        actual=headline_outcomes(breakdown, plan),
        scale=np.ones(len(origins)) if latest.history.panel.additive[HEADLINE] else levels / 100,
        failures=failures,
    )


def rule_levels(
    parts: Parts, measure: TreeMeasure, model: TreeModel, control: Control | None = None
) -> dict[Choice, int]:
    """Where each rule cuts the tree. Those that need a past are missing if there is none."""
    control, rules = control or Control(), cutting_rules(measure)
    if not past_origins(parts.breakdown, parts.estimation, parts.origin, 1):
        rules = tuple(rule for rule in rules if rule in ("in-sample", "probability"))
    stages = {"out-of-sample": control.stage(0, 0.3), "threshold": control.stage(0.3, 1)}
    return {
        rule: chosen_level(parts, measure, rule, model, stages.get(rule, control).report)
        for rule in rules
    }


def recent_trees(
    parts: Parts, measure: TreeMeasure, control: Control | None = None
) -> dict[pd.Period, Ints]:
    """The merges of the trees of the last ten years, at most one a quarter."""
    per_year = parts.history.periods_per_year
    origins = tree_origins(parts.breakdown, parts.origin)[-RECENT_TREE_YEARS * per_year :]
    spaced = list(origins[:: -max(1, per_year // _TREES_A_YEAR)][::-1]) or [parts.origin]
    run = run_origins(partial(_merges_at, parts, measure), spaced, control)
    if not run.origins:
        raise ScenarioError(run.failures[-1].message)
    return dict(zip(run.origins, run.results, strict=True))


def _merges_at(parts: Parts, measure: TreeMeasure, origin: pd.Period) -> Ints:
    return tree_of(parts.at(origin), measure).merges


def _at_origin(
    latest: Parts,
    measures: tuple[TreeMeasure, ...],
    model: TreeModel,
    horizon: int,
    choose: bool,
    origin: pd.Period,
) -> dict[TreeMeasure, _AtOrigin]:
    parts, results = latest.at(origin), {}
    trees = [tree_of(parts, measure) for measure in measures]
    best_lately = recent_errors(parts, trees, model).argmin(axis=1) if choose else [0] * len(trees)
    for tree, lately in zip(trees, best_lately, strict=True):
        forecasts = level_forecasts(parts, tree.measure, model, horizon)
        results[tree.measure] = _AtOrigin(
            scores=tree.scores,
            by_level=forecasts.by_level,
            distinct=forecasts.distinct,
            chosen={
                "in-sample": int(forecasts.fitted_errors.argmin()),
                "out-of-sample": int(lately),
                "probability": level_by_probability(tree),
            },
            additive=bool(parts.history.panel.additive[HEADLINE]),
        )
    return results


def _track(
    measure: TreeMeasure,
    done: Mapping[pd.Period, _AtOrigin],
    origins: Sequence[pd.Period],
    training: Mapping[pd.Period, Sequence[pd.Period]],
    headline_around: Mapping[pd.Period, Floats],
) -> Track:
    def level(now: pd.Period, rule: Choice) -> int:
        if rule != "threshold":
            return done[now].chosen[rule]
        squares = partial(one_step_squares, additive=done[now].additive)
        past = [
            PastTree(done[then].scores, squares(done[then].by_level[:, 0], headline_around[then]))
            for then in training[now]
        ]
        return level_by_threshold(done[now].scores, past)

    return Track(
        by_level=np.array([done[now].by_level for now in origins]),
        distinct=np.array([done[now].distinct for now in origins]),
        chosen={
            rule: np.array([level(now, rule) for now in origins]) for rule in cutting_rules(measure)
        },
    )
