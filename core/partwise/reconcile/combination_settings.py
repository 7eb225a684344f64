"""The settings of a forecast from free combination weights."""

from typing import Literal

from pydantic import Field

from partwise.settings import Reliability, Settings

Weighting = Literal[
    "shares",
    "equal",
    "least-squares",
    "no-intercept",
    "sum-to-one",
    "hierarchical",
    "shrunk",
]
Selection = Literal["all", "largest", "persistent"]

WEIGHTING_LABELS: dict[Weighting, str] = {
    "shares": "Aggregation shares",
    "equal": "Equal weights on components",
    "least-squares": "Fitted weights",
    "no-intercept": "Fitted weights, no constant",
    "sum-to-one": "Fitted weights that sum to one",
    "hierarchical": "Shares and the direct forecast",
    "shrunk": "Fitted weights, shrunk to the shares",
}
SELECTION_LABELS: dict[Selection, str] = {
    "all": "all",
    "largest": "largest",
    "persistent": "most persistent",
}


class Combination(Settings):
    """The headline's growth as a freely weighted sum of its components' growth (Zeng 2015).

    It enters as one more forecast of the headline. docs/models.md gives the formulas.

    Args:
        weights: "shares", "equal", "hierarchical", or fitted to past forecasts: "least-squares",
            "no-intercept", "sum-to-one" or "shrunk".
        shrinkage: A larger one keeps "shrunk" weights nearer to the shares.
        select: Which components to keep: "all", the "largest" or the most "persistent".
        count: How many to keep, unless `select` is "all".
        rescale: Whether to scale the shares of those up to the whole.
        approach: Whose components to weigh, if the data have several approaches.
        reliability: Its weight among the forecasts of the headline; 1 counts as one model.

    Example:
        >>> scenario = pw.Scenario(combination=pw.Combination(weights="equal"))
        >>> pw.forecast(cpi, scenario).level.equals(outlook.level)
        False
    """

    weights: Weighting = "shrunk"
    shrinkage: float = Field(0.5, ge=0, le=100)
    select: Selection = "all"
    count: int = Field(3, ge=1)
    rescale: bool = True
    approach: str | None = None
    reliability: Reliability = 1.0

    @property
    def label(self) -> str:
        label = WEIGHTING_LABELS[self.weights]
        if self.weights == "shrunk":
            label += f" ({self.shrinkage:g})"
        if self.select != "all":
            label += f", {self.count} {SELECTION_LABELS[self.select]}"
            label += "" if self.rescale else ", unscaled"
        return label
