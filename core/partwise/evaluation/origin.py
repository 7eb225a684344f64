"""What a backtest keeps from one origin."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.baseline.past import typical_sizes
from partwise.baseline.reconciled import levels_of
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.evaluation.density import FanScores, score_fans
from partwise.evaluation.diagnostics import persistence
from partwise.evaluation.forecasts import MethodForecast, OriginForecasts
from partwise.evaluation.methods import BOTTOM_UP_AR1, DIRECT, SCENARIO, BacktestMethod, Levels
from partwise.evaluation.outcomes import Outcome
from partwise.evaluation.plan import outcomes_after, set_up_then
from partwise.evaluation.runner import Failure, explain
from partwise.models.registry import MODELS
from partwise.models.sample import sample_of
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup

# The rows of `series_errors`.
BEFORE_RECONCILING, RECONCILED, BY_AR1 = range(3)
# The methods whose weights are kept. Those on 2,000 components would otherwise fill the memory.
WEIGHTS_KEPT = (
    "average/out-of-sample",
    "average/in-sample",
    "average/least-error",
    "free/shrunk-0.5",
    "free/least-squares",
)
FANS = "The fans"
_LARGEST_ERROR = 1e30


@dataclass(frozen=True, eq=False)
class Scored:
    """Arrays hold NaN where a method failed or an outcome is missing.

    size
        What the headline's errors are a percentage of.
    headlines
        Levels, (methods, horizon).
    by_level
        The headline from each model and then the pool, at each level of aggregation and then
        reconciled: (models + 1, levels + 1, horizon).
    component_errors
        The summed absolute errors of the contributions in percent of the headline,
        (methods, horizon). With several approaches it is their mean.
    series_errors
        Relative errors in percent, (3, horizon, series).
    persistence
        The AR(1) coefficient and its standard error, (2, series).
    """

    size: float
    headlines: Floats
    by_level: Floats
    component_errors: Floats
    series_errors: Floats
    persistence: Floats
    weights: Mapping[str, Floats]
    fans: FanScores | None
    failures: tuple[Failure, ...]


@dataclass(frozen=True, eq=False)
class OriginJob:
    """Picklable, so that any worker can run it."""

    breakdown: Breakdown
    scenario: Scenario
    levels: Levels
    methods: tuple[BacktestMethod, ...]
    models: tuple[str, ...]
    density: bool
    lead: float
    outcome: Outcome

    def __call__(self, origin: pd.Period) -> Scored:
        setup = set_up_then(self.breakdown, self.scenario, origin, self.lead)
        rivals, failures = OriginForecasts(setup, self.levels), []
        outcomes = outcomes_after(setup, self.breakdown, self.outcome)

        @contextmanager
        def attempt(label: str) -> Iterator[None]:
            try:
                yield
            except Exception as error:  # A model may be anyone's code; its failure is reported.
                failures.append(Failure(origin, explain(error), label))

        forecasts = np.full((len(self.models) + 1, *outcomes.shape), np.nan)
        for row, model in enumerate(self.models):
            with attempt(MODELS[model].label):
                forecasts[row] = rivals.base(model)
        made: dict[str, MethodForecast] = {}
        for method in self.methods:
            with attempt(method.label):
                made[method.name] = rivals.forecast(method)
        if DIRECT in made:
            forecasts[-1] = rivals.pooled
        fans = None
        if self.density and SCENARIO in made:
            with attempt(FANS):
                fans = score_fans(rivals.projection, outcomes)
        missing = MethodForecast(np.full(setup.horizon, np.nan))
        ordered = [made.get(method.name, missing) for method in self.methods]
        sample = sample_of(setup.history, setup.estimation)
        own = slice(len(setup.hierarchy.names))
        return Scored(
            size=_headline_size(setup),
            headlines=np.array([forecast.headline for forecast in ordered]),
            by_level=_by_level(rivals, forecasts),
            component_errors=_component_errors(setup, ordered, outcomes),
            series_errors=_series_errors(setup, forecasts[-1], made, outcomes),
            persistence=persistence(sample.growth[:, own], sample.usable[:, own]),
            weights={
                name: forecast.weights.astype(np.float32)
                for name, forecast in made.items()
                if name in WEIGHTS_KEPT and forecast.weights is not None
            },
            fans=fans,
            failures=tuple(failures),
        )


def _headline_size(setup: Setup) -> float:
    """What errors are a percentage of: the origin's level, or the typical one near zero."""
    panel = setup.history.panel
    size = typical_sizes(setup) if panel.additive[HEADLINE] else np.abs(panel.levels[-1])
    return float(size[HEADLINE])


def _by_level(rivals: OriginForecasts, forecasts: Floats) -> Floats:
    made = ~np.isnan(forecasts).any(axis=(1, 2))
    reconciled = np.full(forecasts.shape[:2], np.nan)
    if made.any():
        reconciled[made] = rivals.reconciled(forecasts[made])
    return np.concatenate([rivals.by_level(forecasts).swapaxes(1, 2), reconciled[:, None]], axis=1)


def _component_errors(setup: Setup, made: list[MethodForecast], outcomes: Floats) -> Floats:
    actual = outcomes[:, setup.hierarchy.first_component :] * setup.history.component_units
    percent = 100 / _headline_size(setup) / len(setup.hierarchy.approaches)
    errors = np.full((len(made), setup.horizon), np.nan)
    for row, forecast in enumerate(made):
        if forecast.contributions is not None:
            errors[row] = percent * np.nansum(np.abs(forecast.contributions - actual), axis=1)
    return np.where(np.isnan(actual).all(axis=1), np.nan, errors)


def _series_errors(
    setup: Setup, pooled: Floats, made: Mapping[str, MethodForecast], outcomes: Floats
) -> Floats:
    levels = np.full((3, *outcomes.shape), np.nan)
    levels[BEFORE_RECONCILING] = pooled
    for row, name in ((RECONCILED, SCENARIO), (BY_AR1, BOTTOM_UP_AR1)):
        if name in made and (contributions := made[name].contributions) is not None:
            levels[row] = levels_of(setup, contributions, setup.history.discrepancy)
    panel = setup.history.panel
    scales = np.where(panel.additive, typical_sizes(setup), np.abs(panel.levels[-1]))
    errors = np.where(panel.observed[-1], 100 * (levels - outcomes) / scales, np.nan)
    return np.clip(errors, -_LARGEST_ERROR, _LARGEST_ERROR).astype(np.float32)
