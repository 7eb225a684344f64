"""Writing to worksheets, so that text stays text and numbers stay numbers."""

import io
import math
from typing import Any

import xlsxwriter

from partwise.export.credit import one_line

FIRST_YEAR = 1901  # Excel's dates are wrong or missing before it.
_LONGEST_CELL = 32_000


def new_workbook(file: io.BytesIO) -> Any:
    """No temporary file holds any of an embargoed forecast."""
    return xlsxwriter.Workbook(file, {"in_memory": True})


def number_format(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def write_cell(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    """A missing number leaves the cell empty. Nothing becomes a formula or a link."""
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif value is not None:
        text = one_line(value, _LONGEST_CELL)
        # XlsxWriter takes text between <r> and </r> for its own rich-text XML.
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
