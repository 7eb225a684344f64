"""The step from the models' baseline to a scenario, in parts that add up."""

from collections import defaultdict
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

Entry = TypeVar("Entry", bound=View | Shock | Outside | Assumption)
_MOST_SINGLE, _MOST_STEPS = 2, 8
_NO_JUDGEMENT: dict[str, Any] = {"anchor": None, "assumptions": (), "shocks": (), "views": ()}


def models_alone(scenario: Scenario) -> Scenario:
    """The same models and estimation, without the analyst's reliabilities and judgement."""
    return scenario.replace(
        reliability={},
        model_reliability={},
        later_reliability={},
        groupings=None,
        outside=(),
        **_NO_JUDGEMENT,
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
            waterfall_steps(getattr(scenario, key), kind),
            lambda some: value(rejudged(projection, before.replace(**{key: some}))),
        )

    plain, unjudged = models_alone(scenario), scenario.replace(**_NO_JUDGEMENT)
    baseline = value(project(setup.under(plain)))
    parts = []
    if plain != unjudged.replace(outside=()):
        parts.append(("Reliabilities", reconciled(()) - baseline))
    parts += _shares(
        [(f"Outside: {source.name}", [source]) for source in scenario.outside], reconciled
    )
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


def waterfall_steps(
    entries: Sequence[View | Shock | Assumption], kind: str
) -> list[tuple[str, list[View | Shock | Assumption]]]:
    """A step for each entry, except that a series' many views make one, and many series' too."""
    by_series: dict[str, list[View | Shock | Assumption]] = defaultdict(list)
    for entry in entries:
        by_series[entry.series if isinstance(entry, View) else entry.cache_key].append(entry)
    steps: list[tuple[str, list[View | Shock | Assumption]]] = []
    for name, own in by_series.items():
        if len(own) > _MOST_SINGLE and kind == "View":
            steps.append((f"Views: {name}, {len(own)} periods", own))
        else:
            steps += [(f"{kind}: {entry.label}", [entry]) for entry in own]
    if kind != "View" or len(steps) <= _MOST_STEPS:
        return steps
    steps.sort(key=lambda step: (-len(step[1]), step[0]))
    rest = [entry for _, own in steps[_MOST_STEPS - 1 :] for entry in own]
    return [*steps[: _MOST_STEPS - 1], (f"Views: {len(rest)} others", rest)]


def _shares(
    steps: Sequence[tuple[str, list[Entry]]], value: Callable[[Sequence[Entry]], float]
) -> list[tuple[str, float]]:
    if not steps:
        return []
    ordered: list[tuple[str, list[Entry]]] = sorted(
        steps, key=lambda step: (step[0], step[1][0].cache_key)
    )

    def with_only(some: Sequence[tuple[str, list[Entry]]]) -> float:
        return value([entry for _, own in some for entry in own])

    forward = [with_only(ordered[:count]) for count in range(len(ordered) + 1)]
    backward = [
        forward[-1],
        *(with_only(ordered[at:]) for at in range(1, len(ordered))),
        forward[0],
    ]
    shares = (np.diff(forward) - np.diff(backward)) / 2
    return [(label, float(share)) for (label, _), share in zip(ordered, shares, strict=True)]
