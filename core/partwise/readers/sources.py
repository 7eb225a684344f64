"""The sheets of a file of any supported kind, each with a way to load it."""

from collections.abc import Callable, Iterator
from functools import partial

from partwise.errors import DataError, suggestion
from partwise.readers import cubes
from partwise.readers.delimited import decode, delimited_grid
from partwise.readers.found import NAME_JOINT
from partwise.readers.frames import frame_grid, is_frame
from partwise.readers.grid import Grid
from partwise.readers.limits import LimitError
from partwise.readers.unpack import File, unpack
from partwise.readers.workbook import Workbook, is_workbook

Loader = Callable[[], Grid]


def sheets_of(
    file: File,
    sheet: str | None,
    encoding: str | None,
    notices: list[str],
    failures: list[DataError],
) -> Iterator[tuple[str, Loader]]:
    """The name of each sheet, or file in an archive. What cannot be opened joins `failures`."""
    members = unpack(file)
    names: list[str] = []
    found = False
    for member in members:
        remarks: list[str] = []
        try:
            loaders = _loaders(member, encoding, remarks)
        except LimitError:
            raise
        except DataError as error:
            failures.append(error)
            continue
        for own, load in loaders.items():
            names.append(name := own or member.name)
            if sheet is None or name.strip().casefold() == sheet.strip().casefold():
                found = True
                notices += remarks
                yield (member.name + NAME_JOINT if own and len(members) > 1 else "") + name, load
    if sheet is not None and not found and not failures:
        raise DataError(f"{file.name} has no sheet '{sheet}'. {suggestion(sheet, names)}")


def _loaders(file: File, encoding: str | None, notices: list[str]) -> dict[str, Loader]:
    if is_workbook(file):
        book = Workbook(file)
        return {name: partial(book.grid, name) for name in book.sheets}
    if is_frame(file):
        return {"": partial(frame_grid, file)}
    text = decode(file, encoding or cubes.declared_encoding(file.content), notices)
    if cubes.is_json_stat(text):
        grids = cubes.json_stat_grids(text, file.name).values()
        return {grid.sheet: partial(_loaded, grid) for grid in grids}
    parse = cubes.pc_axis_grid if cubes.is_pc_axis(text) else delimited_grid
    return {"": partial(parse, text, file.name)}


def _loaded(grid: Grid) -> Grid:
    return grid
