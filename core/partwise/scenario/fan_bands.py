"""The numbers of a fan chart, apart from how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.errors import ScenarioError
from partwise.measures import Measure, is_rate
from partwise.periods import Frequency, frequency_of
from partwise.scenario.fan import Fan, scenario_draws
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history

COVERAGES = (30.0, 60.0, 90.0)


@dataclass(frozen=True, eq=False)
class Bands:
    """`path`, `lower` and `upper` start at the last row of `history`, where all three meet it.

    `lower` and `upper` have a column for each coverage in percent, widest first.
    """

    series: str
    measure: Measure
    frequency: Frequency
    history: pd.Series
    path: pd.Series
    lower: pd.DataFrame
    upper: pd.DataFrame

    @property
    def coverages(self) -> tuple[float, ...]:
        return tuple(self.lower.columns)

    def table(self) -> pd.DataFrame:
        """The forecast periods, with columns from the lowest edge to the highest."""
        lower = self.lower.rename(columns=lambda coverage: f"{coverage:g}% band, low")
        upper = self.upper.rename(columns=lambda coverage: f"{coverage:g}% band, high")
        table = pd.concat([lower, self.path.rename("Forecast"), upper.iloc[:, ::-1]], axis=1)
        return table.iloc[min(1, len(self.history)) :]


def bands_of(
    fan: Fan,
    series: str,
    measure: Measure,
    *,
    coverages: Sequence[float] = COVERAGES,
    years: int | None = 5,
) -> Bands:
    """Central bands, with equal probability left on each side, after `years` of history."""
    widest_first = sorted({float(coverage) for coverage in coverages}, reverse=True)
    if not widest_first or not all(0 < coverage < 100 for coverage in widest_first):
        raise ScenarioError("Give at least one band, each above 0% and below 100%.")
    percents = [50 + side * coverage / 2 for side in (-1, 1) for coverage in widest_first]
    edges = fan.quantiles(series, percents, measure=measure)
    workings = scenario_draws(fan).workings
    setup = workings.setup
    whole = after_history(setup, workings.levels, measure).iloc[:, setup.hierarchy.index(series)]
    history = whole[whole.index < edges.index[0]].dropna()
    if years is not None:
        history = history[history.index.year >= setup.history.origin.year - years]
    path = whole.loc[history.index[-1:].append(edges.index)]
    joined = edges.reindex(path.index).to_numpy(copy=True)
    if len(history):
        joined[0] = history.iloc[-1]
    count = len(widest_first)
    return Bands(
        series=str(whole.name),
        measure=measure,
        frequency=frequency_of(setup.history.origin),
        history=history,
        path=path,
        lower=pd.DataFrame(joined[:, :count], path.index, widest_first),
        upper=pd.DataFrame(joined[:, count:], path.index, widest_first),
    )


def nearest_measure(setup: Setup, series: int, measure: Measure) -> Measure:
    """The measure itself, or the matching level for a series that has no growth rate."""
    if not (is_rate(measure) and setup.history.panel.additive[series]):
        return measure
    return "year_average" if measure == "year_average_growth" else "level"


def components_by_size(setup: Setup) -> list[str]:
    history = setup.history
    sizes = history.sizes(history.component_units * history.components.levels[-1])
    return [setup.hierarchy.components[place] for place in np.argsort(-sizes, kind="stable")]


def component_bands(
    fan: Fan, names: Sequence[str], measure: Measure, coverages: Sequence[float], years: int | None
) -> list[Bands]:
    """Each in the nearest measure that it has; a late starter may have only its level."""
    setup, panels = scenario_draws(fan).workings.setup, []
    for name in names:
        own = nearest_measure(setup, setup.hierarchy.index(name), measure)
        try:
            panels.append(bands_of(fan, name, own, coverages=coverages, years=years))
        except ScenarioError:
            panels.append(bands_of(fan, name, "level", coverages=coverages, years=years))
    return panels
