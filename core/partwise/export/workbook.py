"""The forecast as an Excel workbook: real numbers and dates, formatted, under frozen headers."""

import io
from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd

from partwise.errors import DataError
from partwise.export.account_sheets import account_sheets
from partwise.export.briefing import Briefing
from partwise.export.cells import FIRST_YEAR, new_workbook, number_format, write_cell
from partwise.export.cover import Cover
from partwise.export.credit import PRODUCT, one_line
from partwise.export.reading_sheets import reading_sheets
from partwise.export.workbook_tables import Sheet, sheets_of
from partwise.periods import frequency_of, period_label

HEADER_ROW = 3
_NAVY, _RED = "#14305A", "#B3261E"
_TITLE = {"bold": True, "font_size": 14, "font_color": _NAVY}
_HEADER = {
    "bold": True,
    "font_color": "white",
    "bg_color": _NAVY,
    "text_wrap": True,
    "valign": "top",
}
_FIGURES_WIDTH, _WIDEST, _ABOUT_WIDTH = 13, 48, 110
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384  # Excel's.


class _Styles:
    def __init__(self, book: Any) -> None:
        self._made = cache(lambda items: book.add_format(dict(items)))

    def __call__(self, **look: object) -> Any:
        return self._made(tuple(look.items()))


def workbook(briefing: Briefing) -> bytes:
    return workbook_of(
        briefing, sheets_of(briefing) + reading_sheets(briefing) + account_sheets(briefing.accounts)
    )


def workbook_of(briefing: Cover, sheets: Sequence[Sheet]) -> bytes:
    file = io.BytesIO()
    book = new_workbook(file)
    book.set_properties({"title": one_line(briefing.heading, 255), "comments": PRODUCT})
    styles = _Styles(book)
    _write_about(book.add_worksheet("About"), briefing, sheets, styles)
    for sheet in sheets:
        _write_sheet(book.add_worksheet(sheet.name), sheet, briefing, styles)
    book.close()
    return file.getvalue()


def _write_about(page: Any, briefing: Cover, sheets: Sequence[Sheet], styles: _Styles) -> None:
    page.hide_gridlines(2)
    page.set_column(0, 0, 24)
    page.set_column(1, 1, _ABOUT_WIDTH)
    write_cell(page, 0, 0, briefing.heading, styles(**_TITLE))
    facts, words = briefing.facts(), styles(text_wrap=True, valign="top")
    for row, (label, text) in enumerate(facts, 2):
        write_cell(page, row, 0, label, styles(bold=True, valign="top"))
        write_cell(page, row, 1, text, words)
    link = styles(font_color="#2563B8", underline=1, valign="top")
    for row, sheet in enumerate(sheets, len(facts) + 3):
        page.write_url(row, 0, f"internal:'{sheet.name}'!A1", link, sheet.name)
        write_cell(page, row, 1, sheet.caption, words)


def _write_sheet(page: Any, sheet: Sheet, briefing: Cover, styles: _Styles) -> None:
    last_row, last_column = HEADER_ROW + len(sheet.rows), len(sheet.header) - 1
    if last_row >= _MOST_ROWS or last_column >= _MOST_COLUMNS:
        raise DataError(
            f"The sheet '{sheet.name}' would be larger than Excel allows. Export fewer scenarios, "
            "or use `partwise forecast`, which writes CSV."
        )
    write_cell(page, 0, 0, sheet.caption, styles(bold=True, font_color=_NAVY))
    write_cell(page, 1, 0, briefing.credit(brief=True), styles(font_color="#5B6470", font_size=9))
    if briefing.warning:
        write_cell(page, 2, 0, f"Warning. {briefing.warning}", styles(bold=True, font_color=_RED))
    figures = sheet.decimals is not None
    for column, name in enumerate(sheet.header):
        is_figure = figures and column >= sheet.labels
        look = _HEADER | {"align": "right" if is_figure else "left"}
        _write(page, HEADER_ROW, column, name, styles, look)
        page.set_column(column, column, _FIGURES_WIDTH if is_figure else _width(sheet, column))
    longest = max(len(str(name)) for name in sheet.header)
    page.set_row(HEADER_ROW, 15 * min(6, 2 + longest // _FIGURES_WIDTH) if longest > 11 else 30)

    number = styles(num_format=number_format(sheet.decimals or 0))
    for row, values in enumerate(sheet.rows, HEADER_ROW + 1):
        for column, value in enumerate(values):
            if figures and isinstance(value, float):
                write_cell(page, row, column, value, number)
            else:
                _write(page, row, column, value, styles, {"align": "left"})
    page.freeze_panes(HEADER_ROW + 1, sheet.labels)
    page.autofilter(HEADER_ROW, 0, last_row, last_column)
    page.set_landscape()
    page.repeat_rows(HEADER_ROW)


def _write(
    page: Any, row: int, column: int, value: object, styles: _Styles, look: dict[str, Any]
) -> None:
    """A period is the date of its first day, shown as the period."""
    if not isinstance(value, pd.Period):
        write_cell(page, row, column, value, styles(**look))
    elif value.year < FIRST_YEAR:
        write_cell(page, row, column, period_label(value), styles(**look))
    else:
        # Excel has no code for a quarter, so each has a format of its own.
        formats = {"monthly": "mmm yyyy", "quarterly": f'yyyy "Q{value.quarter}"', "annual": "yyyy"}
        style = styles(**look, num_format=formats[frequency_of(value)])
        page.write_datetime(row, column, value.start_time.to_pydatetime(), style)


def _width(sheet: Sheet, column: int) -> int:
    cells = [row[column] for row in (sheet.header, *sheet.rows) if column < len(row)]
    longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
    return min(_WIDEST, max(_FIGURES_WIDTH, longest + 3))
