"""The smallest change to one period's contributions that meets exact conditions."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.reconcile.reliability import CERTAIN

TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Bounds:
    """A contribution stays at or above its limit on side 1, at or below it on side -1, and is
    free on side 0. `limits` is (..., components).
    """

    limits: Floats
    sides: Floats

    def passed(self, contributions: Floats) -> Flags:
        beyond: Flags = (contributions - self.limits) * self.sides < 0
        return beyond


def smallest_change(rows: Floats, gaps: Floats, reliabilities: Floats, sizes: Floats) -> Floats:
    """The change x with `rows @ x = gaps` and the least sum of x^2 r/s, or the nearest to it.

    Certain components stay put. Ignored ones move first, and the others only as far as needed.
    """
    ignored = reliabilities == 0
    ordinary = ~ignored & (reliabilities < CERTAIN)
    change = np.zeros(len(sizes))
    left, _, _, rank = _decomposed(rows[:, ignored], full=True)
    beyond_ignored = left[:, rank:].T
    change[ordinary] = _least_norm(
        beyond_ignored @ rows[:, ordinary],
        beyond_ignored @ gaps,
        sizes[ordinary] / reliabilities[ordinary],
    )
    change[ignored] = _least_norm(rows[:, ignored], gaps - rows @ change, sizes[ignored])
    return change


def hold_at_bounds(
    contributions: Floats, bounds: Bounds, rows: Floats, reliabilities: Floats, sizes: Floats
) -> tuple[Floats, Flags] | None:
    """Put back what has passed its bound and keep `rows @ contributions`; None if impossible."""
    held = np.zeros(len(sizes), dtype=bool)
    result = contributions
    while (beyond := bounds.passed(result) & ~held).any():
        held |= beyond
        result = np.where(held, bounds.limits, contributions)
        gaps = rows @ (contributions - result)
        change = smallest_change(rows, gaps, np.where(held, CERTAIN, reliabilities), sizes)
        if np.abs(gaps - rows @ change).max(initial=0) > TOLERANCE * sizes.sum():
            return None
        result = result + change
    return result, held


def _decomposed(rows: Floats, *, full: bool = False) -> tuple[Floats, Floats, Floats, int]:
    left, values, right = np.linalg.svd(rows, full_matrices=full and len(rows) > rows.shape[1])
    return left, values, right, int((values > 1e-9).sum())


def _least_norm(rows: Floats, gaps: Floats, variances: Floats) -> Floats:
    # The rank is read before weighting, where it is plain: the rows hold only 0s and 1s.
    left, values, right, rank = _decomposed(rows)
    if not rank:
        return np.zeros(len(variances))
    spread = np.sqrt(variances / variances.max())
    change: Floats = spread * shortest_solution(
        right[:rank] * spread, left[:, :rank].T @ gaps / values[:rank]
    )
    return change


def shortest_solution(rows: Floats, targets: Floats) -> Floats:
    """The shortest z with `rows @ z = targets`, for independent rows however they are scaled."""
    basis, triangle = np.linalg.qr(rows.T)
    solution = basis @ np.linalg.solve(triangle.T, targets)
    refined: Floats = solution + basis @ np.linalg.solve(triangle.T, targets - rows @ solution)
    return refined
