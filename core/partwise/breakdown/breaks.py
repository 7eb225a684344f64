"""Steps that come from a new base or unit and not from the economy."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import errors_by_link, prepare
from partwise.breakdown.steps import (
    EXTREME,
    ORDINARY,
    UNHEARD_OF,
    UNUSUAL,
    Steps,
    around,
    log_steps,
    median,
)
from partwise.errors import DataError
from partwise.memo import memoise
from partwise.periods import period_label

# In logs. A tax change moves a whole index by a few percent, and a lockdown halves no headline.
_SMALLEST, _SMALLEST_JOINT, _BEYOND_TAXES, _BEYOND_LOCKDOWNS = 0.01, 0.03, 0.08, 0.7
# Offices' own early series have small seams, which no longer bear on a forecast.
_OLD_YEARS, _OLD_SEAM = 15, 0.2


@dataclass(frozen=True)
class Break:
    """`change` is the first series' step into `period`, in percent."""

    period: pd.Period
    series: tuple[str, ...]
    change: float


def real_move_note(period: pd.Period) -> str:
    return f"The move in {period_label(period)} is real."


def with_real_move(breakdown: Breakdown, period: pd.Period) -> Breakdown:
    """The analyst's word that what looks like a break is none."""
    return replace(breakdown, notes=f"{breakdown.notes} {real_move_note(period)}".strip())


@memoise
def find_breaks(breakdown: Breakdown) -> tuple[Break, ...]:
    steps = Steps(breakdown)
    broken = np.zeros(steps.steps.shape, dtype=bool)
    new_unit = steps.is_new_unit
    with suppress(DataError):  # A new unit can spoil the history until it is linked over.
        for row, columns in _against_identity(breakdown, steps):
            broken[row, columns] = True
        for cell in _released_on_new_base(breakdown, steps):
            broken[cell] = True
    for row in np.flatnonzero(steps.stands_out(EXTREME, _SMALLEST_JOINT)[:, 0]).tolist():
        is_broken = (broken[row] & ~new_unit[row]).any()
        if _is_shared(steps, row) and (is_broken or _is_unreal(breakdown, steps, row)):
            broken[row, : steps.parts] = ~np.isnan(steps.steps[row, : steps.parts])
    broken |= new_unit
    return tuple(
        Break(
            steps.periods[row],
            tuple(steps.names[broken[row]]),
            float(100 * np.expm1(steps.steps[row, broken[row].argmax()])),
        )
        for row in np.flatnonzero(broken.any(axis=1))
        if real_move_note(steps.periods[row]) not in breakdown.notes
    )


def _is_shared(steps: Steps, row: int) -> bool:
    """Whether most of the published components jump with the headline."""
    sizes = np.abs(steps.surprise[row, 1 : steps.parts])
    sizes = sizes[~np.isnan(sizes)]
    return bool(2 * np.count_nonzero(sizes > steps.size[row, 0] / 4) >= len(sizes))


def _is_unreal(breakdown: Breakdown, steps: Steps, row: int) -> bool:
    """Whether an extreme step of the headline is unlike anything that an economy does."""
    step, sizes = steps.surprise[row, 0], steps.size[:, 0]
    parts = steps.surprise[row, 1 : steps.parts]
    parts = parts[~np.isnan(parts)]
    if abs(step) > _BEYOND_LOCKDOWNS:
        return not (around(steps.steps[:, 0], row) / step > 0.25).any()  # Unlike hyperinflation.
    # A slump or a surge of inflation takes several periods, or is followed by a rebound.
    if around(sizes, row).max(initial=0) > max(abs(step) / 4, ORDINARY * steps.scale[0]):
        return False
    if breakdown.kind == "prices" and step < 0:
        return True
    if breakdown.nominal is not None:
        values = breakdown.nominal.abs().sum(axis=1, min_count=1).to_numpy()[:, None]
        nominal = log_steps(values)[:, 0]
        if not np.isnan(nominal[row]):
            return bool(abs(nominal[row] - median(nominal)) < abs(step) / 3)
    if abs(step) < _BEYOND_TAXES:
        return False
    is_uniform = len(parts) > 1 and np.mean(np.abs(parts - step) < abs(step) / 10) > 0.8
    has_lasted = np.count_nonzero(~np.isnan(steps.steps[row + 1 :, 0])) >= 2
    # At the very end, a fall in volumes or a leap in prices may yet prove real.
    is_unheard_of = step > (UNHEARD_OF * steps.scale[0] if breakdown.kind == "prices" else 0)
    return bool(is_uniform or has_lasted or is_unheard_of)


def _against_identity(breakdown: Breakdown, steps: Steps) -> Iterator[tuple[int, list[int]]]:
    """Steps that spoil the identity once, and the series whose usual step would restore it."""
    history = prepare(breakdown)
    if history.panel.additive[0]:
        return
    unusual = (steps.stands_out(UNUSUAL, _SMALLEST) & ~steps.is_spike)[:, : steps.parts]
    old = slice(-_OLD_YEARS * steps.per_year)
    unusual[old, 1:] &= steps.size[old, 1 : steps.parts] > _OLD_SEAM
    offset = steps.periods.get_loc(history.periods[1])
    levels, hierarchy = history.components.levels, history.hierarchy
    for number, (approach, link) in enumerate(
        zip(hierarchy.approaches, history.links, strict=True)
    ):
        errors = errors_by_link(breakdown)[link][approach].to_numpy() / 100
        sizes = np.nan_to_num(np.abs(errors))
        for step in np.flatnonzero(sizes > max(20 * np.median(sizes), 0.0005)).tolist():
            if around(sizes, step).max(initial=0) > sizes[step] / 4:
                continue
            before, after = history.panel.levels[step : step + 2, 0]
            own = history.weights[step] * levels[step + 1] * (hierarchy.approach_of == number)
            row = step + offset
            excess = -np.expm1(-np.nan_to_num(steps.surprise[row, : steps.parts]))
            effects = np.r_[-after, own] / before * excess * unusual[row]
            if blamed := _explaining(errors[step], effects):
                yield row, blamed


def _explaining(error: float, effects: Floats) -> list[int]:
    """The fewest effects that account for most of an error, or none."""
    left, chosen, effects = error, [], effects.copy()
    while abs(left) > abs(error) / 5:
        best = int(np.argmin(np.abs(left - effects)))
        if abs(left - effects[best]) > abs(left) - abs(error) / 20:
            return []
        left, effects[best] = left - effects[best], 0
        chosen.append(best)
    return chosen


def _released_on_new_base(breakdown: Breakdown, steps: Steps) -> Iterator[tuple[int, int]]:
    """After the origin the identity says nothing: there, a record step that a base explains."""
    first = steps.periods.get_loc(prepare(breakdown).origin) + 1
    records = steps.size[first:] > 2 * steps.size[:first].max(axis=0)
    suspects = records & steps.stands_out(EXTREME, _SMALLEST_JOINT)[first:]
    for ahead, column in np.argwhere(suspects[:, : steps.parts]):
        if steps.exact_shift(first + ahead, steps.names == steps.names[column]) is not None:
            yield first + ahead, column
