"""A list of children and their parents, dropped beside the downloads whose structure it gives."""

from collections.abc import Sequence

from partwise.breakdown.parents import is_parent_title
from partwise.breakdown.parts import part_named
from partwise.errors import DataError
from partwise.periods import parse_period
from partwise.readers import File
from partwise.readers.delimited import text_grid

_LARGEST_LIST = 1_000_000
_CHILD_TITLES = ("child", "series", "code", "id", "name", "label", "item")


def parent_lists(files: Sequence[File]) -> dict[str, dict[str, str]]:
    """For each file that is such a list, by its name: each child's parent.

    Beside a series.csv, a list is part of a breakdown in Partwise's format, and is left to that.
    """
    if any(part_named(file.name) == "series" for file in files):
        return {}
    found = {file.name: _parents_in(file) for file in files}
    return {name: parents for name, parents in found.items() if parents}


def _parents_in(file: File) -> dict[str, str]:
    is_headed = b"par" in file.content[:400].replace(b"\0", b"").lower()
    if file.is_zip or len(file.content) > _LARGEST_LIST or not is_headed:
        return {}
    try:
        grid = text_grid(file, None, [])
    except DataError:
        return {}  # The reader will say what is wrong with it.
    header, *rows = (grid.texts(row) for row in range(len(grid.codes)))
    titles = [title.casefold() for title in header]
    parent = next((n for n, title in enumerate(titles) if is_parent_title(title)), None)
    if parent is None or len(titles) < 2 or any(map(parse_period, header)):
        return {}
    child = next((titles.index(t) for t in _CHILD_TITLES if t in titles), int(parent == 0))
    rows = [row for row in rows if row[child]]
    parents = {row[child]: row[parent] for row in rows}
    return parents if len(parents) == len(rows) else {}  # In a long table, children repeat.
