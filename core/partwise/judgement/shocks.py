"""Shocks: lasting changes that pass in full to the totals above them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.judgement.path import Path
from partwise.scenario.entries import Shock
from partwise.scenario.setup import Setup

_LARGEST_FACTOR = 1e6


@dataclass(frozen=True)
class PlacedShock:
    shock: Shock
    series: int
    step: int


def with_shocks(setup: Setup, path: Path, shocks: Sequence[PlacedShock], carrying: Flags) -> Path:
    """Within a period, percentages compound and amounts add, so order does not matter.

    A shock to the headline goes to each approach that is `carrying` judgement.
    """
    for step in sorted({placed.step for placed in shocks}):
        start = path.contributions[step]
        factor, added = np.ones(len(start)), np.zeros(len(start))
        now = [placed for placed in shocks if placed.step == step]
        for placed in now:
            change = _shared_by_size(setup, path, placed, carrying)
            compounds = ~path.additive & (placed.shock.percent is not None)
            factor *= np.maximum(1 + np.where(compounds, ratio(change, start), 0), 0)
            added += np.where(compounds, 0, change)
        factor = np.where(path.additive, 1, factor + ratio(added, start))
        if (absurd := (factor <= 0) | (factor > _LARGEST_FACTOR)).any():
            name = setup.hierarchy.components[absurd.argmax()]
            where = "to zero or beyond" if factor[absurd][0] <= 0 else "up over a million times"
            raise ScenarioError(
                f"The shocks in {now[0].shock.period} take '{name}' {where}. Make them smaller."
            )
        additions = np.zeros(path.additions.shape)
        additions[step] = np.where(path.additive, added, np.log(factor))
        path = path.plus(additions)
    return path


def _shared_by_size(setup: Setup, path: Path, placed: PlacedShock, carrying: Flags) -> Floats:
    history, hierarchy, shock = setup.history, setup.hierarchy, placed.shock
    contributions = path.contributions[placed.step]
    if placed.series == HEADLINE:
        sets = hierarchy.approach_members[carrying]
        totals = sets @ contributions + path.discrepancy[placed.step, carrying]
    else:
        sets = np.zeros((1, len(contributions)))
        sets[0, hierarchy.members_of(placed.series)] = 1
        totals = sets @ contributions
    if shock.percent is None:
        changes = np.full(len(sets), shock.value * history.units[placed.series])
    elif history.panel.additive[placed.series]:
        raise ScenarioError(
            f"Shock '{shock.label}': the series reaches zero or nets one part against another, "
            "so a percentage means nothing. Give an amount."
        )
    else:
        changes = totals.mean() * shock.percent / 100 * np.ones(len(sets))
    sizes = sets * history.sizes(contributions)
    shared: Floats = changes @ (sizes / sizes.sum(axis=1, keepdims=True))
    return shared
