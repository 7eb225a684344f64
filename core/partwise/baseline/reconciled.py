"""The reconciled baseline: all sources pooled by reliability, before views and shocks."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from partwise.arrays import Flags, Floats, Ints, on_side
from partwise.baseline.schemes import pool_residuals
from partwise.baseline.sources import Sources, gather_sources
from partwise.breakdown.hierarchy import HEADLINE
from partwise.reconcile.by_reliability import Reconciled, reconcile
from partwise.reconcile.constraints import Bounds
from partwise.reconcile.reliability import CERTAIN, pool, times
from partwise.scenario.setup import Setup

# A series that would change sign is held at this fraction of its last level.
_BOUND = 1e-6
_WEIGHTLESS_SHARE = 1e-12


@dataclass(frozen=True, eq=False)
class Baseline:
    """`preliminary` holds pooled levels, (..., horizon, series), and `reliabilities` is by place
    of the layout. The others are (..., horizon, components).
    """

    preliminary: Floats
    reliabilities: Floats
    contributions: Floats
    held: Flags


def reconciled_baseline(setup: Setup) -> Baseline:
    return reconcile_by_term(setup, gather_sources(setup), np.ones(len(setup.hierarchy.names)))


def reconcile_by_term(
    setup: Setup, sources: Sources, factors: Floats, steps: Ints | slice = slice(None)
) -> Baseline:
    """Under the analyst's reliabilities times `factors`, (..., series).

    Where they differ after the near term, the results are blended, so that no level jumps.
    """
    sources, share = sources.at(steps), setup.later_shares[steps, None]
    near = reconcile_sources(setup, sources, factors * setup.analysts_reliabilities())
    if not setup.scenario.later_reliability:
        return near
    later = reconcile_sources(setup, sources, factors * setup.analysts_reliabilities(later=True))
    return Baseline(
        preliminary=(1 - share) * near.preliminary + share * later.preliminary,
        reliabilities=np.where(share > 0.5, later.reliabilities, near.reliabilities),
        contributions=(1 - share) * near.contributions + share * later.contributions,
        held=(near.held & (share < 1)) | (later.held & (share > 0)),
    )


def levels_of(setup: Setup, contributions: Floats, discrepancy: Floats) -> Floats:
    """Components' contributions, (..., horizon, components), as the levels of all series."""
    totals = setup.hierarchy.add_up(contributions)
    totals[..., HEADLINE] += discrepancy[..., setup.hierarchy.lead_approach]
    # Adding zero turns the negative zero of a subtracted series into a plain one.
    return totals / setup.history.units + 0.0


def reconcile_sources(setup: Setup, sources: Sources, analysts: Floats) -> Baseline:
    """Reconcile under the analyst's reliabilities, (..., series), for any number of cases."""
    models = times(analysts[..., None, :], sources.reliabilities[0])
    cases = (slice(None), *[None] * (analysts.ndim - 1))
    others = sources.reliabilities[1:][cases]
    trust = np.concatenate([models[None], np.broadcast_to(others, (len(others), *models.shape))])
    preliminary, pooled = pool(sources.levels[cases], trust)
    reliabilities = pooled[..., setup.places] * sources.by_place
    result = reconcile_levels(setup, preliminary, reliabilities)
    return Baseline(preliminary, reliabilities, result.contributions, result.held)


def reconcile_levels(setup: Setup, levels: Floats, reliabilities: Floats) -> Reconciled:
    """Reconcile (..., series) levels with reliabilities given by place of the layout."""
    history = setup.history
    forecasts, sizes, carried = in_headline_units(setup, levels)
    reliabilities, bounds = _without_weightless_absorbers(setup, reliabilities), sign_bounds(setup)
    solve = partial(
        reconcile,
        setup.layout,
        method=setup.scenario.method,
        sizes=sizes,
        bounds=Bounds(bounds.limits + carried, bounds.sides),
        residuals=residuals_for(setup),
    )
    result = solve(forecasts, reliabilities)
    totals = result.contributions @ setup.layout.approaches[0]
    if history.panel.additive[HEADLINE] and (crossed := totals * history.sides[HEADLINE] < 0).any():
        at_zero = crossed[..., None] & (np.arange(len(setup.places)) == HEADLINE)
        result = solve(np.where(at_zero, 0, forecasts), np.where(at_zero, CERTAIN, reliabilities))
    return Reconciled(on_side(result.contributions - carried, bounds.sides), result.held)


def in_headline_units(setup: Setup, levels: Floats) -> tuple[Floats, Floats, Floats]:
    """Forecasts by place of the layout, the components' sizes, and what each of them carries of
    the origin's discrepancy, which is to be taken off again after reconciling.
    """
    history, hierarchy = setup.history, setup.hierarchy
    forecasts = levels * history.units
    sizes = history.sizes(forecasts[..., hierarchy.first_component :])
    carried = history.discrepancy[hierarchy.approach_of] * size_shares(setup, sizes)
    forecasts[..., 1:] += hierarchy.add_up(carried)[..., 1:]
    return forecasts[..., setup.places], sizes, carried


def residuals_for(setup: Setup) -> Floats | None:
    """By place of the layout, if the scenario's method needs them."""
    return pool_residuals(setup)[:, setup.places] if setup.scenario.method == "mint" else None


def size_shares(setup: Setup, sizes: Floats) -> Floats:
    """Each component's share of its approach's total size."""
    members = setup.hierarchy.approach_members
    return sizes / (sizes @ members.T @ members)


def sign_bounds(setup: Setup) -> Bounds:
    history, components = setup.history, setup.history.components
    last = history.component_units * components.levels[-1]
    return Bounds(np.where(components.additive, 0.0, _BOUND * last), history.component_sides)


def weightless(setup: Setup) -> Flags:
    history = setup.history
    sizes = history.sizes(history.component_units * history.components.levels[-1])
    return size_shares(setup, sizes) < _WEIGHTLESS_SHARE


def _without_weightless_absorbers(setup: Setup, reliabilities: Floats) -> Floats:
    """A component with no weight cannot absorb a gap, however little it is trusted."""
    empty = weightless(setup)
    if not empty.any():
        return reliabilities
    empty = np.concatenate([np.zeros(len(setup.places) - len(empty), dtype=bool), empty])
    firmest = np.where(reliabilities < CERTAIN, reliabilities, 0).max(axis=-1, keepdims=True)
    return np.where(empty & (reliabilities == 0), firmest, reliabilities)
