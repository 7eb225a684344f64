"""Read a file of any supported kind."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from partwise.errors import DataError, listed, suggestion
from partwise.periods import Frequency
from partwise.readers.delimited import text_grid
from partwise.readers.found import NAME_JOINT, FoundSeries, Reading
from partwise.readers.grid import Grid
from partwise.readers.limits import LimitError, check_series
from partwise.readers.options import AmbiguityError, ReadOptions
from partwise.readers.sheet import NO_TABLE, read_sheet
from partwise.readers.unpack import File, unpack
from partwise.readers.workbook import Workbook, is_workbook


def read(
    source: File | Path, *, sheet: str | None = None, options: ReadOptions | None = None
) -> Reading:
    """Every series in a file, found by the shape of its tables.

    Where a file holds several sheets or files, one that cannot be read is left out with a
    notice, and names start with the sheet's or the file's.
    """
    file = source if isinstance(source, File) else File.at(source)
    return read_file(file, sheet, options or ReadOptions(), days=False)


def read_file(file: File, sheet: str | None, options: ReadOptions, *, days: bool) -> Reading:
    notices: list[str] = []
    failures: list[DataError] = []
    tables: list[tuple[str, list[FoundSeries]]] = []
    for name, load in _sheets(file, sheet, options, notices, failures):
        remarks: list[str] = []
        try:
            if found := read_sheet(load(), options, remarks, days=days):
                tables.append((name, found))
                notices += remarks
        except LimitError:
            raise
        except DataError as error:
            failures.append(error)
    if not tables:
        questions = [error for error in failures if isinstance(error, AmbiguityError)]
        raise [*questions, *failures, DataError(f"{file.name} {NO_TABLE}")][0]
    check_series(sum(len(found) for _, found in tables), file.name)
    notices += [f"Left out: {error}" for error in failures]
    series = [
        dataclasses.replace(one, name=name + NAME_JOINT + one.name) if len(tables) > 1 else one
        for name, found in tables
        for one in found
    ]
    return Reading(tuple(series), tuple(dict.fromkeys(notices)))


def read_table(
    source: File | Path, frequency: Frequency, *, options: ReadOptions | None = None
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A file's series at a known frequency, as (periods, names), and the notices."""
    settled = dataclasses.replace(options or ReadOptions(), frequency=frequency)
    reading = read(source, options=settled)
    wanted = [series for series in reading.series if series.frequency == frequency]
    others = {series.name for series in reading.series} - {series.name for series in wanted}
    if not wanted:
        first = reading.series[0]
        raise DataError(f"{first.file} is {first.frequency}. Give its periods as {frequency} ones.")
    notices = reading.notices
    if others:
        notices += (f"Left out, as not {frequency}: {listed(sorted(others))}.",)
    return pd.concat([series.values for series in wanted], axis=1).sort_index(), notices


def _sheets(
    file: File,
    sheet: str | None,
    options: ReadOptions,
    notices: list[str],
    failures: list[DataError],
) -> Iterator[tuple[str, Callable[[], Grid]]]:
    """The name of each sheet or text file, and a way to load it."""
    members = unpack(file)
    names: list[str] = []
    found = False
    for member in members:
        loaders = {member.name: partial(text_grid, member, options.encoding, notices)}
        prefix = ""
        if is_workbook(member):
            try:
                book = Workbook(member)
            except LimitError:
                raise
            except DataError as error:
                failures.append(error)
                continue
            loaders = {name: partial(book.grid, name) for name in book.sheets}
            prefix = member.name + NAME_JOINT if len(members) > 1 else ""
        names += loaders
        for name, load in loaders.items():
            if sheet is None or name.strip().casefold() == sheet.strip().casefold():
                found = True
                yield prefix + name, load
    if sheet is not None and not found and not failures:
        raise DataError(f"{file.name} has no sheet '{sheet}'. {suggestion(sheet, names)}")
