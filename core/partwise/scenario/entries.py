"""What an analyst adds to the models: views, shocks, outside forecasts and risks."""

from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from partwise.periods import period_label
from partwise.settings import PeriodLabel, Reliability, Settings

ViewMeasure = Literal["level", "growth", "annual_growth"]
VIEW_MEASURES: tuple[ViewMeasure, ...] = ("level", "growth", "annual_growth")
_MEASURE_WORDS = {"level": "", "growth": "% on the period", "annual_growth": "% year on year"}


class View(Settings):
    """A value that a series should take. docs/methods.md says how the others follow.

    Give exactly one of `level`, `growth` and `annual_growth`.

    Args:
        series: The headline, a group or a component.
        period: When, such as "2027-06". A quarter or a year that is longer than the data's
            periods stands for its average level.
        until: The view holds in each period up to this one, or with "end" to the horizon.
        level: In the series' units.
        growth: In percent on the period before, not annualised.
        annual_growth: In percent on a year earlier.
        reliability: "certain", or a number v: alone, the view moves its series v / (1 + v) of
            the way there.
        note: The reason, in plain text.

    Example:
        >>> view = pw.View(series="Shelter", period="2027-06", annual_growth=2.5)
        >>> rates = pw.forecast(cpi, pw.Scenario(views=[view])).annual_growth
        >>> round(float(rates.loc["2027-06", "Shelter"]), 6)
        2.5
    """

    series: str
    period: PeriodLabel
    level: float | None = None
    growth: float | None = Field(None, gt=-100)
    annual_growth: float | None = Field(None, gt=-100)
    reliability: Reliability = "certain"
    note: str = ""
    until: Literal["end"] | PeriodLabel | None = Field(None, union_mode="left_to_right")

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if sum(getattr(self, measure) is not None for measure in VIEW_MEASURES) != 1:
            raise ValueError("Give a view exactly one of level, growth and annual_growth")
        if self.until not in (None, "end"):
            first, last = pd.Period(self.period), pd.Period(self.until)
            if first.freq != last.freq or last < first:
                raise ValueError(f"until must be written like {self.period}, and not lie before it")
        return self

    @property
    def measure(self) -> ViewMeasure:
        return next(measure for measure in VIEW_MEASURES if getattr(self, measure) is not None)

    @property
    def value(self) -> float:
        return float(getattr(self, self.measure))

    @property
    def label(self) -> str:
        when = f"from {self.period} " + ("on" if self.until == "end" else f"to {self.until}")
        when = when if self.until else f"in {self.period}"
        return f"{self.series} at {self.value:.10g}{_MEASURE_WORDS[self.measure]} {when}"

    def each(self, horizon: pd.Period) -> list[Self]:
        """A view for each of its periods: the first, and the others that begin by `horizon`."""
        if self.until is None:
            return [self]
        first = pd.Period(self.period)
        last = horizon.asfreq(first.freq)
        last = last if self.until == "end" else min(last, pd.Period(self.until))
        labels = map(period_label, pd.period_range(first, max(first, last)))
        return [self.model_copy(update={"period": label, "until": None}) for label in labels]

    def resized(self, value: float) -> Self:
        return self.replace(**{self.measure: value})


class Shock(Settings):
    """A change to the level of one or more series, which passes in full to the totals above it.

    Give either `percent` or `amount`. docs/methods.md says how shocks combine.

    Args:
        series: The headline, a group, a component, or a list. A total shares it out by size.
        period: The first that it affects, such as "2026-10".
        percent: The change in the level, in percent.
        amount: The change in the series' units.
        share: The part of each series that is hit, above 0 and up to 1.
        over: The number of periods in which it comes in, by equal steps.
        until: Its last period, after which the level is exactly back. Without one, it lasts.
        note: The reason, in plain text.

    Example:
        >>> oil = pw.Shock(series="Motor fuel", period="2026-10", percent=20)
        >>> ratio = pw.forecast(cpi, pw.Scenario(shocks=[oil])).level / outlook.level
        >>> round(float(ratio.loc["2027-06", "Motor fuel"]), 6)
        1.2
    """

    series: str | tuple[str, ...] = Field(min_length=1)
    period: PeriodLabel
    percent: float | None = Field(None, gt=-100)
    amount: float | None = None
    note: str = ""
    until: PeriodLabel | None = None
    over: int = Field(1, ge=1, le=120)
    share: float = Field(1.0, gt=0, le=1)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.percent is None) == (self.amount is None):
            raise ValueError("Give a shock either percent or amount")
        if self.until and pd.Period(self.until).end_time < pd.Period(self.period).start_time:
            raise ValueError(f"until lies before {self.period}. Swap the two")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return (self.series,) if isinstance(self.series, str) else self.series

    @property
    def value(self) -> float:
        return self.percent or self.amount or 0.0

    @property
    def label(self) -> str:
        unit = "" if self.percent is None else "%"
        names = (
            self.names if len(self.names) <= 3 else (*self.names[:2], f"{len(self.names) - 2} more")
        )
        return (
            f"{', '.join(names)} {self.value:+.10g}{unit}"
            + f" on {100 * self.share:.4g}% of it" * (self.share < 1)
            + f" from {self.period}"
            + f" in {self.over} steps" * (self.over > 1)
            + f" to {self.until}" * (self.until is not None)
        )

    def resized(self, value: float) -> Self:
        return self.replace(amount=value) if self.percent is None else self.replace(percent=value)


class Outside(Settings):
    """Forecasts from another model or a colleague, pooled with the models' (Cobb 2018, chapter 2).

    Args:
        name: Of the source; each in a scenario has its own.
        measure: "level", or in percent "growth" or "annual_growth".
        reliability: From 0 up, or "certain"; 1 counts as one model.
        values: Series -> period -> value. Periods in between are interpolated.
        news: Whether each value is taken as a view of that reliability, and so passes in full
            to the totals. Otherwise the source competes with the models.

    Example:
        >>> values = {"Core": {"2027-06": 5.0}}
        >>> survey = pw.Outside(name="Survey", measure="annual_growth", values=values)
        >>> rise = pw.forecast(cpi, pw.Scenario(outside=[survey])).level - outlook.level
        >>> bool(rise.loc["2027-06", "Core"] > 0)
        True
    """

    name: str = Field(min_length=1)
    measure: ViewMeasure = "level"
    reliability: Reliability = 1.0
    values: dict[str, dict[PeriodLabel, float]]
    news: bool = False


class Risk(Settings):
    """Judgement on the fan's shape. It leaves the path as it is: see docs/fans.md.

    Args:
        width: Multiplies the spread; from 0 to 10.
        skew: From -1 to 1. The headline's deviations are multiplied by 1 + skew above the path
            and by 1 - skew below it.
        conditional: Whether to give the fan if the assumptions and certain views hold.

    Example:
        >>> upside = pw.forecast(cpi, pw.Scenario(risk=pw.Risk(skew=0.5))).fan()
        >>> bool((upside.mean("All items") > fan.mean("All items")).all())
        True
    """

    width: float = Field(1.0, ge=0, le=10)
    skew: float = Field(0.0, ge=-1, le=1)
    conditional: bool = False
