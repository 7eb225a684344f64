"""A breakdown in the making: the series chosen, what could weight them, and the recipe so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from partwise.assembly.build import SUM_OF_PARTS, assemble
from partwise.assembly.companions import Offer
from partwise.assembly.labels import numbered, short_names, spellings
from partwise.assembly.proposal import attach, best_timed
from partwise.assembly.recipe import Member, Pick, Recipe, Weighting
from partwise.assembly.shelves import Shelf
from partwise.assembly.study import Study, study
from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError
from partwise.periods import period_label
from partwise.readers import FoundSeries


@dataclass(frozen=True, eq=False)
class Draft:
    """`offers` are by name, with a match for each member; `attached` names those in use.

    `counts` are the numbers of components that each depth of the hierarchy would give.
    """

    pool: tuple[FoundSeries, ...]
    recipe: Recipe
    offers: dict[str, Offer]
    attached: tuple[str, ...]
    counts: tuple[int, ...] = ()

    @cached_property
    def breakdown(self) -> Breakdown:
        return assemble(self.recipe, self.pool)

    @cached_property
    def companions(self) -> dict[str, Pick]:
        """The series that a member can be weighted by, under short labels."""
        groups = [self.offers[name].series for name in self.attached]
        labels = numbered([label for series in groups for label in short_names(series)])
        picks = [Pick.of(one) for series in groups for one in series]
        return dict(zip(labels, picks, strict=True))

    @cached_property
    def found(self) -> list[FoundSeries]:
        """The series behind each member."""
        alike = (one for one in self.pool if one.frequency == self.recipe.frequency)
        by_address = {(one.file, one.sheet, one.name): one for one in alike}
        published = next(m for m in self.recipe.members if m.pick != SUM_OF_PARTS)
        by_address[SUM_OF_PARTS.address] = by_address[published.pick.address]
        return [by_address[member.pick.address] for member in self.recipe.members]

    @property
    def headline(self) -> int | None:
        roles = [member.role for member in self.recipe.members]
        return roles.index("headline") if "headline" in roles else None

    @cached_property
    def periods(self) -> list[str]:
        """Those of the headline, or else of the first series."""
        return list(map(period_label, self.found[self.headline or 0].values.dropna().index))

    @property
    def facts(self) -> pd.DataFrame:
        """What to hold against the source, to see that each member was read rightly."""
        return pd.DataFrame(
            {"From": period_label(first), "To": period_label(last), "Latest": one.latest}
            if member.pick != SUM_OF_PARTS
            else {}
            for member, one in zip(self.recipe.members, self.found, strict=True)
            for first, last in filter(None, [one.span])
        )

    @property
    def has_dated_weights(self) -> bool:
        """Whether some weights belong to a month or quarter, so that their timing is in doubt."""
        names = {pick.address for pick in self.companions.values()}
        return any(
            s.frequency != "annual" and (s.file, s.sheet, s.name) in names for s in self.pool
        )

    def following(self, recipe: Recipe) -> "Draft":
        return replace(self, recipe=recipe)

    def resuming(self, recipe: Recipe, attached: Sequence[str]) -> "Draft":
        """With the edits of a stored draft, if that was made of the same series."""
        picks = [[member.pick for member in one.members] for one in (recipe, self.recipe)]
        if picks[0] != picks[1] or not set(attached) <= set(self.offers):
            raise DataError(
                "These files are now read differently, so your unfinished changes do not fit them. "
                "The proposal starts afresh."
            )
        return replace(self, recipe=recipe, attached=tuple(attached))

    def weighted_by(self, weighting: Weighting) -> "Draft":
        draft = self.following(self.recipe.changed(weighting=weighting))
        if weighting not in ("weights", "nominal"):
            return draft
        suited = [
            n for n, offer in self.offers.items() if offer.is_weights == (weighting == "weights")
        ]
        return draft.attaching(self.attached or suited[:1])

    def timed(self) -> "Draft":
        is_in_doubt = self.recipe.weighting == "weights" and self.has_dated_weights
        return self.following(best_timed(self.recipe, self.pool)) if is_in_doubt else self

    def attaching(self, names: Sequence[str]) -> "Draft":
        """Take weights or current-price values from these offers, the earlier first."""
        recipe = self.recipe
        recipe = recipe.changed(members=tuple(m.changed(companion=None) for m in recipe.members))
        for name in names:
            recipe = attach(recipe, self.offers[name], recipe.weighting)
        return replace(self, recipe=recipe, attached=tuple(names)).timed()


def start_draft(
    tables: Sequence[Sequence[FoundSeries]],
    shelves: Sequence[Shelf],
    *,
    depth: int | None = None,
    way: int = 0,
    parents: Mapping[str, str] | None = None,
) -> Draft:
    """Propose a breakdown of the first table's series, in one of the ways that they add up.

    A further table with the same headline is another approach; any other adds series to pick from.
    """
    studies = [study(chosen, shelves, parents or {}) for chosen in tables]
    return draft_of(studies, shelves, depth=depth, way=way)


def draft_of(
    studies: Sequence[Study], shelves: Sequence[Shelf], *, depth: int | None = None, way: int = 0
) -> Draft:
    pool = tuple(dict.fromkeys(one for shelf in shelves for one in shelf.series))
    way = way if way < len(studies[0].trees) else 0
    recipes = [studies[0].recipe(way, depth), *(other.recipe() for other in studies[1:])]
    total = sum(len(recipe.members) for recipe in recipes)
    offers: dict[str, Offer] = {}
    before = 0
    for one, recipe in zip(studies, recipes, strict=True):
        for offer in one.offers:
            matches = list(offers[offer.name].matches if offer.name in offers else (None,) * total)
            matches[before : before + len(offer.matches)] = offer.matches
            offers[offer.name] = replace(offer, matches=tuple(matches))
        before += len(recipe.members)
    attached = tuple(dict.fromkeys(one.offer.name for one in studies if one.offer))
    recipe, offers = _used_first(_merged(recipes), offers)
    return Draft(pool, recipe, offers, attached, studies[0].counts(way)).timed()


def _used_first(recipe: Recipe, offers: dict[str, Offer]) -> tuple[Recipe, dict[str, Offer]]:
    """The headline, the components, then the rest, so that a long table opens on what counts."""
    ranks = [("headline", "component", "indicator", "unused").index(m.role) for m in recipe.members]
    order = sorted(range(len(ranks)), key=ranks.__getitem__)
    return recipe.changed(members=tuple(recipe.members[n] for n in order)), {
        name: replace(offer, matches=tuple(offer.matches[n] for n in order))
        for name, offer in offers.items()
    }


def _merged(recipes: list[Recipe]) -> Recipe:
    first = recipes[0]
    if len(recipes) == 1:
        return first
    members: list[Member] = []
    for number, recipe in enumerate(recipes, 1):
        is_approach = _headline_key(recipe) == _headline_key(first) and len(recipe.components) > 1
        for member in recipe.members:
            is_kept = number == 1 or (is_approach and member.role == "component")
            approach = f"Approach {number if is_approach else 1}"
            members.append(
                member.changed(role=member.role if is_kept else "unused", approach=approach)
            )
    names = numbered([member.name for member in members])
    return first.changed(
        members=tuple(m.changed(name=name) for m, name in zip(members, names, strict=True)),
        groupings=tuple(dict.fromkeys(name for recipe in recipes for name in recipe.groupings)),
    )


def _headline_key(recipe: Recipe) -> list[str]:
    return spellings(next((m.name for m in recipe.members if m.role == "headline"), ""))
