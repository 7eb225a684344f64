"""Every method's forecast from one origin."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from partwise.arrays import Floats
from partwise.baseline.combination import Combiner, long_record
from partwise.baseline.past import PastForecasts, root_mean_square
from partwise.baseline.reconciled import in_headline_units, levels_of, reconcile_levels
from partwise.baseline.schemes import (
    error_sizes,
    inverse_errors,
    pool_residuals,
    pooled_levels,
    recent_past,
)
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.evaluation.methods import (
    BENCHMARKS,
    BOTTOM_UP,
    BOTTOM_UP_AR1,
    COMBINATIONS,
    SCENARIO,
    TOP_DOWN,
    TRACE_METHODS,
    BacktestMethod,
    Levels,
)
from partwise.judgement.pipeline import project
from partwise.judgement.projection import Projection
from partwise.models.base_forecast import EXPLODED, base_forecast
from partwise.models.registry import MODELS
from partwise.models.sample import plain_headline
from partwise.reconcile.free_weights import least_error_weights
from partwise.reconcile.yardsticks import minimum_trace_by_reliability, top_down
from partwise.scenario.settings import Scheme
from partwise.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class MethodForecast:
    """One method's forecast.

    headline
        Levels, (horizon,).
    contributions
        (horizon, components), where the method forecasts them.
    weights
        Where it weighs forecasts: (horizon, series), or (horizon, models, levels).
    """

    headline: Floats
    contributions: Floats | None = None
    weights: Floats | None = None


class OriginForecasts:
    """Methods share the fits and whatever else they can; each fails on its own."""

    def __init__(self, setup: Setup, levels: Levels) -> None:
        self.setup, self.levels = setup, levels

    @cached_property
    def projection(self) -> Projection:
        return project(self.setup)

    @cached_property
    def pooled(self) -> Floats:
        """The pool's forecasts of every series before reconciliation, (horizon, series)."""
        return pooled_levels(self.setup)

    def base(self, model: str) -> Floats:
        return base_forecast(self.setup.history, model, self.setup.estimation, self.setup.horizon)

    def by_level(self, forecasts: Floats) -> Floats:
        """Levels, (..., series), as a forecast of the headline from each level of aggregation."""
        history = self.setup.history
        sums = (forecasts * history.units) @ self.levels.members.T
        return sums + self.levels.approaches @ history.discrepancy

    def reconciled(self, forecasts: Floats) -> Floats:
        """The headline under equal reliabilities."""
        result = reconcile_levels(self.setup, forecasts, np.ones(len(self.setup.places)))
        return self._coherent(result.contributions).headline

    def forecast(self, method: BacktestMethod) -> MethodForecast:
        name, kind = method.name, method.name.partition("/")[2]
        if name == SCENARIO:
            return MethodForecast(
                self.projection.levels[:, HEADLINE], self.projection.contributions
            )
        if name in BENCHMARKS:
            return self._benchmark(BENCHMARKS[name])
        if name in (BOTTOM_UP, BOTTOM_UP_AR1):
            setup, plain = self.setup, self.setup.history.without_drivers()
            forecasts = (
                self.pooled
                if name == BOTTOM_UP
                else base_forecast(plain, "ar1", setup.estimation, setup.horizon)
            )
            return self._coherent(self._components(forecasts * self.setup.history.units))
        if method.family == "Level":
            return MethodForecast(self.by_level(self.pooled)[:, self.levels.methods.index(method)])
        if method.family == "Scheme":
            return self._scheme(cast(Scheme, kind))
        if method.family == "Average":
            return self._average(kind)
        if name in COMBINATIONS:
            combined = self._combiner.combine(COMBINATIONS[name])
            return MethodForecast(combined.levels, weights=combined.weights)
        return self._top_down() if name == TOP_DOWN else self._minimum_trace(name)

    def _components(self, series: Floats) -> Floats:
        return series[..., self.setup.hierarchy.first_component :]

    def _coherent(self, contributions: Floats) -> MethodForecast:
        levels = levels_of(self.setup, contributions, self.setup.history.discrepancy)
        return MethodForecast(levels[..., HEADLINE], contributions)

    def _benchmark(self, model: str) -> MethodForecast:
        sample = plain_headline(self.setup.history, self.setup.estimation)
        with np.errstate(over="ignore", invalid="ignore"):
            path = sample.to_levels(MODELS[model].forecast(sample, self.setup.horizon))[:, 0]
        largest = np.abs(self.setup.history.panel.levels[:, HEADLINE]).max()
        if not np.all(np.abs(path) <= EXPLODED * largest):
            raise ScenarioError(f"Model '{model}' explodes without its outliers tamed.")
        return MethodForecast(path)

    def _scheme(self, scheme: Scheme) -> MethodForecast:
        """The scheme alone, without the analyst's reliabilities or further forecasts."""
        bare = self.setup.scenario.model_copy(
            update={
                "scheme": scheme,
                "reliability": {},
                "later_reliability": {},
                "model_reliability": {},
                "tree": None,
                "combination": None,
            }
        )
        same = bare == self.setup.scenario
        projection = self.projection if same else project(replace(self.setup, scenario=bare))
        return MethodForecast(projection.levels[:, HEADLINE], projection.contributions)

    def _top_down(self) -> MethodForecast:
        history = self.setup.history
        last = history.component_units * history.components.levels[-1]
        sizes, contributions = history.sizes(last), np.empty((self.setup.horizon, len(last)))
        for inside, gap in zip(self.setup.layout.approaches > 0, history.discrepancy, strict=True):
            contributions[:, inside] = top_down(
                self.pooled[:, :1] - gap, last[inside], sizes[inside]
            )
        return self._coherent(contributions)

    def _minimum_trace(self, name: str) -> MethodForecast:
        """In the headline's units, so that no series' own units matter."""
        setup, covariance = self.setup, TRACE_METHODS[name]
        forecasts, sizes, carried = in_headline_units(setup, self.pooled)
        residuals = None if covariance == "identity" else pool_residuals(setup)[:, setup.places]
        result = minimum_trace_by_reliability(
            setup.layout,
            forecasts,
            np.ones(forecasts.shape),
            sizes,
            residuals,
            covariance=covariance,
        )
        return self._coherent(result - carried)

    @cached_property
    def _combiner(self) -> Combiner:
        return Combiner(self.setup)

    def _average(self, scheme: str) -> MethodForecast:
        """The traditional combination, of each model's forecast of the headline from each level."""
        forecasts = self.by_level(np.stack([self.base(model) for model in self.setup.pool]))
        weights: Floats = np.ones(forecasts.shape)
        if scheme == "least-error":
            errors = self._errors_by_level(long_record(self.setup))
            for step in range(self.setup.horizon):
                table = errors[:, :, step].reshape(len(errors), weights[:, step].size)
                weights[:, step] = least_error_weights(table).reshape(len(forecasts), -1)
        elif scheme != "equal":
            past = recent_past(self.setup, cast(Scheme, scheme))
            weights = inverse_errors(root_mean_square(self._errors_by_level(past)))
        weights = (weights / weights.sum(axis=(0, 2), keepdims=True)).swapaxes(0, 1)
        return MethodForecast(
            (weights * forecasts.swapaxes(0, 1)).sum(axis=(1, 2)), weights=weights
        )

    def _errors_by_level(self, past: PastForecasts) -> Floats:
        """What past errors would add up to at today's shares, (past, models, horizon, levels)."""
        sizes = error_sizes(self.setup)
        shares = self.levels.members * sizes / sizes[HEADLINE]
        errors = np.where(np.isnan(past.outcomes)[:, None], 0, past.errors) @ shares.T
        return np.where(np.isnan(past.outcomes[:, None, :, :1]), np.nan, errors)
