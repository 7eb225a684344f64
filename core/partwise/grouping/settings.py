"""The names of measures, choices and models, and the setting that makes a tree a forecast."""

from collections.abc import Callable, Mapping
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, model_validator

from partwise.errors import ScenarioError, suggestion
from partwise.settings import Reliability, Settings

TreeMeasure = Literal["pearson", "spearman", "factor", "persistence", "errors", "bayesian"]
Choice = Literal["in-sample", "out-of-sample", "threshold", "probability", "average", "distinct"]
TreeModel = Literal["ar1", "bvar"]
Name = TypeVar("Name", bound=str)

MEASURE_LABELS: dict[TreeMeasure, str] = {
    "pearson": "Correlation",
    "spearman": "Rank correlation",
    "factor": "Common factor",
    "persistence": "Persistence",
    "errors": "Forecast errors",
    "bayesian": "Bayesian",
}
CHOICE_LABELS: dict[Choice, str] = {
    "in-sample": "Best fit",
    "out-of-sample": "Best recent forecasts",
    "threshold": "Best past height",
    "probability": "Likely merges",
    "average": "Average of levels",
    "distinct": "Each forecast once",
}
MODEL_LABELS: dict[TreeModel, str] = {"ar1": "AR(1)", "bvar": "Bayesian VAR"}
COMBINATIONS: tuple[Choice, ...] = ("average", "distinct")


def choices_for(measure: TreeMeasure) -> tuple[Choice, ...]:
    return tuple(c for c in CHOICE_LABELS if c != "probability" or measure == "bayesian")


def cutting_rules(measure: TreeMeasure) -> tuple[Choice, ...]:
    """The choices that pick one level."""
    return tuple(choice for choice in choices_for(measure) if choice not in COMBINATIONS)


PAIRINGS = tuple((measure, choice) for measure in MEASURE_LABELS for choice in choices_for(measure))


def _one_of(known: Mapping[Name, str], noun: str) -> Callable[[object], Name]:
    def find(name: object) -> Name:
        for option in known:
            if name == option:
                return option
        raise ScenarioError(f"There is no {noun} '{name}'. {suggestion(str(name), known)}")

    return find


as_tree_measure = _one_of(MEASURE_LABELS, "measure")


class TreeForecast(Settings):
    """A forecast of the headline from a tree of one approach's components (Cobb 2018, chapter 3).

    The tree is rebuilt from the data at every origin. docs/grouping.md lists the options.

    Args:
        measure: The dissimilarity by which components are merged.
        choice: How a level of the tree is picked, or its levels are averaged.
        model: What forecasts each group.
        approach: Whose components to group, if the data have several approaches.
        reliability: Its weight among the forecasts of the headline; 1 counts as one model.

    Example:
        >>> scenario = pw.Scenario(tree=pw.TreeForecast(measure="pearson", choice="average"))
        >>> pw.forecast(cpi, scenario).level.equals(outlook.level)
        False
    """

    measure: Annotated[TreeMeasure, BeforeValidator(as_tree_measure)] = "pearson"
    choice: Annotated[Choice, BeforeValidator(_one_of(CHOICE_LABELS, "choice"))] = "average"
    model: Annotated[TreeModel, BeforeValidator(_one_of(MODEL_LABELS, "tree model"))] = "ar1"
    approach: str | None = None
    reliability: Reliability = 1.0

    @model_validator(mode="after")
    def _possible_pairing(self) -> Self:
        if self.choice not in choices_for(self.measure):
            raise ValueError("The choice 'probability' needs the measure 'bayesian'. Change either")
        return self

    @property
    def label(self) -> str:
        words = CHOICE_LABELS[self.choice], MEASURE_LABELS[self.measure], MODEL_LABELS[self.model]
        return "Tree: {}, {}, {}".format(*words)
