"""Find the weights or current-price values that go with chosen series, by labels or base year."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.assembly import coicop
from partwise.assembly.labels import labels_of, spellings, varying_dimensions
from partwise.assembly.measures import Measure, is_place
from partwise.assembly.shelves import Shelf
from partwise.breakdown.parents import is_parent_title
from partwise.periods import PERIODS_PER_YEAR
from partwise.readers import FoundSeries
from partwise.readers.words import is_unit

_MOST_OFFERS, _MOST_TO_PAIR = 30, 60
_SAME_TOTAL = 2e-5


@dataclass(frozen=True, eq=False)
class Offer:
    """A set of series that could accompany the chosen ones. `matches` has one entry for each."""

    name: str
    series: tuple[FoundSeries, ...]
    matches: tuple[FoundSeries | None, ...]
    is_weights: bool
    measure: Measure


def find_offers(chosen: Sequence[FoundSeries], shelves: Sequence[Shelf]) -> list[Offer]:
    """Every table that could serve, the closest first. Volumes, prices and rates cannot."""
    taken, frequency = set(chosen), chosen[0].frequency
    varying = varying_dimensions(chosen)
    shared = {t: text for t, text in chosen[0].dimensions.items() if t not in varying}
    by_place = any(map(is_place, varying))

    def disagreements(shelf: Shelf) -> list[str]:
        other = shelf.series[0].dimensions
        return [t for t, text in shared.items() if other.get(t, text) != text and not is_unit(text)]

    possible = [
        shelf
        for shelf in shelves
        if shelf.frequency in (frequency, "annual")
        and (by_place or not shelf.by_place)
        and not any(map(is_place, disagreements(shelf)))
        and not taken.issuperset(shelf.series)
        and shelf.measure not in ("volumes", "prices", "rates")
    ]
    possible.sort(key=lambda shelf: (len(disagreements(shelf)), shelf.frequency != frequency))
    wanted, offers = _keys(chosen), []
    for shelf in possible[:_MOST_TO_PAIR]:
        series = [one for one in shelf.series if one not in taken]
        is_weights = shelf.measure in ("weights", "contributions") or shelf.frequency != frequency
        matches = _pair(wanted, series)
        if shelf.measure == "values" and not is_weights and None in matches:
            matches = _by_base_year(chosen, series, matches)
        offers.append(Offer(shelf.name, tuple(series), matches, is_weights, shelf.measure))
    offers.sort(key=lambda offer: (offer.matches.count(None), len(offer.series)))
    return offers[:_MOST_OFFERS]


def _by_base_year(
    volumes: Sequence[FoundSeries],
    values: Sequence[FoundSeries],
    matches: tuple[FoundSeries | None, ...],
) -> tuple[FoundSeries | None, ...]:
    """In its base year a volume equals its value at current prices, whatever the two are called."""
    table = pd.concat([one.values for one in (*volumes, *values)], axis=1, ignore_index=True)
    years = table.groupby(table.index.year).sum(min_count=1).to_numpy()
    own, other = years[:, : len(volumes), None], years[:, None, len(volumes) :]
    if own.size * len(values) > 5e7:
        return matches
    is_equal = (np.abs(own - other) <= _SAME_TOTAL * np.abs(own)) & (own != 0)
    is_equal &= ~np.isclose(
        own, 100 * PERIODS_PER_YEAR[volumes[0].frequency], rtol=1e-3
    )  # Indices.
    base = is_equal[is_equal.any(axis=2).sum(axis=1).argmax()]
    if 4 * base.any(axis=1).sum() < min(len(volumes), len(values)):
        return matches
    words = [Counter(one.name.casefold().split()) for one in (*volumes, *values)]

    def twin(number: int) -> FoundSeries | None:
        equal: list[int] = np.flatnonzero(base[number]).tolist()
        if any(values[n] is matches[number] for n in equal):
            return matches[number]
        best = max(
            equal, key=lambda n: (words[number] & words[len(volumes) + n]).total(), default=None
        )
        return None if best is None else values[best]

    return tuple(twin(number) or match for number, match in enumerate(matches))


def _keys(series: Sequence[FoundSeries]) -> list[list[object]]:
    """For each series, what it might be recognised by: its labels first, then its code."""
    columns = varying_dimensions(series) or {"": [one.name for one in series]}
    keys: list[list[object]] = []
    labels = labels_of(series)
    for number, code in enumerate(coicop.codes_of(series)):
        texts = [
            texts[number]
            for title, texts in columns.items()
            if title != "Section" and not is_parent_title(title)
        ]
        texts.append(labels[number])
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
