"""How a scenario's fan is estimated: its `[fan]` table."""

from typing import Literal, get_args

from pydantic import Field, field_validator

from partwise.errors import suggestion
from partwise.settings import Settings

MethodName = Literal[
    "conjugate", "koop-korobilis", "bvar", "independent-ar", "tv-ar", "ar", "ima", "ensemble"
]
METHOD_NAMES: tuple[MethodName, ...] = get_args(MethodName)
Pool = Literal["linear", "logarithmic"]
Weighting = Literal["equal", "mse", "log-score", "crps"]
WeightWindow = Literal["last", "two-years", "all"]
Selection = Literal["average", "likeliest"]


class FanSettings(Settings):
    """How a scenario's fan is drawn (Cobb 2018, chapter 4). docs/fans.md describes each method.

    Args:
        methods: The densities to pool.
        pool: "linear" for a mixture, or "logarithmic" for a renormalised geometric mean.
        weights: "equal", or by the headline's one-step "mse", "log-score" or "crps".
        weight_window: The past forecasts that set the weights: "all", "two-years" or "last".
        selection: Whether to "average" a filter's variants or take the "likeliest".
        draws: The number of futures, 200 to 20,000, rounded up to a multiple of 40. The default
            is 2,000, or 1,000 above 100 components.

    Example:
        >>> quick = pw.Scenario(fan=pw.FanSettings(methods=["independent-ar"], draws=400))
        >>> pw.forecast(cpi, quick).fan().draws("All items").shape
        (24, 400)
    """

    methods: tuple[MethodName, ...] = ("conjugate", "tv-ar")
    pool: Pool = "linear"
    weights: Weighting = "equal"
    weight_window: WeightWindow = "all"
    selection: Selection = "average"
    draws: int | None = Field(None, ge=200, le=20_000)

    @field_validator("methods", mode="before")
    @classmethod
    def _known_methods(cls, names: object) -> object:
        """Kept in a fixed order, so that the order of entry changes nothing."""
        if not isinstance(names, list | tuple):
            return names
        for name in names:
            if name not in METHOD_NAMES:
                raise ValueError(
                    f"there is no method '{name}'. {suggestion(str(name), METHOD_NAMES)}"
                )
        if not names:
            raise ValueError("name at least one method")
        return tuple(name for name in METHOD_NAMES if name in names)
