"""Growing a tree: merge the least dissimilar pair into their weighted aggregate, and repeat."""

from collections.abc import Callable
from functools import partial

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.grouping.bayesian import SharedCurve
from partwise.grouping.dissimilarities import OF_SERIES, Dissimilarity
from partwise.grouping.parts import Parts, Rates
from partwise.grouping.settings import TreeMeasure
from partwise.grouping.tree import Tree
from partwise.memo import memoise

# Scores this near are tied, and the pair whose names come first is merged.
_TIE = 1e-12


@memoise
def tree_of(parts: Parts, measure: TreeMeasure) -> Tree:
    rates = parts.own_rates
    method = SharedCurve(rates) if measure == "bayesian" else OF_SERIES[measure]
    features = method.describe(rates)
    pairs = _all_pairs(method, features)
    dissimilarities = np.where(np.isinf(pairs), 0.0, method.heights(pairs))
    merges, scores = agglomerate(method, features, pairs, parts.merged_rates)
    return Tree(
        measure=measure,
        origin=parts.history.origin,
        names=parts.names,
        shares=parts.shares,
        merges=merges,
        scores=scores,
        heights=method.heights(scores),
        dissimilarities=dissimilarities,
    )


def agglomerate(
    method: Dissimilarity, features: Floats, pairs: Floats, rates_of: Callable[[Flags], Rates]
) -> tuple[Ints, Floats]:
    """The merges, (N - 1, 2), and their scores. `features` and `pairs` are overwritten.

    A cluster lives in the row of its first member. A merge rewrites that one row and column.
    """
    size = len(features)
    node, row_of, alive = np.arange(size), np.arange(size), np.ones(size, dtype=bool)
    nearest = pairs.min(axis=1)
    merges, scores = np.empty((size - 1, 2), dtype=int), np.empty(size - 1)
    for step in range(size - 1):
        tied = nearest.min() + _TIE * max(1, abs(nearest.min()))
        kept = int(np.argmax(nearest <= tied))
        gone = int(np.argmax(pairs[kept] <= tied))
        merges[step], scores[step] = node[[kept, gone]], pairs[kept, gone]
        node[kept], row_of[row_of == gone], alive[gone] = size + step, kept, False
        others = np.flatnonzero(alive & (np.arange(size) != kept))
        if not len(others):
            break
        aggregate = partial(rates_of, row_of == kept)
        features[kept] = method.merge(features[kept], features[gone], aggregate)
        bereft = alive & (np.minimum(pairs[kept], pairs[gone]) <= nearest)
        bereft[kept] = True
        pairs[gone] = pairs[:, gone] = nearest[gone] = np.inf
        pairs[kept, others] = pairs[others, kept] = method.between(features[kept], features[others])
        nearest = np.minimum(nearest, pairs[kept])
        nearest[bereft] = pairs[bereft].min(axis=1)
    return merges, scores


def _all_pairs(method: Dissimilarity, features: Floats) -> Floats:
    pairs = np.full((len(features), len(features)), np.inf)
    for row in range(1, len(features)):
        pairs[row, :row] = pairs[:row, row] = method.between(features[row], features[:row])
    return pairs
