"""A forecast by month, quarter or year: which of these it has, and their periods and measures."""

import numpy as np
import pandas as pd

from partwise.measures import Measure, averaged, express
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency
from partwise.scenario.focus import measures_for
from partwise.scenario.setup import Setup
from partwise.scenario.tables import all_periods


def scales_of(setup: Setup) -> dict[Frequency, str | None]:
    """The data's frequency and each lower one of which the forecast completes a period, with the
    `by` that gives it. A whole period must also lie in the history.
    """
    own = setup.breakdown.frequency
    lower = [each for each in PERIOD_NOUN if PERIODS_PER_YEAR[each] < PERIODS_PER_YEAR[own]]
    scales: dict[Frequency, str | None] = {own: None}
    for each in lower:
        if 0 < len(periods_by(setup, PERIOD_NOUN[each])) < len(_whole(setup, PERIOD_NOUN[each])):
            scales[each] = PERIOD_NOUN[each]
    return scales


def periods_by(setup: Setup, by: str | None) -> pd.PeriodIndex:
    """Those that the forecast completes."""
    periods = _whole(setup, by)
    return periods[periods >= setup.periods[0].asfreq(periods.freq)]


def period_by(setup: Setup, period: pd.Period, by: str | None) -> pd.Period:
    """The one that holds `period`, or else the last that the forecast completes."""
    periods = periods_by(setup, by)
    return min(period.asfreq(periods.freq), periods[-1])


def measures_by(setup: Setup, series: int, by: str | None) -> tuple[Measure, ...]:
    """Those of a series that have a value in every such period. Years have only one rate."""
    own, periods = measures_for(setup, series), all_periods(setup)
    if by is None:
        return own
    ones, first = np.ones((len(periods), 1)), -len(periods_by(setup, by))
    return tuple(
        measure
        for measure in own
        if (by != "year" or measure in ("annual_growth", "level"))
        and np.isfinite(express(ones, periods, measure, by)[0][first, 0])
    )


def view_periods(setup: Setup, frequency: Frequency) -> list[pd.Period]:
    """Those that a view or a shock can name. Quarterly means take judgement by month too."""
    if PERIODS_PER_YEAR[frequency] <= setup.history.periods_per_year:
        return list(periods_by(setup, PERIOD_NOUN[frequency]))
    return list(pd.period_range(setup.periods[0].start_time, setup.periods[-1].end_time, freq="M"))


def _whole(setup: Setup, by: str | None) -> pd.PeriodIndex:
    periods = all_periods(setup)
    return averaged(np.empty((len(periods), 1)), periods, by)[1]
