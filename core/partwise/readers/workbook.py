"""Excel and OpenDocument workbooks as grids."""

import datetime
import decimal
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from partwise.errors import DataError, PartwiseError
from partwise.readers import limits
from partwise.readers.cell_formats import formatted_cells
from partwise.readers.grid import Content, Grid
from partwise.readers.numbers import Percent, PercentText
from partwise.readers.unpack import File, read_member

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_INDENT, _DEEPEST = "  ", 250
_BARE_NUMBER = re.compile(r"[^%]*\d[.,]\d[^%]*")
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,18})""")


def is_workbook(file: File) -> bool:
    """For a file that has been through `unpack`, where the only zips left are workbooks."""
    return file.is_zip or file.content.startswith(_OLD_EXCEL)


class Workbook:
    def __init__(self, file: File) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self._file = file
        with self._plain_failure():
            if file.is_zip:
                _check_extent(file)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = self._book.sheets_metadata
        self.sheets = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]

    def grid(self, sheet: str) -> Grid:
        with self._plain_failure():
            cells = self._book.get_sheet_by_name(sheet)
            last_row, last_column = cells.end or (0, 0)
            limits.check_cells(last_row + 1, last_column + 1, self._file.name)
            rows = cells.to_python(skip_empty_area=False)
            for row, column, style in formatted_cells(
                self._file, sheet, len(rows), len(rows[0]) if rows else 0
            ):
                cell = rows[row][column]
                if style.is_percent and type(cell) in (int, float):
                    rows[row][column] = Percent(f"{100 * float(str(cell)):.15g}%")
                elif style.is_percent and isinstance(cell, str) and _BARE_NUMBER.fullmatch(cell):
                    rows[row][column] = PercentText(cell)
                elif style.indent and isinstance(cell, str) and cell:
                    rows[row][column] = _INDENT * min(style.indent, _DEEPEST) + cell
        return Grid.from_rows((list(map(content_of, row)) for row in rows), self._file.name, sheet)

    @contextmanager
    def _plain_failure(self) -> Iterator[None]:
        try:
            yield
        except (PartwiseError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the Rust parser is not an Exception.
            raise DataError(
                f"{self._file.name} cannot be opened as a workbook: it is damaged or protected "
                "by a password. Download it again, or save it as xlsx or CSV."
            ) from error


def content_of(cell: object) -> Content:
    if isinstance(cell, str | float):
        return cell
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return float(str(cell)) if type(cell) in (int, decimal.Decimal) else str(cell)


def _check_extent(file: File) -> None:
    """The parser lays out each sheet in full, so one far-off cell could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise DataError(f"{file.name} is a binary workbook. Save it as xlsx or CSV.")
        for member in archive.infolist():
            try:
                xml = read_member(archive, member)
            except zlib.error as error:
                raise zipfile.BadZipFile from error
            extent = _ods_extent if member.filename == "content.xml" else _xlsx_extent
            limits.check_cells(*extent(xml), file.name)


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2][:18]))
    widest = max(letters, key=lambda name: (len(name), name.upper()), default=b"").upper()[:9]
    return rows, sum((letter - 64) * 26**power for power, letter in enumerate(widest[::-1]))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """Rows of all the sheets together, which are parsed at once, and the widest of them."""
    earlier = rows = columns = row = column = 0
    for part in _ODS_PART.finditer(xml):
        repeat = _ODS_REPEAT.search(part[2])
        count = int(repeat[1]) if repeat else 1
        if part[1] == b"table":
            earlier, rows, row = earlier + rows, 0, 0
        elif part[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in part[2]:
                rows, columns = row, max(columns, column)
    return earlier + rows, columns
