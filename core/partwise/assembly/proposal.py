"""Propose a recipe for chosen series: whatever can be inferred, for the analyst to correct."""

import math
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from partwise.assembly import coicop
from partwise.assembly.build import assemble
from partwise.assembly.companions import Offer
from partwise.assembly.labels import is_subtracted, short_names, varying_dimensions, without_less
from partwise.assembly.recipe import Member, Pick, Recipe, Role, Weighting
from partwise.assembly.shelves import holds_weights
from partwise.assembly.tree import Tree, find_tree
from partwise.breakdown.check import check
from partwise.breakdown.definition import Kind
from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR, period_label
from partwise.readers import FoundSeries
from partwise.readers.limits import check_breakdown_size
from partwise.readers.numbers import readings
from partwise.readers.tokens import fold

_COICOP_LEVELS = ("Division", "Group", "Class", "Subclass")
_MOST_TRIALS = 8
_AT_A_GLANCE = 30
_ENOUGH_YEARS = 15
_IMPORTS = re.compile(r"^(imports?|importe|importations|importaciones|importazioni|einfuhr|p7)\b")
_VOLUMES = re.compile(
    r"volume|quantity|chain.?(ed|linked)|\breal\b|\bclv|\bcvm\b|constant pr|preisber"
)
_PRICES = re.compile(
    r"(?<!current )(?<!market )(?<!basic )price|\b(cpih?|hicp|ipc)\b|deflator|preis|prix"
)
_UNADJUSTED = re.compile(r"(not|neither|non)[ -]seasonally|unadjusted|\bnsa\b")
_ADJUSTED = re.compile(r"seasonally( and calendar)? adjusted|\b(sa|sca|saar|cvs)\b|saisonbereinigt")


def without_rates(series: Sequence[FoundSeries]) -> list[FoundSeries]:
    """Where an office serves indices beside their rates of change, the indices."""
    levels = [one for one in series if not _is_labelled_rate(one)]
    return levels if len(levels) > 2 else list(series)


def detail_of(chosen: Sequence[FoundSeries]) -> list[int]:
    """How many components each depth of the hierarchy would give."""
    return _counts(find_tree(chosen, short_names(chosen)))


def usual_depth(counts: Sequence[int]) -> int:
    """The finest level that can still be taken in at a glance."""
    return max((n for n, count in enumerate(counts, 1) if count <= _AT_A_GLANCE), default=1)


def _counts(tree: Tree) -> list[int]:
    return [len(tree.leaves(depth)) for depth in range(1, tree.depth + 1)]


def propose(chosen: Sequence[FoundSeries], *, depth: int | None = None) -> Recipe:
    """Headline, components, signs and groups. `depth` counts levels below the headline."""
    check_breakdown_size(len(chosen) - 1, 0, "The choice of series")
    labels = short_names(chosen)
    tree = find_tree(chosen, labels)
    leaves = tree.leaves(depth or usual_depth(_counts(tree)))
    bare = [without_less(label) for label in labels]
    names = bare if len(set(bare)) == len(bare) else labels
    description = _description(chosen)
    groupings = _grouping_names(tree, leaves)
    divisions = _divisions(chosen, labels, leaves)
    is_rates = bool(chosen[tree.headline].rate)
    roles: dict[int, Role] = dict.fromkeys(leaves, "component")
    roles[tree.headline] = "headline"
    members = tuple(
        Member(
            name=names[number],
            pick=Pick.of(one),
            role=roles.get(number, "unused"),
            sign=_sign([labels[n] for n in (*(tree.paths[number] or ()), number)]),
            groups=dict(zip(groupings, (names[n] for n in tree.paths[number] or ()), strict=False)),
            weight=_stated_weight(one),
            rate=(one.rate or chosen[tree.headline].rate) if is_rates else None,
            division=divisions[number],
        )
        for number, one in enumerate(chosen)
    )
    used = [chosen[number] for number in (tree.headline, *leaves)]
    weighting = _unaided_weighting(used, [members[number] for number in leaves], is_rates)
    return Recipe(
        title=names[tree.headline] + _place(chosen),
        kind=_kind(description, weighting),
        seasonally_adjusted=bool(
            _ADJUSTED.search(description) and not _UNADJUSTED.search(description)
        ),
        source=", ".join(list(dict.fromkeys(one.file for one in used))[:12]),
        frequency=chosen[0].frequency,
        members=members,
        groupings=groupings,
        weighting=weighting,
        start=_start(used),
    )


def _sign(lineage: Sequence[str]) -> Literal[1, -1]:
    """The parts of a subtracted line, such as the goods under imports, are subtracted too."""
    is_less = sum(map(is_subtracted, lineage)) % 2
    return -1 if is_less or any(_IMPORTS.match(fold(label)) for label in lineage) else 1


def attach(recipe: Recipe, offer: Offer, weighting: Weighting | None = None) -> Recipe:
    """Give members that lack a companion their match from an offer made for the same series."""
    members = tuple(
        member.changed(companion=Pick.of(match)) if match and not member.companion else member
        for member, match in zip(recipe.members, offer.matches, strict=True)
    )
    weighting = weighting or ("weights" if offer.is_weights else "nominal")
    kind = "volumes" if weighting == "nominal" and recipe.kind == "values" else recipe.kind
    return recipe.changed(members=members, weighting=weighting, kind=kind)


def best_timed(recipe: Recipe, pool: Sequence[FoundSeries]) -> Recipe:
    """Date the weights in whichever way gives the smaller identity error."""
    options = (recipe.changed(weights_lag=lag) for lag in (0, 1))
    return min(options, key=lambda option: _error(option, pool))


def best_offer(
    recipe: Recipe, offers: Sequence[Offer], pool: Sequence[FoundSeries]
) -> Offer | None:
    """The offer with the smallest identity error, if it beats adding the components up."""
    needed = [n for n, member in enumerate(recipe.members) if member.role == "component"]
    complete = [
        offer
        for offer in offers
        if all(offer.matches[n] is not None for n in needed)
        and (holds_weights(offer.series[0]) or not (offer.is_weights or offer.series[0].rate))
    ]
    errors = {offer: _error(attach(recipe, offer), pool) for offer in complete[:_MOST_TRIALS]}
    to_beat = 0.9 * _error(recipe, pool) if recipe.weighting == "sum" else math.inf
    best = min(errors, key=errors.__getitem__, default=None)
    return best if best is not None and errors[best] < to_beat else None


def _error(recipe: Recipe, pool: Sequence[FoundSeries]) -> float:
    try:
        errors = check(assemble(recipe, pool)).identity_error
    except DataError:
        return math.inf
    recent = errors.iloc[-10 * PERIODS_PER_YEAR[recipe.frequency] :]
    error = float(np.sqrt((recent**2).mean(axis=None)))
    return 0.0 if error < 1e-3 and recipe.weighting == "sum" else error


def _is_labelled_rate(series: FoundSeries) -> bool:
    words = r"change|growth|rate\b|veranderung|variation|variacion|variazion|%"
    return bool(series.rate and re.search(words, fold(" ".join(series.dimensions.values()))))


def _description(chosen: Sequence[FoundSeries]) -> str:
    """What the file says of all the series, without the labels of single ones."""
    first, varying = chosen[0], varying_dimensions(chosen)
    shared = [text for title, text in first.dimensions.items() if title not in varying]
    return fold(" ".join([first.title, *shared])).replace("_", " ")


def _place(chosen: Sequence[FoundSeries]) -> str:
    varying = varying_dimensions(chosen)
    places = [
        text
        for title, text in chosen[0].dimensions.items()
        if title not in varying and re.search(r"^geo|area|country", fold(title))
    ]
    return f", {max(places, key=len)}" if places else ""


def _kind(description: str, weighting: Weighting) -> Kind:
    if _VOLUMES.search(description):
        return "volumes"
    return "prices" if _PRICES.search(description) or weighting != "sum" else "values"


def _grouping_names(tree: Tree, leaves: list[int]) -> tuple[str, ...]:
    levels = max((len(tree.paths[leaf] or ()) for leaf in leaves), default=0)
    if tree.evidence == "codes" and levels <= len(_COICOP_LEVELS):
        return _COICOP_LEVELS[:levels]
    return tuple(f"Level {level + 1}" for level in range(levels))


def _divisions(
    chosen: Sequence[FoundSeries], labels: list[str], leaves: list[int]
) -> list[int | None]:
    coded = [code[0] if code else None for code in coicop.codes_of(chosen)]
    if any(coded):
        return coded
    named = dict(zip(leaves, coicop.divisions_of([labels[n] for n in leaves]), strict=True))
    return [named.get(number) for number in range(len(chosen))]


def _stated_weight(series: FoundSeries) -> float | None:
    """The figure in a column of weights beside the labels, as many offices print one."""
    for title, text in series.dimensions.items():
        if re.search(r"weight|gewicht|ponder|importance", fold(title)):
            return next((value for value in readings(text) if not math.isnan(value)), None)
    return None


def _unaided_weighting(used: list[FoundSeries], parts: list[Member], is_rates: bool) -> Weighting:
    """Indices are each about the size of their headline; amounts are fractions of it."""
    if parts and all(member.weight is not None for member in parts):
        return "typed"
    sizes = np.array([np.nanmedian(np.abs(one.numbers)) for one in used])
    is_indices = len(used) > 2 and np.median(sizes[1:]) > 0.65 * sizes[0]
    return "estimated" if is_rates or is_indices else "sum"


def _start(used: list[FoundSeries]) -> str | None:
    """Wait for the late starters where that leaves a long history, or else for most of them."""
    spans = [one.span for one in used if one.span]
    starts: list[pd.Period] = sorted(first for first, _ in spans)
    enough = spans[0][1] - _ENOUGH_YEARS * PERIODS_PER_YEAR[used[0].frequency]
    start = max([starts[int(0.8 * (len(starts) - 1))], *(s for s in starts if s <= enough)])
    return period_label(start) if start > starts[0] else None
