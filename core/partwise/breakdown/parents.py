"""A list of children and their parents, as a structure with a column for each level."""

import re
from collections.abc import Sequence

import pandas as pd

from partwise.errors import DataError, listed
from partwise.readers import File
from partwise.readers.delimited import text_grid
from partwise.readers.grid import Grid
from partwise.readers.words import spelling

_PARENT = re.compile(r"parent([ _-]?(code|id|name|series|item|label))?|part of", re.IGNORECASE)
_MINUS = ("-1", "-", "−", "−1", "-1.0")
_PLUS = ("", "1", "+", "+1", "1.0")


def is_parent_title(title: str) -> bool:
    return _PARENT.fullmatch(title.strip()) is not None


def with_series_heading(grid: Grid) -> Grid:
    """A list headed `child`, as one headed `series`."""
    rows = [grid.texts(row) for row in range(len(grid.codes))]
    header = next((row for row in rows if any(map(is_parent_title, row))), [])
    titles = [title.casefold() for title in header]
    if "child" not in titles or "series" in titles:
        return grid
    header[titles.index("child")] = "series"
    text = pd.DataFrame(rows).to_csv(header=False, index=False)
    return text_grid(File.pasted(text, grid.where), None, [])


def from_parents(table: pd.DataFrame, columns: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    """Rows for the series that have no children, and the columns to keep, the headline first.

    `table` holds text, and comes back as it is if it has no column of parents. Signs and
    approaches pass down. A parent need not be among the series' `columns`; one that is, is a
    subtotal, which Partwise works out itself.
    """
    title = next((name for name in table.columns if is_parent_title(name)), None)
    if title is None or "series" not in table.columns or table.columns.has_duplicates:
        return table, list(columns)
    known = {spelling(name): name for name in (*table[title], *table["series"], *columns)}
    names, above = (
        [known[spelling(name)] if name not in columns else name for name in table[column]]
        for column in ("series", title)
    )
    if repeated := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise DataError(
            f"structure lists {listed(repeated)} more than once. Give each series one parent."
        )
    rows = dict(zip(names, table.to_dict("records"), strict=True))
    parents = {name: parent for name, parent in zip(names, above, strict=True) if parent != name}
    totals = set(above) - {name for name in names if name not in parents}
    lines = {name: _lineage(name, parents) for name in names}
    tops = {line[0] for line in lines.values()}
    # The headline is the first series, or else the one that everything leads up to.
    headline = tops.pop() if len(tops) == 1 and tops <= set(columns) else columns[0]
    records = {}
    for label, name in zip(table.index, names, strict=True):
        if name in totals or name == headline:
            continue
        line = [step for step in lines[name] if step != headline]
        own = [rows[step] for step in line if step in rows]
        record = {key: value for key, value in rows[name].items() if key != title}
        record |= {"series": name, "sign": str(_sign(own))}
        if "approach" in record:
            record["approach"] = next((r["approach"] for r in own[::-1] if r["approach"]), "")
        records[label] = record | {f"Level {n}": group for n, group in enumerate(line[:-1], 1)}
    if not records:
        raise DataError("structure gives the headline no parts. Add a row for each.")
    kept = [headline, *(name for name in columns if name != headline and name not in totals)]
    return pd.DataFrame.from_dict(records, orient="index").fillna(""), kept


def _lineage(name: str, parents: dict[str, str]) -> list[str]:
    line = [name]
    while parent := parents.get(line[0]):
        if parent in line:
            raise DataError(
                f"structure: {listed(line)} are each other's parents. Correct one of these rows."
            )
        line.insert(0, parent)
    return line


def _sign(rows: list[dict[str, str]]) -> int:
    for row in rows:
        if row.get("sign", "") not in (*_PLUS, *_MINUS):
            raise DataError(
                f"structure: the sign of '{row['series']}' is '{row['sign']}'. Write 1 or -1."
            )
    return -1 if sum(row.get("sign") in _MINUS for row in rows) % 2 else 1
