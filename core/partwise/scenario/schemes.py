"""Reliabilities that come from the data, before the analyst's own."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats
from partwise.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class SchemeWeights:
    """Finite, positive factors on the reliabilities.

    by_model
        Broadcasts to (models of the pool, horizon, series).
    by_place
        One for each place of the layout, since a group may stand in two groupings.
    """

    by_model: Floats
    by_place: Floats


def scheme_weights(setup: Setup) -> SchemeWeights:
    return SchemeWeights(np.ones((1, 1, 1)), np.ones(len(setup.places)))
