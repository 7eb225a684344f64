"""What changed from origin to origin in a backtest: weights, and persistence."""

from typing import Literal

import numpy as np
import pandas as pd

from partwise.evaluation.origin import WEIGHTS_KEPT
from partwise.evaluation.record import Record
from partwise.models.registry import MODELS

Split = Literal["level", "model"]
_MOST_COMPONENTS = 8


def weighing_methods(record: Record) -> dict[str, str]:
    """The labels, by name, of the methods whose weights were kept."""
    labels = {method.name: method.label for method in record.compared}
    return {name: labels[name] for name in WEIGHTS_KEPT if name in labels}


def weighs_components(record: Record, method: str) -> bool:
    return record.methods[record.row_of(method)].family == "Free weights"


def weights_over_time(
    record: Record, method: str, horizon: int, split: Split = "level"
) -> pd.DataFrame:
    """Origins by what was weighed, in percent.

    An average's weights are summed by level of aggregation or by model. Of free weights, those
    of the components that weighed most are given.
    """
    weights = 100 * record.weights[method][:, horizon - 1].astype(float)
    if weighs_components(record, method):
        names = record.breakdown.hierarchy.names
        table = pd.DataFrame(weights, record.origins, list(names)).dropna()
        sizes = table.abs().median().sort_index()
        return table[sizes[sizes > 0].nlargest(_MOST_COMPONENTS).index]
    models = [MODELS[model].label for model in record.pool]
    axis, labels = (1, list(record.levels.labels)) if split == "level" else (2, models)
    return pd.DataFrame(np.sum(weights, axis=axis), record.origins, labels).dropna()


def persistence_over_time(record: Record, series: str) -> pd.DataFrame:
    """The AR(1) coefficient as estimated at each origin, with its 95% interval."""
    slope, error = record.persistence[..., record.breakdown.hierarchy.index(series)].T
    table = {"estimate": slope, "lower": slope - 1.96 * error, "upper": slope + 1.96 * error}
    return pd.DataFrame(table, record.origins).dropna(subset="estimate")
