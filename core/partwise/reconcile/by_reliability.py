"""Reconciliation by reliability: the formulas, then certain forecasts, then bounds."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.errors import ClashError, ScenarioError, listed
from partwise.reconcile.constraints import TOLERANCE, Bounds, hold_at_bounds, smallest_change
from partwise.reconcile.formulas import joint, multi_level
from partwise.reconcile.layout import Layout
from partwise.reconcile.reliability import CERTAIN, within_limits
from partwise.reconcile.yardsticks import minimum_trace_by_reliability

Reconciliation = Literal["multi-level", "joint", "mint"]


@dataclass(frozen=True, eq=False)
class Reconciled:
    """Both are (..., components). `held` marks those kept from changing sign."""

    contributions: Floats
    held: Flags


def reconcile(
    layout: Layout,
    forecasts: Floats,
    reliabilities: Floats,
    *,
    method: Reconciliation = "multi-level",
    sizes: Floats | None = None,
    bounds: Bounds | None = None,
    residuals: Floats | None = None,
) -> Reconciled:
    """Reconcile forecasts, (..., places of the layout), all in the headline's units.

    Reliabilities run from 0 to infinity. `sizes` default to the absolute contributions.
    `joint` takes a layout without groups, and `mint` needs `residuals`, (periods, places).
    """
    forecasts, reliabilities = np.broadcast_arrays(forecasts, reliabilities)
    own = layout.split(forecasts)[2]
    sizes = np.abs(own) if sizes is None else np.broadcast_to(sizes, own.shape)
    certain = (reliabilities == CERTAIN).sum(axis=-1)
    if method == "mint":
        result = minimum_trace_by_reliability(layout, forecasts, reliabilities, sizes, residuals)
        inexact = (certain > 0) | (reliabilities == 0).any(axis=-1)
    else:
        result = _by_formula(layout, forecasts, within_limits(reliabilities), sizes, method)
        inexact = certain > 1
    for case in map(tuple, np.argwhere(inexact)):
        result[case] = _meet_certain(
            layout, forecasts[case], reliabilities[case], sizes[case], result[case]
        )
    held = np.zeros(result.shape, dtype=bool)
    if bounds is not None:
        for case in map(tuple, np.argwhere(bounds.passed(result).any(axis=-1))):
            own_bounds = Bounds(np.broadcast_to(bounds.limits, own.shape)[case], bounds.sides)
            result[case], held[case] = _keep_signs(
                layout, reliabilities[case], sizes[case], own_bounds, result[case]
            )
    return Reconciled(result, held)


def _by_formula(
    layout: Layout, forecasts: Floats, reliabilities: Floats, sizes: Floats, method: Reconciliation
) -> Floats:
    headline, groups, own = layout.split(forecasts)
    headline_trust, group_trust, own_trust = layout.split(reliabilities)
    if method == "multi-level" and len(layout.approaches) == 1:
        totals = slice(1 + len(layout.groups))
        members = np.vstack([layout.approaches, layout.groups])
        return multi_level(
            forecasts[..., totals], reliabilities[..., totals], own, own_trust, sizes, members
        )[0]
    moved, backing = multi_level(groups, group_trust, own, own_trust, sizes, layout.groups)
    # Sizes that are absolute contributions follow the contributions into the second stage.
    sizes = np.where((sizes == np.abs(own)) & (moved != 0), np.abs(moved), sizes)
    return joint(headline, headline_trust, moved, backing, sizes, layout.approaches)


def _conditions(layout: Layout, reliabilities: Floats) -> tuple[Floats, Flags]:
    """Rows for the certain totals, then for equal approaches; and which totals are certain."""
    certain: Flags = reliabilities[: 1 + len(layout.groups)] == CERTAIN
    totals = np.vstack([layout.approaches[:1], layout.groups])[certain]
    return np.vstack([totals, layout.approaches[1:] - layout.approaches[0]]), certain


def _meet_certain(
    layout: Layout, forecasts: Floats, reliabilities: Floats, sizes: Floats, start: Floats
) -> Floats:
    rows, certain = _conditions(layout, reliabilities)
    targets = np.concatenate(
        [forecasts[: len(certain)][certain], np.zeros(len(layout.approaches) - 1)]
    )
    own, own_trust = layout.split(forecasts)[2], layout.split(reliabilities)[2]
    start = np.where(own_trust == CERTAIN, own, start)
    result = start + smallest_change(rows, targets - rows @ start, own_trust, sizes)
    unmet = targets - rows @ result
    noise = TOLERANCE * sizes.sum()
    if np.abs(unmet).max(initial=0) > noise:
        faint = 1e-6 * np.abs(unmet).max()
        totals = np.flatnonzero(certain)[np.abs(unmet[: certain.sum()]) > faint]
        parts = np.flatnonzero(np.abs(unmet @ rows) > faint) + len(certain)
        names = list(dict.fromkeys(layout.names[place] for place in [*totals, *parts]))
        raise ClashError(
            f"The forecasts of {listed(names)} are all certain but do not add up. Lower the "
            "reliability of one of them.",
            names,
        )
    return result


def _keep_signs(
    layout: Layout, reliabilities: Floats, sizes: Floats, bounds: Bounds, start: Floats
) -> tuple[Floats, Flags]:
    """Redistribute under an unchanged headline; failing that, let the headline move."""
    rows, _ = _conditions(layout, reliabilities)
    own_trust = layout.split(reliabilities)[2]
    for kept in (np.vstack([layout.approaches[:1], rows]), rows):
        if (outcome := hold_at_bounds(start, bounds, kept, own_trust, sizes)) is not None:
            return outcome
    names = np.array(layout.names[-len(sizes) :])[bounds.passed(start)]
    raise ScenarioError(
        f"The certain forecasts can only hold if {listed(names)} changes sign. Lower the "
        "reliability of one of them."
    )
