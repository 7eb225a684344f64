"""Notice rates of change offered as levels, and chain them to an index."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR, frequency_of, period_label
from partwise.readers.tokens import fold

Rate = Literal["period", "annualised", "year-on-year"]

RATE_LABELS: dict[Rate, str] = {
    "period": "Change on the previous period, %",
    "annualised": "Change on the previous period at an annual rate, %",
    "year-on-year": "Change on a year earlier, %",
}

_YEARLY = re.compile(
    r"year.o(n|ver).year|\byoy\b|y on y|12.month|year (ago|earlier)"
    r"|(previous|last) year\b(?!.s prices)"
    r"|over 1 year|annual (rate of )?change|rch.a\b|\banr\b|vorjahr(?!espreis)|glissement annuel"
    r"|interanual|variacion anual|tendenzial"
)
_ANY_RATE = re.compile(
    r"(percent(age)?|%) ?change|growth|rate of change|inflation rate|\b(mom|qoq)\b|q on q|rch.m"
    r"|\bpch\b|vormonat|vorquartal|veranderung|variation|variacion|variazion|glissement"
)
_ANNUALISED = re.compile(r"annuali[sz]ed|annual rates?")
_LARGEST_USUAL_RATE = 25
_FEWEST_TO_JUDGE = 12


def rate_in(numbers: Floats, description: str = "") -> Rate | None:
    """Which rate of change these values seem to be, if any, from their size and their labels."""
    known = numbers[~np.isnan(numbers)]
    if known.size == 0 or np.median(np.abs(known)) > _LARGEST_USUAL_RATE:
        return None
    text = fold(description)
    if _YEARLY.search(text):
        return "year-on-year"
    if _ANY_RATE.search(text):
        return "annualised" if _ANNUALISED.search(text) else "period"
    if known.size < _FEWEST_TO_JUDGE or np.ptp(known) == 0:
        return None
    # A level moves by a few percent of itself in a period; a rate by a tenth or far more.
    if np.mean(np.abs(np.diff(known))) < 0.08 * np.mean(np.abs(known)):
        return None
    deviation = known - known.mean()
    persistence = deviation[1:] @ deviation[:-1] / (deviation @ deviation)
    return "year-on-year" if persistence > 0.8 else "period"


def chain(rates: pd.Series, rate: Rate) -> pd.Series:
    """An index with these rates, in percent: q(t) = q(t - k) (1 + r(t) / 100), starting at 100.

    Year-on-year rates (k periods a year) say nothing of the path within the year before the
    first. It is taken as steady growth at the first rate, so any seasonal pattern is lost.
    """
    known = rates.dropna()
    if known.empty:
        raise DataError(f"'{rates.name}' has no values to chain. Leave it out.")
    per_year = PERIODS_PER_YEAR[frequency_of(known.index)]
    periods = pd.period_range(known.index[0], known.index[-1])
    factors = 1 + known.reindex(periods).to_numpy() / 100
    if not (factors > 0).all():
        period = period_label(periods[np.argmin(factors > 0)])
        raise DataError(
            f"'{rates.name}' cannot be chained through {period}, where its rate is missing or "
            "-100% or less. Start after that period, or load the series as levels."
        )
    growth = np.log(factors) / (per_year if rate == "annualised" else 1)
    lag = per_year if rate == "year-on-year" else 1
    logs = np.concatenate([growth[0] * np.arange(lag) / lag, growth])
    for position in range(lag):
        logs[position::lag] = np.cumsum(logs[position::lag])
    if np.abs(logs).max() > 500:
        raise DataError(f"'{rates.name}' is too large to be a rate in percent. Use it as levels.")
    index = pd.period_range(periods[0] - lag, periods[-1], name=rates.index.name)
    return pd.Series(100 * np.exp(logs), index, name=rates.name)
