"""From one table to its series."""

import dataclasses
import re
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.errors import DataError, listed
from partwise.periods import PERIOD_FORMS, period_label
from partwise.readers import limits, words
from partwise.readers.asides import Doubt
from partwise.readers.axis import Axis
from partwise.readers.calendar import periods_of, settled_stamps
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
from partwise.readers.layout import Table
from partwise.readers.naming import Draft, Part
from partwise.readers.numbers import DASHES
from partwise.readers.observations import Run, driver_runs, runs
from partwise.readers.options import WHICH_DUPLICATE, AmbiguityError, LayoutError, ReadOptions
from partwise.readers.order import in_calendar_years, in_one_century, never_seen, out_of_place
from partwise.readers.siblings import Siblings
from partwise.readers.stamps import Form
from partwise.readers.values import read_values


def report_strays(
    grid: Grid, axis: Axis, strays: Ints, notices: list[str], *, strict: bool
) -> None:
    """Speak of the lines that hold numbers and no period."""
    for row in strays[: None if strict else 1]:
        place, label = grid.place(row, axis.columns[0]), grid.text(row, axis.columns[0])
        cause = f"'{label[:60]}' is not a period" if label else "there is no period"
        is_total = row > axis.rows[-1] and bool(label) and not any(map(str.isdigit, label))
        if strict and not is_total:
            raise DataError(f"{place}: {cause}. Write {PERIOD_FORMS}, or delete {grid.line(row)}.")
        more = f", with {len(strays) - 1} more like it" if len(strays) > 1 else ""
        notice = f"{place}: {cause}, so {grid.line(row)} was left out{more}."
        notices.append(notice if is_total and len(strays) < 4 else Doubt(notice, grid))


class TableReader:
    """`used` marks the cells that became values, periods or labels, or that a notice covers."""

    def __init__(
        self, table: Table, options: ReadOptions, notices: list[str], strict: bool, days: bool
    ) -> None:
        self.table, self.grid, self.axis = table, table.grid, table.axis
        self.options, self.notices, self.strict, self.days = options, notices, strict, days
        self.upright = self.grid.transposed() if self.grid.flipped else self.grid
        self.stamps = settled_stamps(self.grid, self.axis, options, notices, days=days)
        self.heading_rows: list[int] = []
        self.value_columns: Ints = np.empty(0, int)
        self.used: Flags = np.zeros(self.grid.codes.shape, bool)
        self.top = 0

    @property
    def used_in_file(self) -> Flags:
        used = self.used.T if self.grid.flipped else self.used
        return used if self.grid.added_row is None else np.delete(used, self.grid.added_row, 0)

    def block(self, rows: Ints, number: int) -> list[Draft]:
        grid, pointed = self.grid, self.table.pointed
        above, self.top = np.arange(self.top, rows[0]), int(rows[-1]) + 1
        roles = assign_roles(
            grid, self.axis, rows, self.table.columns, pointed.keys if pointed else ()
        )
        if roles.values.size == 0:
            return []
        limits.check_series(len(roles.values) * (int(roles.groups.max()) + 1), grid.where)
        self.value_columns = np.union1d(self.value_columns, roles.values)
        stamps = self._in_order(rows, roles)
        headers, context, title = self._surroundings(above, roles)
        self.used[np.ix_(rows, np.setdiff1d(self.table.columns, roles.spare))] = True
        self.used[np.ix_(np.array(self.heading_rows, int), self.table.columns)] = True
        span = np.s_[max(rows[0] - 1, 0) : rows[-1] + 1, self.axis.columns]
        self.used[span] |= grid.forms[span] != Form.NONE  # Years on lines of their own.
        values = read_values(
            grid, rows, roles.values, self.options, self.notices, strict=self.strict
        )
        footnotes = footnote_numbers(
            self.upright, int(roles.values[-1]) + 1 if grid.flipped else int(self.axis.rows[-1]) + 1
        )
        headers = [dataclasses.replace(h, texts=without_marks(h.texts, footnotes)) for h in headers]
        drafts, clashing = [], []
        for group, column, run, cells in self._runs(stamps, roles, values):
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
        drafts = self._siblings(rows, stamps, roles).joined(drafts)
        self._check_for_holes(drafts, rows, roles)
        is_alone = len({tuple(draft.parts) for draft in drafts}) == 1 and (
            len({(draft.spacing) for draft in drafts}) == len(drafts)
        )
        drafts = [self._with_some_name(draft, roles, is_alone=is_alone) for draft in drafts]
        return sorted(drafts, key=lambda draft: draft.origin)

    def account_for(self, unused: Flags, notices: list[str]) -> None:
        """Report the numbers in this table's lines that no table used, and strike them off."""
        grid, rows = self.grid, self.axis.rows
        if grid.added_row is not None:
            strays = self._strays((grid.kinds == Kind.NUMBER) & ~self.used)
            report_strays(grid, self.axis, strays, notices, strict=self.strict)
            unused[grid.added_row :] = False
            return
        unused = unused.T if grid.flipped else unused
        strays = self._strays(unused)
        report_strays(grid, self.axis, strays, notices, strict=self.strict)
        unused[np.ix_(strays, self.table.columns)] = False
        spare = unused[np.ix_(rows, self.table.columns)]
        if grid.flipped:
            spare[:, self.table.columns < min(self.axis.columns)] = False  # The titles.
        if spare.any():
            down, across = np.argwhere(spare)[0]
            row, column = rows[down], self.table.columns[across]
            more = f", with {spare.sum() - 1:,} more like it" if spare.sum() > 1 else ""
            cause = f"'{grid.text(row, column)}' stands among text, and was left out{more}."
            notices.append(Doubt(f"{grid.place(row, column)}: {cause}", grid))
            unused[np.ix_(rows, self.table.columns)] &= ~spare

    def _strays(self, unused: Flags) -> Ints:
        """Above the header, a number belongs to the title."""
        is_stray = np.count_nonzero(unused[:, self.value_columns], axis=1) > 0
        is_stray[self.axis.rows] = False
        header = min(self.heading_rows, default=0)
        is_stray[: header if header < self.axis.rows[0] else max(self.axis.rows[0] - 1, 0)] = False
        return np.flatnonzero(is_stray)

    def _cell(self, row: int) -> str:
        texts = (self.grid.text(row, column) for column in sorted(self.axis.columns))
        return f"{self.grid.place(row, self.axis.columns[0])}: '{' '.join(filter(None, texts))}'"

    def _in_order(self, rows: Ints, roles: Roles) -> Ints:
        """The stamps of a block, in calendar years and tested for their order."""
        stamps, series = self.stamps[rows], roles.groups
        if self.table.is_counted:
            per_year, ordinals = periods_of(stamps[-1:])
            last = pd.Period(ordinal=ordinals[0], freq={1: "Y", 4: "Q", 12: "M"}[per_year[0]])
            self.notices.append(
                f"{self._cell(rows[-1])} is {period_label(last)}, as counted from the first period."
            )
            return stamps
        if not re.search(r"\d{4}", self._cell(rows[0]).rpartition(": ")[2]):
            stamps = in_one_century(stamps, series)
        stamps = in_calendar_years(stamps, series, self.options, lambda n: self._cell(rows[n]))
        per_year, ordinals = periods_of(stamps)
        months = np.unique(ordinals[per_year == 12])
        is_open = self.options.frequency is None and not (self.days or self.strict)
        if is_open and len(months) > 2 and np.gcd.reduce(np.diff(months)) == 6:
            stamps[per_year == 12, 0] = Form.OTHER
        is_other = stamps[:, 0] == Form.OTHER
        if is_other.all() and len(self.table.blocks) == 1:
            raise DataError(
                f"{self._cell(rows[0])} and the periods after it are half-years, weeks or other "
                "spans. Download the table as monthly, quarterly or annual figures."
            )
        if is_other.any():
            self.notices.append(
                f"{self.grid.where}: half-years, weeks and other spans were left out."
            )
        for position in out_of_place(stamps, series)[:1] if not self.days else ():
            cause = "is out of order, where its neighbours leave room for another period."
            self.notices.append(Doubt(f"{self._cell(rows[position])} {cause}", self.grid))
        return stamps

    def _siblings(self, rows: Ints, stamps: Ints, roles: Roles) -> Siblings:
        def place(draft: Draft) -> str:
            _, group, column = draft.origin
            if roles.labels and len(roles.values) == 1:
                return self.grid.place(
                    rows[np.argmax(roles.groups == group)], roles.labels[-1].column
                )
            return self.grid.place(max(self.heading_rows, default=rows[0]), roles.values[column])

        marks = stamps[stamps[:, 0] == Form.YEAR, 3]
        is_pointed = bool(self.table.pointed and self.table.pointed.has_seasons)
        vocabulary, mark = self.grid.contents.vocabulary, int(marks.max(initial=0))
        is_nested = self.grid.flipped and bool(roles.labels)
        return Siblings(vocabulary, self.options, mark, is_pointed, is_nested, place, self.notices)

    def _check_for_holes(self, drafts: list[Draft], rows: Ints, roles: Roles) -> None:
        """The same month absent in every year has been missed, if some line was not read."""
        grid = self.grid
        for frequency, per_year in (("monthly", 12), ("quarterly", 4)):
            held = [draft.series.ordinals for draft in drafts if draft.spacing == frequency]
            missed = never_seen(np.unique(np.concatenate(held)), per_year) if held else []
            if not missed or self.days or self.strict:
                continue
            between = np.setdiff1d(np.arange(rows[0], rows[-1]), rows)
            unread = between[(grid.kinds[np.ix_(between, roles.values)] == Kind.NUMBER).any(axis=1)]
            if unread.size and not self.table.pointed:
                cause = (
                    f"{self._cell(unread[0])} is not a period, and no year has {listed(missed, 3)}."
                )
                raise LayoutError(cause, grid)
            place = grid.place(rows[0], self.axis.columns[0])
            self.notices.append(
                Doubt(f"{place}: no year from here on has {listed(missed, 3)}.", grid)
            )

    def _surroundings(self, above: Ints, roles: Roles) -> tuple[list[Header], list[Part], str]:
        """The headers of a block, the dimensions that all its series share, and its title."""
        grid, corner, pointed = self.grid, min(self.axis.columns), self.table.pointed
        own = header_rows(grid, above, roles.values)
        if grid.flipped and not own:
            own = header_rows(grid, np.arange(self.top, len(grid.codes)), roles.values)
        while len(own) > 1 and self._is_unread_period(own[-1], roles):
            own = own[:-1]
        self.heading_rows = (pointed.headers if pointed else []) or own or self.heading_rows
        if not pointed:
            self._check_all_headed(roles)
        headers = read_headers(grid, self.heading_rows, roles.values, corner)
        top = corner if grid.flipped else min([*self.heading_rows, int(self.axis.rows[0])])
        margin = self.axis.rows[0] if grid.flipped else roles.values[0]
        preamble = read_preamble(self.upright, top, max(int(margin), 1))
        is_naming = grid.flipped and not self.strict and not (pointed and pointed.headers)
        context = [Part(key, text, not is_naming) for key, text in preamble.pairs.items()]
        if len(self.table.blocks) > 1 or not self.table.is_alone:
            section = self._section(above)
            if heading := self._corner_heading():
                headers = [
                    dataclasses.replace(h, title="") if h.title == heading else h for h in headers
                ]
                section = heading
            if heading or self.table.columns[0] > 0 or len(self.table.blocks) > 1:
                context.append(Part("Section", section, quiet=True))
        return headers, context, " ".join(preamble.lines[:3])[:300]

    def _is_unread_period(self, row: int, roles: Roles) -> bool:
        """A line of values under the header, whose period is mistyped or has no year."""
        column = self.axis.columns[0]
        kinds = self.grid.kinds[row, roles.values]
        has_numbers = (kinds == Kind.NUMBER).any() and not (kinds == Kind.TEXT).any()
        is_mistyped = self.strict or sum(map(str.isdigit, self.grid.text(row, column))) > 2
        is_named = self.grid.forms[row, column] > Form.WHOLE_YEAR
        return bool(has_numbers and (is_named or (is_mistyped and not self.grid.flipped)))

    def _corner_heading(self) -> str:
        """The text in a table's corner, if the other tables on the sheet have other text there."""
        grid, column = self.grid, min(self.axis.columns)
        if not self.heading_rows:
            return ""
        row = self.heading_rows[0 if grid.flipped else -1]
        text = grid.text(row, column)
        is_own = np.count_nonzero(grid.codes == grid.codes[row, column]) == 1
        return text if is_own and any(map(str.isalpha, text)) and not words.names_time(text) else ""

    def _section(self, above: Ints) -> str:
        """The last line of text before a block that is neither its header nor values."""
        lines = [row for row in above[-8:] if row not in self.heading_rows]
        if self.grid.flipped:
            start = min(self.axis.columns)
            lines = list(range(max(start - 3, 0), start))
        lines = [row for row in lines if np.sum(self.upright.kinds[row] == Kind.NUMBER) < 2]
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
        self, stamps: Ints, roles: Roles, values: Floats
    ) -> Iterator[tuple[int, int, Run, Ints]]:
        """Group, column and run, with the positions in the block of the run's cells."""
        gather = driver_runs if self.days else runs
        order = np.argsort(roles.groups, kind="stable")
        edges = np.flatnonzero(np.diff(roles.groups[order])) + 1
        for group, cells in enumerate(np.split(order, edges)):
            for column, run in gather(stamps[cells], values[cells], self.options):
                yield group, column, run, cells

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
        naming = [part for part in draft.parts if is_alone or not part.quiet]
        if any(part.text and part.text not in DASHES for part in naming):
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
