"""Sort the series of many files into tables that can be searched and filtered."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from partwise.assembly.labels import label_dimension, varying_dimensions
from partwise.periods import Frequency
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

_WEIGHT_WORDS = ("weight", "gewicht", "wagung", "ponder", "pesi", "relative importance", "_inw")


@dataclass(frozen=True, eq=False)
class Shelf:
    """One sheet's series at one frequency, or those of several files laid out alike."""

    name: str
    series: tuple[FoundSeries, ...]

    @property
    def frequency(self) -> Frequency:
        return self.series[0].frequency

    @cached_property
    def filters(self) -> dict[str, list[str]]:
        """The dimensions to narrow a long file by, with their values.

        The one that names the series is left out, as is a code that only repeats a label.
        """
        columns = varying_dimensions(self.series)
        columns.pop("Section", None)
        naming = _naming_dimension(columns)
        kept = {naming: columns.pop(naming)} if naming else {}
        while (title := label_dimension(columns)) is not None:
            texts = columns.pop(title)
            is_new = not any(_pair_off(texts, other) for other in kept.values())
            if is_new and len(set(texts)) <= len(texts) * 0.6:
                kept[title] = texts
        return {title: list(dict.fromkeys(kept[title])) for title in kept if title != naming}

    def first_slice(self) -> dict[str, list[str]]:
        """A starting filter: one country and one unit, where otherwise labels would repeat."""
        columns = varying_dimensions(self.series)
        naming = _naming_dimension(columns)
        chosen: dict[str, list[str]] = {}
        series = [one for one in self.series if not one.rate] or list(self.series)
        for title in self.filters:
            labels = [one.dimensions.get(naming or "", "") for one in series]
            if len(set(labels)) > 0.7 * len(labels):
                break
            value = Counter(one.dimensions.get(title, "") for one in series).most_common(1)[0][0]
            chosen[title] = [value]
            series = [one for one in series if one.dimensions.get(title, "") == value]
        return chosen

    def matching(self, filters: Mapping[str, Sequence[str]]) -> list[FoundSeries]:
        """The series that have one of the given values in each filtered dimension."""
        active = {title: set(values) for title, values in filters.items() if values}
        return [
            one
            for one in self.series
            if all(one.dimensions.get(title, "") in values for title, values in active.items())
        ]


def holds_weights(series: FoundSeries) -> bool:
    text = fold(" ".join([series.title, series.file, series.sheet, *series.dimensions.values()]))
    return any(word in text.replace("weighted", "") for word in _WEIGHT_WORDS)


def shelve(pool: Sequence[FoundSeries]) -> list[Shelf]:
    """Shelves in the files' order. Series without a single value are left off."""
    tables: dict[tuple[str, str, Frequency], list[FoundSeries]] = {}
    for one in pool:
        if one.span is not None:
            tables.setdefault((one.file, one.sheet, one.frequency), []).append(one)
    merged: list[list[FoundSeries]] = []
    for table in tables.values():
        home = next((other for other in merged if _belong_together(other, table)), None)
        if home is None:
            merged.append(table)
        else:
            home += table
    names = [_name(series) for series in merged]
    return [
        Shelf(name if names.count(name) == 1 else f"{name} · {series[0].file}", tuple(series))
        for name, series in zip(names, merged, strict=True)
    ]


def likeliest(shelves: Sequence[Shelf]) -> Shelf:
    """Where to start: levels rather than weights or rates, frequent and long rather than not."""

    def merit(shelf: Shelf) -> tuple[bool, ...]:
        sample = shelf.series[:40]
        is_levels = not holds_weights(sample[0]) and not all(one.rate for one in sample)
        is_long = max(len(one.ordinals) for one in sample) > 60
        is_index = re.search(r"price ind|cpih?\W.*indices", fold(sample[0].title)) is not None
        count = len(shelf.series)
        return is_levels, count > 2, shelf.frequency != "annual", is_long, count > 8, is_index

    return max(shelves, key=merit)


def _naming_dimension(columns: dict[str, list[str]]) -> str | None:
    """Spending categories or national accounts items if there are any, and not countries."""
    places = ("geo", "area", "country", "region", "land", "pays")
    others = {t: texts for t, texts in columns.items() if not any(p in fold(t) for p in places)}
    best = label_dimension(others)
    return best if best and len(set(others[best])) > 2 else label_dimension(columns)


def _pair_off(one: list[str], other: list[str]) -> bool:
    return len(set(zip(one, other, strict=True))) == len(set(one)) == len(set(other))


def _belong_together(shelf: list[FoundSeries], table: list[FoundSeries]) -> bool:
    """One download for each series, as many offices serve them."""
    first, new = shelf[0], table[0]
    if first.frequency != new.frequency or holds_weights(first) != holds_weights(new):
        return False
    is_split_workbook = first.file == new.file and len(table) == 1
    if first.sheet != new.sheet and not is_split_workbook:
        return False
    identities = {tuple(one.dimensions.values()) for one in shelf}
    return set(first.dimensions) == set(new.dimensions) and not any(
        tuple(one.dimensions.values()) in identities for one in table
    )


def _name(series: list[FoundSeries]) -> str:
    first = series[0]
    files = {one.file for one in series}
    title = first.dimensions.get("Dataset") or first.title
    if len(files) > 1:
        place = f"{len(files)} files"
    else:
        place = first.sheet if len({one.sheet for one in series}) == 1 else ""
    parts = (place or first.file, title if len(title) <= 90 else title[:89] + "…")
    return f"{' · '.join(filter(None, parts))} ({first.frequency}, {len(series):,} series)"
