"""The step from the models' baseline to a scenario, in parts that add up."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.pipeline import project, rejudged
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.scenario.entries import Outside, Shock, View
from partwise.scenario.settings import Scenario
from partwise.scenario.tables import value_at

Entry = TypeVar("Entry", View, Shock, Outside)


def models_alone(scenario: Scenario) -> Scenario:
    """The same models and estimation, without the analyst's reliabilities and judgement."""
    return scenario.replace(
        reliability={}, model_reliability={}, groupings=None, outside=(), shocks=(), views=()
    )


def waterfall(
    projection: Projection, measure: Measure, step: int, series: int = HEADLINE
) -> pd.DataFrame:
    """Stages follow the method: reliabilities, outside forecasts, shocks, views."""
    setup, scenario = projection.setup, projection.setup.scenario

    def value(result: Projection) -> float:
        return float(value_at(setup, result.levels[:, series], series, measure, step))

    def reconciled(outside: Sequence[Outside]) -> float:
        return value(project(setup.under(scenario.replace(outside=outside, shocks=(), views=()))))

    def judged(shocks: Sequence[Shock], views: Sequence[View]) -> float:
        return value(rejudged(projection, scenario.replace(shocks=shocks, views=views)))

    plain = models_alone(scenario)
    baseline = value(project(setup.under(plain)))
    parts = []
    if plain != scenario.replace(outside=(), shocks=(), views=()):
        parts.append(("Reliabilities", reconciled(()) - baseline))
    parts += _shares(scenario.outside, reconciled, lambda entry: f"Outside: {entry.name}")
    parts += _shares(scenario.shocks, lambda some: judged(some, ()), lambda e: f"Shock: {e.label}")
    parts += _shares(
        scenario.views, lambda some: judged(scenario.shocks, some), lambda e: f"View: {e.label}"
    )
    labels = ["Models' baseline", *(label for label, _ in parts), "This scenario"]
    changes = [change for _, change in parts]
    values = [*np.cumsum([baseline, *changes]), value(projection)]
    table = {"change": [np.nan, *changes, np.nan], "value": values}
    return pd.DataFrame(table, pd.Index(labels, name="step"))


def _shares(
    entries: Sequence[Entry],
    value: Callable[[Sequence[Entry]], float],
    label: Callable[[Entry], str],
) -> list[tuple[str, float]]:
    if not entries:
        return []
    ordered = sorted(entries, key=lambda entry: (label(entry), entry.cache_key))
    forward: list[float] = [value(ordered[:count]) for count in range(len(ordered) + 1)]
    middle: list[float] = [value(ordered[start:]) for start in range(1, len(ordered))]
    backward = [forward[-1], *middle, forward[0]]
    shares = (np.diff(forward) - np.diff(backward)) / 2
    return [(label(entry), float(share)) for entry, share in zip(ordered, shares, strict=True)]
