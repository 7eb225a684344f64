"""Bundled examples dressed up as downloads."""

from partwise.assembly.draft import start_draft
from partwise.assembly.intake import take_in
from partwise.assembly.proposal import without_rates
from partwise.assembly.shelves import likeliest
from partwise.periods import period_label
from partwise.readers import File, ReadOptions


def download(table, name="data.csv", title="A table"):
    text = table.rename(index=period_label).T.to_csv(index_label="Item")
    return File(name, f"{title}\n\n{text}".encode())


def series_in(*files):
    return take_in(files, ReadOptions()).series


def proposed(*files, table=None, depth=None):
    """What the Data page shows before any click."""
    shelves = take_in(files, ReadOptions()).shelves
    shelf = next(s for s in shelves if table in s.name) if table else likeliest(shelves)
    return start_draft([without_rates(shelf.matching(shelf.first_slice()))], shelves, depth=depth)
