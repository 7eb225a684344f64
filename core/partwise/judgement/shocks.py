"""Shocks: changes of level that pass in full to the totals above them."""

from collections.abc import Sequence

import numpy as np

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.judgement.path import Path
from partwise.judgement.placing import PlacedShock
from partwise.scenario.setup import Setup

_LARGEST_FACTOR = 1e6


def with_shocks(setup: Setup, path: Path, shocks: Sequence[PlacedShock], carrying: Flags) -> Path:
    """Within a period, percentages compound and amounts add, so order does not matter.

    A shock to the headline goes to each approach that is `carrying` judgement.
    """
    lasting = [placed for placed in shocks if placed.end is None and len(placed.steps) == 1]
    for step in sorted({placed.steps.start for placed in lasting}):
        additions = np.zeros(path.additions.shape)
        additions[step] = _jump(
            setup, path, [s for s in lasting if s.steps.start == step], carrying
        )
        path = path.plus(additions)
    # Each of the others is sized on the same path, and later takes back just what it added.
    additions = np.zeros(path.additions.shape)
    for placed in (placed for placed in shocks if placed not in lasting):
        jump = _jump(setup, path, [placed], carrying)
        additions[max(placed.steps.start, 0) : max(placed.steps.stop, 0)] += jump / len(
            placed.steps
        )
        if placed.end is not None and placed.end < len(additions):
            additions[placed.end] -= jump
    return path.plus(additions)


def _jump(setup: Setup, path: Path, shocks: Sequence[PlacedShock], carrying: Flags) -> Floats:
    """What shocks that start together add to each component's growth."""
    start = path.contributions[max(shocks[0].steps.start, 0)]
    factor, added = np.ones(len(start)), np.zeros(len(start))
    for placed in shocks:
        change = placed.shock.share * _shared_by_size(setup, path, placed, carrying)
        compounds = ~path.additive & (placed.shock.percent is not None)
        factor *= np.maximum(1 + np.where(compounds, ratio(change, start), 0), 0)
        added += np.where(compounds, 0, change)
    factor = np.where(path.additive, 1, factor + ratio(added, start))
    if (absurd := (factor <= 0) | (factor > _LARGEST_FACTOR)).any():
        name = setup.hierarchy.components[absurd.argmax()]
        where = "to zero or beyond" if factor[absurd][0] <= 0 else "up over a million times"
        raise ScenarioError(
            f"The shocks in {shocks[0].shock.period} take '{name}' {where}. Make them smaller."
        )
    return np.where(path.additive, added, np.log(factor))


def _shared_by_size(setup: Setup, path: Path, placed: PlacedShock, carrying: Flags) -> Floats:
    history, hierarchy, shock = setup.history, setup.hierarchy, placed.shock
    step = max(placed.steps.start, 0)
    contributions = path.contributions[step]
    if placed.series == HEADLINE:
        sets = hierarchy.approach_members[carrying]
        totals = sets @ contributions + path.discrepancy[step, carrying]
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
