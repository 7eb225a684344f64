"""What a workbook says by a cell's format alone: that it is a percentage, or is indented.

The library that reads the values, many times faster than any other, does not give formats.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from partwise.readers.unpack import File, read_member

_BUILT_IN_PERCENT = ("9", "10")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_ATTRIBUTE = re.compile(rb"""\s([rs])=["'](\w+)""")
_POINTS = {"cm": 28.35, "mm": 2.835, "in": 72.0, "pt": 1.0}
_POINTS_A_STEP = 10


class Format(NamedTuple):
    is_percent: bool = False
    indent: int = 0


Formatted = Iterator[tuple[int, int, Format]]


def formatted_cells(file: File, sheet: str, height: int, width: int) -> Formatted:
    """Row, column and format of those cells whose format matters."""
    if not file.is_zip:
        cells = _in_xls(file, sheet)
    else:
        archive = zipfile.ZipFile(io.BytesIO(file.content))
        is_ods = "content.xml" in archive.namelist()
        cells = _in_ods(archive, sheet, height, width) if is_ods else _in_xlsx(archive, sheet)
    return (cell for cell in cells if cell[0] < height and cell[1] < width and any(cell[2]))


def _is_percent(code: str) -> bool:
    """A sign in quotation marks is only printed: it does not multiply by 100."""
    return "%" in _LITERAL.sub("", code)


def _tree(archive: zipfile.ZipFile, name: str) -> ElementTree.Element:
    return ElementTree.fromstring(read_member(archive, archive.getinfo(name)))


def _own(element: ElementTree.Element) -> dict[str, str]:
    """Attributes without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[bytes, Format]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _tree(archive, "xl/styles.xml")
    codes = dict.fromkeys(_BUILT_IN_PERCENT, "0%")
    for code in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[code.get("numFmtId", "")] = code.get("formatCode", "")
    formats = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        alignment = next(map(_own, style.iterfind("{*}alignment")), {})
        is_left = alignment.get("horizontal", "left") in ("left", "general")
        indent = int(alignment.get("indent", 0)) * is_left
        own = Format(_is_percent(codes.get(style.get("numFmtId", ""), "")), indent)
        if any(own):
            formats[b"%d" % number] = own
    return formats


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Formatted:
    if not (formats := _xlsx_formats(archive)):
        return
    sheets = map(_own, _tree(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"))
    link = next(one["id"] for one in sheets if one["name"] == sheet)
    links = map(_own, _tree(archive, "xl/_rels/workbook.xml.rels"))
    target = next(one["Target"] for one in links if one["Id"] == link)
    path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    xml = read_member(archive, archive.getinfo(path))
    if b"0" in formats or re.search(rb"<(?:\w+:)?c(?:>|\s(?![^>]*\br=))", xml):
        yield from _counted_cells(xml, formats)
        return
    for style in re.finditer(rb"""\ss=["'](%b)["']""" % b"|".join(formats), xml):
        tag = xml[xml.rfind(b"<", 0, style.start()) : xml.find(b">", style.end())]
        if (address := dict(_ATTRIBUTE.findall(tag)).get(b"r", b""))[:1].isalpha():
            yield *_position(address), formats[style[1]]


def _counted_cells(xml: bytes, formats: dict[bytes, Format]) -> Formatted:
    """The slow way, for cells that leave out their address or their style."""
    row = column = -1
    for tag in re.finditer(rb"<(?:\w+:)?(c|row)(\s[^>]*)?/?>", xml):
        given = dict(_ATTRIBUTE.findall(tag[2] or b""))
        if tag[1] == b"row":
            row, column = int(given.get(b"r", row + 2)) - 1, -1
            continue
        row, column = _position(given[b"r"]) if b"r" in given else (row, column + 1)
        yield row, column, formats.get(given.get(b"s", b"0"), Format())


def _position(address: bytes) -> tuple[int, int]:
    letters = address.rstrip(b"0123456789").upper()
    column = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
    return int(address[len(letters) :]) - 1, column - 1


def _in_xls(file: File, sheet: str) -> Formatted:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file.content,
        formatting_info=True,
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    codes = {key: code.format_str or "" for key, code in book.format_map.items()}
    formats = [
        Format(
            _is_percent(codes.get(style.format_key, "")),
            style.alignment.indent_level * (style.alignment.hor_align < 2),
        )
        for style in book.xf_list
    ]
    if any(map(any, formats)):
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column in range(cells.row_len(row)):
                yield row, column, formats[cells.cell_xf_index(row, column)]


def _in_ods(archive: zipfile.ZipFile, sheet: str, height: int, width: int) -> Formatted:
    xml = read_member(archive, archive.getinfo("content.xml"))
    if b"percentage" not in xml and b"margin-left" not in xml:
        return
    content = ElementTree.fromstring(xml)
    indents = {
        _own(style).get("name"): _steps(_own(paragraph).get("margin-left", ""))
        for style in content.iterfind(".//{*}style")
        for paragraph in style.iterfind("{*}paragraph-properties")
    }
    table = next(one for one in content.iterfind(".//{*}table") if _own(one)["name"] == sheet)
    defaults: list[str | None] = []
    for own in map(_own, table.iterfind(".//{*}table-column")):
        repeat = min(int(own.get("number-columns-repeated", 1)), width - len(defaults))
        defaults += [own.get("default-cell-style-name")] * repeat
    defaults += [None] * (width - len(defaults))
    top = 0
    for line in table.iterfind(".//{*}table-row"):
        bottom, left = min(top + int(_own(line).get("number-rows-repeated", 1)), height), 0
        for own in map(_own, line):
            right = min(left + int(own.get("number-columns-repeated", 1)), width)
            for column in range(left, right) if "value-type" in own else ():
                indent = indents.get(own.get("style-name", defaults[column]), 0)
                style = Format(own["value-type"] == "percentage", indent)
                yield from ((row, column, style) for row in range(top, bottom))
            left = right
        top = bottom


def _steps(margin: str) -> int:
    length = re.fullmatch(r"(\d*\.?\d+)(cm|mm|in|pt)", margin)
    return round(float(length[1]) * _POINTS[length[2]] / _POINTS_A_STEP) if length else 0
