"""Read a file of any supported kind."""

import dataclasses
from pathlib import Path

import pandas as pd

from partwise.errors import DataError, listed
from partwise.periods import Frequency
from partwise.readers.found import NAME_JOINT, FoundSeries, Reading
from partwise.readers.limits import LimitError, check_series
from partwise.readers.options import AmbiguityError, LayoutError, ReadOptions, without_pointing
from partwise.readers.sheet import NO_TABLE, read_sheet
from partwise.readers.sources import sheets_of
from partwise.readers.unpack import File
from partwise.readers.vintages import vintage_reading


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
    if (revised := vintage_reading(file)) and (days or type(revised.series[0]) is FoundSeries):
        return revised
    notices: list[str] = []
    failures: list[DataError] = []
    tables: list[tuple[str, list[FoundSeries]]] = []
    for name, load in sheets_of(file, sheet, options.encoding, notices, failures):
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
        failures.sort(key=lambda error: isinstance(error, LayoutError))
        raise [*questions, *failures, LayoutError(f"{file.name} {NO_TABLE}")][0]
    check_series(sum(len(found) for _, found in tables), file.name)
    notices += [
        f"Left out: {error.cause if isinstance(error, LayoutError) else error}"
        for error in failures
    ]
    series = [
        dataclasses.replace(one, name=name + NAME_JOINT + one.name) if len(tables) > 1 else one
        for name, found in tables
        for one in found
    ]
    return Reading(tuple(series), tuple(dict.fromkeys(notices)), tuple(failures))


def read_table(
    source: File | Path, frequency: Frequency, *, options: ReadOptions | None = None
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A file's series at a known frequency, as (periods, names), and the notices."""
    settled = dataclasses.replace(options or ReadOptions(), frequency=frequency)
    with without_pointing():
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
