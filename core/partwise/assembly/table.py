"""One table's series, laid out as hints and as numbers to test them on."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from partwise.arrays import Floats
from partwise.assembly.companions import Offer
from partwise.assembly.evidence import Evidence
from partwise.assembly.hints import Hints, hints_of
from partwise.assembly.labels import label_dimension, labels_of, varying_dimensions
from partwise.assembly.measures import (
    Measure,
    is_place,
    measure_of,
    rate_on_100,
    rates_measure,
    table_rate,
)
from partwise.readers import FoundSeries
from partwise.readers.limits import MAX_PERIODS
from partwise.readers.numbers import readings
from partwise.readers.rates import Rate
from partwise.readers.tokens import fold

# Recent periods only: weights drift, and chain-linked volumes add up less well further back.
_PERIODS = {"monthly": 73, "quarterly": 49, "annual": 25}
_OFF_THE_SCALE = 100
_BASKETS, _MOST_TO_PAIR = 3, 80


@dataclass(frozen=True, eq=False)
class Table:
    """`parents` is the analyst's own list of each child's parent."""

    series: Sequence[FoundSeries]
    parents: Mapping[str, str]

    @cached_property
    def labels(self) -> list[str]:
        return labels_of(self.series)

    @cached_property
    def is_by_place(self) -> bool:
        return is_place(label_dimension(varying_dimensions(self.series)) or "")

    @cached_property
    def hints(self) -> Hints:
        return hints_of(self.series, self.labels, self.parents)

    @cached_property
    def rate(self) -> Rate | None:
        return table_rate(self.series)

    @cached_property
    def measure(self) -> Measure:
        return rates_measure(self.series) if self.rate else measure_of(self.series)

    @cached_property
    def stated_weights(self) -> list[float | None]:
        """The figures in a column of weights beside the labels, as many offices print one."""
        return [_stated_weight(one) for one in self.series]

    @cached_property
    def levels(self) -> Floats:
        recent = _recent(self.series, _PERIODS[self.series[0].frequency])
        if self.rate is None:
            return recent
        recent = recent - [100 * bool(rate_on_100(one)) for one in self.series]
        # Rates combine as moves do, so their running sum can stand for an index.
        return 1e4 + np.where(np.isnan(recent), np.nan, np.nancumsum(recent, axis=0))

    @cached_property
    def is_indices(self) -> bool:
        """Indices are each about the size of their headline; amounts are fractions of it."""
        if self.rate or len(self.series) < 3:
            return self.rate is not None
        sizes = Evidence(self.levels, None, self.hints.signs).sizes
        if not sizes.any() or _holds_a_sum(self.levels[:, :_MOST_TO_PAIR]):
            return False
        totals = self.hints.totals
        named = max(totals, key=lambda n: (totals[n], sizes[n]), default=None)
        total = sizes.max() if named is None else sizes[named]
        low, middle, high = np.quantile(sizes[sizes > 0], [0.25, 0.5, 0.75])
        is_like_total = middle > 0.65 * total and np.sort(sizes)[-3] > 0.55 * total
        is_alike = len(sizes) > 5 and high < 2 * low and sizes.max() < 0.25 * sizes.sum()
        at_base = (np.abs(_recent(self.series, MAX_PERIODS) - 100) < 5).mean(axis=1)
        return bool(is_like_total or is_alike or at_base.max() > 0.8)

    def evidence(self, offer: Offer | None = None) -> Evidence:
        signs = self.hints.signs
        if offer is not None:
            periods = _BASKETS if offer.is_weights else len(self.levels)
            return Evidence(self.levels, _recent(offer.matches, periods), signs, offer.is_weights)
        if 2 * self.stated_weights.count(None) < len(self.series):
            return Evidence(self.levels, np.array([self.stated_weights], dtype=float), signs, True)
        if not self.is_indices:
            return Evidence(self.levels, self.levels, signs)
        # A sum of money among indices is no part of them.
        sizes = Evidence(self.levels, None, signs).sizes
        is_stranger = sizes > _OFF_THE_SCALE * np.median(sizes[sizes > 0])
        return Evidence(np.where(is_stranger, np.nan, self.levels), None, signs)


def _recent(series: Sequence[FoundSeries | None], periods: int) -> Floats:
    """(periods, series), up to where most of them end."""
    held = [(n, one, ~np.isnan(one.numbers)) for n, one in enumerate(series) if one is not None]
    ends = sorted(one.ordinals[known][-1] for _, one, known in held if known.any())
    every = np.unique(np.concatenate([one.ordinals[known] for _, one, known in held]))
    ordinals = every[every <= ends[len(ends) // 2]][-periods:]
    table = np.full((len(ordinals), len(series)), np.nan)
    for number, one, _ in held:
        is_inside = np.isin(one.ordinals, ordinals)
        table[np.searchsorted(ordinals, one.ordinals[is_inside]), number] = one.numbers[is_inside]
    return table


def _stated_weight(series: FoundSeries) -> float | None:
    for title, text in series.dimensions.items():
        if re.search(r"weight|gewicht|ponder|importance", fold(title)):
            return next((value for value in readings(text) if not math.isnan(value)), None)
    return None


def _holds_a_sum(levels: Floats) -> bool:
    """Whether one series is always the sum of two others, as no index is."""
    whole = levels[:, (levels > 0).all(axis=0)]
    if len(whole) < 4:
        return False
    rows = whole[np.linspace(0, len(whole) - 1, 6).astype(int)]
    sums = rows[:, :, None] + rows[:, None, :]
    return any(
        (np.abs(sums / total[:, None, None] - 1) < 5e-4).all(axis=0).any() for total in rows.T
    )
