"""The uncertainty around a scenario's forecast, as labelled tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.density.draws import draws_of
from partwise.errors import ScenarioError
from partwise.measures import as_measure, express, is_rate
from partwise.scenario.fan_draws import ScenarioDraws
from partwise.scenario.workings import Workings


@dataclass(frozen=True, eq=False)
class Fan:
    """Simulated futures around a scenario's path. In each, the parts add up to the whole.

    `series` is the headline, a group or a component. `measure` is one of `level`, `growth`,
    `annualised_growth`, `annual_growth`, `year_average` and `year_average_growth`; rates are in
    percent and worked out draw by draw. Results have a row for each forecast period or year.
    """

    _draws: ScenarioDraws = field(repr=False)
    warnings: tuple[str, ...] = ()

    def draws(self, series: str, *, measure: str = "annual_growth") -> pd.DataFrame:
        """One column for each draw. A column is the same future for every series."""
        values, periods = self._values(series, measure)
        return pd.DataFrame(values, periods, pd.RangeIndex(values.shape[1], name="draw"))

    def mean(self, series: str, *, measure: str = "annual_growth") -> pd.Series:
        """The mean level is the scenario's path, unless the risks are skewed."""
        values, periods = self._values(series, measure)
        return pd.Series(values.mean(axis=1), periods, name="mean")

    def quantiles(
        self,
        series: str,
        percents: Sequence[float] = (5, 50, 95),
        *,
        measure: str = "annual_growth",
    ) -> pd.DataFrame:
        """One column for each of `percents`."""
        for percent in percents:
            if not 0 < percent < 100:
                raise ScenarioError(
                    f"{percent:g} is not a quantile. Give percentages above 0 and below 100."
                )
        values, periods = self._values(series, measure)
        table = np.percentile(np.sort(values, axis=1), percents, axis=1).T
        return pd.DataFrame(table, periods, pd.Index(percents, name="percent"))

    def probability(
        self,
        series: str,
        *,
        above: float | None = None,
        below: float | None = None,
        measure: str = "annual_growth",
    ) -> pd.Series:
        """From 0 to 1: of a value above one threshold, below the other, or between the two."""
        if above is None and below is None:
            raise ScenarioError("Give a threshold: above, below or both.")
        low, high = -math.inf if above is None else above, math.inf if below is None else below
        if not low < high:
            raise ScenarioError(
                f"No value is above {low:g} and below {high:g}. Make the first the lower one."
            )
        values, periods = self._values(series, measure)
        inside = ((values > low) & (values < high)).mean(axis=1)
        return pd.Series(inside, periods, name="probability")

    def _values(self, name: str, measure_name: str) -> tuple[Floats, pd.PeriodIndex]:
        setup, measure = self._draws.workings.setup, as_measure(measure_name)
        history, series = setup.history, setup.hierarchy.index(name)
        if is_rate(measure) and history.panel.additive[series]:
            raise ScenarioError(
                f"'{name}' reaches zero or nets one part against another, so it has no growth "
                "rate. Ask for its level."
            )
        ahead = self._draws.levels(series)
        # Growth between calendar years reaches back two years at most.
        recent = slice(-2 * history.periods_per_year, None)
        past = np.where(history.panel.started[:, series], history.panel.levels[:, series], np.nan)
        levels = np.hstack([np.tile(past[recent], (ahead.shape[1], 1)), ahead.T])
        periods = history.periods[recent].append(setup.periods)
        values, periods = express(levels[..., None], periods, measure)
        rows = (periods >= setup.periods[0].asfreq(periods.freq)) & ~np.isnan(values[0, :, 0])
        if not rows.any():
            raise ScenarioError(
                f"The history and forecast of '{name}' are too short for that measure. Lengthen "
                "the horizon or choose another measure."
            )
        return values[:, rows, 0].T, periods[rows].rename("period")


def fan_of(workings: Workings) -> Fan:
    """Quick once the draws are cached. A fan holds large arrays, so do not keep many."""
    setup, scenario = workings.setup, workings.setup.scenario
    draws = draws_of(setup.history, setup.estimation, scenario.fan, setup.horizon, scenario.seed)
    return Fan(ScenarioDraws(workings, draws))


def scenario_draws(fan: Fan) -> ScenarioDraws:
    """A fan's arrays: for the rest of Partwise, not for outside use."""
    return fan._draws
