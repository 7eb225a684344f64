"""Cut a sheet into tables, each turned so that time runs down it."""

from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Ints
from partwise.readers.axis import Axis, find_axes
from partwise.readers.grid import Grid, Kind
from partwise.readers.stamps import Form, stamp_of


@dataclass(frozen=True, eq=False)
class Table:
    """`blocks` are the runs of period rows that lie under separate headings."""

    grid: Grid
    axis: Axis
    columns: Ints
    blocks: list[Ints]


def find_tables(grid: Grid) -> list[Table]:
    views = [(view, find_axes(view)) for view in (grid, grid.transposed())]
    view, axes = max(views, key=lambda pair: pair[1][0].score if pair[1] else 0)
    if not axes:
        split = None if grid.added_row is not None else _with_periods_split_off(grid)
        return [] if split is None else find_tables(split)
    axes = _side_by_side(view, axes)
    edges = [0, *(min(axis.columns) for axis in axes[1:]), view.codes.shape[1]]
    tables = []
    for axis, start, end in zip(axes, edges, edges[1:], strict=False):
        columns = np.arange(start, end)
        tables.append(Table(view, axis, columns, _blocks(view, axis, columns)))
    return tables


def _with_periods_split_off(grid: Grid) -> Grid | None:
    """PX-Web joins a label to each period, 'Index 2024M01'. Give the labels a row of their own."""
    for row in np.flatnonzero(np.count_nonzero(grid.kinds[:30] == Kind.TEXT, axis=1) > 1).tolist():
        pairs = list(map(_label_and_period, grid.texts(row)))
        if sum(bool(label) for label, _ in pairs) >= max(2, len(pairs) / 2):
            rows = [[grid.contents.raw[code] for code in line] for line in grid.codes.tolist()]
            rows[row : row + 1] = [[label for label, _ in pairs], [period for _, period in pairs]]
            split = Grid.from_rows(rows, grid.file, grid.sheet, grid.separator)
            return replace(split, added_row=row)
    return None


def _label_and_period(text: str) -> tuple[str, str]:
    for label, period in (text.rpartition(" ")[::2], text.partition(" ")[::-2]):
        if label and Form.NONE < stamp_of(period).form < Form.OTHER:
            return label, period
    return "", text


def _side_by_side(grid: Grid, axes: list[Axis]) -> list[Axis]:
    """The best axis and those of any other tables beside it, from left to right."""
    best = axes[0]
    if not grid.flipped and _distinct(best) < len(best.rows) / 1.5:
        return [best]  # In a long table, other dates describe the observations.
    chosen = [best]
    for axis in axes[1:]:
        taken = {column for other in chosen for column in other.columns}
        if taken.intersection(axis.columns) or not _is_orderly(grid, axis):
            continue
        if all(_values_between(grid, axis, other) for other in chosen):
            chosen.append(axis)
    return sorted(chosen, key=lambda axis: axis.columns[0])


def _distinct(axis: Axis) -> int:
    return len(np.unique(axis.identities[axis.rows]))


def _is_orderly(grid: Grid, axis: Axis) -> bool:
    """Bare numbers are another table's years only if they count up or down by one."""
    rows = axis.rows
    if len(axis.columns) > 1 or np.mean(grid.kinds[rows, axis.columns[0]] == Kind.TEXT) > 0.3:
        return _distinct(axis) > max(1, len(rows) / 5)
    if (axis.stamps[rows, 0] != Form.YEAR).any():
        return _distinct(axis) == len(rows) > 3 and np.ptp(axis.stamps[rows, 1]) <= len(rows)
    steps = np.diff(axis.stamps[rows, 1])
    return len(rows) > 2 and bool(np.all(steps == 1) or np.all(steps == -1))


def _values_between(grid: Grid, one: Axis, other: Axis) -> bool:
    left, right = sorted((one, other), key=lambda axis: axis.columns[0])
    between = np.s_[left.rows, max(left.columns) + 1 : min(right.columns)]
    after = grid.kinds[right.rows, max(right.columns) + 1 :]
    is_value = (grid.kinds[between] == Kind.NUMBER) & (grid.forms[between] == Form.NONE)
    return bool(is_value.any() and (after == Kind.NUMBER).any())


def _blocks(grid: Grid, axis: Axis, columns: Ints) -> list[Ints]:
    """Break where a new header row stands, or where periods start again under some text."""
    rows = axis.rows
    if grid.flipped:
        return [rows]
    identities = axis.identities
    breaks, start = [], 0
    for position in (np.flatnonzero(np.diff(rows) > 1) + 1).tolist():
        gap = grid.kinds[rows[position - 1] + 1 : rows[position]][:, columns]
        is_numeric = grid.kinds[rows[position], columns] == Kind.NUMBER
        is_numeric &= ~np.isin(columns, axis.columns)
        gap = gap[~(gap[:, is_numeric] == Kind.NUMBER).any(axis=1)]  # Those are stray observations.
        if not (gap == Kind.TEXT).any():
            continue
        is_header = is_numeric.any() and (gap[:, is_numeric] == Kind.TEXT).all(axis=1).any()
        if is_header or identities[rows[position]] in identities[rows[start:position]]:
            breaks.append(position)
            start = position
    return np.split(rows, breaks)
