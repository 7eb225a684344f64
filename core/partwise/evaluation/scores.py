"""How accurate a backtest's point forecasts were, as labelled tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.baseline.past import root_mean_square
from partwise.errors import ScenarioError
from partwise.evaluation.efficiency import (
    Efficiency,
    Fluctuation,
    confidence_set,
    fluctuation_test,
    mincer_zarnowitz,
)
from partwise.evaluation.methods import BOTTOM_UP_AR1, RECONCILED_LEVEL, SCENARIO
from partwise.evaluation.origin import BEFORE_RECONCILING, BY_AR1, RECONCILED
from partwise.evaluation.record import Record
from partwise.evaluation.significance import Difference, clark_west, diebold_mariano
from partwise.measures import BY_PERIOD, Measure, express, is_rate
from partwise.memo import memoise_briefly
from partwise.models.registry import MODELS

Test = Literal["diebold-mariano", "clark-west"]
POOLED = "The scenario's models, pooled"
_LARGEST_ERROR = 1e30


@dataclass(frozen=True, eq=False)
class Scores:
    """Errors are forecast less outcome: in percentage points of a rate, or in percent of the
    origin's level. Horizons count from 1. All methods are scored on the same forecasts.
    """

    record: Record
    measure: Measure = "level"
    benchmark: str = "ao"
    test: Test = "diebold-mariano"

    def __post_init__(self) -> None:
        self.record.row_of(self.benchmark)
        possible = BY_PERIOD if len(self.record.measures) > 1 else self.record.measures
        if self.measure not in possible:
            raise ScenarioError(
                f"A backtest of '{self.record.breakdown.headline}' cannot score "
                f"'{self.measure}'. Choose from {', '.join(possible)}."
            )

    @property
    def benchmark_label(self) -> str:
        return self.record.methods[self.record.row_of(self.benchmark)].label

    @cached_property
    def outcomes(self) -> Floats:
        """In the measure, (origins, horizon); NaN where nothing is scored."""
        record = self.record
        values = self._last(record.windows) if is_rate(self.measure) else record.outcomes
        return np.where(record.counted, values, np.nan)

    @cached_property
    def errors(self) -> Floats:
        """(origins, methods of the record, horizon)."""
        return self._errors(self.record.headlines)

    @cached_property
    def model_errors(self) -> Floats:
        """(origins, models and the pool, levels and reconciled, horizon)."""
        return self._errors(self.record.by_level)

    def in_measure(self, levels: Floats) -> Floats:
        """Forecast levels of the headline, (origins, ..., horizon), in the measure."""
        if not is_rate(self.measure):
            return levels
        record, year = self.record, self.record.breakdown.periods_per_year
        known = record.known[:, -year:].reshape(-1, *[1] * (levels.ndim - 2), year)
        whole = np.concatenate([np.broadcast_to(known, (*levels.shape[:-1], year)), levels], -1)
        periods = pd.period_range(record.origins[0], periods=whole.shape[-1])
        with np.errstate(over="ignore"):
            return express(whole[..., None], periods, self.measure)[0][..., year:, 0]

    def outcomes_at(self, horizon: int) -> int:
        return int((~np.isnan(self.outcomes[:, self._step(horizon)])).sum())

    def accuracy(self, horizon: int) -> pd.DataFrame:
        """A row for each method, by name. `relative` is its RMSE over the benchmark's."""
        errors = self.errors[..., self._step(horizon)]
        rmse, relative, difference = self._against_benchmark(errors, horizon)
        known = ~np.isnan(errors)
        table = pd.DataFrame(
            {
                "label": [method.label for method in self.record.methods],
                "family": [method.family for method in self.record.methods],
                "outcomes": known.sum(axis=0),
                "rmse": rmse,
                "relative": relative,
                "relative_msfe": relative**2,
                "p_value": difference.p_value,
                "bias": ratio(np.nansum(errors, axis=0), known.sum(axis=0), np.nan),
                "bias_p_value": diebold_mariano(errors, 0 * errors, horizon=horizon).p_value,
            },
            pd.Index([method.name for method in self.record.methods], name="method"),
        )
        table.loc[self.benchmark, "p_value"] = np.nan
        return table[self.record.standing[0]]

    def confidence_set(self, horizon: int) -> pd.Series:
        """By method, the p-value of the model confidence set: small if it cannot be the best."""
        names = [method.name for method in self.record.compared]
        return pd.Series(
            _confidence_set(
                self.errors[:, self.record.standing[0], self._step(horizon)].tobytes(),
                len(names),
                horizon,
            ),
            names,
        )

    def efficiency(self, horizon: int, method: str = SCENARIO) -> Efficiency:
        """A level trends, so it is tested as its change since the origin."""
        step = self._step(horizon)
        outcomes = self.outcomes[:, step]
        if not is_rate(self.measure):
            outcomes = 100 * (outcomes - self.record.known[:, -1]) / self.record.sizes
        forecasts = outcomes + self.errors[:, self.record.row_of(method), step]
        return mincer_zarnowitz(forecasts, outcomes, horizon=horizon)

    def fluctuation(self, horizon: int, method: str = SCENARIO) -> Fluctuation:
        rows = [self.record.row_of(name) for name in (method, self.benchmark)]
        return fluctuation_test(*self.errors[:, rows, self._step(horizon)].T ** 2, horizon=horizon)

    def rmse_by_horizon(self) -> pd.DataFrame:
        """Horizons by methods' names."""
        horizons = pd.RangeIndex(1, self.record.plan.horizon + 1, name="horizon")
        names = [method.name for method in self.record.methods]
        table = pd.DataFrame(root_mean_square(self.errors).T, horizons, names)
        return table.loc[:, self.record.standing[0]]

    def relative_by_horizon(self) -> pd.DataFrame:
        rmse = self.rmse_by_horizon()
        return pd.DataFrame(
            _relative(rmse.to_numpy(), rmse[[self.benchmark]].to_numpy()), rmse.index, rmse.columns
        )

    def model_by_level(self, horizon: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Relative RMSEs and their p-values: models by levels of aggregation."""
        errors = self.model_errors[..., self._step(horizon)]
        _, relative, difference = self._against_benchmark(errors, horizon)
        models = [*(MODELS[model].label for model in self.record.models), POOLED]
        levels, standing = [*self.record.levels.labels, RECONCILED_LEVEL], self.record.standing[1]
        return (
            pd.DataFrame(relative, models, levels)[standing],
            pd.DataFrame(difference.p_value, models, levels)[standing],
        )

    def component_accuracy(self, horizon: int) -> pd.DataFrame:
        """The root mean square of the summed absolute contribution errors (Cobb 2018, 2.3.4).

        It is in percent of the headline, and relative to bottom-up AR(1).
        """
        step, record = self._step(horizon), self.record
        errors = np.where(record.counted[:, [step]], record.component_errors[..., step], np.nan)
        names = [method.name for method in record.methods]
        benchmark, rmse = errors[:, [names.index(BOTTOM_UP_AR1)]], root_mean_square(errors)
        table = pd.DataFrame(
            {
                "label": [method.label for method in record.methods],
                "family": [method.family for method in record.methods],
                "rmse": rmse,
                "relative": _relative(rmse, root_mean_square(benchmark)),
                "p_value": diebold_mariano(errors**2, benchmark**2, horizon=horizon).p_value,
            },
            pd.Index(names, name="method"),
        )
        table.loc[BOTTOM_UP_AR1, "p_value"] = np.nan
        return table[record.standing[0]].dropna(subset="rmse")

    def series_accuracy(self, horizon: int) -> pd.DataFrame:
        """For each series, the RMSE and bias of its level in percent."""
        step, record = self._step(horizon), self.record
        errors = record.series_errors[:, :, step].astype(float)
        errors[~record.counted[:, step]] = np.nan
        rmse, own = root_mean_square(errors), errors[:, RECONCILED]
        hierarchy = record.breakdown.hierarchy
        return pd.DataFrame(
            {
                "kind": [hierarchy.kind_of(series) for series in range(len(hierarchy.names))],
                "before": rmse[BEFORE_RECONCILING],
                "rmse": rmse[RECONCILED],
                "relative": _relative(rmse[RECONCILED], rmse[BY_AR1]),
                "bias": ratio(np.nansum(own, axis=0), (~np.isnan(own)).sum(axis=0), np.nan),
            },
            pd.Index(hierarchy.names, name="series"),
        )

    def rolling(self, horizon: int) -> pd.DataFrame:
        """RMSE over the year to each period (Cobb 2018, figure 2.3).

        Columns are the scenario's, the benchmark's, and quantiles over every model at every
        level: `least`, `lower`, `upper` and `most`.
        """
        step, record = self._step(horizon), self.record
        singles = self.model_errors[:, :-1, :-1, step][:, record.standing[1][:-1]]
        pair = self.errors[:, [record.row_of(SCENARIO), record.row_of(self.benchmark)], step]
        squares = np.hstack([pair, singles.reshape(len(pair), -1)]) ** 2
        year = record.breakdown.periods_per_year
        # Not pandas' running sums, which one exploded forecast would spoil for all later years.
        padded = np.pad(squares, ((year - 1, 0), (0, 0)), constant_values=np.nan)
        windows = np.lib.stride_tricks.sliding_window_view(padded, year, axis=0)
        counts = (~np.isnan(windows)).sum(axis=-1)
        rmse = np.sqrt(ratio(np.nansum(windows, axis=-1), counts * (2 * counts > year), np.nan))
        band = np.quantile(rmse[:, 2:], [0, 0.25, 0.75, 1], axis=1).T
        columns = ["scenario", "benchmark", "least", "lower", "upper", "most"]
        periods = (record.origins + horizon).rename("period")
        return pd.DataFrame(np.hstack([rmse[:, :2], band]), periods, columns)

    def signed_errors(self, horizon: int, method: str = SCENARIO) -> pd.Series:
        """By the period that was forecast."""
        errors = self.errors[:, self.record.row_of(method), self._step(horizon)]
        return pd.Series(errors, (self.record.origins + horizon).rename("period"))

    def paths(self, method: str = SCENARIO) -> pd.DataFrame:
        """Origins by horizons, in the measure. Horizon 0 is what was published at the origin."""
        record = self.record
        paths = self.in_measure(record.headlines[:, record.row_of(method)])
        start = self._last(record.known)
        return pd.DataFrame(np.column_stack([start, paths]), record.origins).dropna(subset=1)

    def published(self) -> pd.Series:
        """The headline in the measure: rates from the release that scores them."""
        truth, name = self.record.truth, self.record.breakdown.headline
        if not is_rate(self.measure):
            return truth.on_todays_base().rename(name)
        windows, periods = truth.by_period()
        return pd.Series(self._last(windows), periods, name=name)

    def _last(self, windows: Floats) -> Floats:
        """The measure at the end of each run of levels, (..., periods)."""
        periods = pd.period_range(self.record.origins[0], periods=windows.shape[-1])
        return express(windows[..., None], periods, self.measure)[0][..., -1, 0]

    def _step(self, horizon: int) -> int:
        if not 1 <= horizon <= (last := self.record.plan.horizon):
            raise ScenarioError(f"The backtest has no horizon {horizon}. Choose from 1 to {last}.")
        return horizon - 1

    def _errors(self, levels: Floats) -> Floats:
        between = (slice(None), *[None] * (levels.ndim - 2))
        errors = self.in_measure(levels) - self.outcomes[between]
        if not is_rate(self.measure):
            errors = 100 * errors / self.record.sizes[between][..., None]
        # A benchmark that explodes down to zero has no growth rate after that.
        lost = np.isnan(errors) & ~np.isnan(levels) & ~np.isnan(self.outcomes[between])
        return np.clip(np.where(lost, _LARGEST_ERROR, errors), -_LARGEST_ERROR, _LARGEST_ERROR)

    def _against_benchmark(self, errors: Floats, horizon: int) -> tuple[Floats, Floats, Difference]:
        benchmark = self.errors[:, self.record.row_of(self.benchmark), horizon - 1]
        benchmark = benchmark.reshape(-1, *[1] * (errors.ndim - 1))
        if self.test == "clark-west":
            difference = clark_west(errors, benchmark, horizon=horizon)
        else:
            difference = diebold_mariano(errors**2, benchmark**2, horizon=horizon)
        rmse = root_mean_square(errors)
        return rmse, _relative(rmse, root_mean_square(benchmark)), difference


@memoise_briefly
def _confidence_set(errors: bytes, methods: int, horizon: int) -> Floats:
    """Kept, since a page asks again at every click."""
    return confidence_set(np.frombuffer(errors).reshape(-1, methods) ** 2, horizon=horizon)


def _relative(rmse: Floats, benchmark: Floats) -> Floats:
    """Two forecasts without any error are equally good."""
    return np.where(rmse == benchmark, 1.0, ratio(rmse, benchmark, np.inf))
