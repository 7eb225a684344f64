"""Recognise a breakdown's series in a newer download."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pandas as pd

from partwise.assembly.build import Ingredients
from partwise.assembly.labels import spellings
from partwise.assembly.measures import holds_weights
from partwise.assembly.recipe import Member, Pick, Recipe
from partwise.readers import FoundSeries

_BASE_YEAR = re.compile(r"(?:19|20)\d\d(?= ?= ?100|\)| dollars)|(?<=^I)\d\d$|(?<=^CLV)\d\d")


class Finder:
    """Labels decide. Where they leave a choice, so does the likeness to the values held."""

    def __init__(self, pool: Sequence[FoundSeries], recipe: Recipe, held: Ingredients) -> None:
        self.recipe, self.held = recipe, held
        self.by_word: dict[str, list[FoundSeries]] = defaultdict(list)
        for one in pool:
            if one.span is not None:
                for word in _words(one.name, *one.dimensions.values()):
                    self.by_word[word].append(one)
        self.options = {member.name: self._options(member) for member in recipe.members}
        # Volumes and current prices may be labelled alike, so each table is judged as a whole.
        self.votes_for_companion: Counter[Hashable] = Counter()
        for member in recipe.members:
            own, others = self.options[member.name]
            for one in set(own) & set(others):
                to_companion = _distance(one, held.companions[member.name])
                is_companion = to_companion < _distance(one, held.levels[member.name])
                self.votes_for_companion[_table_of(one, member)] += 1 if is_companion else -1

    def find(self, member: Member) -> tuple[FoundSeries | None, list[FoundSeries]]:
        """A member's new levels, and its new weights (at any frequency) or current prices."""
        own, others = map(list, self.options[member.name])
        for one in set(own) & set(others):
            (own if self.votes_for_companion[_table_of(one, member)] > 0 else others).remove(one)
        levels = _nearest(own, member.pick, self.held.levels[member.name])
        if not others or member.companion is None:
            return levels, []
        best = _nearest(others, member.companion, self.held.companions[member.name])
        return levels, [s for s in others if best and (s.name, s.file) == (best.name, best.file)]

    def _options(self, member: Member) -> tuple[list[FoundSeries], list[FoundSeries]]:
        frequency, weighting = self.recipe.frequency, self.recipe.weighting
        own = [one for one in self._labelled(member.pick) if one.frequency == frequency]
        is_attached = weighting in ("weights", "nominal") and member.name in self.held.companions
        if member.companion is None or not is_attached:
            return own, []
        allowed = (frequency, "annual") if weighting == "weights" else (frequency,)
        others = [one for one in self._labelled(member.companion) if one.frequency in allowed]
        if weighting == "weights" and not member.companion.dimensions:
            others = [one for one in others if holds_weights(one)]
            own = [one for one in own if one not in others]
        return own, others

    def _labelled(self, pick: Pick) -> list[FoundSeries]:
        if not pick.dimensions:
            found = self.by_word.get(_words(pick.name)[0], [])
            exact = [one for one in found if pick.name in (one.name, *one.dimensions.values())]
            return exact or list(found)
        lists = [self.by_word[w] for w in _words(*pick.dimensions.values()) if self.by_word.get(w)]
        near = dict.fromkeys(one for found in sorted(lists, key=len)[:3] for one in found)
        exact = [one for one in near if dict(one.dimensions) == pick.dimensions]
        identity = _identity(pick.dimensions)
        return exact or [one for one in near if _identity(one.dimensions) == identity]


def _nearest(found: list[FoundSeries], pick: Pick, old: pd.Series) -> FoundSeries | None:
    if len(found) < 2:
        return found[0] if found else None
    return min(found, key=lambda s: (s.sheet != pick.sheet, _distance(s, old), -s.ordinals[-1]))


def _table_of(series: FoundSeries, member: Member) -> Hashable:
    own = set(_words(member.pick.name, *member.pick.dimensions.values()))
    rest = frozenset(text for text in series.dimensions.values() if own.isdisjoint(_words(text)))
    return series.file, series.sheet, rest


def _words(*texts: str) -> list[str]:
    return list(dict.fromkeys(word for text in texts for word in spellings(text) or [text]))


def _identity(dimensions: Mapping[str, str]) -> set[str]:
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
