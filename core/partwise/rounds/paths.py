"""Every series' levels and what it adds to the headline, free of the models that gave them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.breakdown.history import prepare
from partwise.breakdown.reported import with_reported
from partwise.errors import DataError, ScenarioError, suggestion
from partwise.measures import Measure, express, is_rate
from partwise.outlook.contributions import weighted_steps
from partwise.outlook.outlook import Outlook
from partwise.periods import PERIODS_PER_YEAR, frequency_of
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import as_modelled

_AS_MEANS = ("monthly", "quarterly")


@dataclass(frozen=True, eq=False)
class Paths:
    """Tables are periods by series, the headline first. Rows after `origin` are forecast.

    steps
        What each series adds to the headline's change on the period, in the headline's units.
    """

    origin: pd.Period
    levels: pd.DataFrame
    steps: pd.DataFrame
    kinds: pd.Series
    has_rates: pd.Series
    approaches: Mapping[str, tuple[str, ...]]

    @property
    def headline(self) -> str:
        return str(self.levels.columns[HEADLINE])

    @property
    def ahead(self) -> pd.PeriodIndex:
        return self.levels.index[self.levels.index > self.origin]

    @property
    def per_year(self) -> int:
        return PERIODS_PER_YEAR[frequency_of(self.origin)]

    @property
    def usual_measure(self) -> Measure:
        if not self.has_rates.iloc[HEADLINE]:
            return "level"
        return "annual_growth" if self.origin - self.per_year in self.levels.index else "growth"

    def path(self, measure: Measure) -> pd.DataFrame:
        levels = self.levels.to_numpy()
        if is_rate(measure):
            levels = np.where(self.has_rates.to_numpy(), levels, np.nan)
        values, periods = express(levels, self.levels.index, measure)
        return pd.DataFrame(values, periods.rename("period"), self.levels.columns, copy=True)

    def points(self, measure: Measure, since: pd.Period | None = None) -> pd.DataFrame:
        """Contributions to the headline's growth or annual growth, or to its level `since`."""
        if measure == "level":
            return self.steps.loc[(since or self.origin) + 1 :].cumsum()
        span = self.per_year if measure == "annual_growth" else 1
        sums = sum(self.steps.shift(lag) for lag in range(span))
        return (100 * sums).div(self.levels.iloc[:, HEADLINE].shift(span), axis=0)

    def since(self, origin: pd.Period) -> pd.DataFrame:
        """Growth since `origin` in percent; for a series without rates, its change."""
        start = self.levels.reindex([origin]).iloc[0]
        return (self.levels - start) / (start / 100).where(self.has_rates, 1.0)

    def components(self, approach: str | None) -> tuple[str, ...]:
        """Of that approach, or else of the first."""
        return self.approaches.get(approach or "") or next(iter(self.approaches.values()))

    def approach(self, name: str | None) -> str:
        if name is not None and name not in self.approaches:
            raise ScenarioError(
                f"There is no approach '{name}'. {suggestion(name, self.approaches)}"
            )
        return name or next(iter(self.approaches))

    def with_headline(self, name: str) -> "Paths":
        """A headline that was renamed is still the headline."""
        if name == self.headline:
            return self
        return self.renamed({self.headline: name, name: f"{name} (part)"})

    def renamed(self, names: dict[str, str]) -> "Paths":
        return Paths(
            self.origin,
            self.levels.rename(columns=names),
            self.steps.rename(columns=names),
            self.kinds.rename(names),
            self.has_rates.rename(names),
            {key: tuple(names.get(n, n) for n in own) for key, own in self.approaches.items()},
        )


def forecast_paths(outlook: Outlook) -> Paths:
    projection = outlook._projection
    hierarchy, levels = projection.setup.hierarchy, outlook.path("level", history=True)
    steps = weighted_steps(projection.setup, projection.contributions)
    return _paths(hierarchy, outlook.origin, levels, steps, outlook.growth.notna().any())


def published_paths(breakdown: Breakdown, origin: pd.Period, scenario: Scenario | None) -> Paths:
    """The data at the frequency of a round made at `origin`, with that round's own groups."""
    frequency = frequency_of(origin)
    if breakdown.frequency != frequency and (breakdown.frequency, frequency) != _AS_MEANS:
        raise DataError(
            f"The round is {frequency}, but '{breakdown.title}' is {breakdown.frequency}. Score "
            "it on a later release of its own data."
        )
    view = Scenario(
        frequency=None if breakdown.frequency == frequency else "quarterly",
        own_groupings=scenario.own_groupings if scenario else {},
        aggregates=scenario.aggregates if scenario else {},
    )
    view = carry_over(view, breakdown)[0]
    modelled = as_modelled(breakdown, view)
    history = prepare(modelled)
    if view.aggregates:
        history = with_reported(modelled, history, tuple(view.aggregates.items()))
    panel, names = history.panel, list(history.hierarchy.names)
    levels = pd.DataFrame(np.where(panel.started, panel.levels, np.nan), history.periods, names)
    steps = history.weights[:-1] * np.diff(history.components.levels, axis=0)
    rates = pd.Series(~panel.additive, names)
    return _paths(history.hierarchy, history.origin, levels, steps, rates)


def require_comparable(old: Paths, new: Paths) -> None:
    was, now = frequency_of(old.origin), frequency_of(new.origin)
    if was != now:
        raise DataError(f"One forecast is {was} and the other {now}. Choose two at one frequency.")
    shared = old.levels.columns.intersection(new.levels.columns)
    if old.headline != new.headline and 2 * len(shared) < len(old.levels.columns) - 1:
        raise DataError(
            f"The round forecasts '{old.headline}', and these data hold '{new.headline}' with "
            "other components. Use a release of the same breakdown."
        )
    if old.has_rates.iloc[HEADLINE] != new.has_rates.iloc[HEADLINE]:
        raise DataError(
            f"'{new.headline}' reaches zero in only one of the two, so their growth cannot be "
            "compared. Check the data, or choose a later round."
        )


def _paths(
    hierarchy: Hierarchy,
    origin: pd.Period,
    levels: pd.DataFrame,
    component_steps: np.ndarray,
    has_rates: pd.Series,
) -> Paths:
    levels = levels.rename_axis(index="period", columns="series")
    steps = pd.DataFrame(hierarchy.add_up(component_steps), levels.index[1:], list(hierarchy.names))
    steps = steps.reindex_like(levels)
    steps.iloc[:, HEADLINE] = levels.iloc[:, HEADLINE].diff()
    kinds = pd.Series(list(map(hierarchy.kind_of, range(len(levels.columns)))), levels.columns)
    approaches = {
        name: tuple(hierarchy.names[series] for series in hierarchy.partition(number))
        for number, name in enumerate(hierarchy.approaches)
    }
    return Paths(origin, levels, steps, kinds, has_rates[levels.columns], approaches)
