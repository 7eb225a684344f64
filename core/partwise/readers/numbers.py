"""One cell as a number, under each of the two decimal marks."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.arrays import Floats

NAN = math.nan
# Squares of anything larger overflow in estimation.
LARGEST = 1e100
DASHES = frozenset("-–—−")

_PLAIN = r"-?[0-9]{1,25}([.,][0-9]{1,25})?"
_EITHER_MARK = r"-?[1-9][0-9]{0,2}[.,][0-9]{3}"
# Status letters as offices print them. Scale suffixes (k, m, bn) are deliberately not among them.
_FLAG = r"(?:(?!bn)[bcdefinprsuvxz]{1,3}|[AEFPR](?![a-z])"
_FLAG += r"|[(\[]\s?\w{1,6}(?:[ ,]\w{1,3})?\s?[)\]]|[*†‡#]+)"
_DRESSED = re.compile(
    rf"(?:[pre]\s|\([pre]\)\s?)?(?P<open>\()?(?P<sign>[-+]?)\s?[$€£¥]?\s?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<last_sign>-(?![A-Za-z]))?\s?[%€$£]?(?(open)\))(?:\s*{_FLAG}){{0,2}}"
)
_MISSING = re.compile(
    r"(?:[.:…_/?*xX-]+|n[./]?\s?[adcv]\.?|nan|null|none|missing|not available|s\.?o\.?|k\.?\s?a\.?"
    r"|#[\w/ ]+[!?]?|\((?:na|n/a|d|x|s|nd)\)|\[[a-z]{1,3}\])(?:\s+@?[a-z]{1,3}|\s*\(\w{1,2}\))?",
    re.IGNORECASE,
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵖʳᵉ"
_TO_ASCII = str.maketrans("−–—’`", "---''", _SUPERSCRIPTS + "\u200b\u200e\u200f\ufeff")


class Percent(str):
    """A workbook's number as its percentage format shows it, so with a point for certain."""

    __slots__ = ()


class PercentText(str):
    """Text in a cell with a percentage format, which the spreadsheet shows without scaling."""

    __slots__ = ()


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:\d*|{grouped})(?:[{decimal}]\d*)?")


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")
_POINT_TO_FLOAT = str.maketrans("", "", ",' ")
_COMMA_TO_FLOAT = str.maketrans(",", ".", ".' ")


def plain_ascii(text: str) -> str:
    """Full-width digits, odd spaces and dashes as ASCII, without raised footnote marks."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text.translate(_TO_ASCII)).strip()


def readings(text: str) -> tuple[float, float]:
    """The value with a decimal point and with a decimal comma; NaN where that cannot be."""
    if len(text) > 60:
        return NAN, NAN
    match = _DRESSED.fullmatch(plain_ascii(text))
    if match is None:
        return NAN, NAN
    digits, exponent = match["digits"], match["exponent"] or ""
    sign = "-" if match["open"] or "-" in match.group("sign", "late_sign", "last_sign") else ""

    def read(grammar: re.Pattern[str], to_float: dict[int, int | None]) -> float:
        if not grammar.fullmatch(digits):
            return NAN
        value = float(sign + digits.translate(to_float) + exponent)
        return value if abs(value) < LARGEST else NAN

    point, comma = read(_WITH_POINT, _POINT_TO_FLOAT), read(_WITH_COMMA, _COMMA_TO_FLOAT)
    if exponent and digits[1:2] in (".", ","):  # Nobody groups thousands in a mantissa.
        return (point, NAN) if digits[1] == "." else (NAN, comma)
    return point, comma


def all_readings(cells: Sequence[str | float]) -> tuple[Floats, Floats]:
    """`readings` of many cells. Plain numbers, which are nearly all, are read in bulk."""
    texts = pd.Series([c if isinstance(c, str) else "" for c in cells], dtype="str").str.strip()
    is_plain = texts.str.fullmatch(_PLAIN).to_numpy()
    plain = texts[is_plain]
    value = np.fromiter(map(float, plain.str.replace(",", ".").tolist()), float, len(plain))
    grouped = np.where(plain.str.fullmatch(_EITHER_MARK), np.round(1000 * value), NAN)
    both = np.full((len(cells), 2), NAN)
    for column, other_mark in enumerate(",."):
        both[is_plain, column] = np.where(
            plain.str.contains(other_mark, regex=False), grouped, value
        )
    for number in np.flatnonzero(~is_plain).tolist():
        cell = cells[number]
        cell = float(cell[:-1]) if isinstance(cell, Percent) else cell
        both[number] = readings(cell.strip()) if isinstance(cell, str) else cell
    both[np.abs(both) >= LARGEST] = NAN
    return both[:, 0].copy(), both[:, 1].copy()


def is_missing_marker(text: str) -> bool:
    return len(text) < 20 and _MISSING.fullmatch(plain_ascii(text)) is not None
