"""Numbers and periods as slides write them."""

import math

import pandas as pd

from partwise.fan.charts import CONDITIONAL
from partwise.measures import Measure, in_words, measure_caption
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency, frequency_of, period_in_words

MISSING = "–"
IF_THEY_HOLD = CONDITIONAL.removeprefix(". ")
_LONG_RATES = ("annual_growth", "annualised_growth", "year_average_growth")


def figure(value: float, decimals: int = 2, *, signed: bool = False) -> str:
    if math.isnan(value):
        return MISSING
    rounded = round(value, decimals) + 0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}".replace("-", "−")


def span_in_words(low: float, high: float, measure: Measure) -> str:
    """Simulation leaves a band of annual rates good to one decimal."""
    decimals = 1 if measure in _LONG_RATES else 2
    return f"{in_words(low, measure, decimals)} to {in_words(high, measure, decimals)}"


def chance_in_words(percent: float) -> str:
    """A finite number of draws cannot show that anything is certain."""
    if percent < 0.5:
        return "under 1%"
    return "over 99%" if percent >= 99.5 else f"{percent:.0f}%"


def entry_measure(measure: Measure, period: str, data: Frequency) -> str:
    """The units of a view: growth in a quarter is on the quarter before, whatever the data."""
    own = frequency_of(pd.Period(period))
    is_average = PERIODS_PER_YEAR[own] < PERIODS_PER_YEAR[data]
    return measure_caption(measure, own) + f", of the {PERIOD_NOUN[own]}'s average" * is_average


def short_period(period: pd.Period) -> str:
    if frequency_of(period) == "monthly":
        return str(period.strftime("%b %Y"))
    return period_in_words(period)
