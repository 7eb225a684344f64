"""What an analyst adds to the models: views, shocks, outside forecasts and risks."""

from typing import Literal, Self

from pydantic import Field, model_validator

from partwise.settings import PeriodLabel, Reliability, Settings

ViewMeasure = Literal["level", "growth", "annual_growth"]
VIEW_MEASURES: tuple[ViewMeasure, ...] = ("level", "growth", "annual_growth")
_MEASURE_WORDS = {"level": "", "growth": "% on the period", "annual_growth": "% year on year"}


class View(Settings):
    """A value that a series should take. docs/methods.md says how the others follow.

    Give exactly one of `level`, `growth` and `annual_growth`.

    Args:
        series: The headline, a group or a component.
        period: When, such as "2027-06" or "2027-Q2".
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
    """A lasting change to a series, which passes in full to the totals above it.

    Give either `percent` or `amount`. docs/methods.md says how shocks combine.

    Args:
        series: The headline, a group or a component. A total shares it out by size.
        period: The first that it affects, such as "2026-10".
        percent: The change in the level, in percent.
        amount: The change in the series' units.
        note: The reason, in plain text.

    Example:
        >>> oil = pw.Shock(series="Motor fuel", period="2026-10", percent=20)
        >>> ratio = pw.forecast(cpi, pw.Scenario(shocks=[oil])).level / outlook.level
        >>> round(float(ratio.loc["2027-06", "Motor fuel"]), 6)
        1.2
    """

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
    """Forecasts from another model or a colleague, pooled with the models' (Cobb 2018, chapter 2).

    Args:
        name: Of the source; each in a scenario has its own.
        measure: "level", or in percent "growth" or "annual_growth".
        reliability: From 0 up, or "certain"; 1 counts as one model.
        values: Series -> period -> value. Periods in between are interpolated.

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
