"""The ways to look at a path: its level, or a rate of growth."""

from typing import Literal, get_args

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.errors import ScenarioError, listed, suggestion
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency, frequency_of

Measure = Literal[
    "level", "growth", "annualised_growth", "annual_growth", "year_average", "year_average_growth"
]
MEASURES: tuple[Measure, ...] = get_args(Measure)
BY_PERIOD: tuple[Measure, ...] = ("level", "growth", "annualised_growth", "annual_growth")


def as_measure(name: str) -> Measure:
    for measure in MEASURES:
        if name == measure:
            return measure
    raise ScenarioError(f"There is no measure '{name}'. {suggestion(name, MEASURES)}")


def is_rate(measure: Measure) -> bool:
    return measure.endswith("growth")


def measure_label(measure: Measure, frequency: Frequency) -> str:
    noun = PERIOD_NOUN[frequency]
    return {
        "level": "Level",
        "growth": f"{noun.capitalize()} on {noun}",
        "annualised_growth": "Annualised",
        "annual_growth": "Year on year",
        "year_average": "Calendar-year level",
        "year_average_growth": "Calendar-year growth",
    }[measure]


def averaged(
    values: Floats, periods: pd.PeriodIndex, by: str | None
) -> tuple[Floats, pd.PeriodIndex]:
    """Means of (..., periods, series) over each whole quarter or year. None leaves them be."""
    if by is None:
        return values, periods
    frequency = frequency_of(periods)
    possible = [
        noun
        for each, noun in PERIOD_NOUN.items()
        if PERIODS_PER_YEAR[each] <= PERIODS_PER_YEAR[frequency]
    ]
    if by not in possible:
        raise ScenarioError(
            f"A {frequency} forecast cannot be given by '{by}'. Choose from {listed(possible)}."
        )
    length = PERIODS_PER_YEAR[frequency] // {"month": 12, "quarter": 4, "year": 1}[by]
    skipped = -periods[0].ordinal % length
    count = max(0, len(periods) - skipped) // length
    whole = slice(skipped, skipped + count * length)
    means = (
        values[..., whole, :].reshape(*values.shape[:-2], count, length, values.shape[-1]).mean(-2)
    )
    return means, periods[whole][::length].asfreq(by[0].upper())


def express(
    levels: Floats, periods: pd.PeriodIndex, measure: Measure, by: str | None = None
) -> tuple[Floats, pd.PeriodIndex]:
    """Levels, (..., periods, series), in a measure, with the periods that it is dated by.

    Rates are in percent, and NaN where the levels do not reach back far enough. Averages `by`
    quarter or year cover whole ones only. The caller leaves out series that have no growth rate.
    """
    levels, periods = averaged(levels, periods, "year" if measure.startswith("year_") else by)
    per_year = PERIODS_PER_YEAR[frequency_of(periods)]
    if not is_rate(measure):
        return levels, periods
    lag = per_year if measure == "annual_growth" else 1
    factor = np.full(levels.shape, np.nan)
    factor[..., lag:, :] = ratio(levels[..., lag:, :], levels[..., :-lag, :], np.nan)
    if measure == "annualised_growth":
        factor = factor**per_year
    return 100 * (factor - 1), periods


def measure_caption(measure: Measure, frequency: Frequency) -> str:
    return measure_label(measure, frequency) + (", %" if is_rate(measure) else "")


def in_words(value: float, measure: Measure, decimals: int = 2) -> str:
    if is_rate(measure):
        return f"{round(value, decimals) + 0:.{decimals}f}%".replace("-", "−")
    return f"{value:,.{level_decimals(value)}f}".replace("-", "−")


def level_decimals(value: float) -> int:
    """Enough for five significant digits."""
    return int(np.clip(4 - np.floor(np.log10(abs(value) or 1)), 0, 8))


def decimals_for(measure: Measure, values: pd.Series | pd.DataFrame) -> int:
    return 2 if is_rate(measure) else level_decimals(float(values.abs().fillna(0).max(axis=None)))
