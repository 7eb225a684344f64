"""Which views and shocks apply, and to which series and steps of the forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags
from partwise.errors import ScenarioError
from partwise.scenario.entries import Shock, View
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup


@dataclass(frozen=True)
class PlacedView:
    """One period of a view. It speaks of the mean of `steps`, of which the first may be history.

    `view` is for that period alone, and `label` is that of the analyst's entry.
    """

    view: View
    series: int
    steps: range
    label: str
    is_smooth: bool = False


@dataclass(frozen=True)
class PlacedShock:
    """One series of a shock. It comes in over `steps`, and is gone again at step `end`."""

    shock: Shock
    series: int
    steps: range
    end: int | None


def news_as_views(scenario: Scenario) -> list[tuple[View, str]]:
    return [
        (
            View(
                series=name,
                period=period,
                reliability=source.reliability,
                **{source.measure: value},
            ),
            f"{source.name}: {name} in {period}",
        )
        for source in scenario.outside
        if source.news
        for name, values in source.values.items()
        for period, value in values.items()
    ]


def placed_views(setup: Setup, known: Flags, notices: list[str]) -> list[PlacedView]:
    """In an order of their own. News that is already published goes without a notice."""
    own = [(view, view.label) for view in setup.scenario.views]
    placed = []
    for entries, noted in ((own, notices), (news_as_views(setup.scenario), [])):
        for view, label in sorted(entries, key=lambda each: (each[0].period, each[0].cache_key)):
            owner = f"View '{label}'"
            series = setup.series_of(view.series, owner)
            spans = [
                (one, setup.steps_of(one.period, owner)) for one in view.each(setup.periods[-1])
            ]
            within = [(one, steps) for one, steps in spans if steps.stop <= setup.horizon]
            ahead = [
                (one, steps) for one, steps in within if not _is_published(known, series, steps)
            ]
            if not within:
                noted.append(f"{owner} lies beyond the horizon and is not applied.")
            elif not ahead:
                noted.append(f"{owner} is retired: that period is already published.")
            placed += [
                # Growth that is given period by period leaves nothing to smooth.
                PlacedView(
                    one,
                    series,
                    steps,
                    label,
                    len(steps) > 1 or (one != view and view.measure != "growth"),
                )
                for one, steps in ahead
                if view.reliability != 0
            ]
    return placed


def placed_shocks(setup: Setup, known: Flags, notices: list[str]) -> list[PlacedShock]:
    """One that has begun in the data still has the rest of its phasing, and its end, to come."""
    placed = []
    for shock in sorted(setup.scenario.shocks, key=lambda shock: (shock.period, shock.cache_key)):
        owner = f"Shock '{shock.label}'"
        first = setup.steps_of(shock.period, owner)
        steps = range(first.start, first.start + (shock.over * len(first) if shock.over > 1 else 1))
        end = None if shock.until is None else setup.steps_of(shock.until, owner).stop
        if end is not None and end < steps.stop:
            raise ScenarioError(
                f"{owner} ends before it is phased in. Move its end, or shorten it."
            )
        numbers = [setup.series_of(name, owner) for name in shock.names]
        _refuse_overlap(setup, numbers, owner)
        last = steps[-1] if end is None else end
        ahead = [
            n
            for n in numbers
            if last >= setup.horizon or not _is_published(known, n, range(last, last + 1))
        ]
        if steps.start >= setup.horizon:
            notices.append(f"{owner} lies beyond the horizon and is not applied.")
        elif not ahead:
            notices.append(f"{owner} is retired: that period is already published.")
        else:
            placed += [PlacedShock(shock, series, steps, end) for series in ahead]
            if any(_is_published(known, series, steps[:1]) for series in ahead):
                notices.append(
                    f"{owner} is taken to have begun in the data. Only its rest is added."
                )
    return placed


def _is_published(known: Flags, series: int, steps: range) -> bool:
    return bool(known[max(steps.start, 0) : max(steps.stop, 0), series].all())


def _refuse_overlap(setup: Setup, numbers: Sequence[int], owner: str) -> None:
    hierarchy = setup.hierarchy
    counts = np.bincount(np.concatenate([hierarchy.members_of(series) for series in numbers]))
    if (counts > 1).any():
        raise ScenarioError(
            f"{owner} would hit '{hierarchy.components[counts.argmax()]}' twice, since its series "
            "overlap. Take one of them out."
        )
