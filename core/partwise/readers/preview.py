"""A sheet as the file has it, for the user to point at its periods and labels."""

from dataclasses import dataclass, replace

import pandas as pd

from partwise.errors import DataError
from partwise.periods import period_label
from partwise.readers.found import Reading
from partwise.readers.grid import Grid, column_letters
from partwise.readers.options import ReadOptions
from partwise.readers.pointing import Layout, landmark_of, layout_for, lines_in
from partwise.readers.sheet import read_sheet
from partwise.readers.sources import Loader, sheets_of
from partwise.readers.unpack import File

_ROWS, _COLUMNS, _SERIES = 200, 40, 100


class Previews:
    """The sheets of a file, each loaded when it is first asked for."""

    def __init__(self, file: File, options: ReadOptions) -> None:
        self._loaders: dict[str, Loader] = dict(sheets_of(file, None, options.encoding, [], []))
        self._loaded: dict[str, Preview] = {}
        self.names = list(self._loaders)

    def __getitem__(self, name: str) -> "Preview":
        if name not in self._loaded:
            self._loaded = {name: Preview(self._loaders[name]())}
        return self._loaded[name]


@dataclass(frozen=True)
class Preview:
    grid: Grid

    @property
    def cells(self) -> pd.DataFrame:
        """The top left of the sheet as text, under a spreadsheet's letters and numbers."""
        codes = self.grid.codes[:_ROWS, :_COLUMNS]
        rows = [[self.grid.contents.text(code)[:80] for code in row] for row in codes.tolist()]
        letters = list(map(column_letters, range(codes.shape[1])))
        return pd.DataFrame(rows, range(1, len(rows) + 1), letters)

    def marked(self, lines: str) -> pd.DataFrame:
        """Which of `cells` lie in these rows and columns. Text that names none marks none."""
        marks = self.cells.map(lambda _: False)
        try:
            rows, columns = lines_in(lines, self.grid)
        except DataError:
            return marks
        marks.iloc[[row for row in rows if row < _ROWS]] = True
        marks.iloc[:, [column for column in columns if column < _COLUMNS]] = True
        return marks

    def layout_in(self, options: ReadOptions) -> Layout | None:
        return layout_for(self.grid, options.layouts)

    def pointed(self, options: ReadOptions, layout: Layout | None) -> ReadOptions:
        """`options` with this layout for this sheet, or with none."""
        others = [one for one in options.layouts if not self._is_own(one, options)]
        if layout is not None:
            grid = self.grid
            landmark = landmark_of(layout, grid)
            others.append(replace(layout, file=grid.file, sheet=grid.sheet, landmark=landmark))
        return replace(options, layouts=tuple(others))

    def read(self, options: ReadOptions) -> Reading:
        notices: list[str] = []
        return Reading(tuple(read_sheet(self.grid, options, notices)), tuple(notices))

    def _is_own(self, layout: Layout, options: ReadOptions) -> bool:
        is_made_here = (layout.file, layout.sheet) == (self.grid.file, self.grid.sheet)
        return is_made_here or layout is self.layout_in(options)


def outline(reading: Reading) -> pd.DataFrame:
    """The first series with their first and last values, to hold against the sheet."""
    rows = []
    for series in reading.series[:_SERIES]:
        known = series.values.dropna()
        if len(known):
            first, last = map(period_label, known.index[[0, -1]])
            rows.append((series.name, first, known.iloc[0], last, known.iloc[-1]))
    return pd.DataFrame(rows, columns=["Series", "From", "First value", "To", "Last value"])
