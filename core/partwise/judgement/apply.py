"""The second stage: released data, the anchor, assumptions, shocks and views on the baseline.

Released data outrank views, and views outrank shocks and reliabilities.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.baseline.reconciled import Baseline, sign_bounds, weightless
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ClashError, ScenarioError, listed
from partwise.judgement.assumptions import anchored_series, with_anchor, with_assumptions
from partwise.judgement.conditions import (
    IndependentPrior,
    Prior,
    SmoothPrior,
    UnmetError,
    conditioned,
)
from partwise.judgement.path import Path
from partwise.judgement.placing import PlacedShock, PlacedView, placed_shocks, placed_views
from partwise.judgement.projection import Projection
from partwise.judgement.released import (
    describe_released,
    known_levels,
    released_levels,
    with_released_components,
)
from partwise.judgement.shocks import with_shocks
from partwise.judgement.spillover import spillover_prior
from partwise.judgement.views import released_headlines, ties, view_condition
from partwise.periods import period_label
from partwise.reconcile.constraints import TOLERANCE, Bounds, hold_at_bounds
from partwise.reconcile.reliability import CERTAIN, within_limits
from partwise.scenario.setup import Setup

# How far beyond the others an ignored or certain component's room to move lies.
_MARGIN = 1e10
_LEAST_ROOM = 1e-6
_HALF_LIFE_MONTHS = 3


def apply_judgement(setup: Setup, baseline: Baseline, settled: Floats | None = None) -> Projection:
    """`settled` is what published months have done already, as in `Projection`."""
    released = released_levels(setup)
    path = with_released_components(setup, baseline.contributions, released)
    known, notices = known_levels(setup, path, released), describe_released(setup, released)
    if settled is not None:
        path = replace(path, room=np.maximum(1 - settled[:, -len(path.additive) :], _LEAST_ROOM))
        known |= settled >= 1
    scenario = setup.scenario
    shocks, views = placed_shocks(setup, known, notices), placed_views(setup, known, notices)
    trust = setup.layout.split(baseline.reliabilities)[2]
    trust = within_limits(np.where(weightless(setup), CERTAIN, trust), margin=_MARGIN)
    if known.any():
        carrying = _carrying(setup, np.flatnonzero(path.fixed[0]))
        path = _coherent(setup, path, trust, carrying, released[:, HEADLINE], [], notices)
    if shocks or views or scenario.assumptions or scenario.anchor:
        touched = {shock.series for shock in shocks} | {view.series for view in views}
        touched |= {anchored_series(setup, scenario.anchor)} if scenario.anchor else set()
        members = [setup.hierarchy.members_of(series)[0] for series in touched - {HEADLINE}]
        members += range(len(path.additive)) if scenario.assumptions else []
        carrying = _carrying(setup, np.array(members, dtype=int))
        totals = _totals(setup, path)[:, setup.hierarchy.lead_approach]
        published = np.where(known[:, HEADLINE], totals, np.nan)
        if scenario.anchor:
            path = with_anchor(setup, path, scenario.anchor, carrying)
        if scenario.assumptions:
            path = with_assumptions(setup, path, notices)
        path = with_shocks(setup, path, shocks, carrying)
        path = _coherent(setup, path, trust, carrying, published, views, notices)
        _refuse_crossed_headline(setup, path)
        notices += _shock_notices(setup, path, shocks, views)
    settled = np.maximum(known, 0.0 if settled is None else settled)
    certain = tuple(placed for placed in views if placed.view.reliability == "certain")
    return Projection(
        setup, baseline, path.contributions, path.discrepancy, settled, certain, tuple(notices)
    )


def _carrying(setup: Setup, components: Ints) -> Flags:
    """The approaches that hold these components, or else one to act for the headline."""
    hierarchy = setup.hierarchy
    chosen = hierarchy.approach_of[components] if len(components) else hierarchy.lead_approach
    return np.isin(range(len(hierarchy.approaches)), chosen)


def _coherent(
    setup: Setup,
    path: Path,
    trust: Floats,
    carrying: Flags,
    headline: Floats,
    views: Sequence[PlacedView],
    notices: list[str],
) -> Path:
    """Meet the views and the known `headline` levels, with one total in every approach."""
    path = path.restarted(path.contributions)
    lead = min(map(int, np.flatnonzero(carrying)), key=lambda k: setup.hierarchy.approaches[k])
    tied, published = (
        ties(setup, path, carrying, lead),
        released_headlines(setup, path, headline, lead),
    )
    first_view = len(tied) + len(published)
    spills = setup.scenario.spillover and views
    prior = spillover_prior(setup) if spills else _prior(setup, path, trust, views)
    while True:
        wanted = [view_condition(setup, path, placed, lead) for placed in views]
        try:
            path = conditioned(path, [*tied, *published, *wanted], prior)
        except UnmetError as unmet:
            clashing = [views[place - first_view] for place in unmet.places if place >= first_view]
            labels = list(dict.fromkeys(placed.label for placed in clashing))
            if not (clashing and any(len(tied) <= place < first_view for place in unmet.places)):
                raise _clash(labels) from None
            notices.append(f"Published data contradict and outrank the views {listed(labels)}.")
            views = [placed for placed in views if placed not in clashing]
        else:
            return path.restarted(_with_followers(setup, path, trust, carrying, lead))


def _prior(setup: Setup, path: Path, trust: Floats, views: Sequence[PlacedView]) -> Prior:
    """Additions have variance s/r in the headline's units. They are smooth over time in the
    components that a view on a span or an average covers.
    """
    variance = setup.history.sizes(path.contributions) / trust
    spread, smooth = (
        np.sqrt(variance) / np.abs(path.slopes),
        np.zeros(len(path.additive), dtype=bool),
    )
    for series in {placed.series for placed in views if placed.is_smooth}:
        smooth[slice(None) if series == HEADLINE else setup.hierarchy.members_of(series)] = True
    if not smooth.any():
        return IndependentPrior(spread)
    return SmoothPrior(
        spread, smooth, 0.5 ** (12 / setup.history.periods_per_year / _HALF_LIFE_MONTHS)
    )


def _totals(setup: Setup, path: Path) -> Floats:
    return path.contributions @ setup.hierarchy.approach_members.T + path.discrepancy


def _with_followers(setup: Setup, path: Path, trust: Floats, carrying: Flags, lead: int) -> Floats:
    """Approaches without judgement share the headline's move by s/r."""
    members = setup.hierarchy.approach_members[~carrying]
    if not len(members):
        return path.contributions
    totals, sizes = _totals(setup, path), setup.history.sizes(path.contributions)
    trust = np.where(path.fixed, CERTAIN, trust)
    give = sizes / trust
    gaps = totals[:, [lead]] - totals[:, ~carrying]
    result: Floats = path.contributions + give * (ratio(gaps, give @ members.T) @ members)
    bounds = Bounds(sign_bounds(setup).limits, path.sides * members.sum(axis=0))
    for step in np.flatnonzero(bounds.passed(result).any(axis=1)):
        outcome = hold_at_bounds(result[step], bounds, members, trust[step], sizes[step])
        if outcome is None:
            raise ScenarioError(
                f"The views and shocks take '{setup.hierarchy.headline}' further than its other "
                "approaches can follow. Make them smaller."
            )
        result[step] = outcome[0]
    return result


def _refuse_crossed_headline(setup: Setup, path: Path) -> None:
    totals = _totals(setup, path)[:, setup.hierarchy.lead_approach]
    rounding = TOLERANCE * np.abs(path.contributions).sum(axis=1)
    if (crossed := totals * setup.history.sides[HEADLINE] < -rounding).any():
        raise ScenarioError(
            f"The views and shocks take '{setup.hierarchy.headline}' beyond zero in "
            f"{period_label(setup.periods[crossed.argmax()])}, where it has never been. Make them "
            "smaller."
        )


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
    lead = hierarchy.lead_approach
    conditions = [view_condition(setup, path, view, lead) for view in views] if shocks else []
    for placed in shocks:
        members, label = hierarchy.members_of(placed.series), placed.shock.label
        if (hierarchy.signs[members] < 0).all():
            notices.append(
                f"Shock '{label}' moves '{hierarchy.headline}' the other way, as the series is "
                "subtracted. If the goods are used at home, shock that use as well."
            )
        start = placed.steps.start
        if start >= 0 and path.fixed[start, members].any() and not path.fixed[start, members].all():
            notices.append(f"Shock '{label}' passes over the components already published.")
        for view, condition in zip(views, conditions, strict=True):
            shared = HEADLINE in (view.series, placed.series) or condition.members[members].any()
            if shared and condition.first_step <= start <= condition.step:
                extent = "some of " if view.view.reliability != "certain" else ""
                notices.append(
                    f"View '{view.label}' absorbs {extent}the effect of shock '{label}' on "
                    "that series."
                )
    return list(dict.fromkeys(notices))
