"""Sort the series of many files into tables that each hold one measure of one place."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from partwise.assembly.labels import label_dimension, numbered, varying_dimensions
from partwise.assembly.measures import Measure, is_place, measure_of, stated_measure, titled_alike
from partwise.periods import Frequency
from partwise.readers import FoundSeries

# Some labels, such as 'Goods', repeat within one table. More repeats than this mean several.
_DISTINCT = 0.7
_LONGEST_TITLE = 90

_Key = TypeVar("_Key", bound=Hashable)
_Slice = tuple[list[str], list[FoundSeries]]


@dataclass(frozen=True, eq=False)
class Shelf:
    """Series that could add up. `by_place` marks one item of a long file across its places."""

    name: str
    series: tuple[FoundSeries, ...]
    by_place: bool = False

    @property
    def frequency(self) -> Frequency:
        return self.series[0].frequency

    @cached_property
    def measure(self) -> Measure:
        return measure_of(self.series)


def shelve(pool: Sequence[FoundSeries]) -> list[Shelf]:
    """Shelves in the files' order. Series without a single value are left off."""
    held = [one for one in pool if one.span is not None]
    merged: list[list[FoundSeries]] = []
    for table in _grouped(held, ((one.file, one.sheet, one.frequency) for one in held)).values():
        home = next((other for other in merged if _belong_together(other, table)), None)
        if home is None:
            merged.append(table)
        else:
            home += table
    merged = [block for table in merged for block in _blocks(table)]
    found = [(words, series, False) for table in merged for words, series in _slices(table)]
    found += [(words, series, True) for table in merged for words, series in _across_places(table)]
    names = [_name(words, series) for words, series, _ in found]
    counts = Counter(names)
    names = [
        name if counts[name] == 1 else f"{name} · {series[0].file}"
        for name, (_, series, _) in zip(names, found, strict=True)
    ]
    return [
        Shelf(name, tuple(series), by_place)
        for name, (_, series, by_place) in zip(numbered(names), found, strict=True)
    ]


def _grouped(series: Sequence[FoundSeries], keys: Iterable[_Key]) -> dict[_Key, list[FoundSeries]]:
    groups = defaultdict(list)
    for one, key in zip(series, keys, strict=True):
        groups[key].append(one)
    return groups


def _blocks(series: list[FoundSeries]) -> list[list[FoundSeries]]:
    """Tables stacked on one sheet may each have their own heading over the labels."""
    columns = varying_dimensions(series)
    labels = columns.get(label_dimension(columns) or "", [])
    if 2 * labels.count("") < len(series):
        return [series]
    blocks = list(_grouped(series, (tuple(one.dimensions) for one in series)).values())
    return blocks if min(map(len, blocks)) > 2 else [series]


def _facets(series: Sequence[FoundSeries]) -> tuple[list[str], dict[str, list[str]]]:
    """The items, and the dimensions under whose values the same items come round again."""
    columns = varying_dimensions(series)
    others = {title: texts for title, texts in columns.items() if not is_place(title)}
    naming = label_dimension(others)
    if naming is None or len(set(others[naming])) <= 2:
        naming = label_dimension(columns)
    if naming is None:
        return [], {}
    items = [text or one.name for text, one in zip(columns.pop(naming), series, strict=True)]
    facets: dict[str, list[str]] = {}

    def distinct(*more: list[str]) -> int:
        return len(set(zip(items, *facets.values(), *more, strict=True)))

    columns = {t: texts for t, texts in columns.items() if 2 * len(set(texts)) <= len(texts)}
    while columns:
        best = max(
            columns,
            key=lambda t: (distinct(columns[t]), -len(set(columns[t])), len(max(columns[t]))),
        )
        texts = columns.pop(best)
        if distinct() < (1 if is_place(best) else _DISTINCT) * distinct(texts):
            facets[best] = texts
    return items, facets


def _slices(series: list[FoundSeries]) -> Iterator[_Slice]:
    facets = _facets(series)[1]
    keys = zip(*facets.values(), strict=True) if facets else [()] * len(series)
    for values, alike in _grouped(series, keys).items():
        for words, part in _by_stated_measure(alike):
            yield [*values, *words], part


def _by_stated_measure(series: list[FoundSeries]) -> Iterator[_Slice]:
    """Where a file is a heap of series, each label says what it measures."""
    stated = [stated_measure(one) for one in series]
    counts = Counter(measure for measure, *_ in stated)
    if min(counts["volumes"], counts["values"]) < 2:
        is_split = counts["rates"] > 1 and sum(not one.rate for one in series) > 2
        stated = [
            ("rates" if is_split and measure == "rates" else "unknown", False, False)
            for measure, *_ in stated
        ]
    words = {"unknown": "", "values": "current prices"}
    for (measure, is_index, is_raw), part in _grouped(series, stated).items():
        yield [words.get(measure, measure), "indices" * is_index, "not adjusted" * is_raw], part


def _across_places(series: list[FoundSeries]) -> Iterator[_Slice]:
    items, facets = _facets(series)
    others = [texts for title, texts in facets.items() if not is_place(title)]
    if len(others) < len(facets):
        for values, alike in _grouped(series, zip(items, *others, strict=True)).items():
            if len(alike) > 2:
                yield [*values, "by place"], alike


def _belong_together(shelf: list[FoundSeries], table: list[FoundSeries]) -> bool:
    """One download or sheet for each series, or a table that runs on over several sheets."""
    first, new = shelf[0], table[0]
    if first.frequency != new.frequency or set(first.dimensions) != set(new.dimensions):
        return False
    runs_on = first.file == new.file and (len(table) == 1 or first.title == new.title)
    if not titled_alike(first, new) or (first.sheet != new.sheet and not runs_on):
        return False
    identities = {tuple(one.dimensions.values()) for one in shelf}
    return not any(tuple(one.dimensions.values()) in identities for one in table)


def _name(words: list[str], series: list[FoundSeries]) -> str:
    first = series[0]
    files = {one.file for one in series}
    title = " ".join((first.dimensions.get("Dataset") or first.title).split())
    if len(files) > 1:
        place = f"{len(files)} files"
    else:
        place = first.sheet if len({one.sheet for one in series}) == 1 else ""
    if len(title) > _LONGEST_TITLE:
        title = title[: _LONGEST_TITLE - 1] + "…"
    parts = filter(None, (place or first.file, *words, title))
    return f"{' · '.join(parts)} ({first.frequency}, {len(series):,} series)"
