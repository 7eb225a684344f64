"""Find the weights or current-price values that go with chosen series, by their labels."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from partwise.assembly import coicop
from partwise.assembly.labels import spellings, varying_dimensions
from partwise.assembly.shelves import Shelf, holds_weights
from partwise.readers import FoundSeries
from partwise.readers.words import is_unit

_MOST_OFFERS = 30


@dataclass(frozen=True, eq=False)
class Offer:
    """A set of series that could accompany the chosen ones. `matches` has one entry for each."""

    name: str
    series: tuple[FoundSeries, ...]
    matches: tuple[FoundSeries | None, ...]
    is_weights: bool
    disagreements: int


def find_offers(chosen: Sequence[FoundSeries], shelves: Sequence[Shelf]) -> list[Offer]:
    """Every table, or slice of a long file, that could serve: the closest first."""
    taken, frequency = set(chosen), chosen[0].frequency
    varying = varying_dimensions(chosen)
    shared = {t: text for t, text in chosen[0].dimensions.items() if t not in varying}
    wanted = _keys(chosen)
    offers = []
    for shelf in shelves:
        titles = [title for title in shared if title in shelf.filters or _differs(shelf, title)]
        slices: dict[tuple[str, ...], list[FoundSeries]] = defaultdict(list)
        for one in shelf.series:
            if one not in taken:
                slices[tuple(one.dimensions.get(title, "") for title in titles)].append(one)
        for values, series in slices.items():
            is_weights = holds_weights(series[0]) or shelf.frequency != frequency
            if shelf.frequency not in (frequency, "annual"):
                continue
            other = series[0].dimensions
            disagreements = sum(
                other.get(title, text) != text and not is_unit(text)
                for title, text in shared.items()
            )
            name = " · ".join([shelf.name, *filter(None, values)])
            offers.append(
                Offer(name, tuple(series), _pair(wanted, series), is_weights, disagreements)
            )
    offers.sort(key=lambda offer: (offer.matches.count(None), offer.disagreements))
    return offers[:_MOST_OFFERS]


def _differs(shelf: Shelf, title: str) -> bool:
    return 1 < len({one.dimensions.get(title) for one in shelf.series}) < len(shelf.series)


def _keys(series: Sequence[FoundSeries]) -> list[list[object]]:
    """For each series, what it might be recognised by: its labels first, then its code."""
    columns = varying_dimensions(series) or {"": [one.name for one in series]}
    keys: list[list[object]] = []
    for number, code in enumerate(coicop.codes_of(series)):
        texts = [texts[number] for title, texts in columns.items() if title != "Section"]
        words = [key for text in texts for key in spellings(text) if not key.isdigit()]
        coded = [] if code is None else [code]
        keys.append([*((word, code) for word in words), *words, *coded])
    return keys


def _pair(wanted: list[list[object]], series: list[FoundSeries]) -> tuple[FoundSeries | None, ...]:
    """Labels that repeat, such as 'Other', pair off in order if they repeat equally often."""
    offered: dict[object, list[FoundSeries]] = defaultdict(list)
    for one, keys in zip(series, _keys(series), strict=True):
        for key in dict.fromkeys(keys):
            offered[key].append(one)
    askers: dict[object, list[int]] = defaultdict(list)
    for number, keys in enumerate(wanted):
        for key in dict.fromkeys(keys):
            askers[key].append(number)
    matches = []
    for number, keys in enumerate(wanted):
        even = [key for key in keys if len(offered[key]) == len(askers[key]) <= 4]
        key = min(even, key=lambda key: len(askers[key]), default=None)
        matches.append(None if key is None else offered[key][askers[key].index(number)])
    return tuple(matches)
