"""A breakdown in the making: the series chosen, what could weight them, and the recipe so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from partwise.assembly.build import assemble
from partwise.assembly.companions import Offer, find_offers
from partwise.assembly.labels import numbered, short_names, spellings
from partwise.assembly.proposal import attach, best_offer, best_timed, propose
from partwise.assembly.recipe import Member, Pick, Recipe, Weighting
from partwise.assembly.shelves import Shelf
from partwise.breakdown.definition import Breakdown
from partwise.periods import period_label
from partwise.readers import FoundSeries


@dataclass(frozen=True, eq=False)
class Draft:
    """`offers` are by name, with a match for each member; `attached` names those in use."""

    pool: tuple[FoundSeries, ...]
    recipe: Recipe
    offers: dict[str, Offer]
    attached: tuple[str, ...]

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
            for one in self.found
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
    tables: Sequence[Sequence[FoundSeries]], shelves: Sequence[Shelf], *, depth: int | None = None
) -> Draft:
    """Propose a breakdown of the first table's series.

    A further table with the same headline is another approach; any other adds series to pick from.
    """
    pool = tuple(one for shelf in shelves for one in shelf.series)
    total = sum(map(len, tables))
    offers: dict[str, Offer] = {}
    attached: list[str] = []
    recipes: list[Recipe] = []
    for chosen in tables:
        recipe = propose(chosen, depth=None if recipes else depth)
        found = find_offers(chosen, shelves)
        if best := best_offer(recipe, found, pool):
            recipe = attach(recipe, best)
            attached.append(best.name)
        before = sum(len(earlier.members) for earlier in recipes)
        for offer in found:
            matches = list(offers[offer.name].matches if offer.name in offers else (None,) * total)
            matches[before : before + len(chosen)] = offer.matches
            offers[offer.name] = replace(offer, matches=tuple(matches))
        recipes.append(recipe)
    recipe, offers = _used_first(_merged(recipes), offers)
    return Draft(pool, recipe, offers, tuple(dict.fromkeys(attached))).timed()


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
    return spellings(next(member.name for member in recipe.members if member.role == "headline"))
