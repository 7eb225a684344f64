"""A block of cells as numbers: settle the decimal mark, and account for every cell left out."""

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.errors import DataError
from partwise.readers.grid import Grid, Kind
from partwise.readers.numbers import DASHES, PercentText
from partwise.readers.options import AmbiguityError, ReadOptions

_MARKS = {"point": "1,234.5: the point is the decimal mark", "comma": "1.234,5: the comma is"}


def read_values(
    grid: Grid, rows: Ints, columns: Ints, options: ReadOptions, notices: list[str], *, strict: bool
) -> Floats:
    """(rows, columns) of values. A cell that is no number is missing, or if `strict` an error."""
    block = _Block(grid, rows, columns)
    contents = grid.contents
    point, comma = contents.with_point[block.codes], contents.with_comma[block.codes]
    values: Floats
    if options.decimal is not None:
        values, other = (point, comma) if options.decimal == "point" else (comma, point)
        if (unfit := np.isnan(values) & ~np.isnan(other)).any():
            raise DataError(
                f"{block.first(unfit)} is not a number with a decimal {options.decimal}. "
                "Choose the other decimal mark, or mend the cell."
            )
    else:
        values = _with_inferred_mark(block, point, comma, notices)
    kinds = contents.kind[block.codes]
    if (unread := kinds == Kind.TEXT).any():
        if strict:
            raise DataError(
                f"{block.first(unread)} is not a number. Correct it, or leave the cell empty."
            )
        notices.append(f"{block.first(unread)} is not a number. {_fate(unread, 'missing')}")
    markers = np.unique(block.codes[kinds == Kind.MISSING])
    dashes = np.isin(block.codes, [code for code in markers if contents.text(code) in DASHES])
    if options.dash == "zero":
        values[dashes] = 0.0
    elif options.dash is None and dashes.any() and not strict:
        notices.append(
            f"{block.first(dashes)} is a dash. {_fate(dashes, 'missing')} "
            "If this office means zero by it, set dashes to zero."
        )
    is_percent = contents.is_percent[block.codes]
    # 0.025 among percentages is 2.5% that has lost its format, or else 0.025%.
    fractions = (
        ~is_percent & (not strict) & (np.abs(values) < 1) & (values != 0) & is_percent.any(axis=0)
    )
    if fractions.any():
        notices.append(
            f"{block.first(fractions)} has no percent sign, unlike others of its series. "
            f"{_fate(fractions, 'written')}"
        )
    codes = np.unique(block.codes).tolist() if grid.sheet else []
    as_text = [code for code in codes if isinstance(contents.raw[code], PercentText)]
    if (unscaled := np.isin(block.codes, as_text) & ~np.isnan(values) & ~fractions).any():
        notices.append(
            f"{block.first(unscaled)} is text in a cell formatted as a percentage, and was not "
            f"multiplied by 100. {_fate(unscaled, 'written')}"
        )
    negatives = np.unique(block.codes[values < 0])
    bracketed = [code for code in negatives if contents.text(code).startswith("(")]
    if bracketed:
        cells = np.isin(block.codes, bracketed)
        notices.append(f"{block.first(cells)} is in brackets. {_fate(cells, 'negative')}")
    return values


class _Block:
    def __init__(self, grid: Grid, rows: Ints, columns: Ints) -> None:
        self.grid, self.rows, self.columns = grid, rows, columns
        self.codes = grid.codes[np.ix_(rows, columns)]

    def first(self, cells: Flags) -> str:
        """The place and text of the first of these cells."""
        down, across = np.unravel_index(np.argmax(cells), cells.shape)
        row, column = self.rows[down], self.columns[across]
        heading = self.grid.heading(self.rows[0], column)
        named = f" ({heading[:60]})" if heading else ""
        return f"{self.grid.place(row, column)}{named}: '{self.grid.text(row, column)[:60]}'"


def _fate(cells: Flags, fate: str) -> str:
    others = int(cells.sum()) - 1
    return (
        f"It and {others:,} more like it are read as {fate}."
        if others
        else f"It is read as {fate}."
    )


def _with_inferred_mark(block: _Block, point: Floats, comma: Floats, notices: list[str]) -> Floats:
    """Cells such as 1,234 follow the cells that can be read only one way: their column's first."""
    only_point, only_comma = np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)
    either = (point != comma) & ~np.isnan(point) & ~np.isnan(comma)
    says_point, says_comma = only_point.any(axis=0), only_comma.any(axis=0)
    silent = ~says_point & ~says_comma
    says_point = says_point | (silent & says_point.any())
    says_comma = says_comma | (silent & says_comma.any())
    open_cells = either & (says_point == says_comma)
    if open_cells.any():
        # Read with a point, 1.234 is the smaller of its two values; 1,234 is the larger.
        all_points = bool(np.all(np.abs(point[open_cells]) < np.abs(comma[open_cells])))
        if not all_points or only_comma.any() or block.grid.separator == ";":
            raise AmbiguityError(
                f"{block.first(open_cells)} could have a decimal mark or a thousands mark, and "
                "no other number settles it.",
                "decimal",
                _MARKS,
            )
        if block.grid.separator != ",":
            notices.append(
                f"{block.first(open_cells)} was read with a decimal point. "
                "If the point separates thousands, set the decimal mark to comma."
            )
    return np.where(only_comma | (either & says_comma), comma, point)
