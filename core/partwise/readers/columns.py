"""Tell a table's columns apart: values, the keys that name a series, and flags."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.readers import words
from partwise.readers.axis import Axis, fill_down, repeats_time
from partwise.readers.grid import Grid, Kind

_SHORT_TABLE = 12
_LONGEST_FLAG = 3


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of text: `ids` (rows,) point into `texts`."""

    column: int
    heading: str
    ids: Ints
    texts: list[str]
    indents: list[int]

    def filled_down(self) -> "Labels":
        present = np.array([bool(text) for text in self.texts])[self.ids]
        ids = self.ids[fill_down(present)]
        return replace(self, ids=ids)


@dataclass(frozen=True, eq=False)
class Roles:
    """`groups` (rows,) numbers the series of a long table; `labels` describe each of them.

    `spare` columns hold numbers that are neither values nor labels.
    """

    values: Ints
    labels: list[Labels]
    groups: Ints
    spare: Ints


def assign_roles(
    grid: Grid, axis: Axis, rows: Ints, columns: Ints, keys: Sequence[int] = ()
) -> Roles:
    """`keys` are the columns of labels, if the user has chosen them."""
    columns = np.array([c for c in columns if c in keys or not _is_time(grid, axis, rows, c)], int)
    kinds = grid.kinds[np.ix_(rows, columns)]
    numbers, markers, texts = (
        np.count_nonzero(kinds == kind, axis=0) for kind in (Kind.NUMBER, Kind.MISSING, Kind.TEXT)
    )
    is_value = (numbers + markers > 0) & (numbers + markers >= texts) & (numbers >= texts / 4)
    is_text = ~is_value & (texts > 0)
    if grid.flipped:
        # Titles and footnotes spill into one period's column, above and below the table.
        is_text &= texts > min(1, len(rows) - 1)
        is_value &= (numbers > 0) | (markers > min(1, len(rows) - 1))
        is_value &= columns > min(axis.columns)
    is_value &= ~np.isin(columns, keys)
    values = columns[is_value]
    spare = columns[~is_value & (numbers > 0) & ~np.isin(columns, keys)]
    if values.size == 0:
        return Roles(values, [], np.zeros(len(rows), int), spare)
    if keys:
        chosen = [_labels(grid, rows, column).filled_down() for column in keys]
        return Roles(values, chosen, _groups(chosen, len(rows)), spare)
    periods = pd.factorize(axis.identities[rows])[0]
    is_long = _repeats(periods) > 0
    if grid.flipped:
        is_text &= columns < values[0]
    labels = [_labels(grid, rows, column) for column in columns[is_text]]
    labels = [label for label in labels if not _follows_periods(label, periods)]
    plain = [label for label in labels if not words.names_flag(label.heading)]
    flags = [label.column for label in labels if label not in plain]
    # 'Marital status' is no flag, as shows when rows cannot be told apart without it.
    if not flags or _clashes(plain, periods) < len(rows) / 3 or _clashes(labels, periods):
        labels = plain
    codes: list[Labels] = []
    if not grid.flipped:
        values, codes = _without_codes(grid, rows, values, periods, labels)
    labels = _in_one_spelling(labels, periods)
    if is_long:
        labels = _filled_where_merged(labels, periods)
    labels = sorted(labels + codes, key=lambda label: label.column)
    groups = _groups(_keys(labels, periods, values), len(rows))
    constant = [label for label in labels if _is_constant_within(label.ids, groups)]
    described = [label for label in constant if not _is_flag(label, values, groups)]
    spare = np.setdiff1d(spare, flags + [label.column for label in constant])
    return Roles(values, described, groups, spare)


def _follows_periods(label: Labels, periods: Ints) -> bool:
    """The period once more, in a spelling that cannot be read."""
    return len(label.texts) == periods.max() + 1 > 3 and _is_constant_within(label.ids, periods)


def _is_time(grid: Grid, axis: Axis, rows: Ints, column: int) -> bool:
    if column in axis.columns:
        return True
    is_near = abs(column - axis.columns[0]) <= 3
    return (is_near or bool(grid.forms[rows[0], column])) and repeats_time(grid, column, axis, rows)


def _labels(grid: Grid, rows: Ints, column: int) -> Labels:
    ids, codes = pd.factorize(grid.codes[rows, column])
    tidied = [words.tidy_label(grid.contents.text(code)) for code in codes]
    same, texts = pd.factorize(np.array(tidied, object))
    indents = np.zeros(len(texts), int)
    indents[same] = [grid.contents.indent(code) for code in codes]
    heading = grid.heading(rows[0], column)
    return Labels(int(column), heading, same[ids], list(texts), indents.tolist())


def _combined(first: Ints, second: Ints) -> Ints:
    combined: Ints = pd.factorize(first.astype(np.int64) * (int(second.max()) + 1) + second)[0]
    return combined


def _groups(labels: list[Labels], rows: int) -> Ints:
    groups: Ints = np.zeros(rows, np.int64)
    for label in labels:
        if len(label.texts) > 1:
            groups = _combined(groups, label.ids)
    return groups


def _repeats(ids: Ints) -> int:
    return len(ids) - int(ids.max()) - 1


def _clashes(labels: list[Labels], periods: Ints) -> int:
    """How many rows repeat a period of their series, if these labels name the series."""
    return _repeats(_combined(_groups(labels, len(periods)), periods))


def _is_constant_within(ids: Ints, groups: Ints) -> bool:
    return bool(_combined(groups, ids).max() == groups.max())


def _is_flag(label: Labels, values: Ints, groups: Ints) -> bool:
    """A status letter to the right of the values, which happens never to change."""
    is_short = max(map(len, label.texts)) <= _LONGEST_FLAG
    is_single = len(label.texts) == 1 or groups.max() == 0
    return bool(label.column > values[0] and is_single and (is_short or len(values) > 1))


def _without_codes(
    grid: Grid, rows: Ints, values: Ints, periods: Ints, labels: list[Labels]
) -> tuple[Ints, list[Labels]]:
    """Split off the numeric columns that count rows, or are codes in a long table."""
    headings = {int(column): grid.heading(rows[0], column) for column in values}
    kept = [
        column
        for column, heading in headings.items()
        if not _counts_rows(grid, rows, column, heading)
    ] or list(headings)
    named = [column for column in kept if words.names_value(headings[column])]
    is_long = _repeats(periods) >= len(rows) / 3
    if len(kept) == 1 or not (is_long or (named and labels)):
        return np.array(kept), []
    codes: list[Labels] = []
    for column in [c for c in kept if c not in (named or kept[-1:])]:
        label = _labels(grid, rows, column)
        known = labels + codes
        groups = _groups(known, len(rows))
        is_steady = len(rows) >= 2 * (groups.max() + 1) and _is_constant_within(label.ids, groups)
        clashes = _clashes(known, periods)
        is_key = (
            clashes >= len(rows) / 3
            and len(label.texts) <= len(rows) / 2
            and _clashes([*known, label], periods) < clashes
        )
        if words.names_flag(label.heading):
            kept.remove(column)
        elif is_key or words.names_code(label.heading) or (is_steady and named):
            kept.remove(column)
            codes.append(label)
    return np.array(kept), codes


def _counts_rows(grid: Grid, rows: Ints, column: int, heading: str) -> bool:
    if column > 0 or (heading and not words.names_code(heading)) or len(rows) < 2:
        return False
    return bool(np.all(np.diff(grid.contents.with_point[grid.codes[rows, column]]) == 1))


def _in_one_spelling(labels: list[Labels], periods: Ints) -> list[Labels]:
    """'Germany' and 'GERMANY' are one, and take the commoner form, unless they share a period."""
    merged = []
    for label in labels:
        spellings = list(map(words.spelling, label.texts))
        usual = {spellings[n]: n for n in np.argsort(np.bincount(label.ids), kind="stable")}
        ids = np.array([usual[spelling] for spelling in spellings])[label.ids]
        merged.append(label if len(usual) == len(spellings) else replace(label, ids=ids))
    is_harmless = merged == labels or _clashes(merged, periods) == _clashes(labels, periods)
    return merged if is_harmless else labels


def _filled_where_merged(labels: list[Labels], periods: Ints) -> list[Labels]:
    """Repeat labels that are written once for the rows under them, if that tells rows apart."""
    if not any("" in label.texts for label in labels) or not _clashes(labels, periods):
        return labels
    filled = [label.filled_down() if label.texts[0] else label for label in labels]
    return filled if _clashes(filled, periods) < _clashes(labels, periods) else labels


def _keys(labels: list[Labels], periods: Ints, values: Ints) -> list[Labels]:
    """The labels that tell series apart, as against remarks on single observations."""
    keys = [label for label in labels if len(label.texts) > 1]
    clashes = _clashes(keys, periods)
    for label in keys[::-1]:
        if _looks_like_key(label, values) and not words.is_housekeeping(label.heading):
            continue
        others = [other for other in keys if other is not label]
        if _clashes(others, periods) == clashes:
            keys = others
    return keys


def _looks_like_key(label: Labels, values: Ints) -> bool:
    """Two series with no period in common must still not be joined into one."""
    rows = len(label.ids)
    if "" in label.texts or (rows > _SHORT_TABLE and len(label.texts) > rows / 2):
        return False
    if label.column < values[0]:
        return True
    is_remark = len(label.texts) == rows > 2
    return not is_remark and len(values) == 1 and max(map(len, label.texts)) > _LONGEST_FLAG
