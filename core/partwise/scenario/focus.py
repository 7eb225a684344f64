"""What there is to look at in a forecast: its measures, periods and splits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.errors import ScenarioError, listed
from partwise.measures import Measure, as_measure, express, is_rate
from partwise.scenario.setup import Setup
from partwise.scenario.tables import all_periods

_RECENT_YEARS = {"monthly": 3, "quarterly": 4, "annual": 15}


def year_ahead(setup: Setup) -> int:
    """The step that summaries speak of unless told otherwise."""
    return min(setup.history.periods_per_year, setup.horizon) - 1


def recent_years(setup: Setup) -> int:
    """How much history a chart shows unless told otherwise."""
    return _RECENT_YEARS[setup.breakdown.frequency]


def measures_for(setup: Setup, series: int = HEADLINE) -> tuple[Measure, ...]:
    """The measures by period that a series has, the most usual first."""
    history = setup.history
    if history.panel.additive[series]:
        return ("level",)
    if history.periods_per_year == 1:
        return ("annual_growth", "level")
    if len(history.periods) < history.periods_per_year:
        return ("growth", "annualised_growth", "level")
    return ("annual_growth", "growth", "annualised_growth", "level")


def fan_measures(setup: Setup, series: int) -> tuple[Measure, ...]:
    """Those by period, then those by calendar year if the forecast completes one."""
    history, by_period = setup.history, measures_for(setup, series)
    periods = all_periods(setup)
    _, years = express(np.ones((len(periods), 1)), periods, "year_average")
    if history.periods_per_year == 1 or not (years.year >= setup.periods[0].year).any():
        return by_period
    if history.panel.additive[series] or len(years) < 2:
        return (*by_period, "year_average")
    return (*by_period, "year_average_growth", "year_average")


def nearest_measure(setup: Setup, series: int, measure: Measure) -> Measure:
    """The measure itself, or the matching level for a series that has no growth rate."""
    if not (is_rate(measure) and setup.history.panel.additive[series]):
        return measure
    return "year_average" if measure == "year_average_growth" else "level"


def chosen_measure(setup: Setup, series: int, name: str | None, own: Sequence[Measure]) -> Measure:
    """The one named, which must be among the series' `own`, or else the first of those."""
    measure = own[0] if name is None else as_measure(name)
    if measure not in own:
        raise ScenarioError(
            f"'{setup.hierarchy.names[series]}' cannot be given as {measure} here. Choose from "
            f"{listed(own)}."
        )
    return measure


def usual_period(setup: Setup, periods: pd.PeriodIndex) -> pd.Period:
    """The one among `periods` that is nearest to a year ahead."""
    wanted = setup.periods[year_ahead(setup)].asfreq(periods.freq)
    return min(max(wanted, periods[0]), periods[-1])


def splits_of(hierarchy: Hierarchy) -> dict[str, Ints]:
    """Each way to split the headline, by name: every grouping, then each approach's components."""
    several = len(hierarchy.approaches) > 1
    splits = {}
    for number, approach in enumerate(hierarchy.approaches):
        for grouping in (*hierarchy.groupings_in(number), None):
            name = grouping or "All components"
            splits[f"{approach}: {name}" if several else name] = hierarchy.partition(
                number, grouping
            )
    return splits


def components_by_size(setup: Setup) -> list[str]:
    history = setup.history
    sizes = history.sizes(history.component_units * history.components.levels[-1])
    return [setup.hierarchy.components[place] for place in np.argsort(-sizes, kind="stable")]
