"""Work out how a table adds up, and which other table holds its weights or current prices."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from partwise.assembly.build import assemble
from partwise.assembly.companions import Offer, find_offers
from partwise.assembly.evidence import Grade
from partwise.assembly.identity import identity_problems
from partwise.assembly.proposal import attach, propose, recent_error, summed, usual_depth
from partwise.assembly.recipe import Recipe
from partwise.assembly.shelves import Shelf
from partwise.assembly.table import Table
from partwise.assembly.tree import Tree, find_trees
from partwise.breakdown.validation import DEFAULT_APPROACH
from partwise.readers import FoundSeries
from partwise.readers.limits import MAX_COMPONENTS, check_breakdown_size

_MOST_TRIALS = 3
# Points of growth a period. A larger gap is a component, which a residual then stands for.
_WORTH_A_RESIDUAL = 0.06


@dataclass(frozen=True, eq=False)
class Study:
    """`trees` are the ways in which the table adds up, and `offer` is what weights them."""

    table: Table
    trees: list[Tree]
    offers: list[Offer]
    offer: Offer | None = None

    @property
    def is_summed(self) -> bool:
        """Amounts by place, without their total."""
        is_amounts = len(self.table.series) > 2 and not self.table.is_indices
        return not self.trees and self.table.is_by_place and is_amounts

    @property
    def is_guesswork(self) -> bool:
        """Whether the weights have to be estimated."""
        return self.offer is None and self.table.evidence().amounts is None

    def counts(self, way: int = 0) -> tuple[int, ...]:
        return tuple(map(len, self.trees[way].cuts(self.table.hints))) if self.trees else ()

    def recipe(self, way: int = 0, depth: int | None = None) -> Recipe:
        if not self.trees:
            everything = range(len(self.table.series))
            return summed(self.table) if self.is_summed else propose(self.table, None, everything)
        recipe = self._bare(way, depth)
        if self.trees[way].grade > Grade.NEAR or recipe.weighting not in ("sum", "nominal"):
            return recipe
        error = recent_error(recipe, self.pool)
        if not error > _WORTH_A_RESIDUAL:
            return recipe
        wholes = [recipe.changed(residuals=(DEFAULT_APPROACH,))]
        # Where inventories have erratic prices, current prices link volumes no better than a sum.
        as_sum = recipe.changed(weighting="sum")
        if not self.table.is_indices and recent_error(as_sum, self.pool) < 1.2 * error:
            wholes.append(as_sum.changed(residuals=(DEFAULT_APPROACH,)))
        return next((one for one in wholes if recent_error(one, self.pool) < error / 2), recipe)

    @cached_property
    def error(self) -> float:
        return recent_error(self._bare(0, None), self.pool) if self.trees else math.inf

    @property
    def pool(self) -> list[FoundSeries]:
        return [*self.table.series, *(self.offer.series if self.offer else ())]

    def _bare(self, way: int, depth: int | None) -> Recipe:
        tree = self.trees[way]
        cuts = tree.cuts(self.table.hints)
        leaves = cuts[min(depth or usual_depth(self.counts(way)), len(cuts)) - 1]
        recipe = propose(self.table, tree, leaves)
        return attach(recipe, self.offer) if self.offer else recipe


def study(
    chosen: Sequence[FoundSeries], shelves: Sequence[Shelf], parents: Mapping[str, str]
) -> Study:
    found = _best(Table(chosen, parents), shelves)
    return found if _is_believable(found) else replace(found, trees=[], offer=None)


def _is_believable(found: Study) -> bool:
    """A total that no label names must head its table and fit, or else pass the health check."""
    if not found.trees or (tree := found.trees[0]).headline in found.table.hints.totals:
        return True
    if len(tree.paths) < 2 or math.isinf(found.error):
        return False
    if tree.headline == 0 and tree.grade <= Grade.CLOSE and not found.table.is_by_place:
        return True
    return not identity_problems(assemble(found.recipe(), found.pool))


def _best(table: Table, shelves: Sequence[Shelf]) -> Study:
    chosen = table.series
    if len(chosen) > MAX_COMPONENTS and not table.hints.parents:
        check_breakdown_size(len(chosen) - 1, 0, "The choice of series")
    trees = find_trees(table.evidence(), table.hints, table.labels)
    alone = Study(table, trees, find_offers(chosen, shelves))
    is_sum = table.evidence().amounts is table.levels
    if is_sum and (table.measure == "values" or (trees and alone.error == 0)):
        return alone
    best = None
    for trial in _weighted(alone):
        # The closest table comes first, so a later one has to be clearly better.
        if trial.error < (0.8 * best.error if best else math.inf):
            best = trial
    is_worse = best and is_sum and table.measure != "volumes" and best.error > alone.error
    return alone if best is None or is_worse else best


def _weighted(alone: Study) -> Iterator[Study]:
    table, hints = alone.table, alone.table.hints
    offers = [offer for offer in alone.offers if _could_serve(offer, table)]
    offers.sort(key=lambda offer: offer.is_weights and table.measure == "volumes")
    for offer in offers[:_MOST_TRIALS]:
        trees = find_trees(table.evidence(offer), hints, table.labels)
        # Only current prices add up exactly. That tells them from volumes that are not labelled.
        is_labelled = offer.measure in ("values", "weights")
        enough = Grade.NEAR if is_labelled else Grade.CLOSE if offer.is_weights else Grade.EXACT
        if trees and trees[0].grade <= enough:
            yield replace(alone, trees=trees, offer=offer)
        elif (
            is_labelled
            and alone.trees
            and (offer.is_weights or not table.is_indices or table.hints.parents)
        ):
            yield replace(alone, offer=offer)


def _could_serve(offer: Offer, table: Table) -> bool:
    matched = [one for one in offer.matches if one is not None]
    if offer.is_weights and (not table.is_indices or any(one.latest < 0 for one in matched)):
        return False
    return len(matched) > 1
