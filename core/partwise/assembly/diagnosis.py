"""Why an approach does not add up: try each likely slip, and see which mends the identity."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.assembly.residual import basket_total, has_round_total
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare

Slip = Literal["sign", "counted twice", "missing", "overlap"]

_RECENT_YEARS = 10
# Chain-linked volumes drift from their total by this much without anything being wrong.
_TOLERATED_GAP = {"volumes": 0.04, "other": 0.01}
_CLEAR_IMPROVEMENT = 0.4
_MOST_SUBTOTALS = 12
# One mistyped value spoils two steps, and leaving its series out would seem to be the cure.
_STRAY_STEPS = 4
_NEGLIGIBLE_ERROR = 0.01
# Parts that are each about as large as their total are indices, which no sign or omission mends.
_LIKE_AN_INDEX = 0.7
_LEAST_COVERAGE = 0.5


@dataclass(frozen=True)
class Diagnosis:
    """`coverage` is the share of the headline that the components reach, where it is known."""

    slip: Slip
    series: tuple[str, ...] = ()
    coverage: float | None = None


def diagnose(breakdown: Breakdown, approach: str) -> Diagnosis | None:
    structure = breakdown.structure
    signs = structure[structure["approach"] == approach].set_index("series")["sign"]
    shares = _shares(breakdown, signs)
    if shares is None:
        return _from_growth(breakdown, approach)
    is_chained = breakdown.kind == "volumes" and breakdown.nominal is None
    tolerance = _TOLERATED_GAP["volumes" if is_chained else "other"]
    parts, names = shares.to_numpy(), list(signs.index)
    gap = parts.sum(axis=1) - 1
    if abs(np.median(gap)) < tolerance:
        return _from_growth(breakdown, approach)
    coverage = 1 + float(np.median(gap))
    if breakdown.weights is None and coverage > 1.5 and np.median(parts) > _LIKE_AN_INDEX:
        return Diagnosis("overlap", coverage=coverage)
    mended = min(tolerance, 0.1 * float(_size(gap)))
    flipped = _size(gap[:, None] - 2 * parts)
    dropped = _subtotals(parts, gap, mended)
    if breakdown.weights is None and flipped.min() < mended:
        return Diagnosis("sign", (names[int(flipped.argmin())],), coverage)
    if dropped and breakdown.weights is None:
        return Diagnosis("counted twice", tuple(names[n] for n in dropped), coverage)
    if found := _from_growth(breakdown, approach):
        return replace(found, coverage=coverage)
    if breakdown.weights is None:
        return Diagnosis("missing" if coverage < 1 else "overlap", coverage=coverage)
    # Weights may be on any scale, so their total is a hint and no more.
    if coverage < 0.3:
        extra = _subtotals(10 * parts, 10 * (gap + 1) - 1, 0.002)
        return Diagnosis("counted twice", tuple(names[n] for n in extra)) if extra else None
    is_short = _LEAST_COVERAGE < coverage < 1 and has_round_total(breakdown.weights[signs.index])
    return Diagnosis("missing", coverage=coverage) if is_short else None


def _size(gaps: Floats) -> Floats:
    size: Floats = np.sqrt(np.mean(gaps**2, axis=0))
    return size


def _shares(breakdown: Breakdown, signs: pd.Series) -> pd.DataFrame | None:
    """Recent signed shares of the headline, which should add up to one."""
    if breakdown.weights is not None:
        weights = breakdown.weights[signs.index].iloc[-_RECENT_YEARS:].fillna(0) * signs
        return weights / basket_total(weights) if (weights.sum(axis=1) > 0).all() else None
    table = breakdown.series if breakdown.nominal is None else breakdown.nominal
    if breakdown.headline not in table or (table[breakdown.headline] <= 0).any():
        return None
    shares = (table[signs.index] * signs).div(table[breakdown.headline], axis=0).dropna()
    return shares.iloc[-2 * breakdown.periods_per_year - 2 :] if len(shares) else None


def _subtotals(parts: Floats, gap: Floats, mended: float) -> list[int]:
    """The few components whose removal closes the gap, if there are such."""
    dropped: list[int] = []
    while len(dropped) < min(_MOST_SUBTOTALS, parts.shape[1] // 2) and np.median(gap) > 0:
        sizes = _size(gap[:, None] - parts)
        sizes[dropped] = np.inf
        dropped.append(int(sizes.argmin()))
        gap = gap - parts[:, dropped[-1]]
        # Among many components some set always fits roughly, so a set must fit closely.
        if _size(gap) < (mended if len(dropped) == 1 else mended / 50):
            return dropped
    return []


def _from_growth(breakdown: Breakdown, approach: str) -> Diagnosis | None:
    """Recompute each step with one component reversed, or left out."""
    history = prepare(breakdown)
    hierarchy, recent = history.hierarchy, -_RECENT_YEARS * history.periods_per_year
    inside = np.flatnonzero(hierarchy.approach_of == hierarchy.approaches.index(approach))
    if history.panel.additive[0] or len(inside) < 3:
        return None
    levels, weights = history.components.levels[:, inside], history.weights[:-1, inside]
    before, after = (weights * levels[:-1])[recent:], (weights * levels[1:])[recent:]
    headline = history.panel.levels[:, :1]
    actual = (headline[1:] / headline[:-1])[recent:]

    def errors(times: int) -> Floats:
        ends = [part.sum(axis=1, keepdims=True) - times * part for part in (after, before)]
        misses = np.sort(np.abs(ratio(ends[0], ends[1]) - actual), axis=0)
        return 100 * _size(misses[: max(len(misses) - _STRAY_STEPS, 1)])

    as_given = errors(0)[0]
    trials: dict[Slip, Floats] = {"sign": errors(2), "counted twice": errors(1)}
    slip = min(trials, key=lambda name: trials[name].min())
    if as_given < _NEGLIGIBLE_ERROR or trials[slip].min() > _CLEAR_IMPROVEMENT * as_given:
        return None
    return Diagnosis(slip, (hierarchy.components[inside[trials[slip].argmin()]],))
