"""Views, released totals and the tie between approaches, each as a condition on the path."""

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.judgement.conditions import Condition, Span, at_step
from partwise.judgement.path import Path
from partwise.judgement.placing import PlacedView
from partwise.scenario.setup import Setup
from partwise.settings import reliability_number


def view_condition(setup: Setup, path: Path, placed: PlacedView, lead: int) -> Condition:
    """`lead` is the approach through which a view on the headline acts."""
    history, view, series = setup.history, placed.view, placed.series
    past, additive = history.panel.levels[:, series], history.panel.additive[series]
    steps, unit = placed.steps, history.units[series]
    lag = {"level": 0, "growth": len(steps), "annual_growth": history.periods_per_year}[
        view.measure
    ]

    def span(lag: int) -> Span:
        first, stop = len(past) + steps.start - lag, len(past) + steps.stop - lag
        return Span(range(steps.start - lag, steps.stop - lag), past[first:stop].sum() * unit)

    if (lag and additive) or lag - steps.start > len(past):
        raise ScenarioError(
            f"View '{placed.label}': the series has no such growth rate. Give the view as a level."
        )
    if not lag and not additive and view.value * past[-1] <= 0:
        raise ScenarioError(
            f"View '{placed.label}': the series has never reached zero, and was last "
            f"{past[-1]:.6g}. Check the value, and whether it is a level or a rate."
        )
    if not lag and view.value * history.sides[series] < 0:
        raise ScenarioError(
            f"View '{placed.label}': the series has never been on that side of zero. Check the "
            "value and its sign."
        )
    base = span(lag) if lag else None
    target = view.value * unit if base is None else 1 + view.value / 100
    if base is not None and not base.ahead:
        target, base = target * base.published / len(steps), None
    members, offsets = _total_of(setup, path, series, lead)
    return Condition(
        members=members,
        offsets=offsets,
        span=span(0),
        base=base,
        target=target,
        in_logs=not additive,
        scale=max(_size(setup, path, members), abs(target)),
        reliability=reliability_number(view.reliability),
    )


def released_headlines(setup: Setup, path: Path, headline: Floats, lead: int) -> list[Condition]:
    members, offsets = _total_of(setup, path, HEADLINE, lead)
    scale = _size(setup, path, members)
    return [
        Condition(members, offsets, at_step(int(step)), None, headline[step], False, scale)
        for step in np.flatnonzero(~np.isnan(headline))
    ]


def ties(setup: Setup, path: Path, carrying: Flags, lead: int) -> list[Condition]:
    """Every approach that carries judgement has the same total in every period."""
    approaches = setup.hierarchy.approach_members
    scale = _size(setup, path, approaches[lead])
    return [
        Condition(
            members=approaches[other] - approaches[lead],
            offsets=path.discrepancy[:, other] - path.discrepancy[:, lead],
            span=at_step(step),
            base=None,
            target=0.0,
            in_logs=False,
            scale=scale,
        )
        for other in np.flatnonzero(carrying)
        if other != lead
        for step in range(setup.horizon)
    ]


def _total_of(setup: Setup, path: Path, series: int, lead: int) -> tuple[Floats, Floats]:
    if series == HEADLINE:
        return setup.hierarchy.approach_members[lead], path.discrepancy[:, lead]
    members = np.zeros(len(path.additive))
    members[setup.hierarchy.members_of(series)] = 1
    return members, np.zeros(setup.horizon)


def _size(setup: Setup, path: Path, members: Floats) -> float:
    return float(members @ setup.history.sizes(path.baseline[0]))
