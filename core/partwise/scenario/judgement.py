"""The second stage: released data, shocks and views on top of the reconciled baseline.

Released data outrank views, and views outrank shocks and reliabilities.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ClashError, ScenarioError, listed
from partwise.reconcile.constraints import hold_at_bounds, past_bounds
from partwise.reconcile.reliability import within_limits
from partwise.scenario.baseline import Baseline, sign_bounds, weightless
from partwise.scenario.conditions import IndependentPrior, Prior, UnmetError, conditioned
from partwise.scenario.entries import Shock, View
from partwise.scenario.path import Path
from partwise.scenario.released import (
    describe_released,
    known_levels,
    released_levels,
    with_released_components,
)
from partwise.scenario.setup import Setup
from partwise.scenario.shocks import PlacedShock, with_shocks
from partwise.scenario.views import PlacedView, released_headlines, ties, view_condition

Entry = TypeVar("Entry", View, Shock)

# How far beyond the others an ignored or certain component's room to move lies.
_MARGIN = 1e10


@dataclass(frozen=True, eq=False)
class Judged:
    """`contributions` is (horizon, components), `discrepancy` (horizon, approaches), and
    `known` marks the levels, (horizon, series), that released data settle.
    """

    contributions: Floats
    discrepancy: Floats
    known: Flags
    notices: tuple[str, ...]


def apply_judgement(setup: Setup, baseline: Baseline) -> Judged:
    released = released_levels(setup)
    path = with_released_components(setup, baseline.contributions, released)
    known, notices = known_levels(setup, path, released), describe_released(setup, released)
    scenario = setup.scenario
    shocks = [PlacedShock(s, *at) for s, at in _placed(setup, scenario.shocks, known, notices)]
    views = [
        PlacedView(view, *at)
        for view, at in _placed(setup, scenario.views, known, notices)
        if view.reliability != 0
    ]
    if not (shocks or views or known.any()):
        return Judged(path.contributions, path.discrepancy, known, tuple(notices))

    hierarchy = setup.hierarchy
    touched = ({shock.series for shock in shocks} | {view.series for view in views}) - {HEADLINE}
    judged = np.zeros(len(hierarchy.approaches), dtype=bool)
    judged[[hierarchy.approach_of[hierarchy.members_of(series)[0]] for series in touched]] = True
    carrying = judged | (hierarchy.approach_members @ path.fixed[0] > 0)
    carrying[hierarchy.lead_approach] |= not carrying.any()
    lead = min(map(int, np.flatnonzero(carrying)), key=lambda k: (not judged[k], hierarchy.approaches[k]))

    trust = setup.layout.split(baseline.reliabilities)[2]
    trust = np.where(weightless(setup), within_limits(trust, margin=_MARGIN).max(), trust)
    path = with_shocks(setup, path, shocks, carrying)
    prior = _prior(setup, path, trust, yielding=carrying & ~judged & judged.any())
    givens = ties(setup, path, carrying, lead)
    published = range(len(givens), len(givens) + np.isfinite(released[:, HEADLINE]).sum())
    givens += released_headlines(setup, path, released[:, HEADLINE], lead)
    while True:
        wanted = [view_condition(setup, path, placed, lead) for placed in views]
        try:
            path = conditioned(path, [*givens, *wanted], prior)
            break
        except UnmetError as unmet:
            clashing = [
                views[place - len(givens)] for place in unmet.places if place >= len(givens)
            ]
            labels = [placed.view.label for placed in clashing]
            if not (clashing and set(unmet.places) & set(published)):
                raise _clash(labels) from None
            notices.append(f"Published data contradict and outrank the views {listed(labels)}.")
            views = [placed for placed in views if placed not in clashing]
    notices += _shock_notices(setup, path, shocks, views)
    contributions = _with_followers(setup, path, trust, carrying, lead)
    return Judged(contributions, path.discrepancy, known, tuple(notices))


def _placed(
    setup: Setup, entries: Sequence[Entry], known: Flags, notices: list[str]
) -> list[tuple[Entry, tuple[int, int]]]:
    """The entries that apply, in an order of their own, each with its series and step."""
    placed = []
    for entry in sorted(entries, key=lambda entry: (entry.period, entry.cache_key)):
        owner = f"{type(entry).__name__} '{entry.label}'"
        series, step = setup.series_of(entry.series, owner), setup.step_of(entry.period, owner)
        if step >= setup.horizon:
            notices.append(f"{owner} lies beyond the horizon and is not applied.")
        elif step < 0 or known[step, series]:
            notices.append(f"{owner} is retired: that period is already published.")
        else:
            placed.append((entry, (series, step)))
    return placed


def _prior(setup: Setup, path: Path, trust: Floats, yielding: Flags) -> Prior:
    """Additions have variance s/r in the headline's units.

    An approach that carries nothing but released values is `yielding`: after them it follows.
    """
    variance = setup.history.sizes(path.contributions) / within_limits(trust, margin=_MARGIN)
    members = setup.hierarchy.approach_members
    past_release = path.fixed @ members.T == 0
    variance = np.where((past_release & yielding) @ members > 0, variance * _MARGIN, variance)
    return IndependentPrior(np.sqrt(variance) / np.abs(path.slopes))


def _with_followers(setup: Setup, path: Path, trust: Floats, carrying: Flags, lead: int) -> Floats:
    """Approaches without judgement share the headline's move by s/r."""
    members = setup.hierarchy.approach_members[~carrying]
    if not len(members):
        return path.contributions
    totals = path.contributions @ setup.hierarchy.approach_members.T + path.discrepancy
    sizes, trust = setup.history.sizes(path.contributions), within_limits(trust, margin=_MARGIN)
    give = sizes / trust
    gaps = totals[:, [lead]] - totals[:, ~carrying]
    result: Floats = path.contributions + give * ((gaps / (give @ members.T)) @ members)
    bounds = sign_bounds(setup) * members.sum(axis=0)
    for step in np.flatnonzero(past_bounds(result, bounds).any(axis=1)):
        outcome = hold_at_bounds(result[step], bounds, members, trust[step], sizes[step])
        if outcome is None:
            raise ScenarioError(
                f"The views and shocks take '{setup.hierarchy.headline}' further than its other "
                "approaches can follow. Make them smaller."
            )
        result[step] = outcome[0]
    return result


def _clash(labels: Sequence[str]) -> ClashError:
    if not labels:
        return ClashError(
            "The approaches cannot be brought to one total with the published values and shocks. "
            "Check the latest values, or make the shocks smaller."
        )
    if len(labels) == 1:
        return ClashError(
            f"The certain view {listed(labels)} cannot be met. Check its value, or lower its "
            "reliability.",
            labels,
        )
    return ClashError(
        f"These certain views cannot all hold: {listed(labels, 12)}. Change one, or lower its "
        "reliability.",
        labels,
    )


def _shock_notices(
    setup: Setup, path: Path, shocks: Sequence[PlacedShock], views: Sequence[PlacedView]
) -> list[str]:
    hierarchy, notices = setup.hierarchy, []
    for placed in shocks:
        members, label = hierarchy.members_of(placed.series), placed.shock.label
        if (hierarchy.signs[members] < 0).all():
            notices.append(
                f"Shock '{label}' moves '{hierarchy.headline}' the other way, as the series is "
                "subtracted. If the goods are used at home, shock that use as well."
            )
        if path.fixed[placed.step, members].any():
            notices.append(f"Shock '{label}' passes over the components already published.")
        for view in views:
            condition = view_condition(setup, path, view, hierarchy.lead_approach)
            shared = HEADLINE in (view.series, placed.series) or condition.members[members].any()
            if shared and condition.first_step <= placed.step <= condition.step:
                extent = "some of " if view.view.reliability != "certain" else ""
                notices.append(
                    f"View '{view.view.label}' absorbs {extent}the effect of shock '{label}' on "
                    "that series."
                )
    return notices
