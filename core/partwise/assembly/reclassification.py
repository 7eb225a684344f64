"""Carry a breakdown of the HICP across its move to ECOICOP 2 in January 2026."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.assembly import coicop
from partwise.assembly.build import Ingredients, assemble, combine
from partwise.assembly.core_measure import CORE_GROUPING, special_aggregate, with_core
from partwise.assembly.draft import draft_of
from partwise.assembly.editing import ingredients_of
from partwise.assembly.labels import numbered, spellings
from partwise.assembly.measures import is_place
from partwise.assembly.recipe import Member, Recipe
from partwise.assembly.shelves import Shelf, shelve
from partwise.assembly.study import study
from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError, listed
from partwise.readers import FoundSeries

EARLIER_GROUPING = "Before ECOICOP 2"
# The headline was not revised, so only rounding sets the two versions' growth apart.
_SAME_HEADLINE = 0.0015
_SAME_CLASS = 0.9

Concept = tuple[object, ...]


@dataclass(frozen=True, eq=False)
class Carried:
    breakdown: Breakdown
    recipe: Recipe
    notices: tuple[str, ...]


def carried_across(
    previous: Breakdown, plan: Recipe, pool: Sequence[FoundSeries]
) -> Carried | None:
    """None unless `previous` follows the old classification and the downloads follow the new.

    What means the same keeps its name and groups, so that scenarios still apply.
    """
    before = _concepts(plan.components)
    is_old = (
        all(before)
        and (13,) not in before
        and not coicop.is_revised([m.pick for m in plan.components])
    )
    if not is_old or not any(
        coicop.is_revised(pool[n : n + 500]) for n in range(0, len(pool), 500)
    ):
        return None
    fresh = _like(previous, plan, before, shelve(pool))
    if fresh is None:
        return None
    old, new = ingredients_of(previous), ingredients_of(assemble(fresh, pool))
    parts, after = fresh.components, _concepts(fresh.components)
    forebears = [_forebears(concept, before, plan.components) for concept in after]
    members = [
        _heir(
            member, concept, olds, before[plan.components.index(olds[0])] if olds else (), old, new
        )
        for member, concept, olds in zip(parts, after, forebears, strict=True)
    ]
    names = numbered([member.name for member in members])
    members = [member.changed(name=name) for member, name in zip(members, names, strict=True)]
    headline = next(member for member in fresh.members if member.role == "headline")
    recipe = plan.changed(
        members=(
            headline.changed(name=previous.headline),
            *(member.changed(approach=plan.components[0].approach) for member in members),
            *(member for member in plan.members if member.role == "indicator"),
        ),
        groupings=tuple(dict.fromkeys([*plan.groupings, *(g for m in members for g in m.groups)])),
        weighting=fresh.weighting if fresh.weighting == "weights" else plan.weighting,
        weights_lag=fresh.weights_lag,
        source=fresh.source,
    )
    if any(not m.groups.get(CORE_GROUPING) for m in members) and CORE_GROUPING in plan.groupings:
        recipe = with_core(recipe)
    sources = {
        name: (part.name, olds[0].name if len(olds) == 1 else None)
        for name, part, olds in zip(names, parts, forebears, strict=True)
    }
    sources[previous.headline] = headline.name, previous.headline
    ingredients = _joined(sources, old, new, recipe, is_published=fresh.weighting == "weights")
    breakdown = combine(recipe, ingredients, previous)
    return Carried(breakdown, recipe, _notices(previous, breakdown))


def _concepts(members: Sequence[Member]) -> list[Concept]:
    """Codes where there are any; else divisions or special aggregates by name; else ()."""
    specials = [special_aggregate(member.name) for member in members]
    if all(specials):
        return [(name,) for name in specials]
    codes = coicop.codes_of([member.pick for member in members])
    return [
        code or ((member.division,) if member.division else ())
        for member, code in zip(members, codes, strict=True)
    ]


def _like(
    previous: Breakdown, plan: Recipe, before: list[Concept], shelves: list[Shelf]
) -> Recipe | None:
    """The proposal for the same place whose components come closest to the old ones."""
    old = next(member for member in plan.members if member.role == "headline")
    places = {text for title, text in old.pick.dimensions.items() if is_place(title)}
    trials: list[tuple[float, int, int, Recipe]] = []
    for shelf in shelves:
        is_prices = shelf.measure not in ("weights", "rates") and shelf.frequency == plan.frequency
        if not is_prices or shelf.by_place or not coicop.is_revised(shelf.series):
            continue
        total = [
            s for s, c in zip(shelf.series, coicop.codes_of(shelf.series), strict=True) if c == ()
        ]
        gap = min(_gap(previous.series[previous.headline], s.values) for s in total or shelf.series)
        is_same_place = bool(places & set(shelf.series[0].dimensions.values()))
        if gap > _SAME_HEADLINE and not (is_same_place and math.isfinite(gap)):
            continue
        found = study(shelf.series, shelves, {})
        for way in range(len(found.trees)):
            for depth in range(1, len(found.counts(way)) + 1):
                recipe = draft_of([found], shelves, depth=depth, way=way).recipe
                unlike = len(set(_concepts(recipe.components)) ^ set(before))
                trials.append((0 if is_same_place else gap, unlike, len(trials), recipe))
    return min(trials)[-1] if trials else None


def _growth(old: pd.Series, new: pd.Series) -> pd.DataFrame:
    both = pd.concat([old, new], axis=1).sort_index()
    return np.log(both.where(both > 0)).diff().dropna()


def _gap(old: pd.Series, new: pd.Series) -> float:
    growth = _growth(old, new).to_numpy()
    return float(np.abs(growth[:, 0] - growth[:, 1]).mean()) if len(growth) else math.inf


def _forebears(concept: Concept, before: list[Concept], members: list[Member]) -> list[Member]:
    """The old components that share most of a code. The thirteenth division was in the twelfth."""
    concept = (12,) if concept[:1] == (13,) else concept
    for size in range(len(concept), 0, -1):
        if found := [m for m, c in zip(members, before, strict=True) if c[:size] == concept[:size]]:
            return found
    return []


def _heir(
    member: Member,
    concept: Concept,
    olds: list[Member],
    was: Concept,
    old: Ingredients,
    new: Ingredients,
) -> Member:
    """With the groups that its forebears agree on, and the name of one that means the same."""
    shared = set.intersection(*(set(m.groups.items()) for m in olds)) if olds else set()
    groups = {
        key: label
        for key, label in (olds[0].groups.items() if olds else ())
        if (key, label) in shared
    }
    if len(olds) != 1:
        return member.changed(groups=groups)
    name = olds[0].name
    if was == (12,):
        return member.changed(groups=groups | {EARLIER_GROUPING: name})
    is_same = concept == was and (
        len(concept) == 1
        or spellings(name) == spellings(member.name) != spellings(member.pick.name)
        or _growth(old.levels[name], new.levels[member.name]).corr().iloc[0, 1] > _SAME_CLASS
    )
    return member.changed(name=name if is_same else member.name, groups=groups)


def _joined(
    sources: dict[str, tuple[str, str | None]],
    old: Ingredients,
    new: Ingredients,
    recipe: Recipe,
    *,
    is_published: bool,
) -> Ingredients:
    """The new figures, led in by the old where the downloads start later.

    `sources` gives each series' name in the downloads, and that of its one forebear if it has one.
    """
    levels = {m.name: old.levels[m.name] for m in recipe.members if m.role == "indicator"}
    for name, (own, forebear) in sources.items():
        levels[name] = values = new.levels[own]
        earlier = old.levels.get(forebear or "")
        if earlier is not None and values.index[0] in earlier.index:
            levels[name] = values.combine_first(earlier * values.iloc[0] / earlier[values.index[0]])
    if recipe.weighting != "weights":
        return Ingredients(levels, {})
    parts = {member.name: sources[member.name] for member in recipe.components}
    forebears = [forebear for _, forebear in parts.values()]
    if not is_published and (None in forebears or len(set(forebears)) < len(forebears)):
        raise DataError(
            "These series follow ECOICOP 2, which the breakdown's weights do not fit. Add the new "
            "item weights (Eurostat's table prc_hicp_iw) to the files."
        )
    companions = {}
    for name, (own, forebear) in parts.items():
        if not is_published:
            companions[name] = old.companions[forebear or ""]
            continue
        companions[name] = weights = new.companions[own]
        if None not in forebears:
            heirs = sum(
                new.companions[n].iloc[0] for n, other in parts.values() if other == forebear
            )
            earlier = old.companions[forebear or ""] * weights.iloc[0] / (heirs or 1.0)
            companions[name] = weights.combine_first(earlier[earlier.index < weights.index[0]])
    return Ingredients(levels, companions)


def _notices(previous: Breakdown, new: Breakdown) -> tuple[str, ...]:
    was, now = previous.hierarchy, new.hierarchy
    notices = [
        "These files follow ECOICOP 2, which has 13 divisions and a new base year. Series that "
        "mean much the same keep their names. Check any judgement that is given as an index level."
    ]
    if split := [name for name in was.components if name in now and name not in now.components]:
        notices.append(f"{listed(split)} is now a group of the series that it was split into.")
    if added := [name for name in now.components if name not in was]:
        notices.append(f"New in the breakdown: {listed(added)}.")
    if gone := [name for name in was.names if name not in now]:
        notices.append(f"No longer in the breakdown: {listed(gone)}.")
    return tuple(notices)
