"""Cut a sheet into tables, each turned so that time runs down it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.errors import DataError
from partwise.periods import PERIOD_FORMS
from partwise.readers import limits
from partwise.readers.axis import Axis, find_axes
from partwise.readers.grid import Grid, Kind
from partwise.readers.options import LayoutError
from partwise.readers.pointing import Layout, lines_in
from partwise.readers.stamps import Form, stamp_of

_MOST_WAYS = 2


class Pointed(NamedTuple):
    """The rows and columns of labels that the user chose. With `has_seasons`, one of them holds
    months or quarters.
    """

    headers: list[int]
    keys: list[int]
    has_seasons: bool


@dataclass(frozen=True, eq=False)
class Table:
    """`blocks` are the runs of period rows that lie under separate headings."""

    grid: Grid
    axis: Axis
    columns: Ints
    blocks: list[Ints]
    is_alone: bool = True
    pointed: Pointed | None = None
    is_counted: bool = False


def possible_tables(grid: Grid) -> Iterator[list[Table]]:
    """Each way to read a sheet, the likeliest first."""
    views = [(view, find_axes(view)) for view in (grid, grid.transposed())]
    ways = [(view, axes[n:]) for view, axes in views for n in range(min(len(axes), _MOST_WAYS))]
    for view, axes in sorted(ways, key=lambda way: -way[1][0].score):
        axes = _side_by_side(view, axes)
        edges = [0, *(min(axis.columns) for axis in axes[1:]), view.codes.shape[1]]
        spans = [np.arange(start, end) for start, end in itertools.pairwise(edges)]
        yield [
            Table(view, axis, columns, _blocks(view, axis, columns), is_alone=len(axes) == 1)
            for axis, columns in zip(axes, spans, strict=True)
        ]
    if grid.added_row is None and (split := _with_periods_split_off(grid)):
        yield from possible_tables(split)


def pointed_table(grid: Grid, layout: Layout) -> Table:
    """Periods in both a column and a row are years in one, and months or quarters in the other."""
    periods, labels = lines_in(layout.periods, grid), lines_in(layout.labels, grid)
    if not any(periods):
        raise DataError("Say which row or column holds the periods, such as 3 or A.")
    for view in (grid, grid.transposed()):
        across, down = periods[:: -1 if view.flipped else 1]
        headers, keys = labels[:: -1 if view.flipped else 1]
        if not down:
            continue
        if layout.first_period and not across:
            axes = [_counted_on(view, down, headers, keys, layout.first_period)]
        else:
            axes = find_axes(view, down)
        if axes:
            stamps = axes[0].stamps.copy()
            stamps[across + headers] = 0
            axis = replace(axes[0], stamps=stamps)
            seasons = [column for column in down if column not in axis.columns]
            pointed = Pointed(
                sorted({*headers, *across}), sorted({*keys, *seasons}), bool(across or seasons)
            )
            columns = np.arange(view.codes.shape[1])
            if axis.rows.size:
                blocks = [axis.rows] if headers else _blocks(view, axis, columns)
                return Table(
                    view, axis, columns, blocks, pointed=pointed, is_counted=axis.score < 0
                )
    raise LayoutError(
        f"{grid.where} has no periods that can be read in {periods}.",
        grid,
        "If they are there, give the one to count from: --first-period 2020-01.",
    )


def _counted_on(
    grid: Grid, columns: list[int], headers: list[int], keys: list[int], first: str
) -> Axis:
    start = stamp_of(first.strip())
    per_year = {Form.YEAR: 1, Form.QUARTER: 4, Form.MONTH: 12}.get(start.form)
    if per_year is None:
        raise DataError(f"'{first}' is not a period. Write {PERIOD_FORMS}.")
    is_line = grid.kinds[:, columns[-1]] != Kind.BLANK
    is_line[: max(headers, default=-1) + 1] = False
    has_values = np.isin(np.delete(grid.kinds, columns + keys, 1), (Kind.NUMBER, Kind.MISSING))
    held = np.flatnonzero(is_line & has_values.any(axis=1))
    stamps = np.zeros((len(is_line), 4), np.int16)
    if held.size:
        rows = held[0] + np.flatnonzero(is_line[held[0] : held[-1] + 1])
        labels = pd.DataFrame(grid.codes[np.ix_(rows, keys)]).replace(0, np.nan).ffill()
        count = labels.assign(one=0).groupby([*labels, "one"], dropna=False).cumcount().to_numpy()
        years, parts = np.divmod(max(start.part - 1, 0) + count, per_year)
        limits.check_breakdown_size(0, int(count.max()), grid.where)
        stamps[rows, 0], stamps[rows, 1] = start.form, start.year + years
        stamps[rows, 2] = parts + (per_year > 1)
    return Axis(tuple(columns[::-1]), stamps, -1)


def _with_periods_split_off(grid: Grid) -> Grid | None:
    """PX-Web joins a label to each period, 'Index 2024M01'. Give the labels a row of their own."""
    for row in np.flatnonzero(np.count_nonzero(grid.kinds[:30] == Kind.TEXT, axis=1) > 1).tolist():
        pairs = [_label_and_period(text, grid) for text in grid.texts(row)]
        if sum(bool(label) for label, _ in pairs) >= max(2, len(pairs) / 2):
            rows = [[grid.contents.raw[code] for code in line] for line in grid.codes.tolist()]
            rows[row : row + 1] = [[label for label, _ in pairs], [period for _, period in pairs]]
            split = Grid.from_rows(rows, grid.file, grid.sheet, grid.separator)
            return replace(split, added_row=row)
    return None


def _label_and_period(text: str, grid: Grid) -> tuple[str, str]:
    for label, period in (text.rpartition(" ")[::2], text.partition(" ")[::-2]):
        if label and Form.NONE < stamp_of(period, grid.contents.vocabulary).form < Form.OTHER:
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
        is_repeat = len(axis.rows) > 1 and np.array_equal(axis.stamps, best.stamps)
        if taken.intersection(axis.columns) or not (is_repeat or _is_orderly(grid, axis)):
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
