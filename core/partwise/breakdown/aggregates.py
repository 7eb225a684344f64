"""The history of any set of components, built from their weighted steps."""

import numpy as np

from partwise.arrays import Floats, crosses_zero, ratio
from partwise.breakdown.cleaning import Panel


def aggregate(components: Panel, weights: Floats, signs: Floats, members: Floats) -> Panel:
    """One series for each row of the 0/1 matrix `members`, (aggregates, components).

    An aggregate is chained, G(t+1) / G(t) = sum w(t) q(t+1) / sum w(t) q(t), unless it mixes
    signs or crosses zero: then its steps are cumulated. Either way it ends at the sum of its
    members' contributions, so it is in the headline's units.
    """
    before = (weights * components.levels) @ members.T
    after = (weights[:-1] * components.levels[1:]) @ members.T
    mixed = np.abs(members @ signs) < members.sum(axis=1)
    additive = mixed | crosses_zero(np.vstack([before, after]))
    growth = np.where(additive, 1.0, ratio(after, before[:-1], 1.0))
    start = np.zeros((1, len(members)))
    logs = np.vstack([start, np.cumsum(np.log(growth), axis=0)])
    sums = np.vstack([start, np.cumsum(after - before[:-1], axis=0)])
    levels = np.where(additive, before[-1] + sums - sums[-1], before[-1] * np.exp(logs - logs[-1]))
    # Only gaps count as filled: one stale member must not freeze the estimation of its groups.
    observed = (components.started @ members.T > 0) & (components.gaps @ members.T == 0)
    return Panel(components.periods, levels, observed, additive)
