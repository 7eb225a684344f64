"""Find the column, or the pair of columns, that says which period each row belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Ints
from partwise.readers import words
from partwise.readers.counted import counted_stamps
from partwise.readers.grid import Grid, Kind
from partwise.readers.stamps import FIRST_YEAR, LAST_YEAR, Form, Mark, dated_form, month_between

_MOST_CANDIDATES = 60
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_DATED_FORM = np.array([dated_form(form) for form in Form])


@dataclass(frozen=True, eq=False)
class Axis:
    """`stamps` is (rows, 4) of form, year, part and day, with form 0 on rows of no period."""

    columns: tuple[int, ...]
    stamps: Ints
    score: float

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self.stamps[:, 0])

    @property
    def identities(self) -> Ints:
        """One number for each row, equal where the stamps are."""
        return _identities(self.stamps)


def find_axes(grid: Grid, pointed: Sequence[int] = ()) -> list[Axis]:
    """Every way that time could run down the grid, or its `pointed` columns, likeliest first."""
    if min(grid.codes.shape) == 0:
        return []
    counts = np.count_nonzero(grid.forms, axis=0)
    numbers = np.count_nonzero((grid.kinds == Kind.NUMBER) & (grid.forms == 0), axis=0)
    likely = np.flatnonzero(counts > numbers)
    likely = likely[np.argsort(-counts[likely], kind="stable")][:_MOST_CANDIDATES]
    stamps = {int(column): _column_stamps(grid, column) for column in pointed or likely}
    for column in pointed or range(min(grid.codes.shape[1], _MOST_CANDIDATES)):
        if grid.codes.shape[0] > 3 and (pointed or _could_count(grid, column)):
            known = stamps[column] if column in stamps else _column_stamps(grid, column)
            if (counted := counted_stamps(grid, column, known)) is not None:
                stamps[column] = counted
    value = grid.contents.with_point
    is_coded = ((value > 366) & (value < 80_000) & (value == np.floor(value)))[grid.codes]
    coded_columns = np.flatnonzero((numbers > counts) & (is_coded.sum(axis=0) >= numbers))
    for column in {*coded_columns[:_MOST_CANDIDATES].tolist(), *coded_columns[-1:].tolist()}:
        if column not in stamps and (coded := _coded_dates(grid, column)) is not None:
            stamps[column] = coded
    years = [column for column in stamps if _is_year_column(stamps[column])]
    for year in years:
        for column in (year - 1, year + 1):
            if (numbered := _numbered_parts(grid, column, stamps[year])) is not None:
                stamps[column] = numbered
    for column in pointed:
        if not stamps[column].any() and (coded := _coded_dates(grid, column)) is not None:
            stamps[column] = coded
    stamps = {column: one for column, one in stamps.items() if column in pointed or not pointed}
    years = [column for column in years if column in stamps]
    filled = np.count_nonzero((grid.kinds == Kind.NUMBER) | (grid.kinds == Kind.MISSING), axis=1)
    axes = [_axis(grid, column, stamps, years, filled) for column in sorted(stamps)]
    axes = [axis for axis in axes if axis.score > 0 or (pointed and axis.rows.size)]
    return sorted(axes, key=lambda axis: (-axis.score, -len(axis.columns) * bool(pointed)))


def repeats_time(grid: Grid, column: int, axis: Axis, rows: Ints) -> bool:
    """Whether a column only says again what the axis says: its year, month or date."""
    codes = grid.codes[rows, column]
    filled = grid.contents.kind[codes] != Kind.BLANK
    own, form = grid.contents.stamps[codes[filled]], axis.stamps[rows[filled], 0]
    year, part = axis.stamps[rows[filled], 1], axis.stamps[rows[filled], 2]
    quarter = np.where(form == Form.QUARTER, part, (part + 2) // 3)
    agrees = (own[:, 0] != Form.NONE) & (own[:, 1] == year)
    if ((own[:, 0] == Form.YEAR) & (own[:, 3] > 0)).any():  # Financial years beside full dates.
        agrees |= np.abs(own[:, 1] - year) == 1
    agrees |= (own[:, 0] == Form.MONTH_NAME) & (own[:, 2] == part)
    agrees |= (own[:, 0] == Form.QUARTER_NAME) & (own[:, 2] == quarter)
    heading = grid.heading(rows[0], column)
    if words.names_month(heading) or words.names_quarter(heading):
        number = grid.contents.with_point[codes[filled]]
        agrees |= (number == part) | (number == quarter)
    # Values near 2000 can equal the year by chance, but not many times over.
    is_telling = len(own) > 3 or words.names_time(heading) or (own[:, 0] > Form.YEAR).any()
    return bool(agrees.size and agrees.mean() >= 0.9 and is_telling)


def fill_down(present: Flags) -> Ints:
    """For each row, the latest row at or above it that is present, or row 0."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), 0))


def _identities(stamps: Ints) -> Ints:
    identities: Ints = stamps.astype(np.int64) @ np.array([10**8, 10**4, 100, 1])
    return identities


def _column_stamps(grid: Grid, column: int | np.integer) -> Ints:
    stamps = grid.contents.stamps[grid.codes[:, column]]
    months = stamps[:, 0] == Form.MONTH
    follows = stamps[months, 2] == (stamps[months, 1] + 1) % 100
    is_spanning = ((stamps[:, 0] == Form.YEAR) & (stamps[:, 3] == Mark.TWO_YEARS)).any()
    if (is_spanning or len(np.unique(stamps[months, 1])) > 1) and follows.all():  # 2010-11, 2011-12
        stamps[months, 0], stamps[months, 2], stamps[months, 3] = Form.YEAR, 0, Mark.TWO_YEARS
    is_open = (stamps[:, 0] == Form.NONE) & (grid.kinds[:, column] == Kind.TEXT)
    named = stamps[:, 0] == Form.MONTH_NAME
    follows = named | (stamps[:, 0] == Form.MONTH)
    for row in np.flatnonzero(is_open[1:-1] & follows[:-2] & named[2:]) + 1:
        if month := month_between(stamps[row - 1, 2], stamps[row + 1, 2]):
            stamps[row] = Form.MONTH_NAME, 0, month, 0
    return stamps


def _could_count(grid: Grid, column: int) -> bool:
    """Spares the columns of ordinary values a closer look."""
    codes = grid.codes[:: len(grid.codes) // 200 + 1, column]
    kinds, values = grid.contents.kind[codes], np.abs(grid.contents.with_comma[codes])
    values = np.fmin(values, grid.contents.with_point[codes])
    if np.count_nonzero(kinds == Kind.TEXT) > 3:
        return True
    values = values[~np.isnan(values)]
    years = np.array([values % 10_000, values // 10])  # 2024.1 or 122024, and 20241.
    has_year = ((years > FIRST_YEAR) & (years < LAST_YEAR)).any(axis=0)
    return len(values) > 1 and bool(has_year.mean() > 0.8)


def _is_year_column(stamps: Ints) -> bool:
    forms = stamps[~np.isin(stamps[:, 0], (Form.NONE, Form.WHOLE_YEAR)), 0]
    return bool(forms.size and np.mean(forms == Form.YEAR) > 0.7)


def _coded_dates(grid: Grid, column: int) -> Ints | None:
    """Excel's day numbers that have lost their date format, or quarters written 20241."""
    values = grid.contents.with_point[grid.codes[:, column]]
    rows = np.flatnonzero(~np.isnan(values))
    if rows.size == 0 or not np.all((values[rows] > 366) & (values[rows] < 80_000)):
        return None
    whole = values[rows].astype(np.int64)
    is_named = words.names_time(grid.heading(rows[0], column))
    if (whole != values[rows]).any() or len(np.unique(whole)) < (1 if is_named else 4):
        return None
    stamps = np.zeros((len(values), 4), np.int16)
    days = _EXCEL_EPOCH + whole.astype("timedelta64[D]")
    months = days.astype("datetime64[M]")
    day = (days - months).astype(int) + 1
    is_last = (days + np.timedelta64(1, "D")).astype("datetime64[M]") != months
    year, quarter = np.divmod(whole, 10)
    if (day == 1).all() or is_last.all() or (is_named and len(day) > 1 and np.ptp(day) == 0):
        year, month = np.divmod(months.astype(int), 12)
        stamps[rows] = np.column_stack([np.full(len(rows), Form.DATE), year + 1970, month + 1, day])
    elif is_named and np.all(np.isin(quarter, (1, 2, 3, 4)) & (year > FIRST_YEAR)):
        stamps[rows, 0], stamps[rows, 1], stamps[rows, 2] = Form.QUARTER, year, quarter
    return stamps if stamps.any() and stamps[:, 1].max() <= LAST_YEAR else None


def _numbered_parts(grid: Grid, column: int, years: Ints) -> Ints | None:
    """Months or quarters as bare numbers, beside a column of years."""
    if not 0 <= column < grid.codes.shape[1]:
        return None
    first = int(np.argmax(years[:, 0] == Form.YEAR))
    values = grid.contents.with_point[grid.codes[:, column]]
    rows = first + np.flatnonzero(~np.isnan(values[first:]))
    if rows.size == 0 or not np.isin(values[rows], np.arange(1, 13)).all():
        return None
    heading, count = grid.heading(first, column), int(values[rows].max())
    # Unnamed, they must run round the calendar: 1 to 12 could as well be COICOP divisions.
    cycles = count in (4, 12) and len(rows) > count and np.all(np.diff(values[rows]) % count == 1)
    if words.names_quarter(heading) or (cycles and count == 4 and not heading):
        form = Form.QUARTER_NAME
    elif words.names_month(heading) or (cycles and not heading):
        form = Form.MONTH_NAME
    elif cycles and words.names_time(heading):
        form = Form.QUARTER_NAME if count == 4 else Form.MONTH_NAME
    else:
        return None
    if form == Form.QUARTER_NAME and count > 4:
        return None
    stamps = np.zeros_like(years)
    stamps[rows, 0], stamps[rows, 2] = form, values[rows]
    return stamps


def _axis(
    grid: Grid, column: int, candidates: dict[int, Ints], years: list[int], filled: Ints
) -> Axis:
    stamps = candidates[column].copy()
    columns: tuple[int, ...] = (column,)
    named = stamps[:, 0] >= Form.WHOLE_YEAR
    if np.any(stamps[:, 0] > Form.WHOLE_YEAR):
        source = candidates[column]
        own = np.count_nonzero(source[np.argmax(named) :, 1])
        others = [y for y in years if y != column and np.count_nonzero(candidates[y][:, 1]) > own]
        if others:
            nearest = min(others, key=lambda year: (abs(year - column), year))
            columns, source = (column, nearest), candidates[nearest]
            alone = (source[:, 0] == Form.YEAR) & (grid.kinds[:, column] == Kind.BLANK)
            stamps[alone] = source[alone]
        form, year, _, mark = source[fill_down(source[:, 1] > 0)][named].T
        stamps[named, 0], stamps[named, 1] = _DATED_FORM[stamps[named, 0]], year
        stamps[named, 3] |= np.where(form < Form.DATE, mark & ~Mark.BY_MONTHS, 0)
    stamps[stamps[:, 1] == 0] = 0
    has_values = filled > np.isin(grid.kinds[:, columns], (Kind.NUMBER, Kind.MISSING)).sum(axis=1)
    _trim(stamps, has_values)
    _repeat_over_blanks(stamps, has_values, (grid.kinds[:, columns] == Kind.BLANK).all(axis=1))
    return Axis(columns, stamps, _score(grid, columns, stamps, has_values))


def _trim(stamps: Ints, has_values: Flags) -> None:
    """Forget dates in titles and footers: those cut off from the rows that hold values."""
    is_period = stamps[:, 0] != Form.NONE
    held = np.flatnonzero(is_period & has_values)
    if held.size:
        breaks = np.flatnonzero(~is_period)
        stamps[: breaks[breaks < held[0]].max(initial=0)] = 0
        stamps[breaks[breaks > held[-1]].min(initial=len(stamps)) :] = 0


def _repeat_over_blanks(stamps: Ints, has_values: Flags, is_blank: Flags) -> None:
    """A period written once for the rows under it, as merged cells and pivot tables leave it."""
    above = fill_down(~(is_blank & has_values))
    under = is_blank & has_values & (stamps[above, 0] != Form.NONE)
    if under.sum() >= 0.8 * np.count_nonzero(stamps[:, 0]):
        stamps[under] = stamps[above[under]]


def _lists_years(grid: Grid, row: int) -> bool:
    codes = grid.codes[row, :_MOST_CANDIDATES]
    years = grid.contents.with_point[codes[grid.contents.kind[codes] == Kind.NUMBER]]
    return len(years) > 2 and bool(years[0] > FIRST_YEAR and np.all(np.abs(np.diff(years)) == 1))


def _score(grid: Grid, columns: tuple[int, ...], stamps: Ints, has_values: Flags) -> float:
    """The count of periods that hold values, marked up or down by how like time they look."""
    rows = np.flatnonzero((stamps[:, 0] != Form.NONE) & has_values)
    if rows.size == 0:
        return 0
    column = columns[0]
    within = grid.kinds[rows[0] : rows[-1] + 1, column] != Kind.BLANK
    if len(rows) < 0.5 * np.count_nonzero(within & has_values[rows[0] : rows[-1] + 1]):
        return 0
    heading = grid.heading(np.flatnonzero(stamps[:, 0])[0], column)
    score = float(len(np.unique(_identities(stamps[rows]))))
    if len(rows) == 1 and _lists_years(grid, rows[0]):
        return 0
    score += 0.1 * bool(np.any(stamps[rows, 0] != Form.YEAR))  # In a tie, months beat their years.
    if any(words.names_time(grid.heading(np.argmax(stamps[:, 0] > 0), c)) for c in columns):
        return 2 * score + 0.5
    if words.is_housekeeping(heading) and len(heading) < 25:
        is_dated = np.isin(stamps[rows, 0], (Form.DATE, Form.EITHER_ORDER)).all()
        return 0 if is_dated and int(score) <= len(rows) / 2 else 0.9 * score
    if (grid.kinds[rows, column] == Kind.NUMBER).all() and len(columns) == 1:
        years = np.unique(stamps[rows, 1])
        density = len(years) / float(np.ptp(years) + 1)
        is_even = len(years) > 2 and np.ptp(np.diff(years)) == 0
        follows_values = (grid.kinds[rows[0], 1:column] == Kind.NUMBER).any()
        return (0.8 if follows_values else 0.9) * score * density if density > 0.6 or is_even else 0
    return score
