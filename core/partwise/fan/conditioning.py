"""The futures in which the certain views hold."""

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.density.tilting import growth_factor
from partwise.judgement.conditions import Condition
from partwise.judgement.path import Path
from partwise.judgement.projection import Projection
from partwise.judgement.views import view_condition

_MOST_ROUNDS = 100
_MET = 1e-11


def holding_views(projection: Projection, draws: Floats) -> Floats:
    """Contributions, (horizon, draws, components), each moved by its regression on the misses.

    A view is linear in the levels, so one step meets it and keeps every sum and mean. More are
    needed only where that step would take a draw near zero.
    """
    views = _conditions(projection)
    if not views:
        return draws
    sides = projection.setup.history.component_sides
    scale = np.abs(projection.contributions).sum(axis=1).max()
    for _ in range(_MOST_ROUNDS):
        misses = np.column_stack([_miss(view, draws) for view in views]) / scale
        if np.abs(misses).max() < _MET:
            break
        centred = misses - misses.mean(axis=0)
        slopes = np.linalg.pinv(centred, rcond=1e-9)
        moved = np.empty_like(draws)
        for step, drawn in enumerate(draws):
            change = -misses @ (slopes @ (drawn - drawn.mean(axis=0)))
            bent = drawn * growth_factor(ratio(change, drawn))
            moved[step] = np.where(sides == 0, drawn + change, bent)
        if np.array_equal(moved, draws):
            break
        draws = _with_one_total(projection, moved)
    return draws


def _with_one_total(projection: Projection, draws: Floats) -> Floats:
    """Bending may have parted the approaches. The others follow the lead, by size."""
    hierarchy = projection.setup.hierarchy
    members = hierarchy.approach_members
    totals = draws @ members.T + projection.discrepancy[:, None]
    gaps = (totals[..., [hierarchy.lead_approach]] - totals) @ members
    sizes = np.abs(draws) * ~projection.known[:, None, hierarchy.first_component :]
    return draws + gaps * ratio(sizes, sizes @ members.T @ members)


def _conditions(projection: Projection) -> list[Condition]:
    setup, contributions = projection.modelled.setup, projection.contributions
    additive, nothing = setup.history.components.additive, np.zeros(contributions.shape)
    path = Path(contributions, additive, nothing[0], nothing, nothing > 0, projection.discrepancy)
    lead = setup.hierarchy.lead_approach
    views = [view_condition(setup, path, placed, lead) for placed in projection.certain_views]
    # Published data may have outranked one.
    return [view for view in views if abs(view.gap(contributions)) < 1e-8]


def _miss(view: Condition, draws: Floats) -> Floats:
    base = 1.0 if view.base is None else view.mean(draws, view.base)
    return view.mean(draws, view.span) - view.target * base
