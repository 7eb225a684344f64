"""A futures curve, as copied from a spreadsheet or an exchange's table."""

import calendar
import math
import re
from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from partwise.errors import DataError, listed
from partwise.periods import parse_period, period_label

_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_MONTHS |= {"jly": 7, "mrz": 3, "mär": 3, "mai": 5, "okt": 10, "dez": 12}
_MONTH_CODES = "FGHJKMNQUVXZ"
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d)", "[-/ '’]*"
_LABELS = [
    re.compile(rf"(?:{pattern})(?![\w/]|\.\d)", re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-/M](?P<month>\d\d?)(?:[-/]\d\d?(?: 00:00:00)?)?",
        r"(?P<either>\d\d?)[-/.](?P<other>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<month>\d\d?)[-/.](?P<year>20\d\d)",
        rf"{_MONTH} \d\d?, (?P<year>20\d\d)",
        rf"\d\d?[- ]{_MONTH}-{_YEAR}",
        rf"\d\d? {_MONTH} (?P<year>20\d\d)",
        rf"{_MONTH}{_GAP}{_YEAR}",
        rf"{_YEAR}[- ]{_MONTH}",  # A spreadsheet turns Mar 27 into 27-Mar.
        rf"Q(?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"(?P<quarter>[1-4])Q{_GAP}{_YEAR}",
        r"(?P<year>\d{4})[- ]?Q(?P<quarter>[1-4])",
        rf"Cal{_GAP}{_YEAR}",
        r"(?P<year>20\d\d)",
        rf"(?-i:[A-Z]{{1,3}}(?P<code>[{_MONTH_CODES}]))(?P<year>\d\d?)(?: \([^)]*\))?",
    )
]
# In order of preference.
_PRICE_HEADINGS = ("settle", "settlement", "last", "latest", "close", "price", "value", "mid")
_PRICE = re.compile(r"[$€£]?\s*([-+]?[\d.,]*\d)\s*[ABs]?")
_NO_PRICE = ("", "-", "–", "n/a", "na", "unch")
_EXAMPLE = "Give a period and a price on each line, like 'Mar 27  81.5'."


def read_curve(text: str, near: float, today: pd.Period) -> tuple[dict[str, float], list[str]]:
    """Prices by period label, and notices.

    `near`, the driver's last value, tells 1,234 from 1.234. `today` completes a short year.
    """
    rows = _rows(text.replace("−", "-").replace("\xa0", " "), today)
    dated = [number for number, cells in enumerate(rows) if _label(cells[0], today)]
    if not dated:
        raise DataError(f"No line of the curve starts with a period. {_EXAMPLE}")
    # A first line with a price is a misspelt period, not a heading.
    priced = (at for at, cells in enumerate(rows) if len(cells) > 1 and _is_price(cells[-1]))
    start = min(dated[0], next(priced, dated[0]))
    day_first = _is_day_first([cells[0] for cells in rows])
    column, notices = _price_column(rows[:start], [rows[number] for number in dated])
    values: dict[str, float] = {}
    blank = []
    for cells in rows[start:]:
        line = " ".join(cells)
        if (found := _label(cells[0], today, day_first)) is None:
            if re.search(r"\d", line) and not line.lower().startswith("total"):
                raise DataError(f"The curve's line '{line}' has no period. {_EXAMPLE}")
            continue
        label, cell = period_label(found[0]), cells[column] if column < len(cells) else ""
        if cell.lower() in _NO_PRICE:
            blank.append(cells[0])
        elif label in values:
            raise DataError(f"The curve has two prices for {label}. Keep one.")
        else:
            values[label] = _price(cell, near, line)
    if not values:
        raise DataError(f"The curve has periods but no prices. {_EXAMPLE}")
    return values, notices + [f"The curve has no price for {listed(blank)}."] * bool(blank)


def _rows(text: str, today: pd.Period) -> list[list[str]]:
    lines = [line.strip(" ") for line in text.splitlines() if line.strip()]
    rows = [_cells(line, today) for line in lines]
    runs_across = len(rows) == 2 and sum(bool(_label(cell, today)) for cell in rows[0]) > 1
    if runs_across and len(rows[0]) == len(rows[1]) and not _label(rows[1][0], today):
        return [list(pair) for pair in zip(*rows, strict=True)]
    return rows


def _cells(line: str, today: pd.Period) -> list[str]:
    for separator in "\t;|":
        if separator in line:
            return [cell.strip(' "') for cell in line.strip("|").split(separator)]
    if (found := _label(line, today)) is None:
        return re.split(r"\s*,\s*|\s+", line)
    label, rest = line[: found[1]], line[found[1] :]
    is_csv = rest.startswith(",") and " " not in rest.strip(", ")
    return [label, *(rest.strip(", ").split(",") if is_csv else rest.strip(":=, ").split())]


def _label(text: str, today: pd.Period, day_first: bool = True) -> tuple[pd.Period, int] | None:
    """The period that the text starts with, and where its label ends."""
    match = next(filter(None, (pattern.match(text) for pattern in _LABELS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    year, span = int(parts["year"]), 10 ** len(parts["year"])
    if span < 1000:
        earliest = today.year - (1 if span == 10 else 50)
        year = earliest + (year - earliest) % span
    month = parts.get("month") or parts.get("other" if day_first else "either")
    if "name" in parts:
        month = _MONTHS[parts["name"].lower()]
    if "code" in parts:
        month = _MONTH_CODES.index(parts["code"]) + 1
    within = f"-Q{parts['quarter']}" if "quarter" in parts else f"-{month}" if month else ""
    period = parse_period(f"{year}{within}")
    if period is None and day_first and "either" in parts:
        return _label(text, today, day_first=False)
    return None if period is None else (period, match.end())


def _is_day_first(labels: Sequence[str]) -> bool:
    """In dates like 01/03/2027, the month is the part that stays under 13 and changes."""
    dates = [match for match in map(_LABELS[1].match, labels) if match]
    first, second = ({int(match[part]) for match in dates} for part in ("either", "other"))
    if not dates or max(first | second) > 12 or first == second == {min(first)}:
        return max(second, default=0) <= 12
    if (len(first) == 1) == (len(second) == 1):
        raise DataError(
            f"The curve's date {dates[0][0]} may have its day or its month first. Write its "
            "periods like 2027-03 or Mar 27."
        )
    return len(first) == 1


def _price_column(above: list[list[str]], rows: list[list[str]]) -> tuple[int, list[str]]:
    width = max(map(len, rows))
    numeric = [
        column
        for column in range(1, width)
        if any(_PRICE.fullmatch(cell) for cells in rows for cell in cells[column : column + 1])
    ]
    if len(numeric) < 2:
        return (*numeric, 1)[0], []
    for heading in _PRICE_HEADINGS:
        for cells in (cells for cells in above if len(cells) == width):
            for column in numeric:
                if re.match(rf"{heading}\b", cells[column], re.IGNORECASE):
                    return column, [f"The curve's prices are those under '{cells[column]}'."]
    raise DataError(
        "The curve has several columns of numbers. Copy it with its headings, one of them Settle, "
        "Last, Close or Price, or copy only the periods and the prices."
    )


def _is_price(cell: str) -> bool:
    return bool(_PRICE.fullmatch(cell)) and parse_period(cell) is None


def _price(cell: str, near: float, line: str) -> float:
    readings = []
    if match := _PRICE.fullmatch(cell):
        for mark, thousands in (".,", ",."):
            grouped = rf"[-+]?(\d*|[1-9]\d{{0,2}}(\{thousands}\d{{3}})+)(\{mark}\d+)?"
            if re.fullmatch(grouped, match[1]):
                with suppress(ValueError):
                    readings.append(float(match[1].replace(thousands, "").replace(mark, ".")))
    if not readings:
        raise DataError(f"'{cell}', in the curve's line '{line}', is not a price. Correct it.")
    return min(readings, key=lambda value: abs(math.log((abs(value) or 1) / (abs(near) or 1))))
