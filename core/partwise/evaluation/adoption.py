"""The reliabilities that a backtest supports."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import pandas as pd

from partwise.arrays import Floats
from partwise.baseline.past import root_mean_square
from partwise.baseline.schemes import inverse_errors
from partwise.breakdown.hierarchy import HEADLINE
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.scores import Scores
from partwise.evaluation.verdict import best_method
from partwise.models.registry import MODELS
from partwise.scenario.settings import Scenario, Scheme
from partwise.scenario.setup import pool_of
from partwise.settings import reliability_number


@dataclass(frozen=True, eq=False)
class Supported:
    """By name, each table has the past `error` in percent, and the `current` and `supported`
    reliabilities.
    """

    series: pd.DataFrame
    models: pd.DataFrame

    @property
    def labelled_models(self) -> pd.DataFrame:
        return self.models.rename(lambda model: MODELS[model].label)

    def applied_to(self, scenario: Scenario) -> Scenario:
        """They replace the analyst's own, and any scheme, which would count the errors twice."""
        series = {name: value for name, value in self.series["supported"].items() if value != 1}
        models = self.models["supported"].to_dict()
        return scenario.replace(
            reliability=series, later_reliability={}, model_reliability=models, scheme="equal"
        )


def supported_reliabilities(scores: Scores, horizon: int) -> Supported:
    """In inverse proportion to the errors of levels at one horizon, to three digits.

    A series goes by its forecasts before reconciliation, relative to the headline's. A model
    goes by its reconciled headline, relative to the mean of the pool.
    """
    record, scenario = scores.record, scores.record.scenario
    series = scores.series_accuracy(horizon)["before"].iloc[record.in_use]
    errors = Scores(record, "level", SCENARIO).model_errors[:, : len(record.pool), -1, horizon - 1]
    models = pd.Series(root_mean_square(errors), list(record.pool))
    by_series, by_model = (inverse_errors(e.to_numpy()[None, None])[0, 0] for e in (series, models))
    hierarchy = record.breakdown.hierarchy
    current = {
        hierarchy.names[hierarchy.index(name)]: reliability_number(value)
        for name, value in scenario.reliability.items()
    }
    return Supported(
        _table(series, current, by_series / by_series[HEADLINE]),
        _table(models, pool_of(record.breakdown, scenario), by_model / by_model.mean()),
    )


def best_scheme(scores: Scores, horizon: int) -> Scheme | None:
    """None if the schemes were not compared."""
    table = scores.accuracy(horizon)
    schemes = table[table["family"] == "Scheme"]
    return cast(Scheme, best_method(schemes).partition("/")[2]) if len(schemes) else None


def _table(errors: pd.Series, current: Mapping[str, float], supported: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "error": errors,
            "current": [current.get(name, 1.0) for name in errors.index],
            "supported": [float(f"{max(value, 1e-6):.3g}") for value in supported],
        }
    )
