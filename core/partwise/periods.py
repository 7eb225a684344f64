"""Monthly, quarterly and annual periods, written 2024-01, 2024-Q1 and 2024."""

import re
from typing import Literal

import pandas as pd

Frequency = Literal["monthly", "quarterly", "annual"]

PERIODS_PER_YEAR: dict[Frequency, int] = {"monthly": 12, "quarterly": 4, "annual": 1}
PERIOD_NOUN: dict[Frequency, str] = {"monthly": "month", "quarterly": "quarter", "annual": "year"}
PERIOD_FORMS = "2024-01, 2024-Q1 or 2024"

_BY_PANDAS_CODE: dict[str, Frequency] = {"M": "monthly", "Q": "quarterly", "Y": "annual"}
_PERIOD = re.compile(r"([12]\d{3})(?:-?Q([1-4])|-(0?[1-9]|1[0-2]))?", re.IGNORECASE)


def parse_period(text: str) -> pd.Period | None:
    """The period that `text` names in Partwise's own notation, if any."""
    match = _PERIOD.fullmatch(text.strip())
    if match is None:
        return None
    year, quarter, month = match.groups()
    if quarter:
        return pd.Period(year=int(year), quarter=int(quarter), freq="Q")
    if month:
        return pd.Period(year=int(year), month=int(month), freq="M")
    return pd.Period(year=int(year), freq="Y")


def is_month(label: str) -> bool:
    period = parse_period(label)
    return period is not None and frequency_of(period) == "monthly"


def frequency_of(periods: pd.Period | pd.PeriodIndex) -> Frequency:
    return _BY_PANDAS_CODE[periods.freqstr[0]]


def period_label(period: pd.Period) -> str:
    """2024-01, 2024-Q1 or 2024: the form used in files, scenarios and messages."""
    return str(period).replace("Q", "-Q")


def period_in_words(period: pd.Period) -> str:
    """January 2024, 2024 Q1 or 2024: the form used in sentences and titles."""
    if frequency_of(period) == "monthly":
        return str(period.strftime("%B %Y"))
    return str(period).replace("Q", " Q")


def periods_for_days(days: pd.PeriodIndex) -> pd.PeriodIndex:
    """Days that all open or all close a month, a quarter or a year stand for that period."""
    for frequency in "YQM" if len(days) > 1 else "":
        whole = days.asfreq(frequency)
        if any((whole.asfreq("D", how=side) == days).all() for side in ("start", "end")):
            return whole
    return days
