"""What an analyst adds to the models: views, shocks, outside forecasts and risks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from partwise.settings import PeriodLabel, Reliability, Settings

ViewMeasure = Literal["level", "growth", "annual_growth"]
VIEW_MEASURES: tuple[ViewMeasure, ...] = ("level", "growth", "annual_growth")
_MEASURE_WORDS = {"level": "", "growth": "% on the period", "annual_growth": "% year on year"}


class View(Settings):
    """A value that a series should take. Rates are in percent and not annualised.

    Alone, a view with reliability v moves its series v / (1 + v) of the way there.
    """

    series: str
    period: PeriodLabel
    level: float | None = None
    growth: float | None = Field(None, gt=-100)
    annual_growth: float | None = Field(None, gt=-100)
    reliability: Reliability = "certain"
    note: str = ""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if sum(getattr(self, measure) is not None for measure in VIEW_MEASURES) != 1:
            raise ValueError("Give a view exactly one of level, growth and annual_growth")
        return self

    @property
    def measure(self) -> ViewMeasure:
        return next(measure for measure in VIEW_MEASURES if getattr(self, measure) is not None)

    @property
    def value(self) -> float:
        return float(getattr(self, self.measure))

    @property
    def label(self) -> str:
        return f"{self.series} at {self.value:.10g}{_MEASURE_WORDS[self.measure]} in {self.period}"

    def resized(self, value: float) -> Self:
        return self.replace(**{self.measure: value})


class Shock(Settings):
    """A lasting change to a series from a period on: in percent, or an amount in its units."""

    series: str
    period: PeriodLabel
    percent: float | None = Field(None, gt=-100)
    amount: float | None = None
    note: str = ""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.percent is None) == (self.amount is None):
            raise ValueError("Give a shock either percent or amount")
        return self

    @property
    def value(self) -> float:
        return self.percent or self.amount or 0.0

    @property
    def label(self) -> str:
        unit = "" if self.percent is None else "%"
        return f"{self.series} {self.value:+.10g}{unit} from {self.period}"

    def resized(self, value: float) -> Self:
        return self.replace(amount=value) if self.percent is None else self.replace(percent=value)


class Outside(Settings):
    """Forecasts from another model or a colleague: series -> period -> value."""

    name: str = Field(min_length=1)
    measure: ViewMeasure = "level"
    reliability: Reliability = 1.0
    values: dict[str, dict[PeriodLabel, float]]


class Risk(Settings):
    """`width` multiplies the fan's spread; a positive `skew` lengthens its upper tail."""

    width: float = Field(1.0, ge=0, le=10)
    skew: float = Field(0.0, ge=-1, le=1)
