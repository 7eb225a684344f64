"""How much of the headline each component makes up."""

import pandas as pd

from partwise.arrays import ratio
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare


def shares_of(breakdown: Breakdown) -> pd.DataFrame:
    """100 w(n,t) q(n,t) / A(t): (periods, components), signed. Each approach adds up to 100."""
    history = prepare(breakdown)
    contributions = history.weights * history.components.levels
    shares = 100 * ratio(contributions, history.panel.levels[:, :1])
    return pd.DataFrame(shares, history.periods, list(history.hierarchy.components))
