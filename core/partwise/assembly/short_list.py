"""The few sound breakdowns that some files hold, the likeliest first, in plain words."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import shorten

import numpy as np

from partwise.assembly.evidence import Grade
from partwise.assembly.hints import is_gdp, total_rank
from partwise.assembly.labels import labels_of, spellings
from partwise.assembly.recipe import Recipe
from partwise.assembly.shelves import Shelf
from partwise.assembly.study import Study, study
from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR

_MOST_PROPOSALS, _MOST_STUDIES, _MOST_OF_A_KIND = 5, 10, 2
_KINDS = {"prices": "prices", "volumes": "in real terms", "values": "at current prices"}
_NAMED_PARTS, _LONGEST_NAME, _LONGEST_SOURCE = 3, 34, 64


@dataclass(frozen=True, eq=False)
class Proposal:
    """`way` counts among the ways in which the shelf adds up."""

    shelf: Shelf
    study: Study
    way: int
    summary: str
    detail: str


def shortlist(
    shelves: Sequence[Shelf],
    parents: Mapping[str, str] | None = None,
    among: Sequence[Shelf] | None = None,
) -> list[Proposal]:
    """From the likeliest tables, or those of `among`.

    One that does not add up is proposed only if none does and a series is named as its total.
    """
    sound: list[Proposal] = []
    doubtful: list[Proposal] = []
    kinds: Counter[object] = Counter()
    studied, lead, kinds_at = 0, None, defaultdict(set)
    for shelf in shelves:
        kinds_at[_standing(shelf)].add((shelf.measure, shelf.frequency))
    for shelf in by_promise(shelves if among is None else among):
        standing = _standing(shelf)
        if (lead and standing < lead) or studied == _MOST_STUDIES or len(sound) >= _MOST_PROPOSALS:
            break
        has_enough = kinds[shelf.measure, shelf.frequency] >= _MOST_OF_A_KIND
        if has_enough and len(kinds) < len(kinds_at[standing]):
            continue
        studied += 1
        try:
            found = study(shelf.series, shelves, parents or {})
        except DataError:
            continue
        for way in range(len(found.trees) or found.is_summed):
            proposal = _described(shelf, found, way)
            if found.trees and (found.trees[way].grade > Grade.NEAR or np.isinf(found.error)):
                doubtful.append(proposal)
            elif found.is_guesswork and _has_better(shelf, sound):
                continue
            elif all(proposal.summary != other.summary for other in sound):
                sound.append(proposal)
                kinds[shelf.measure, shelf.frequency] += way == 0
                lead = lead or standing
    return sound[:_MOST_PROPOSALS] or doubtful[:1]


def _has_better(shelf: Shelf, sound: list[Proposal]) -> bool:
    """Whether the same file has given a breakdown without estimated weights."""
    file = shelf.series[0].file
    return any(p.shelf.series[0].file == file and not p.study.is_guesswork for p in sound)


def by_promise(shelves: Sequence[Shelf]) -> list[Shelf]:
    """Tables that could hold a breakdown come first; then the sort most often forecast."""

    def promise(shelf: Shelf) -> tuple[object, ...]:
        labels = labels_of(shelf.series[:1000])
        total = max(labels, key=total_rank)
        order = ["prices", "unknown", "volumes", "values"]
        if is_gdp(total):
            order = ["volumes", "unknown", "values", "prices"]
        is_amounts = not re.search(r"ind(ex|ice)|\bi\d\d\b|clv_i", shelf.name.casefold())
        return (
            _standing(shelf),
            len(labels) > 4,
            min(total_rank(total), 2),
            -order.index(shelf.measure) if shelf.measure in order else -len(order),
            shelf.measure == "volumes" and is_amounts,
            not re.search(r"\bnsa\b|not adjusted|unadjusted", shelf.name.casefold()),
            PERIODS_PER_YEAR[shelf.frequency],
            any(
                key.startswith(("cpiall", "cpioverall")) or key == "cpi" for key in spellings(total)
            ),
        )

    return sorted(shelves, key=promise, reverse=True)


def _standing(shelf: Shelf) -> tuple[bool, ...]:
    """Once a table has given a breakdown, those of lower standing are not offered beside it."""
    periods = max(np.isfinite(one.numbers).sum() for one in shelf.series[:40])
    return (
        len(shelf.series) > 2,
        shelf.measure not in ("weights", "contributions"),
        bool(periods > 3),
        shelf.measure != "rates",
        bool(periods >= 3 * PERIODS_PER_YEAR[shelf.frequency]),
        not shelf.by_place,
        shelf.frequency != "annual",
    )


def _described(shelf: Shelf, found: Study, way: int) -> Proposal:
    recipe = found.recipe(way)
    first, last = shelf.series[found.trees[way].headline if found.trees else 0].span or (None, None)
    span = f"{(recipe.start or str(first))[:4]} to {str(last)[:4]}"
    source = shorten(
        re.sub(r" \(\w+, [\d,]+ series\)", "", shelf.name), _LONGEST_SOURCE, placeholder="…"
    )
    count = len(recipe.components) + len(recipe.residuals)
    weighting = {
        "weights": ", published weights",
        "typed": ", published weights",
        "estimated": ", estimated weights",
    }.get(recipe.weighting, "")
    return Proposal(
        shelf,
        found,
        way,
        f"{recipe.title}, {_KINDS[recipe.kind]}: {_main_parts(recipe)}",
        f"{count} components, {shelf.frequency}, {span}{weighting}. From {source}",
    )


def _main_parts(recipe: Recipe) -> str:
    outer = [name for name in recipe.groupings[:1] if name in ("Level 1", "Division")]
    tops = [(outer and m.groups.get(outer[0])) or m.name for m in recipe.components]
    names = [
        name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME].rsplit(" ", 1)[0] + "…"
        for name in dict.fromkeys(tops)
    ]
    shown = names if len(names) <= _NAMED_PARTS + 1 else names[:_NAMED_PARTS]
    return "; ".join(shown) + (f" and {len(names) - len(shown)} more" if shown != names else "")
