"""From one sheet to its series."""

import dataclasses
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.errors import DataError
from partwise.periods import PERIOD_FORMS
from partwise.readers import limits, words
from partwise.readers.axis import Axis
from partwise.readers.calendar import settled_stamps
from partwise.readers.columns import Roles, assign_roles
from partwise.readers.found import DailySeries, FoundSeries
from partwise.readers.grid import Grid, Kind, column_letters
from partwise.readers.headers import (
    Header,
    footnote_numbers,
    header_rows,
    read_headers,
    read_preamble,
    without_marks,
)
from partwise.readers.layout import Table, find_tables
from partwise.readers.naming import Draft, Part, named
from partwise.readers.observations import Run, driver_runs, runs
from partwise.readers.options import AmbiguityError, ReadOptions
from partwise.readers.stamps import Form, dated_form, stamp_of
from partwise.readers.values import read_values

NO_TABLE = (
    f"has no table of periods and numbers. It needs periods such as {PERIOD_FORMS} down a column "
    "or across a row, with numbers beside them."
)
WHICH_DUPLICATE = {"first": "Keep the first value", "last": "Keep the last value"}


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
    drafts: list[Draft] = []
    blocks = 0
    for table in find_tables(grid):
        reader = _TableReader(table, options, notices, strict, days)
        for rows in table.blocks:
            drafts += reader.block(rows, blocks)
            blocks += 1
        reader.account_for_rest()
    return named(drafts)


def report_strays(
    grid: Grid, axis: Axis, columns: Ints, start: int, notices: list[str], *, strict: bool
) -> None:
    """Speak of the lines from `start` on that hold numbers and no period."""
    is_stray = (grid.kinds[:, columns] == Kind.NUMBER).any(axis=1)
    is_stray[axis.rows] = is_stray[:start] = False
    strays = np.flatnonzero(is_stray)
    for row in strays[: None if strict else 1]:
        place, label = grid.place(row, axis.columns[0]), grid.text(row, axis.columns[0])
        cause = f"'{label[:60]}' is not a period" if label else "there is no period"
        is_total = row > axis.rows[-1] and bool(label) and not any(map(str.isdigit, label))
        if strict and not is_total:
            raise DataError(f"{place}: {cause}. Write {PERIOD_FORMS}, or delete {grid.line(row)}.")
        more = f", with {len(strays) - 1} more like it" if len(strays) > 1 else ""
        notices.append(f"{place}: {cause}, so {grid.line(row)} was left out{more}.")


class _TableReader:
    def __init__(
        self, table: Table, options: ReadOptions, notices: list[str], strict: bool, days: bool
    ) -> None:
        self.table, self.grid, self.axis = table, table.grid, table.axis
        self.options, self.notices, self.strict = options, notices, strict
        self.upright = self.grid.transposed() if self.grid.flipped else self.grid
        self.stamps = settled_stamps(self.grid, self.axis, options, notices, days=days)
        self.gather = driver_runs if days else runs
        self.heading_rows: list[int] = []
        self.value_columns: Ints = np.empty(0, int)
        self.top = 0

    def block(self, rows: Ints, number: int) -> list[Draft]:
        grid = self.grid
        above, self.top = np.arange(self.top, rows[0]), int(rows[-1]) + 1
        roles = assign_roles(grid, self.axis, rows, self.table.columns)
        if roles.values.size == 0:
            return []
        limits.check_series(len(roles.values) * (int(roles.groups.max()) + 1), grid.where)
        self.value_columns = roles.values
        headers, context, title = self._surroundings(above, roles)
        values = read_values(
            grid, rows, roles.values, self.options, self.notices, strict=self.strict
        )
        footnotes = footnote_numbers(
            self.upright, int(roles.values[-1]) + 1 if grid.flipped else int(self.axis.rows[-1]) + 1
        )
        headers = [dataclasses.replace(h, texts=without_marks(h.texts, footnotes)) for h in headers]
        drafts, clashing = [], []
        for group, column, run, cells in self._runs(rows, roles, headers, values):
            parts, indent = self._parts(roles, headers, cells[0], column)
            series = (DailySeries if run.is_daily else FoundSeries)(
                "",
                {},
                run.frequency,
                run.ordinals,
                run.numbers,
                grid.file,
                grid.sheet,
                title,
                indent,
            )
            draft = Draft(series, context + parts, (number, group, column))
            if run.clashes.size:
                clashing.append((draft, run, rows[cells[run.clashes[0]]]))
            elif any(part.text for part in parts) or not np.isnan(run.numbers).all():
                drafts.append(draft)
        for draft, run, pair in clashing:
            self._refuse_or_leave_out(draft, run, pair, has_others=bool(drafts))
        is_alone = len({draft.origin for draft in drafts}) == 1
        drafts = [self._with_some_name(draft, roles, is_alone=is_alone) for draft in drafts]
        return sorted(drafts, key=lambda draft: draft.origin)

    def account_for_rest(self) -> None:
        grid, rows = self.grid, self.axis.rows
        if (self.stamps[rows, 0] == Form.OTHER).any():
            self.notices.append(f"{grid.where}: half-years, weeks and other spans were left out.")
        start = rows[0] if rows[0] - 1 in self.heading_rows or grid.flipped else max(rows[0] - 1, 0)
        report_strays(grid, self.axis, self.value_columns, start, self.notices, strict=self.strict)

    def _surroundings(self, above: Ints, roles: Roles) -> tuple[list[Header], list[Part], str]:
        """The headers of a block, the dimensions that all its series share, and its title."""
        grid, corner = self.grid, min(self.axis.columns)
        own = header_rows(grid, above, roles.values)
        if grid.flipped and not own:
            own = header_rows(grid, np.arange(self.top, len(grid.codes)), roles.values)
        if len(own) > 1 and not grid.flipped and self._is_mistyped_period(own[-1], roles):
            own = own[:-1]
        self.heading_rows = own or self.heading_rows
        self._check_all_headed(roles)
        headers = read_headers(grid, self.heading_rows, roles.values, corner)
        top = corner if grid.flipped else min([*self.heading_rows, int(self.axis.rows[0])])
        margin = self.axis.rows[0] if grid.flipped else roles.values[0]
        preamble = read_preamble(self.upright, top, max(int(margin), 1))
        is_naming = grid.flipped and not self.strict
        context = [Part(key, text, not is_naming) for key, text in preamble.pairs.items()]
        if len(self.table.blocks) > 1 or self.table.columns[0] > 0:
            context.append(Part("Section", self._section(above), quiet=True))
        return headers, context, " ".join(preamble.lines[:3])[:300]

    def _is_mistyped_period(self, row: int, roles: Roles) -> bool:
        label = self.grid.text(row, self.axis.columns[0])
        has_numbers = (self.grid.kinds[row, roles.values] == Kind.NUMBER).all()
        return bool(has_numbers) and (self.strict or sum(map(str.isdigit, label)) > 2)

    def _section(self, above: Ints) -> str:
        """The last line of text before a block that is not its header."""
        lines = [row for row in above[-8:] if row not in self.heading_rows]
        if self.grid.flipped:
            start = min(self.axis.columns)
            lines = list(range(max(start - 3, 0), start))
        texts = (" ".join(filter(None, self.upright.texts(row))) for row in lines[::-1])
        return next((text[:120] for text in texts if any(map(str.isalpha, text))), "")

    def _check_all_headed(self, roles: Roles) -> None:
        """Commas inside unquoted numbers push cells past the end of the header."""
        grid = self.grid
        if grid.separator != "," or grid.flipped or not self.heading_rows:
            return
        last = np.flatnonzero(grid.kinds[self.heading_rows].any(axis=0))[-1]
        if (column := roles.values[-1]) > last:
            row = np.argmax(grid.kinds[:, column] == Kind.NUMBER)
            raise DataError(
                f"{grid.place(row, column)} has a number under no heading. Name the column; or, "
                "if numbers contain commas, quote them or separate the cells with semicolons."
            )

    def _runs(
        self, rows: Ints, roles: Roles, headers: list[Header], values: Floats
    ) -> Iterator[tuple[int, int, Run, Ints]]:
        """Group, column and run, with the positions in `rows` of the run's cells."""
        stamps = self.stamps[rows]
        calendar = _take_calendar(headers) if (stamps[:, 0] == Form.YEAR).all() else None
        order = np.argsort(roles.groups, kind="stable")
        edges = np.flatnonzero(np.diff(roles.groups[order])) + 1
        for group, cells in enumerate(np.split(order, edges)):
            if calendar is None:
                for column, run in self.gather(stamps[cells], values[cells], self.options):
                    yield group, column, run, cells
                continue
            for columns, parts in calendar:
                spread = np.repeat(stamps[cells], len(columns), axis=0)
                spread[:, [0, 2]] = np.tile(parts, (len(cells), 1))
                flat = values[cells][:, columns].reshape(-1, 1)
                for _, run in runs(spread, flat, self.options):
                    yield group, columns[0], run, np.repeat(cells, len(columns))

    def _parts(
        self, roles: Roles, headers: list[Header], position: int, column: int
    ) -> tuple[list[Part], int]:
        parts, indent = [], 0
        for label in roles.labels:
            if not words.is_housekeeping(label.heading) or len(label.texts) > 1:
                parts.append(Part(label.heading, label.texts[label.ids[position]]))
                indent = max(indent, label.indents[label.ids[position]])
        for header in headers:
            text = header.texts[column]
            if not (roles.labels and len(roles.values) == 1 and words.names_value(text)):
                parts.append(Part(header.title, text, header.quiet))
            if header.indents and not header.quiet:
                indent = max(indent, header.indents[column])
        return parts, indent

    def _with_some_name(self, draft: Draft, roles: Roles, *, is_alone: bool) -> Draft:
        """A series that nothing labels is named after its sheet, or its place on it."""
        if any(part.text and (is_alone or not part.quiet) for part in draft.parts):
            return draft
        line = roles.values[draft.origin[2]]
        name = f"Row {line + 1}" if self.grid.flipped else f"Column {column_letters(line)}"
        if is_alone:
            name = self.grid.sheet or PurePosixPath(self.grid.file).stem
        elif any(part.text for part in draft.parts if part.title != "Section"):
            return draft
        return dataclasses.replace(draft, parts=[*draft.parts, Part("", name)])

    def _refuse_or_leave_out(self, draft: Draft, run: Run, pair: Ints, *, has_others: bool) -> None:
        grid = self.grid
        period = " ".join(filter(None, (grid.text(pair[0], c) for c in sorted(self.axis.columns))))
        cause = (
            f"{grid.where}, {grid.line(pair[0])} and {grid.line(pair[1])}: the period '{period}' "
            f"is duplicated, with different values for '{draft.name(in_full=False)}'."
        )
        # Throughout a series, it is two series that the file fails to tell apart.
        if self.strict or not has_others or len(run.clashes) < max(3, len(run.ordinals) / 2):
            raise AmbiguityError(cause, "duplicates", WHICH_DUPLICATE)
        self.notices.append(f"{cause} So are most of its periods, and it was left out.")


def _take_calendar(headers: list[Header]) -> list[tuple[list[int], Ints]] | None:
    """With years down and months across: the columns of each series, and their form and part.

    The header that holds the months is removed, as it names no series.
    """
    for header in headers:
        stamps = [stamp_of(text) for text in header.texts]
        parts = {stamp for stamp in stamps if stamp.form in (Form.MONTH_NAME, Form.QUARTER_NAME)}
        if (
            len(parts) < 4
            or sum(stamp.form >= Form.WHOLE_YEAR for stamp in stamps) < len(stamps) / 2
        ):
            continue
        texts = [
            "" if stamp.form >= Form.WHOLE_YEAR else text
            for stamp, text in zip(stamps, header.texts, strict=True)
        ]
        headers[headers.index(header)] = dataclasses.replace(header, texts=texts)
        series: dict[tuple[str, ...], list[int]] = {}
        for column in range(len(stamps)):
            series.setdefault(tuple(other.texts[column] for other in headers), []).append(column)
        forms = [dated_form(s.form) if s.form >= Form.WHOLE_YEAR else Form.YEAR for s in stamps]
        coded = np.array([(form, s.part) for form, s in zip(forms, stamps, strict=True)])
        return [(columns, coded[columns]) for columns in series.values()]
    return None
