"""A scenario's choices about drivers."""

from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from partwise.settings import PeriodLabel, Settings


class Assumption(Settings):
    """The path that a driver is assumed to take. Without one it stays at its last value.

    Give either `values`, or a `period` and a `percent`. Several assumptions on a driver compound.

    Args:
        driver: Its name in the breakdown.
        values: Its mean level in some months, quarters or years. They are joined from the last
            data in logs, and the path is flat after the last.
        period: When a lasting change takes place.
        percent: The size of that change.
        note: Why, for the record.

    Example:
        >>> pw.Assumption(driver="Brent", period="2022-09", percent=10).label
        'Brent +10% from 2022-09'
    """

    driver: str
    values: dict[PeriodLabel, float] = Field(default_factory=dict)
    period: PeriodLabel | None = None
    percent: float | None = Field(None, gt=-100, le=1e6)
    note: str = ""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = (self.period is not None) + (self.percent is not None)
        if given != (0 if self.values else 2):
            raise ValueError("Give an assumption either values, or a period and a percent")
        return self

    @property
    def label(self) -> str:
        """The assumption in a few words."""
        if not self.values:
            return f"{self.driver} {self.percent:+.10g}% from {self.period}"
        last = max(self.values, key=lambda label: pd.Period(label).end_time)
        return f"{self.driver} at {self.values[last]:.10g} by {last}"


class Conversion(Settings):
    """A driver priced in a foreign currency, tied to the exchange rate that converts it.

    Components then respond to the price in home currency, and each can be assumed apart.

    Args:
        price: The driver that is converted.
        rate: The driver that gives home currency for one foreign unit.
        inverted: Whether the rate is quoted the other way round.

    Example:
        >>> pw.Conversion(price="Brent", rate="Euros per dollar").inverted
        False
    """

    price: str
    rate: str
    inverted: bool = False


class Anchor(Settings):
    """The rate on which a series settles in the long run, such as an inflation target.

    Its pull starts at nothing and is complete after 18 months, so that the annual rate is there
    after about two years. Drivers, shocks and views come on top.

    Args:
        annual_growth: In percent.
        series: The headline, unless given.
        note: Why, for the record.

    Example:
        >>> anchored = pw.Scenario(anchor=pw.Anchor(annual_growth=2), horizon=36)
        >>> round(float(pw.forecast(cpi, anchored).annual_growth["All items"].iloc[-1]), 6)
        2.0
    """

    annual_growth: float = Field(gt=-100, le=1e6)
    series: str | None = None
    note: str = ""

    @property
    def label(self) -> str:
        """The anchor in a few words."""
        return f"{self.series or 'The headline'} settles at {self.annual_growth:.10g}% a year"
