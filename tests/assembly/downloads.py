"""Bundled examples dressed up as downloads."""

from partwise.assembly.draft import draft_of, start_draft
from partwise.assembly.intake import take_in
from partwise.assembly.short_list import by_promise, shortlist
from partwise.periods import period_label
from partwise.readers import File, ReadOptions


def download(table, name="data.csv", title="A table"):
    text = table.rename(index=period_label).T.to_csv(index_label="Item")
    return File(name, f"{title}\n\n{text}".encode())


def series_in(*files):
    return take_in(files, ReadOptions()).series


def shelves_in(*files):
    return take_in(files, ReadOptions()).shelves


def proposed(*files, table=None, depth=None, parents=None):
    """What the Data page shows before any click, or once the table is chosen."""
    shelves = shelves_in(*files)
    among = [shelf for shelf in shelves if table in shelf.name] if table else shelves
    if found := shortlist(shelves, parents, among):
        return draft_of([found[0].study], shelves, depth=depth, way=found[0].way)
    return start_draft([by_promise(among)[0].series], shelves, depth=depth)
