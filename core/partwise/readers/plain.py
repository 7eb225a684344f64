"""Tables whose shape is known beforehand, read with their names exactly as written."""

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.errors import DataError
from partwise.readers import words
from partwise.readers.asides import Aside
from partwise.readers.axis import Axis, find_axes, repeats_time
from partwise.readers.calendar import months_in_step, periods_of, settled_stamps
from partwise.readers.grid import Grid, Kind, column_letters
from partwise.readers.options import WHICH_DUPLICATE, AmbiguityError, ReadOptions, without_pointing
from partwise.readers.order import in_calendar_years
from partwise.readers.pointing import layout_for
from partwise.readers.sheet import NO_TABLE, read_sheet
from partwise.readers.stamps import Form
from partwise.readers.table import report_strays
from partwise.readers.values import read_values


def period_table(grid: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """Columns of numbers, indexed by labels such as 2024-01, which may mix frequencies.

    Nothing is passed over quietly: a cell that is no number, or a row that is no period, is an
    error. A table without a column headed 'period' is found by its shape.
    """
    for axis in [] if layout_for(grid, options.layouts) else find_axes(grid):
        header = _header_row(grid, axis)
        if (
            header is not None
            and not _has_months_across(grid, header)
            and len(np.unique(axis.identities[axis.rows])) > len(axis.rows) / 1.5
        ):
            return _under_header(grid, axis, header, options, notices)
    return _by_shape(grid, options, notices)


def text_table(grid: Grid, key: str) -> pd.DataFrame:
    """The text under the header row that holds `key`, indexed by the file's row numbers."""
    rows = [grid.texts(row) for row in range(len(grid.codes))]
    header = next((n for n, row in enumerate(rows) if key in map(str.casefold, row)), None)
    if header is None:
        raise DataError(f"{grid.where} has no column headed '{key}'. Add that heading.")
    table = pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object).iloc[header + 1 :]
    filled = (table != "").sum(axis=1)
    table = table[filled > table[0].str.startswith("```")]  # A code fence has nothing beside it.
    for column, name in enumerate(rows[header]):
        if not name and (table[column] != "").any():
            row = (table[column] != "").idxmax()
            raise DataError(
                f"{grid.place(row - 1, column)} is under no heading. Name the column, or put "
                "quotation marks round a name that contains the separator."
            )
    return table.set_axis(rows[header], axis=1).loc[:, [bool(name) for name in rows[header]]]


def _header_row(grid: Grid, axis: Axis) -> int | None:
    above = range(axis.rows[0] - 1, max(axis.rows[0] - 6, -1), -1)
    return next((row for row in above if words.names_time(grid.text(row, axis.columns[0]))), None)


def _has_months_across(grid: Grid, header: int) -> bool:
    return int(np.sum(grid.forms[header] > Form.WHOLE_YEAR)) > max(3, len(grid.codes.T) / 2)


def _under_header(
    grid: Grid, axis: Axis, header: int, options: ReadOptions, notices: list[str]
) -> pd.DataFrame:
    rows, names = axis.rows, grid.texts(header)
    columns = _value_columns(grid, axis, header, notices)
    is_stray = (grid.kinds[:, columns] == Kind.NUMBER).any(axis=1)
    is_stray[rows] = is_stray[: header + 1] = False
    report_strays(grid, axis, np.flatnonzero(is_stray), notices, strict=True)
    values = read_values(grid, rows, columns, options, notices, strict=True)
    labels = _labels(grid, axis, options, notices)
    table = pd.DataFrame(values, labels, [names[column] for column in columns])
    if not table.index.has_duplicates:
        return table
    by_period = table.groupby(level=0, sort=False)
    differs = (by_period.nunique() > 1).any(axis=1)
    if differs.any() and options.duplicates is None:
        first, second = rows[table.index == differs.idxmax()][:2] + 1
        raise AmbiguityError(
            f"{grid.where}, rows {first} and {second}: the period {differs.idxmax()} is "
            "duplicated, with different values.",
            "duplicates",
            WHICH_DUPLICATE,
        )
    return by_period.first() if options.duplicates == "first" else by_period.last()


def _value_columns(grid: Grid, axis: Axis, header: int, notices: list[str]) -> Ints:
    kinds, columns = grid.kinds[axis.rows], []
    has_numbers, has_text = (kinds == Kind.NUMBER).any(axis=0), (kinds == Kind.TEXT).any(axis=0)
    for column, name in enumerate(grid.texts(header)):
        is_time = words.names_time(name) and repeats_time(grid, column, axis, axis.rows)
        if column in axis.columns or is_time:
            continue
        is_mistyped = len(kinds) < 3 and any(map(str.isdigit, grid.text(axis.rows[0], column)))
        if name and has_text[column] and not has_numbers[column] and not is_mistyped:
            notices.append(
                Aside(
                    f"{grid.where}, column {column_letters(column)} ({name}) holds text and no "
                    "numbers, and was left out."
                )
            )
        elif name:
            columns.append(column)
        elif has_numbers[column] and column > 0:  # An unnamed first column numbers the rows.
            row = axis.rows[np.argmax(kinds[:, column] == Kind.NUMBER)]
            raise DataError(
                f"{grid.place(row, column)} has a number under no heading. Name the column; or, "
                "if numbers contain commas, quote them or separate the cells with semicolons."
            )
    return np.array(columns, dtype=int)


def _labels(grid: Grid, axis: Axis, options: ReadOptions, notices: list[str]) -> list[str]:
    stamps = settled_stamps(grid, axis, options, notices)[axis.rows]

    def cell(position: int) -> str:
        row, column = axis.rows[position], axis.columns[0]
        return f"{grid.place(row, column)}: '{grid.text(row, column)}'"

    stamps = in_calendar_years(stamps, np.zeros(len(stamps), int), options, cell)
    per_year, ordinals = periods_of(stamps)
    if not per_year.all():
        raise DataError(
            f"{cell(int(np.argmin(per_year)))} is not a month, a quarter or a year. Delete the row."
        )
    monthly = per_year == 12
    dated = bool((stamps[monthly, 0] == Form.DATE).all())
    step = months_in_step(np.unique(ordinals[monthly]), dated=dated, options=options)
    per_year[monthly], ordinals[monthly] = 12 // step, ordinals[monthly] // step
    spelling = {1: "{0}", 4: "{0}-Q{1}", 12: "{0}-{1:02}"}
    parts = ordinals % per_year + 1
    return [
        spelling[count].format(year, part)
        for count, year, part in zip(per_year.tolist(), stamps[:, 1], parts, strict=True)
    ]


def _by_shape(grid: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    with without_pointing():
        found = read_sheet(grid, options, notices, strict=True)
    if not found:
        raise DataError(f"{grid.where} {NO_TABLE}")
    columns: dict[str, list[pd.Series]] = {}
    for series in found:
        columns.setdefault(series.name, []).append(series.values.rename(index=str))
    return pd.DataFrame({name: pd.concat(parts) for name, parts in columns.items()})
