"""The drivers in a breakdown's files or sheets."""

import io
from dataclasses import replace

import pandas as pd

from partwise.breakdown.parts import Source
from partwise.errors import DataError
from partwise.readers.asides import Aside
from partwise.readers.delimited import text_grid
from partwise.readers.drivers import read_drivers
from partwise.readers.grid import Grid
from partwise.readers.options import ReadOptions
from partwise.readers.sheet import read_sheet
from partwise.readers.unpack import File
from partwise.readers.vintages import has_vintages

_HEAD = 2000


def drivers_in(source: Source, options: ReadOptions, notices: list[str]) -> list[pd.Series]:
    options = replace(options, frequency=None)
    if isinstance(source, File):
        found, remarks = read_drivers(source, options)
        notices += map(Aside, remarks)
        return found
    grid = source()
    series = read_sheet(grid, options, notices, days=True)
    if not series and grid.kinds[1:, 1:].any():
        raise DataError(f"{grid.where} has no dates. Start it with a column headed 'period'.")
    return [found.values.rename(found.name) for found in series]


def vintage_sheet(source: Source, options: ReadOptions) -> Grid | None:
    """The file or sheet, if it starts with a `vintage` column."""
    if not isinstance(source, File):
        grid = source()
    elif b"vintage" in source.content[:_HEAD].replace(b"\0", b"").lower():
        grid = text_grid(source, options.encoding, [])
    else:
        return None
    return grid if has_vintages(grid) else None


def stored_drivers(source: Source) -> list[pd.Series]:
    """From the file that Partwise itself wrote, which needs no interpreting."""
    assert isinstance(source, File)
    cells = pd.read_csv(io.BytesIO(source.content), dtype=str, header=None, na_filter=False)
    names, rows = cells.iloc[0, 1:], cells.iloc[1:].set_index(0)
    return [rows[at][rows[at] != ""].map(float).rename(name) for at, name in names.items()]
