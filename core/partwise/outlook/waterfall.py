"""The step from the models' baseline to a scenario, in parts that add up."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.drivers.settings import Assumption
from partwise.judgement.pipeline import project, rejudged
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.scenario.entries import Outside, Shock, View
from partwise.scenario.settings import Scenario
from partwise.scenario.tables import value_at

Entry = TypeVar("Entry", View, Shock, Outside, Assumption)
_NO_JUDGEMENT: dict[str, Any] = {"anchor": None, "assumptions": (), "shocks": (), "views": ()}


def models_alone(scenario: Scenario) -> Scenario:
    """The same models and estimation, without the analyst's reliabilities and judgement."""
    return scenario.replace(
        reliability={}, model_reliability={}, groupings=None, outside=(), **_NO_JUDGEMENT
    )


def waterfall(
    projection: Projection, measure: Measure, step: int, series: int = HEADLINE
) -> pd.DataFrame:
    """In the order of the method, which ends with assumptions, shocks and views."""
    setup, scenario = projection.setup, projection.setup.scenario

    def value(result: Projection) -> float:
        return float(value_at(setup, result.levels[:, series], series, measure, step))

    def reconciled(outside: Sequence[Outside]) -> float:
        return value(project(setup.under(unjudged.replace(outside=outside))))

    def stage(before: Scenario, key: str, kind: str) -> list[tuple[str, float]]:
        return _shares(
            getattr(scenario, key),
            lambda some: value(rejudged(projection, before.replace(**{key: some}))),
            lambda entry: f"{kind}: {entry.label}",
        )

    plain, unjudged = models_alone(scenario), scenario.replace(**_NO_JUDGEMENT)
    baseline = value(project(setup.under(plain)))
    parts = []
    if plain != unjudged.replace(outside=()):
        parts.append(("Reliabilities", reconciled(()) - baseline))
    parts += _shares(scenario.outside, reconciled, lambda entry: f"Outside: {entry.name}")
    so_far = unjudged.replace(anchor=scenario.anchor)
    if scenario.anchor is not None:
        change = value(rejudged(projection, so_far)) - value(rejudged(projection, unjudged))
        parts.append((f"Anchor: {scenario.anchor.label}", change))
    for key, kind in (("assumptions", "Assumption"), ("shocks", "Shock"), ("views", "View")):
        parts += stage(so_far, key, kind)
        so_far = so_far.replace(**{key: getattr(scenario, key)})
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
