"""From one sheet to its series: read it, test the result, and try another way if that fails."""

from dataclasses import dataclass, field, replace

import numpy as np

from partwise.arrays import Flags
from partwise.errors import DataError
from partwise.periods import PERIOD_FORMS
from partwise.readers.asides import Doubt
from partwise.readers.found import FoundSeries
from partwise.readers.grid import Grid, Kind
from partwise.readers.layout import Table, pointed_table, possible_tables
from partwise.readers.limits import LimitError
from partwise.readers.naming import Draft, named
from partwise.readers.options import AmbiguityError, LayoutError, ReadOptions
from partwise.readers.pointing import layout_for
from partwise.readers.table import TableReader

NO_TABLE = (
    f"has no table of periods and numbers. It needs periods such as {PERIOD_FORMS} down a column "
    "or across a row, with numbers beside them."
)
_SOUND_SHARE, _LEAST_SHARE = 0.8, 0.2
_FEWEST_IN_A_TABLE, _FEWEST_PERIODS, _MOST_PIECES = 6, 3, 20


@dataclass(eq=False)
class _Attempt:
    """One reading of a sheet. `unused` marks the numbers that it has no place for."""

    unused: Flags
    drafts: list[Draft] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    readers: list[TableReader] = field(default_factory=list)

    @property
    def is_orderly(self) -> bool:
        """Enough to believe a reading that was not the likeliest: some periods in a row."""
        steps = (np.diff(draft.series.ordinals) for draft in self.drafts)
        return any(len(step) >= _FEWEST_PERIODS - 1 and np.mean(step == 1) > 0.8 for step in steps)


def read_sheet(
    grid: Grid,
    options: ReadOptions,
    notices: list[str],
    *,
    strict: bool = False,
    days: bool = False,
) -> list[FoundSeries]:
    """Every series on a sheet. With `strict`, what would be left out is an error; with `days`,
    daily and weekly data are read too.
    """
    sheet = _Sheet(options, strict, days)
    if layout := layout_for(grid, options.layouts):
        best = sheet.attempt(grid, [pointed_table(grid, layout)])
    else:
        best = sheet.with_the_rest(grid, sheet.best(grid), _MOST_PIECES)
    count = np.count_nonzero(grid.kinds == Kind.NUMBER)
    if not best.drafts and (layout or _holds_data(grid)):
        raise LayoutError(f"{grid.where} {NO_TABLE} {_first_heading(grid)}".strip(), grid)
    if not best.drafts:
        return []
    left = np.count_nonzero(best.unused)
    if not layout and left > _FEWEST_IN_A_TABLE and count - left < _LEAST_SHARE * count:
        place = grid.place(*np.argwhere(best.unused)[0])
        raise LayoutError(f"{place}: this and {left - 1:,} more numbers have no period.", grid)
    for reader in best.readers:
        reader.account_for(best.unused, best.notices)
    notices += best.notices + _beside_the_tables(grid, best.unused)
    return named(best.drafts)


@dataclass(frozen=True)
class _Sheet:
    options: ReadOptions
    strict: bool
    days: bool

    def attempt(self, grid: Grid, tables: list[Table]) -> _Attempt:
        attempt = _Attempt(grid.kinds == Kind.NUMBER)
        blocks = 0
        for table in tables:
            reader = TableReader(table, self.options, attempt.notices, self.strict, self.days)
            for rows in table.blocks:
                attempt.drafts += reader.block(rows, blocks)
                blocks += 1
            attempt.unused &= ~reader.used_in_file
            attempt.readers.append(reader)
        return attempt

    def best(self, grid: Grid) -> _Attempt:
        """The likeliest reading, unless it fails or leaves numbers out and another does neither."""
        first: _Attempt | DataError | None = None
        allowed = (1 - _SOUND_SHARE) * np.count_nonzero(grid.kinds == Kind.NUMBER)
        for tables in possible_tables(grid):
            try:
                attempt = self.attempt(grid, tables)
            except DataError as error:
                is_structural = isinstance(error, LayoutError) or (
                    isinstance(error, AmbiguityError) and error.option == "duplicates"
                )
                if isinstance(error, LimitError) or (first is None and not is_structural):
                    raise
                first = first or error
                continue
            is_sound = attempt.drafts and np.count_nonzero(attempt.unused) <= allowed
            if self.strict and first is None:
                return attempt
            if is_sound and (first is None or attempt.is_orderly):
                return attempt
            first = first or attempt
        if isinstance(first, DataError):
            raise first
        return first or self.attempt(grid, [])

    def with_the_rest(self, grid: Grid, attempt: _Attempt, pieces: int) -> _Attempt:
        """Tables above or below that are laid out in another way are read on their own."""
        if self.strict or not attempt.drafts or pieces == 0:
            return attempt
        used = np.flatnonzero(np.any([one.used_in_file.any(axis=1) for one in attempt.readers], 0))
        for rest in (np.s_[: used[0]], np.s_[used[-1] + 1 :]):
            if np.count_nonzero(attempt.unused[rest]) < _FEWEST_IN_A_TABLE:
                continue
            codes = np.zeros_like(grid.codes)
            codes[rest] = grid.codes[rest]
            piece = replace(grid, codes=codes)
            try:
                more = self.with_the_rest(piece, self.best(piece), pieces - 1)
            except DataError:
                continue  # Its numbers stay unused, and so are reported.
            if more.is_orderly:
                after = 1 + max(draft.origin[0] for draft in attempt.drafts)
                attempt.drafts += [
                    replace(draft, origin=(after + draft.origin[0], *draft.origin[1:]))
                    for draft in more.drafts
                ]
                attempt.unused[rest] = more.unused[rest]
                attempt.notices += more.notices
                attempt.readers += more.readers
        return attempt


def _holds_data(grid: Grid) -> bool:
    """As against a page of contents, with its counts and years."""
    values = grid.contents.with_comma[grid.codes[(grid.kinds == Kind.NUMBER) & (grid.forms == 0)]]
    is_dense = len(values) > np.count_nonzero(grid.kinds) / 3
    return len(values) >= _FEWEST_IN_A_TABLE and bool(is_dense or (values != values // 1).any())


def _beside_the_tables(grid: Grid, unused: Flags) -> list[str]:
    """A title or a footnote may hold a number. Several are data."""
    cells = np.argwhere(unused & (grid.forms == 0))
    values = grid.contents.with_point[grid.codes[tuple(cells.T)]]
    if np.count_nonzero(values != np.floor(values)) < 2 and len(set(cells[:, 1])) < 3:
        return []
    cause = f"this and {len(cells) - 1:,} more numbers stand outside any table, and were left out."
    return [Doubt(f"{grid.place(*cells[0])}: {cause}", grid)]


def _first_heading(grid: Grid) -> str:
    """What stands beside and above the first numbers, where a period would be."""
    numbers = np.argwhere((grid.kinds == Kind.NUMBER) & (grid.forms == 0))
    if numbers.size == 0:
        return ""
    row, column = numbers[0]
    beside = np.flatnonzero(grid.kinds[row, :column])
    texts = [grid.text(row, beside[-1]) if beside.size else "", grid.heading(row, column)]
    quoted = " and ".join(f"'{text[:40]}'" for text in texts if text)
    place = grid.place(row, column).removeprefix(f"{grid.where}, ")
    return f"The number in {place} has only {quoted}." if quoted else ""
