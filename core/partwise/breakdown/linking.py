"""Put the values on either side of a break on one base."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from partwise.breakdown.breaks import find_breaks
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.breakdown.steps import LEAST_SCALE, ORDINARY, TEN, Steps, log_steps
from partwise.errors import DataError, listed
from partwise.periods import period_label


def linked_over(breakdown: Breakdown, periods: Iterable[pd.Period]) -> Breakdown:
    """Rescale the values before each break to join on. Where none is found, all series are."""
    for period in sorted(set(periods)):
        found = {one.period: one.series for one in find_breaks(breakdown)}
        breakdown = _linked(breakdown, period, found.get(period))
    return breakdown


def _linked(breakdown: Breakdown, period: pd.Period, names: tuple[str, ...] | None) -> Breakdown:
    steps, label = Steps(breakdown), period_label(period)
    if period not in steps.periods[1:]:
        raise DataError(
            f"about: link_over names {label}, but the data have no step into it. Name the first "
            "period on the new base."
        )
    row = steps.periods.get_loc(period)
    if names is None:
        if not steps.stands_out(ORDINARY, 0)[row, 0]:
            return breakdown  # The files have been put on one base since.
        names = tuple(steps.names[: steps.parts])
    columns = steps.names.isin(names) & ~np.isnan(steps.steps[row])
    exact = steps.exact_shift(row, columns)
    shifts = pd.Series(0.0, steps.names)
    shifts[columns] = (steps.steps[row] - steps.usual(row))[columns] if exact is None else exact
    is_joint = bool(columns[0] and columns[1 : steps.parts].any())
    if is_joint:
        # A series that crosses zero has no step of its own, and follows the headline.
        crossing = (steps.levels[:, : steps.parts] <= 0).any(axis=0)
        shifts.iloc[np.flatnonzero(crossing)] = shifts.iloc[0]
    elif columns[0]:
        implied = _headline_shift(breakdown, period, shifts.iloc[0])
        if abs(implied - shifts.iloc[0]) > LEAST_SCALE:
            shifts.iloc[0], exact = implied, None
    is_before = (steps.periods < period)[:, None]
    series = breakdown.series * np.exp(is_before * shifts[breakdown.series.columns].to_numpy())
    if not is_joint and _was_a_sum_before(breakdown, row):
        series = series / np.exp(shifts[series.columns].to_numpy())
    nominal = breakdown.nominal
    if nominal is not None:
        tens = np.round(np.nan_to_num(log_steps(nominal.to_numpy())[row]) / TEN)
        tens = np.where((nominal <= 0).any(), is_joint * np.median(tens), tens)
        nominal = nominal * 10.0 ** (is_before * tens)
    how = "" if exact is not None else ", whose own change is estimated"
    note = f"Linked over a break in {label}{how}: {listed(steps.names[columns], 4)}."
    return replace(
        breakdown, series=series, nominal=nominal, notes=f"{breakdown.notes} {note}".strip()
    )


def _headline_shift(breakdown: Breakdown, period: pd.Period, otherwise: float) -> float:
    """The components say how the headline really moved."""
    history = prepare(breakdown)
    if period not in history.periods[1:]:
        return otherwise
    row, members = history.periods.get_loc(period), history.hierarchy.approach_members[0]
    implied = members @ (history.weights[row - 1] * history.components.levels[row])
    return float(np.log(history.panel.levels[row, 0] / implied)) if implied > 0 else otherwise


def _was_a_sum_before(breakdown: Breakdown, row: int) -> bool:
    """Amounts must share a unit, so the side on which they add up is the one to keep."""
    if breakdown.weights is not None or breakdown.nominal is not None:
        return False
    hierarchy, ends = breakdown.hierarchy, breakdown.series.ffill().iloc[[row - 1, row]].fillna(0)
    sums = (ends[list(hierarchy.components)] * hierarchy.signs) @ hierarchy.approach_members.T
    before, after = np.abs(sums.div(ends[breakdown.headline], axis=0) - 1).sum(axis=1)
    return bool(before < after)
