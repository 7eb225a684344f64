"""A breakdown's set-up as far as the analyst has taken it, in a form that can be stored."""

from collections.abc import Mapping, Sequence

from partwise.assembly.draft import Draft, start_draft
from partwise.assembly.labels import searchable_names
from partwise.assembly.recipe import Frozen
from partwise.assembly.shelves import Shelf
from partwise.errors import DataError


class Choice(Frozen):
    """Which series to start from. Tables and series go by the names that the page shows."""

    table: str
    way: int = 0
    picked: tuple[str, ...] = ()
    further: tuple[str, ...] = ()
    depth: int | None = None

    def draft(self, shelves: Sequence[Shelf], parents: Mapping[str, str]) -> Draft:
        by_name = {shelf.name: shelf.series for shelf in shelves}
        if not {self.table, *self.further} <= set(by_name):
            raise DataError("The files no longer hold that table. Choose another.")
        series = by_name[self.table]
        if self.picked:
            named = zip(searchable_names(series), series, strict=True)
            series = tuple(one for name, one in named if name in self.picked) or series
        tables = [series, *(by_name[name] for name in self.further)]
        return start_draft(tables, shelves, depth=self.depth, way=self.way, parents=parents)
