"""Bring a breakdown up to date from newer downloads, without repeating its set-up."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.assembly.build import Ingredients, combine, companion_values, levels_of, used_members
from partwise.assembly.editing import ingredients_of, recipe_of
from partwise.assembly.labels import spellings
from partwise.assembly.recipe import Member, Pick, Recipe
from partwise.assembly.shelves import holds_weights
from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError, listed
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, frequency_of, period_in_words
from partwise.readers import FoundSeries

_REBASED = 0.02
# Revisions move a series by far less than this from one period to the next.
_UNLIKE = 0.05
_BASE_YEAR = re.compile(r"(?:19|20)\d\d(?= ?= ?100|\)| dollars)|(?<=^I)\d\d$|(?<=^CLV)\d\d")


@dataclass(frozen=True, eq=False)
class Update:
    breakdown: Breakdown
    summary: str
    notices: tuple[str, ...]


def update(previous: Breakdown, recipe: Recipe | None, pool: Sequence[FoundSeries]) -> Update:
    """New values replace old ones; periods and series that the downloads lack are kept.

    Without a recipe, series are matched by name.
    """
    plan, held = recipe_of(previous, recipe), ingredients_of(previous)
    members, finder = used_members(plan), _Finder(pool, plan)
    levels, companions = dict(held.levels), dict(held.companions)
    found, rebased = [], []
    for member in members:
        old = levels[member.name]
        is_attached = member.companion and plan.weighting in ("weights", "nominal")
        old_companion = companions.get(member.name) if is_attached else None
        new, new_companions = finder.find(member, old, old_companion)
        if new is not None:
            found.append(member.name)
            levels[member.name], is_rebased = _spliced(old, levels_of(member, new).dropna(), member)
            rebased += [member.name] * is_rebased
        if new_companions:
            values = companion_values(plan, new_companions, old.index)
            companions[member.name] = values.combine_first(old_companion)
    if not found and not finder.used:
        raise DataError(
            f"These files hold none of the series of '{previous.title}', such as "
            f"'{members[0].pick.name}' ({previous.frequency}). Download the same tables as "
            "before, or make a new breakdown from these."
        )
    notices = []
    if missing := [member.name for member in members if member.name not in found]:
        notices.append(f"Not in these files, and kept as they were: {listed(missing)}.")
    if rebased:
        notices.append(f"Rebased, so earlier values were rescaled to join on: {listed(rebased)}.")
    breakdown = combine(plan, Ingredients(levels, companions))
    return Update(breakdown, describe_change(previous, breakdown), tuple(notices))


def replacement(previous: Breakdown, new: Breakdown) -> Update:
    """A newer breakdown in Partwise's own format.

    One with a structure replaces the old whole. Bare series join it, and keep its set-up.
    """
    known = [name for name in new.series.columns if name in previous.series]
    if len(known) < 2 or previous.frequency != new.frequency:
        raise DataError(
            f"These {new.frequency} series are not those of '{previous.title}'. "
            "Load them as a new breakdown."
        )
    is_bare = new.weights is None and new.nominal is None and not new.hierarchy.groups
    if is_bare and len(new.hierarchy.approaches) == 1 and (new.structure["sign"] == 1).all():
        ordinals = new.series.index.asi8
        pool = [
            FoundSeries(name, {}, new.frequency, ordinals, values.to_numpy())
            for name, values in new.series.items()
        ]
        return update(previous, None, pool)
    gone = [name for name in previous.series.columns if name not in new.series]
    notices = [f"No longer in the breakdown: {listed(gone)}."] if gone else []
    if new.series.index[-1] < previous.series.index[-1]:
        notices.append("These data end earlier than those they would replace.")
    return Update(new, describe_change(previous, new), tuple(notices))


def describe_change(old: Breakdown, new: Breakdown) -> str:
    before, after = old.series.align(new.series, join="inner")
    revised = int(
        (~np.isclose(before, after, rtol=1e-9) & before.notna() & after.notna()).sum(axis=None)
    )
    last = new.series.index[-1]
    added = (last - old.series.index[-1]).n
    noun = PERIOD_NOUN[new.frequency]
    reach = f"{added} new {noun}{'s' * (added > 1)}" if added > 0 else f"No new {noun}"
    revisions = (
        f"{revised:,} earlier value{'s are' if revised > 1 else ' is'}" if revised else "nothing is"
    )
    return f"{reach}: the data end in {period_in_words(last)}, and {revisions} revised."


class _Finder:
    def __init__(self, pool: Sequence[FoundSeries], recipe: Recipe) -> None:
        self.recipe, self.used = recipe, False
        self.by_word: dict[str, list[FoundSeries]] = defaultdict(list)
        for one in pool:
            if one.span is not None:
                for word in _words(one.name, *one.dimensions.values()):
                    self.by_word[word].append(one)

    def find(
        self, member: Member, old: pd.Series, old_companion: pd.Series | None
    ) -> tuple[FoundSeries | None, list[FoundSeries]]:
        """A member's new levels, and its new weights or current-price values."""
        frequency, is_weights = self.recipe.frequency, self.recipe.weighting == "weights"
        own = [one for one in self._candidates(member.pick) if one.frequency == frequency]
        others = self._candidates(member.companion) if member.companion else []
        if old_companion is None:
            return self._nearest(own, member.pick, old), []
        others = [
            s
            for s in others
            if s.frequency == frequency or (is_weights and s.frequency == "annual")
        ]
        for one in set(own) & set(others):  # Labelled alike, so told apart by their values.
            is_other = _distance(one, old_companion) < _distance(one, old)
            (own if is_other or (is_weights and holds_weights(one)) else others).remove(one)
        if is_weights and not (member.companion and member.companion.dimensions):
            others = [one for one in others if holds_weights(one)]
        nearest = self._nearest(others, member.companion or member.pick, old_companion)
        self.used |= nearest is not None
        same = [s for s in others if nearest and (s.name, s.file) == (nearest.name, nearest.file)]
        return self._nearest(own, member.pick, old), same

    def _candidates(self, pick: Pick) -> list[FoundSeries]:
        if not pick.dimensions:
            return list(self.by_word.get(next(iter(_words(pick.name)), pick.name), []))
        lists = [self.by_word[w] for w in _words(*pick.dimensions.values()) if self.by_word.get(w)]
        near = dict.fromkeys(one for found in sorted(lists, key=len)[:3] for one in found)
        exact = [one for one in near if dict(one.dimensions) == pick.dimensions]
        return exact or [
            one for one in near if _identity(dict(one.dimensions)) == _identity(pick.dimensions)
        ]

    @staticmethod
    def _nearest(found: list[FoundSeries], pick: Pick, old: pd.Series) -> FoundSeries | None:
        if len(found) < 2:
            return found[0] if found else None
        return min(found, key=lambda s: (s.sheet != pick.sheet, _distance(s, old), -s.ordinals[-1]))


def _words(*texts: str) -> list[str]:
    return list(dict.fromkeys(word for text in texts for word in spellings(text) or [text]))


def _identity(dimensions: dict[str, str]) -> set[str]:
    """What must stay the same when an office rebases an index or renumbers its lines."""
    texts = (text for title, text in dimensions.items() if title not in ("Line", "Section"))
    return {_BASE_YEAR.sub("", text).casefold() for text in texts}


def _distance(series: FoundSeries, old: pd.Series) -> float:
    """How far apart two series are where they meet, or else at their nearest ends."""
    new = series.values.dropna()
    if new.index.freq == old.index.freq and len(shared := new.index.intersection(old.index)):
        new, old = new[shared], old[shared]
    else:
        new, old = new.iloc[:1], old.iloc[-1:]
    one, other = new.to_numpy(), old.to_numpy()
    return float(np.mean(np.abs(one - other) / (np.abs(one) + np.abs(other) + 1e-300)))


def _spliced(old: pd.Series, new: pd.Series, member: Member) -> tuple[pd.Series, bool]:
    """The two joined, and whether the old had to be put on the new base."""
    shared = new.index.intersection(old.index)
    if member.rate and shared.empty:
        raise DataError(
            f"The new rates for '{member.name}' do not join on to its history, which ends in "
            f"{period_in_words(old.index[-1])}. Download a longer span."
        )
    if shared.empty or (old <= 0).any():
        return new.combine_first(old), False
    ratios = (new[shared] / old[shared]).to_numpy()
    if (ratios <= 0).any() or (
        len(shared) > 2 and np.median(np.abs(np.diff(np.log(ratios)))) > _UNLIKE
    ):
        raise DataError(
            f"The new '{member.name}' does not resemble the old one where they overlap. Check "
            "that the download has the same unit as before, and is not a rate of change."
        )
    if member.rate:
        return _rechained(old, new, member), False
    is_rebased = abs(ratios[0] - 1) > _REBASED and old.index[0] < new.index[0]
    return new.combine_first(old * ratios[0] if is_rebased else old), bool(is_rebased)


def _rechained(old: pd.Series, new: pd.Series, member: Member) -> pd.Series:
    """Apply the new rates to the old index, which knows the periods before them."""
    if new.index[0] <= old.index[0]:
        return new
    lag = PERIODS_PER_YEAR[frequency_of(old.index)] if member.rate == "year-on-year" else 1
    anchors = (old.reindex(new.index[:lag]) / new.iloc[:lag]).ffill().to_numpy()
    return (new * np.resize(anchors, len(new))).combine_first(old)
