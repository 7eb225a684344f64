"""The files of a breakdown, however they were saved, to its tables."""

import dataclasses
import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import STRUCTURE_COLUMNS
from partwise.errors import DataError, listed, suggestion
from partwise.periods import frequency_of, parse_period
from partwise.readers import File, ReadOptions
from partwise.readers.asides import Aside
from partwise.readers.delimited import decode, text_grid
from partwise.readers.grid import Grid
from partwise.readers.limits import check_breakdown_size
from partwise.readers.plain import period_table, text_table
from partwise.readers.unpack import unpack
from partwise.readers.words import spelling
from partwise.readers.workbook import Workbook, is_workbook

TABLES = ("series", "weights", "nominal")
ABOUT = ("title", "kind", "seasonally_adjusted", "source", "notes")
ABOUT_LISTS = ("assumptions",)
_PARTS = (*TABLES, "structure", "about")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SUFFIXES = r"(\.(csv|tsv|txt|toml|xlsx|xls|ods|gz))*"
# A code fence, and no-break spaces round the equals sign, as text copied from a page has them.
_PASTED_MARKS = re.compile(r"\A```\w*|^```\s*\Z|^(\w+[ \xa0]*=)\xa0", re.MULTILINE)

Part = File | Callable[[], Grid]


def part_named(name: str) -> str | None:
    """Which part of a breakdown a file or sheet is. A browser may have added ' (1)'."""
    last = PurePosixPath(name).name.strip().casefold()
    match = re.fullmatch(rf"({'|'.join(_PARTS)})( ?\(\d+\))?{_SUFFIXES}", last)
    return match[1] if match else None


def guarded(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"'*[-=+@]", cell) else cell


def _unguarded(text: str) -> str:
    return text[1:] if re.match(r"'+[-=+@]", text) else text


def is_breakdown(files: Sequence[File]) -> bool:
    """Whether files are in Partwise's own format, as against an office's downloads."""
    members = [member for file in files for member in unpack(file)]
    names = [member.name for member in members]
    if len(members) == 1 and is_workbook(members[0]):
        names += Workbook(members[0]).sheets
    return "series" in map(part_named, names)


def parse_breakdown(files: Sequence[File], options: ReadOptions, notices: list[str]) -> Breakdown:
    parts = _parts(files, notices)

    def grid(name: str) -> Grid:
        part = parts[name]
        return text_grid(part, options.encoding, notices) if isinstance(part, File) else part()

    def numbers(sheet: Grid, settled: ReadOptions) -> pd.DataFrame:
        table = period_table(sheet, settled, notices)
        return table if sheet.sheet else table.rename(columns=_unguarded)

    series = numbers(grid("series"), options)
    periods = [period for label in series.index if (period := parse_period(label))]
    frequency = frequency_of(periods[0])
    alike = [period.ordinal for period in periods if frequency_of(period) == frequency]
    structure = _structure(grid("structure"), series.columns) if "structure" in parts else None
    components = series.shape[1] - 1 if structure is None else len(structure)
    check_breakdown_size(components, max(alike) - min(alike) + 1, "series")

    tables = {}
    for name in ("weights", "nominal"):
        if name in parts and not _is_blank(sheet := grid(name)):
            table = numbers(sheet, dataclasses.replace(options, frequency=frequency))
            tables[name] = table.set_axis(_respelt(table.columns, series.columns), axis=1)
    if structure is not None:
        series = _headline_first(series, structure, notices)
    about = _about(parts["about"], options, notices) if "about" in parts else {}
    asides = [str(notice) for notice in notices if isinstance(notice, Aside)]
    assumptions = [*about.pop("assumptions", ()), *(n for n in notices if n not in asides)]
    return Breakdown(series, structure, **tables, **about, assumptions=assumptions, asides=asides)


def _parts(files: Sequence[File], notices: list[str]) -> dict[str, Part]:
    members = [member for file in files for member in unpack(file)]
    found: list[tuple[str, Part]] = []
    for member in members:
        if not is_workbook(member):
            found.append((member.name, member))
        elif part_named(member.name) or len(members) == 1 or "series" not in _named(members):
            book = Workbook(member)
            has_parts = any(map(part_named, book.sheets))
            for sheet in book.sheets if has_parts or len(members) == 1 else book.sheets[:1]:
                name = sheet if has_parts or len(book.sheets) > 1 else member.name
                found.append((name, partial(book.grid, sheet)))
    if len(found) == 1 and not part_named(found[0][0]):
        return {"series": found[0][1]}
    parts: dict[str, Part] = {}
    names: dict[str, str] = {}
    for name, part in found:
        stem = PurePosixPath(name).stem.casefold()
        if (role := part_named(name)) is None:
            if near := [p for p in _PARTS if p in stem] or get_close_matches(stem, _PARTS, 1, 0.8):
                notices.append(f"'{name}' was not read. If it holds the {near[0]}, name it so.")
        elif names.setdefault(role, name) != name or role in parts:
            raise DataError(f"Both '{names[role]}' and '{name}' could be the {role}. Keep one.")
        else:
            parts[role] = part
    if "series" not in parts:
        present = listed(name for name, _ in found) or "nothing"
        raise DataError(
            f"The breakdown holds {present}, but no series.csv or sheet 'series'. Add it. "
            "Downloads from a statistical office are loaded on the Data page."
        )
    return parts


def _named(members: Iterable[File]) -> set[str | None]:
    return {part_named(member.name) for member in members}


def _is_blank(grid: Grid) -> bool:
    """A sheet of the template that was not needed: headings and periods at most."""
    return bool(grid.sheet) and not grid.kinds[1:, 1:].any()


def _respelt(names: Iterable[str], known: Iterable[str]) -> list[str]:
    """Names that differ from one known name only in case or spacing take its spelling."""
    exact = set(known)
    by_spelling: dict[str, list[str]] = {}
    for name in exact:
        by_spelling.setdefault(spelling(name), []).append(name)
    options = {n: [] if n in exact else by_spelling.get(spelling(n), []) for n in set(names)}
    return [options[name][0] if len(options[name]) == 1 else name for name in names]


def _structure(grid: Grid, columns: pd.Index) -> pd.DataFrame | None:
    table = text_table(grid, "series")
    if not grid.sheet:
        table = table.map(_unguarded).rename(columns=_unguarded)
    present = set(table.columns)
    table.columns = [
        name.casefold() if name.casefold() in set(STRUCTURE_COLUMNS) - present else name
        for name in table.columns
    ]
    if table.empty and grid.sheet:
        return None
    if table.columns.has_duplicates:
        return table  # Validation names the repeated column.
    table["series"] = _respelt(table["series"], columns)
    for row, name in table["series"].items():
        if not name:
            raise DataError(f"{grid.where}, row {row} names no series. Fill it in or remove it.")
        if name not in columns:
            raise DataError(
                f"{grid.where}, row {row}: series has no column '{name}'. Correct the name, add "
                f"the column or remove the row. {suggestion(name, columns[1:])}"
            )
    return table


def _headline_first(
    series: pd.DataFrame, structure: pd.DataFrame, notices: list[str]
) -> pd.DataFrame:
    """The one column that is no component is the headline, wherever it stands."""
    is_other = ~series.columns.isin(structure["series"].to_numpy().ravel())
    if is_other.sum() != 1 or is_other[0]:
        return series
    notices.append(
        f"'{series.columns[is_other][0]}' is taken as the headline: every other column of "
        "series is a component."
    )
    return series.iloc[:, (~is_other).argsort(kind="stable")]


def _about(part: Part, options: ReadOptions, notices: list[str]) -> dict[str, Any]:
    if isinstance(part, File) and part.name.casefold().endswith(".toml"):
        try:
            text = decode(part, options.encoding, notices)
            text = text.replace("\r\n", "\n").replace("\r", "\n")
            given = tomllib.loads(
                _PASTED_MARKS.sub(lambda m: (m[1] or "").replace("\xa0", ""), text)
            )
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise DataError(
                f'{part.name} cannot be read: {error}. Write each line as title = "My index".'
            ) from None
    else:
        grid = text_grid(part, options.encoding, notices) if isinstance(part, File) else part()
        rows = ([*grid.texts(row), "", ""][:2] for row in range(len(grid.codes)))
        given = {key: value for key, value in rows if value and key.casefold() != "key"}
    about: dict[str, Any] = {}
    for spelt, value in given.items():
        key = re.sub(r"[ -]", "_", spelt.strip().casefold())
        if key in ABOUT_LISTS:
            lines = value if isinstance(value, list) else str(value).splitlines()
            about[key] = [str(line) for line in lines]
        elif key not in ABOUT:
            notice = f"about: '{spelt}' is not used. {suggestion(key, (*ABOUT, *ABOUT_LISTS))}"
            matters = get_close_matches(key, ("kind", "seasonally_adjusted"), 1, 0.6)
            notices.append(notice if matters else Aside(notice))
        elif key == "seasonally_adjusted":
            about[key] = _TRUTH.get(str(value).strip().casefold())
            if about[key] is None:
                raise DataError(f"about: seasonally_adjusted is '{value}'. Write true or false.")
        elif isinstance(value, dict | list):
            raise DataError(f"about: {key} must be one piece of text in quotation marks.")
        else:
            about[key] = spelling(str(value)) if key == "kind" else str(value)
    return about
