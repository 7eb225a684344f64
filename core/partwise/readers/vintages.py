"""Series as they stood at many dates: a table with a `vintage` column, the Philadelphia Fed's
workbooks, and ALFRED's replies and downloads.

Each becomes a table indexed by (vintage, period), in labels such as 2024-02 and 2023-Q4.
"""

import json
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.errors import DataError
from partwise.periods import (
    PERIOD_FORMS,
    frequency_of,
    parse_period,
    period_label,
    periods_for_days,
)
from partwise.readers.asides import Aside
from partwise.readers.delimited import text_grid
from partwise.readers.found import DailySeries, FoundSeries, Reading
from partwise.readers.grid import Grid
from partwise.readers.limits import check_cells
from partwise.readers.options import ReadOptions
from partwise.readers.unpack import File
from partwise.readers.values import read_values
from partwise.readers.workbook import Workbook, is_workbook

KEYS = ["vintage", "period"]
# The Real-Time Data Set's codes for GDP by expenditure.
NAMES = {
    "ROUTPUT": "Real GDP",
    "RCON": "Consumption",
    "RINVBF": "Business investment",
    "RINVRESID": "Residential investment",
    "RINVCHI": "Change in inventories",
    "REX": "Exports",
    "RIMP": "Imports",
    "RG": "Government",
}
_TITLE_ROWS = 8
_PHILADELPHIA = re.compile(r"(.*?[A-Za-z]\d?)(\d\d)(?:Q([1-4])|M(\d\d?))")
_ALFRED = re.compile(r"(.+)_([12]\d{3})(0[1-9]|1[0-2])[0-3]\d")
_SERVED_NAME = re.compile(r"(?i)[QM]v[QM]d.*\.xlsx?$|(alfred|vintage).*\.xlsx?$")
_ACROSS = re.compile(rb"(?i)\W{0,5}\w{0,20}date\W{1,3}\w{1,60}(\d\d[QM]\d|_\d{8})")
_SPELT = re.compile(r"(\d{4})[ :/-]?(?:(Q[1-4])|M?(\d\d?))", re.IGNORECASE)
_DAY = re.compile(r"(\d{4}-\d\d-\d\d)([ T]00:00(:00)?)?")
# The Philadelphia Fed's first vintages are of 1961.
_FIRST_YEAR_OF_CENTURY = 61


def has_vintages(grid: Grid) -> bool:
    return _header(grid) is not None


def vintage_table(grid: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """From a sheet whose first columns are `vintage` and `period`. Nothing is passed over."""
    header = _header(grid)
    assert header is not None
    names = grid.texts(header)
    rows = header + 1 + np.flatnonzero(grid.kinds[header + 1 :].any(axis=1))
    if not len(rows) or len(names) < 3:
        raise DataError(f"{grid.where} has no values. Give it vintage, period, then the series.")
    for column in range(2, len(names)):
        if not names[column] and (filled := grid.kinds[rows, column] > 0).any():
            place = grid.place(rows[filled.argmax()], column)
            raise DataError(f"{place} is under no heading. Name the column.")
    columns = np.array([at for at in range(2, len(names)) if names[at]], dtype=int)
    first = int(names[0].casefold() != "vintage")
    index = pd.MultiIndex.from_arrays(
        [_labels(grid, rows, first, months=True), _labels(grid, rows, 1 - first)], names=KEYS
    )
    if (twice := index.duplicated()).any():
        vintage, period = index[twice.argmax()]
        raise DataError(
            f"{grid.where}, row {rows[twice.argmax()] + 1}: the vintage {vintage} has {period} a "
            "second time. Keep one row for each period, and one vintage for each month."
        )
    values = read_values(grid, rows, columns, options, notices, strict=True)
    table = pd.DataFrame(values, index, [names[column] for column in columns]).dropna(how="all")
    if table.empty:
        raise DataError(f"{grid.where} has periods but no numbers. Fill it in.")
    return table.sort_index()


def vintage_download(file: File) -> pd.DataFrame | None:
    """The one series of a publisher's file, or None for any other kind of file."""
    if file.content.lstrip()[:1] == b"{":
        return _alfred_reply(file)
    if is_workbook(file):
        book = Workbook(file)
        found = (vintages_across(book.grid(sheet)) for sheet in book.sheets[:2])
        return next((table for table in found if table is not None), None)
    if not _ACROSS.match(file.content):
        return None
    return vintages_across(text_grid(file, None, []))


def vintages_across(grid: Grid) -> pd.DataFrame | None:
    """From a column for each vintage, headed like RCON65Q4, EMPLOY64M12 or GDP_20240125."""
    if min(grid.codes.shape) < 3 or not grid.text(0, 0).casefold().endswith("date"):
        return None
    columns = [at for at in range(1, grid.codes.shape[1]) if grid.text(0, at)]
    headings = [_dated_heading(grid.text(0, at)) for at in columns]
    codes = {heading and heading[0] for heading in headings}
    if len(columns) < 2 or len(codes) != 1 or not (code := codes.pop()):
        return None
    rows = 1 + np.flatnonzero(grid.kinds[1:, 0])
    values = read_values(grid, rows, np.array(columns), ReadOptions(), [], strict=True)
    months = pd.Index([heading[1] for heading in headings if heading])
    wide = pd.DataFrame(values.T, months, _labels(grid, rows, 0))
    return _long(wide[~months.duplicated(keep="last")], NAMES.get(code.upper(), code))


def side_by_side(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """In each month in which any of them changed, every table as it then stood."""
    if len(tables) == 1:
        return tables[0]
    months = sorted({month for table in tables for month in table.index.unique("vintage")})
    spread = []
    for table in tables:
        own = table.index.unique("vintage")
        places = own.searchsorted(months, side="right") - 1
        standing = {m: table.loc[own[at]] for m, at in zip(months, places, strict=True) if at >= 0}
        spread.append(pd.concat(standing, names=KEYS))
    return pd.concat(spread, axis=1).sort_index()


def latest_of(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table.index[-1][0]]


def _header(grid: Grid) -> int | None:
    if grid.codes.shape[1] < 2:
        return None
    for row in range(min(_TITLE_ROWS, len(grid.codes))):
        first, second = (grid.text(row, column).casefold() for column in (0, 1))
        if first == "vintage" or (first, second) == ("period", "vintage"):
            return row
    return None


def _dated_heading(text: str) -> tuple[str, str] | None:
    """The series' code and the month. A quarterly vintage is of the middle month."""
    if found := _ALFRED.fullmatch(text):
        return found[1], f"{found[2]}-{found[3]}"
    if not (found := _PHILADELPHIA.fullmatch(text)):
        return None
    year = int(found[2]) + (1900 if int(found[2]) >= _FIRST_YEAR_OF_CENTURY else 2000)
    return found[1], f"{year}-{3 * int(found[3]) - 1 if found[3] else int(found[4]):02}"


def _labels(grid: Grid, rows: Ints, column: int, *, months: bool = False) -> pd.Index:
    codes, first, inverse = np.unique(grid.codes[rows, column], True, True)
    labels = []
    for code, at in zip(codes, first, strict=True):
        text = grid.contents.text(code)
        label = _label(text)
        if label is None or (months and ("Q" in label or len(label) < 7)):
            wanted = "a month. Write it like 2024-02"
            wanted = wanted if months else f"a period. Write {PERIOD_FORMS}"
            raise DataError(f"{grid.place(rows[at], column)}: '{text}' is not {wanted}.")
        labels.append(label[:7] if months else label)
    return pd.Index(_as_periods(labels))[inverse]


def _label(text: str) -> str | None:
    if day := _DAY.fullmatch(text):
        return None if pd.isna(pd.to_datetime(day[1], errors="coerce")) else day[1]
    if spelt := _SPELT.fullmatch(text):
        text = f"{spelt[1]}-{spelt[2] or spelt[3]}"
    period = parse_period(text)
    return None if period is None else period_label(period)


def _as_periods(labels: list[str]) -> list[str]:
    if len(labels) < 2 or not all(map(_DAY.fullmatch, labels)):
        return labels
    periods = periods_for_days(pd.PeriodIndex(labels, freq="D"))
    return labels if periods.freqstr == "D" else list(map(period_label, periods))


def _long(wide: pd.DataFrame, name: str) -> pd.DataFrame:
    return wide.stack().dropna().rename_axis(KEYS).sort_index().to_frame(name)


def _alfred_reply(file: File) -> pd.DataFrame | None:
    """Each value holds from `realtime_start` to `realtime_end`. A month is taken at its end."""
    if b'"realtime_start"' not in file.content[:200]:
        return None
    ask = "Ask for observations with realtime_start=1776-07-04 and realtime_end=9999-12-31"
    try:
        reply = json.loads(file.content)
        if reply["realtime_start"] == reply["realtime_end"]:
            return None
        if "vintage_dates" in reply:
            raise DataError(f"{file.name} lists the dates of vintages, but no values. {ask}.")
        if reply.get("output_type", 1) != 1:
            raise DataError(
                f"{file.name} does not hold whole vintages, so growth would mix figures of "
                f"different dates. {ask}, and without output_type."
            )
        rows = pd.DataFrame(reply["observations"])
        if reply.get("count", 0) > len(rows):
            raise DataError(
                f"{file.name} is one page of a longer reply. Ask for a later observation_start."
            )
        starts, ends = (rows[f"realtime_{e}"].to_numpy("datetime64[D]") for e in ("start", "end"))
        values = rows["value"].replace(".", "nan").to_numpy(float)
        dates, column = np.unique(rows["date"].to_numpy("datetime64[D]"), return_inverse=True)
    except DataError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DataError(f"{file.name} is damaged or cut short. Download it again.") from None
    months = np.unique(starts.astype("datetime64[M]"))
    check_cells(len(months), len(dates), file.name)
    days = np.minimum((months + 1).astype("datetime64[D]") - 1, ends.max())
    wide = np.full((len(months), len(dates)), np.nan)
    spans = zip(days.searchsorted(starts), days.searchsorted(ends, "right"), strict=True)
    for (first, last), at, value in zip(spans, column, values, strict=True):
        wide[first:last, at] = value
    name = re.sub(r"(?i)^alfred[-_ ]|[-_ ](all[-_ ])?vintages$", "", PurePosixPath(file.name).stem)
    periods = _as_periods(dates.astype(str).tolist())
    return _long(pd.DataFrame(wide, months.astype(str), periods), name)


def vintage_reading(file: File) -> Reading | None:
    """A publisher's file as its latest vintage, which carries the earlier ones along."""
    if not _SERVED_NAME.search(file.name) and is_workbook(file):
        return None  # Not worth opening twice.
    if (table := vintage_download(file)) is None:
        return None
    latest, months = latest_of(table).iloc[:, 0], table.index.unique("vintage")
    periods = pd.PeriodIndex([parse_period(x) or pd.Period(x, "D") for x in latest.index])
    is_daily = periods.freqstr == "D"
    found = (DailySeries if is_daily else FoundSeries)(
        name=str(latest.name),
        dimensions={},
        frequency="monthly" if is_daily else frequency_of(periods),
        ordinals=periods.asi8,
        numbers=latest.to_numpy(),
        file=file.name,
        vintages=table,
    )
    notice = f"{file.name} holds {len(months)} vintages of one series. The latest is {months[-1]}."
    return Reading((found,), (Aside(notice),))
