"""Write a tree down as a recipe: names, signs, groups and all else that can be inferred."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.assembly import coicop
from partwise.assembly.build import SUM_OF_PARTS, assemble
from partwise.assembly.companions import Offer
from partwise.assembly.core_measure import with_core
from partwise.assembly.labels import numbered, short_names, under, varying_dimensions, without_less
from partwise.assembly.measures import is_adjusted, is_place, plain_words, shared_texts
from partwise.assembly.recipe import Member, Pick, Recipe, Role, Weighting
from partwise.assembly.table import Table
from partwise.assembly.tree import Tree
from partwise.breakdown.check import check
from partwise.breakdown.definition import Kind
from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR, period_label
from partwise.readers import FoundSeries

_COICOP_LEVELS = ("Division", "Group", "Class", "Subclass")
_AT_A_GLANCE = 36
_ENOUGH_YEARS = 15


def usual_depth(counts: Sequence[int]) -> int:
    """The finest cut that can still be taken in at a glance, counting from 1."""
    return max((n for n, count in enumerate(counts, 1) if count <= _AT_A_GLANCE), default=1)


def propose(table: Table, tree: Tree | None, leaves: Sequence[int]) -> Recipe:
    """With `leaves` as the components. Without a tree, the headline is left to be chosen."""
    chosen, paths = table.series, tree.paths if tree else {}
    top = tree.headline if tree else 0
    names, groupings = (
        _names(table, tree),
        _grouping_names(table, [paths.get(n, ()) for n in leaves]),
    )
    divisions = _divisions(table, paths, leaves)
    roles: dict[int, Role] = dict.fromkeys(leaves, "component")
    roles |= {top: "headline"} if tree else {}
    members = tuple(
        Member(
            name=names[number],
            pick=Pick.of(one),
            role=roles.get(number, "unused"),
            sign=tree.sign(number) if tree and number in paths else table.hints.signs[number],
            groups=dict(
                zip(groupings, (names[n] for n in paths.get(number, ())[:-1]), strict=False)
            ),
            weight=table.stated_weights[number],
            rate=table.rate,
            division=divisions[number],
        )
        for number, one in enumerate(chosen)
    )
    used = [chosen[number] for number in (top, *leaves)]
    weighting: Weighting = "estimated" if table.is_indices else "sum"
    if leaves and all(members[number].weight is not None for number in leaves):
        weighting = "typed"
    said = plain_words(chosen[0].title, *shared_texts(chosen))
    is_each_adjusted = all(is_adjusted(plain_words(one.name)) for one in used)
    recipe = Recipe(
        title=names[top] + _place(chosen) if tree else "",
        kind=_kind(table, weighting),
        seasonally_adjusted=is_adjusted(said) or is_each_adjusted,
        source=", ".join(list(dict.fromkeys(one.file for one in used))[:12]),
        frequency=chosen[0].frequency,
        members=members,
        groupings=groupings,
        weighting=weighting,
        start=_start(used),
    )
    return with_core(recipe) if recipe.kind == "prices" else recipe


def summed(table: Table) -> Recipe:
    """For amounts by place, whose total the file does not hold."""
    recipe = propose(table, None, range(len(table.series)))
    name = f"Total of the {len(table.series)}"
    total = Member(name=name, pick=SUM_OF_PARTS, role="headline")
    item = shared_texts(table.series)[-1:]
    start = max(one.span[0] for one in table.series if one.span)
    return recipe.changed(
        members=(*recipe.members, total),
        title=", ".join([*item, name.lower() if item else name]),
        start=period_label(start),
    )


def attach(recipe: Recipe, offer: Offer, weighting: Weighting | None = None) -> Recipe:
    """Give members that lack a companion their match from an offer made for the same series."""
    matches = (*offer.matches, None)  # A total that is only a sum comes last, and has none.
    members = tuple(
        member.changed(companion=Pick.of(match)) if match and not member.companion else member
        for member, match in zip(recipe.members, matches, strict=False)
    )
    weighting = weighting or ("weights" if offer.is_weights else "nominal")
    kind = "volumes" if weighting == "nominal" and recipe.kind == "values" else recipe.kind
    return recipe.changed(members=members, weighting=weighting, kind=kind)


def best_timed(recipe: Recipe, pool: Sequence[FoundSeries]) -> Recipe:
    """Date the weights in whichever way gives the smaller identity error."""
    options = (recipe.changed(weights_lag=lag) for lag in (0, 1))
    return min(options, key=lambda option: recent_error(option, pool))


def recent_error(recipe: Recipe, pool: Sequence[FoundSeries]) -> float:
    """The identity error over ten years; infinite if the recipe cannot be followed."""
    try:
        errors = check(assemble(recipe, pool)).identity_error
    except DataError:
        return math.inf
    recent = errors.iloc[-10 * PERIODS_PER_YEAR[recipe.frequency] :]
    error = float(np.sqrt((recent**2).mean(axis=None)))
    return 0.0 if error < 1e-3 and recipe.weighting == "sum" else error


def _names(table: Table, tree: Tree | None) -> list[str]:
    """A label that the tree holds twice takes its parent's name before it."""
    bare = [without_less(label) for label in table.labels]
    paths = tree.paths if tree else {}
    inside = [tree.headline, *paths] if tree else []
    counts, names = Counter(bare[n] for n in inside), {n: bare[n] for n in inside}
    for number, path in paths.items():
        if counts[bare[number]] > 1 and len(path) > 1:
            names[number] = under(names[path[-2]], bare[number])
    counts = Counter(names.values())
    names = {n: name for n, name in names.items() if counts[name] == 1 or n == inside[0]}
    rest = {n: name for n, name in enumerate(short_names(table.series)) if n not in names}
    final = dict(zip(names | rest, numbered([*names.values(), *rest.values()]), strict=True))
    return [final[number] for number in range(len(bare))]


def _place(chosen: Sequence[FoundSeries]) -> str:
    varying = varying_dimensions(chosen)
    places = [text for t, text in chosen[0].dimensions.items() if t not in varying and is_place(t)]
    return f", {max(places, key=len)}" if places else ""


def _kind(table: Table, weighting: Weighting) -> Kind:
    if table.measure == "volumes":
        return "volumes"
    return "values" if weighting == "sum" or table.measure == "values" else "prices"


def _grouping_names(table: Table, paths: list[tuple[int, ...]]) -> tuple[str, ...]:
    levels = max(map(len, paths), default=1) - 1
    if any(table.hints.codes) and levels <= len(_COICOP_LEVELS):
        return _COICOP_LEVELS[: max(levels, 0)]
    return tuple(f"Level {level + 1}" for level in range(levels))


def _divisions(
    table: Table, paths: dict[int, tuple[int, ...]], leaves: Sequence[int]
) -> list[int | None]:
    coded = [code[0] if code else None for code in table.hints.codes]
    if any(coded):
        return coded
    tops = [paths.get(number, (number,))[0] for number in range(len(coded))]
    held = list(dict.fromkeys(tops[number] for number in leaves))
    named = dict(zip(held, coicop.divisions_of([table.labels[n] for n in held]), strict=True))
    return [named.get(top) for top in tops]


def _start(used: list[FoundSeries]) -> str | None:
    """Wait for the late starters where that leaves a long history, or else for most of them."""
    spans = [one.span for one in used if one.span]
    starts: list[pd.Period] = sorted(first for first, _ in spans)
    enough = spans[0][1] - _ENOUGH_YEARS * PERIODS_PER_YEAR[used[0].frequency]
    start = max([starts[int(0.8 * (len(starts) - 1))], *(s for s in starts if s <= enough)])
    return period_label(start) if start > starts[0] else None
