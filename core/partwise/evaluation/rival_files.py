"""Records of published forecasts: `origin,target,variable,measure,value`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from partwise.errors import DataError, ScenarioError, listed, suggestion
from partwise.measures import MEASURES
from partwise.periods import PERIOD_FORMS, frequency_of, parse_period
from partwise.readers.delimited import text_grid
from partwise.readers.options import ReadOptions
from partwise.readers.plain import text_table
from partwise.readers.unpack import File
from partwise.readers.values import read_values
from partwise.readers.workbook import Workbook, is_workbook

COLUMNS = ("origin", "target", "measure", "value")
_REMARKS = ("note", "notes", "comment", "source")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
# A round that is known only by its month or quarter is put on this day.
_MIDDLE = 14


@dataclass(frozen=True, eq=False)
class Rival:
    """One variable's forecasts: `origin`, a day, `target`, a period, and `value`, by origin."""

    name: str
    variable: str
    measure: str
    table: pd.DataFrame


def read_rivals(file: File) -> list[Rival]:
    """A record for each variable. Further columns, such as `area`, tell variables apart."""
    if is_workbook(file):
        book = Workbook(file)
        grid = book.grid(book.sheets[0])
    else:
        grid = text_grid(file, None, [])
    cells = text_table(grid, "origin")
    headings = [
        text.casefold()
        for text in next(
            row
            for row in map(grid.texts, range(len(grid.codes)))
            if "origin" in map(str.casefold, row)
        )
    ]
    cells.columns = [name.casefold() for name in cells.columns]
    if (missing := [c for c in COLUMNS if c not in cells]) or cells.columns.has_duplicates:
        fault = f"has no column {listed(missing)}" if missing else "has two columns of one name"
        raise DataError(f"{file.name} {fault}. Head it origin,target,variable,measure,value.")
    if cells.empty:
        raise DataError(f"{file.name} has no forecasts. Add a row for each.")

    def parsed(column: str, parse: Callable[[str], object], remedy: str) -> pd.Series:
        found = {text: parse(text) for text in cells[column].unique()}
        for text in (text for text, value in found.items() if value is None):
            place = grid.place((cells[column] == text).idxmax() - 1, headings.index(column))
            raise DataError(f"{place}: '{text}' is not a valid {column}. Write {remedy}.")
        return pd.Series([found[text] for text in cells[column]], cells.index, dtype=object)

    rows, values = cells.index.to_numpy() - 1, np.array([headings.index("value")])
    keys = [name for name in cells if name not in (*COLUMNS, *_REMARKS)]
    table = pd.DataFrame(
        {
            "origin": parsed("origin", _day, "it like 2024-02-15, 2024-02 or 2024-Q1"),
            "target": parsed("target", parse_period, PERIOD_FORMS),
            "measure": parsed("measure", _measure, f"one of {', '.join(MEASURES)}"),
            "value": read_values(grid, rows, values, ReadOptions(), [], strict=True)[:, 0],
            "variable": [", ".join(filter(None, row)) for row in cells[keys].to_numpy()],
        }
    ).dropna(subset="value")
    if table.empty:
        raise DataError(f"{file.name} has no values. Fill them in.")
    table["frequency"] = [frequency_of(target) for target in table["target"]]
    groups = dict(iter(table.groupby(["variable", "measure", "frequency"], sort=False)))
    rivals, name = [], PurePosixPath(file.name).stem
    for (variable, measure, frequency), own in groups.items():
        if (twice := own.duplicated(["origin", "target"])).any():
            raise DataError(
                f"{file.name}, row {twice.idxmax()}: that origin has a forecast of this target "
                "already. Keep one, or tell them apart in the column variable."
            )
        is_alone = sum(key[0] == variable for key in groups) == 1
        label = variable if is_alone else f"{variable}, {frequency} {measure}".lstrip(", ")
        dates = {key: pd.PeriodIndex(own[key]) for key in ("origin", "target")}
        own = own[["origin", "target", "value"]].assign(**dates).sort_values(list(dates))
        rivals.append(Rival(name, label or measure, measure, own))
    return rivals


def rival_named(rivals: list[Rival], variable: str | None) -> Rival:
    names = [rival.variable for rival in rivals]
    if variable is None and len(rivals) > 1:
        raise ScenarioError(
            f"'{rivals[0].name}' forecasts {listed(names)}. Name the variable that is the headline."
        )
    matches = [r for r in rivals if variable in (None, r.variable)] or [
        r for r in rivals if variable in r.variable.split(", ")
    ]
    if len(matches) != 1:
        raise ScenarioError(
            f"'{rivals[0].name}' has no single variable '{variable}'. "
            + suggestion(str(variable), names)
        )
    return matches[0]


def as_text(rivals: list[Rival]) -> str:
    """A file that `read_rivals` reads back."""
    tables = [r.table.assign(variable=r.variable, measure=r.measure) for r in rivals]
    return str(
        pd.concat([t.astype({"origin": str, "target": str}) for t in tables]).to_csv(index=False)
    )


def _day(text: str) -> pd.Period | None:
    if day := _DAY.match(text):
        stamp = pd.to_datetime(day[0], errors="coerce")
        return None if pd.isna(stamp) else stamp.to_period("D")
    period = parse_period(text)
    if period is None or frequency_of(period) == "annual":
        return None
    month = period.asfreq("M", how="start") + int(frequency_of(period) == "quarterly")
    return month.asfreq("D", how="start") + _MIDDLE


def _measure(text: str) -> str | None:
    name = re.sub(r"[ -]", "_", text.casefold()).replace("annualized", "annualised")
    return name if name in MEASURES else None
