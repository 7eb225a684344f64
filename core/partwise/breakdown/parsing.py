"""The files of a breakdown, however they were saved, to its tables."""

import dataclasses
import re
import tomllib
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import partial, reduce
from typing import Any

import pandas as pd

from partwise.breakdown.baskets import dated, weights_by_name, weights_in_structure
from partwise.breakdown.breaks import with_real_move
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.driver_files import drivers_in, stored_drivers, vintage_sheet
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.hierarchy import STRUCTURE_COLUMNS
from partwise.breakdown.linking import linked_over
from partwise.breakdown.parents import from_parents, with_series_heading
from partwise.breakdown.parts import Source, find_parts
from partwise.breakdown.vintage_files import with_downloads_joined
from partwise.errors import DataError, suggestion
from partwise.periods import PERIOD_FORMS, PERIOD_NOUN, Frequency, frequency_of, parse_period
from partwise.readers import File, ReadOptions
from partwise.readers.asides import Aside
from partwise.readers.delimited import decode, text_grid
from partwise.readers.grid import Grid, Kind
from partwise.readers.limits import check_breakdown_size
from partwise.readers.plain import period_table, text_table
from partwise.readers.vintages import has_vintages, latest_of, side_by_side, vintage_table
from partwise.readers.words import spelling

ABOUT = ("title", "kind", "seasonally_adjusted", "source", "notes")
ABOUT_LISTS = ("caveats", "fetched")
_ABOUT_PERIODS = ("link_over", "real_moves")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# A code fence, and no-break spaces round the equals sign, as text copied from a page has them.
_PASTED_MARKS = re.compile(r"\A```\w*|^```\s*\Z|^(\w+[ \xa0]*=)\xa0", re.MULTILINE)


def guarded(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"'*[-=+@]", cell) else cell


def _unguarded(text: str) -> str:
    return text[1:] if re.match(r"'+[-=+@]", text) else text


def parse_breakdown(
    files: Sequence[File], options: ReadOptions, notices: list[str], *, is_stored: bool = False
) -> Breakdown:
    """What Partwise itself has stored is not reinterpreted: every further column is a grouping."""
    files = files if is_stored else with_downloads_joined(files)
    vintages: dict[str, pd.DataFrame] = {}
    parts, driver_files = find_parts(files, partial(_is_readable, options), notices)

    def grid(name: str) -> Grid:
        return _grid(parts[name].source, options, notices)

    def numbers(name: str, sheet: Grid, options: ReadOptions) -> pd.DataFrame:
        if not has_vintages(sheet):
            return _numbers(sheet, options, notices)
        vintages[name] = _by_vintage(sheet, options, notices)
        return latest_of(vintages[name])

    series = numbers("series", grid("series"), options)
    periods = [period for label in series.index if (period := parse_period(label))]
    if not periods:
        raise DataError(f"series is dated by day. Write its periods as {PERIOD_FORMS}.")
    frequency = frequency_of(periods[0])
    alike = [period.ordinal for period in periods if frequency_of(period) == frequency]
    layout, structure = None, None
    if "structure" in parts:
        layout = with_series_heading(grid("structure"))
        structure, series = _structure(layout, series, is_stored)
    components = series.shape[1] - 1 if structure is None else len(structure)
    check_breakdown_size(components, max(alike) - min(alike) + 1, "series")
    if structure is not None:
        series = _headline_first(series, structure, notices)

    def basket(table: pd.DataFrame, where: str) -> pd.DataFrame:
        table = table.set_axis(_respelt(table.columns.map(_unguarded), series.columns), axis=1)
        return dated(table, series, structure, where, notices)

    tables = {}
    for name in ("weights", "nominal"):
        if name not in parts or _is_blank(sheet := grid(name)):
            continue
        is_basket = name == "weights" and not is_stored
        table = weights_by_name(sheet, series.columns, options, notices) if is_basket else None
        if table is None:
            table = numbers(name, sheet, dataclasses.replace(options, frequency=frequency))
            tables[name] = table.set_axis(_respelt(table.columns, series.columns), axis=1)
        else:
            tables[name] = basket(table, sheet.where)
    if layout is not None and structure is not None and not is_stored:
        table = weights_in_structure(layout, options, notices)
        structure = structure.drop(columns=table.index)
        if len(table) and tables:
            used = parts[next(iter(tables))].name
            notices.append(Aside(f"The weights in {layout.where} are not used: '{used}' is."))
        elif len(table):
            tables["weights"] = basket(table, layout.where)
    about = _about(parts["about"].source, options, notices) if "about" in parts else {}
    links, real_moves = (_periods(about.pop(key, ()), key, frequency) for key in _ABOUT_PERIODS)
    revised: list[pd.Series] = []
    sheets = {part: vintage_sheet(part.source, options) for part in driver_files}
    if by_vintage := [_by_vintage(s, options, notices) for s in sheets.values() if s is not None]:
        vintages["drivers"] = side_by_side(by_vintage)
        revised = [own for _, own in latest_of(vintages["drivers"]).items() if own.notna().any()]
    drivers = revised + [
        driver.rename(
            _unguarded(str(driver.name)) if isinstance(part.source, File) else driver.name
        )
        for part in driver_files
        if sheets[part] is None
        for driver in (
            stored_drivers(part.source) if is_stored else drivers_in(part.source, options, notices)
        )
    ]
    asides = [str(notice) for notice in notices if isinstance(notice, Aside)]
    about["caveats"] = [*about.get("caveats", ()), *(n for n in notices if n not in asides)]
    breakdown = Breakdown(
        series,
        structure,
        **tables,
        drivers=Drivers.of(drivers),
        vintages=vintages,
        **about,
        asides=asides,
    )
    return linked_over(reduce(with_real_move, real_moves, breakdown), links)


def _grid(source: Source, options: ReadOptions, notices: list[str]) -> Grid:
    return text_grid(source, options.encoding, notices) if isinstance(source, File) else source()


def _numbers(sheet: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    table = period_table(sheet, options, notices)
    return table if sheet.sheet else table.rename(columns=_unguarded)


def _by_vintage(sheet: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    table = vintage_table(sheet, options, notices)
    return table if sheet.sheet else table.rename(columns=_unguarded)


def _is_readable(options: ReadOptions, role: str, source: Source) -> bool:
    try:
        if role == "about":
            return bool(_about(source, options, []))
        grid = _grid(source, options, [])
        if role == "structure":
            return not text_table(with_series_heading(grid), "series").empty
        return bool((grid.kinds == Kind.NUMBER).any())
    except DataError:
        return False


def _periods(labels: Iterable[str], key: str, frequency: Frequency) -> list[pd.Period]:
    periods = []
    for label in " ".join(labels).replace(",", " ").split():
        period = parse_period(label)
        if period is None or frequency_of(period) != frequency:
            raise DataError(
                f"about: {key} names '{label}', which is not a {PERIOD_NOUN[frequency]}. "
                f"Write periods as {PERIOD_FORMS}."
            )
        periods.append(period)
    return periods


def _is_blank(grid: Grid) -> bool:
    """A sheet of the template that was not needed: headings and periods at most."""
    return bool(grid.sheet) and not grid.kinds[1:, 1:].any()


def _respelt(names: Sequence[str], known: Iterable[str]) -> list[str]:
    """Names that differ from one known name only in case or spacing take its spelling."""
    exact = set(known)
    by_spelling: dict[str, list[str]] = {}
    for name in exact:
        by_spelling.setdefault(spelling(name), []).append(name)
    options = {n: [] if n in exact else by_spelling.get(spelling(n), []) for n in set(names)}
    return [options[name][0] if len(options[name]) == 1 else name for name in names]


def _structure(
    grid: Grid, series: pd.DataFrame, is_stored: bool
) -> tuple[pd.DataFrame | None, pd.DataFrame]:
    table = text_table(grid, "series")
    if not grid.sheet:
        table = table.map(_unguarded).rename(columns=_unguarded)
    present = set(table.columns)
    table.columns = [
        name.casefold() if name.casefold() in set(STRUCTURE_COLUMNS) - present else name
        for name in table.columns
    ]
    if table.empty and grid.sheet:
        return None, series
    if table.columns.has_duplicates or series.columns.has_duplicates:
        return table, series  # Validation names the repeated column.
    if not is_stored:
        table, kept = from_parents(table, list(series.columns))
        series = series[kept]
    columns = series.columns
    table["series"] = _respelt(table["series"], columns)
    for row, name in table["series"].items():
        if not name:
            raise DataError(f"{grid.where}, row {row} names no series. Fill it in or remove it.")
        if name not in columns:
            raise DataError(
                f"{grid.where}, row {row}: series has no column '{name}'. Correct the name, add "
                f"the column or remove the row. {suggestion(name, columns[1:])}"
            )
    return table, series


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


def _about(part: Source, options: ReadOptions, notices: list[str]) -> dict[str, Any]:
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
        grid = _grid(part, options, notices)
        rows = ([*grid.texts(row), "", ""][:2] for row in range(len(grid.codes)))
        given = {key: value for key, value in rows if value and key.casefold() != "key"}
    about: dict[str, Any] = {}
    for spelt, value in given.items():
        key = re.sub(r"[ -]", "_", spelt.strip().casefold())
        if key in (*ABOUT_LISTS, *_ABOUT_PERIODS):
            lines = value if isinstance(value, list) else str(value).splitlines()
            about[key] = [str(line) for line in lines]
        elif key not in ABOUT:
            notice = f"about: '{spelt}' is not used. {suggestion(key, (*ABOUT, *_ABOUT_PERIODS))}"
            matters = get_close_matches(key, ("kind", "seasonally_adjusted", "link_over"), 1, 0.6)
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
