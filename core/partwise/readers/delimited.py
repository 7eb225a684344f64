"""Text files: find the encoding and the separator, and split into cells."""

import codecs
import csv
import io
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator

from partwise.errors import DataError
from partwise.readers.asides import Aside
from partwise.readers.code_pages import likeliest_code_page
from partwise.readers.grid import Grid
from partwise.readers.numbers import is_missing_marker, readings
from partwise.readers.stamps import stamp_of
from partwise.readers.unpack import File

_SEPARATORS = ("\t", ";", ",", "|")
_SPACES = " "
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TABLES = {
    r"%PDF": "a PDF",
    r"(?i)\s*<(!doctype html|html|table)": "a web page",
    r"\s*<\?xml": "an XML file",
    r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])': "JSON other than JSON-stat",
}
_SAMPLE_LINES, _SAMPLE_CELLS = 120, 30


def text_grid(file: File, encoding: str | None, notices: list[str]) -> Grid:
    return delimited_grid(decode(file, encoding, notices), file.name)


def delimited_grid(text: str, name: str) -> Grid:
    if not text.strip():
        raise DataError(f"{name} is empty. Download or save it again.")
    for opening, what in _NOT_TABLES.items():
        if re.match(opening, text):
            raise DataError(f"{name} is {what}, not a table. Download it as CSV or Excel.")
    if "\0" in text:
        raise DataError(f"{name} is not a table that can be read. Save it as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text)
    if declared:
        text = text[declared.end() - 1 :]
    return Grid.from_rows(_checked_rows(text, separator, name), name, "", separator)


def decode(file: File, encoding: str | None, notices: list[str]) -> str:
    """The text of a file. A code page has to be guessed, so a notice says which was taken."""
    content = file.content
    encoding = encoding or _marked_encoding(content)
    if encoding is None:
        try:
            return content.decode("utf-8").lstrip("\ufeff")
        except UnicodeDecodeError:
            text = content.decode("utf-8", "replace").lstrip("\ufeff")
            damaged = text.count("\ufffd")
            if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged:
                line = text.count("\n", 0, text.index("\ufffd")) + 1
                notices.append(
                    Aside(f"{file.name}, line {line} has a character that cannot be read.")
                )
                return text
            encoding = likeliest_code_page(content)
            notices.append(
                Aside(
                    f"{file.name} is not UTF-8 and was read as {encoding}. "
                    "If names look wrong, give its encoding."
                )
            )
            return content.decode(encoding, "replace")
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise DataError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise DataError(
            f"{file.name} is not valid {encoding} text. Give another encoding, or save it as UTF-8."
        ) from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _separator(text: str) -> str:
    """The separator that leaves most of the text as clean numbers and periods."""
    if own := re.match(r"(?:period|series)([,;\t])(?![^\r\n\"]*\t)", text):
        return own[1]
    lines = [line for line in text[:400_000].splitlines() if line.strip()][:_SAMPLE_LINES]
    sample = "\n".join(line[:2000] for line in lines)
    scores = {option: _score(sample, option) for option in _SEPARATORS if option in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    if scores.get(best, (0, 0))[1] < len(lines) / 2 and _score(sample, _SPACES) > scores.get(
        best, (0, 0)
    ):
        return _SPACES
    return best


def _score(sample: str, separator: str) -> tuple[int, int]:
    try:
        rows = [row for row in _rows(sample, separator, strict=False) if len(row) > 1]
    except csv.Error:
        return 0, 0
    cells = Counter(cell.strip() for row in rows for cell in row[:_SAMPLE_CELLS])
    clean = sum(len(cell) * count for cell, count in cells.items() if _is_clean(cell))
    return clean, max(Counter(map(len, rows)).values(), default=0)


def _is_clean(cell: str) -> bool:
    if "\t" in cell or not all(map(math.isnan, readings(cell))):
        return "\t" not in cell
    return is_missing_marker(cell) or ("," not in cell and bool(stamp_of(cell).form))


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    if separator == _SPACES:
        gap = r" {2,}" if re.search(r"\S {2,}\S", text[:5000]) else r" +"
        return (re.split(gap, line.strip()) for line in text.splitlines())
    # Padding is kept, because it is indentation, unless it would hide an opening quote.
    padded = re.search(rf'[{separator}] +"[^"\r\n{separator}]', text[:100_000]) is not None
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=strict)


def _checked_rows(text: str, separator: str, name: str) -> Iterator[list[str]]:
    """Rows, refusing a quotation mark that would swallow the rest of the file."""
    done = 0
    for strict in (True, False):
        try:
            for row in itertools.islice(_rows(text, separator, strict=strict), done, None):
                if not strict and any(cell.count("\n") > 1 and separator in cell for cell in row):
                    raise csv.Error
                yield row
                done += 1
        except csv.Error:
            continue
        return
    raise DataError(
        f"{name}, row {done + 1} has a quotation mark that is never closed, or a cell too long "
        "for a table. Mend that row, or download the file again."
    )
