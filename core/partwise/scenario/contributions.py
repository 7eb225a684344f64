"""What each series adds to the headline's growth."""

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.scenario.setup import Setup
from partwise.scenario.tables import all_periods


def weighted_steps(setup: Setup, contributions: Floats) -> Floats:
    """w(n,t-1) (q(n,t) - q(n,t-1)) through history and forecast, (periods - 1, components)."""
    history = setup.history
    past = history.components.levels
    at_origin = history.component_units * past[-1]
    ahead = np.diff(contributions, axis=0, prepend=at_origin[None])
    return np.vstack([history.weights[:-1] * np.diff(past, axis=0), ahead])


def growth_contributions(
    setup: Setup, contributions: Floats, levels: pd.DataFrame, span: int
) -> pd.DataFrame:
    """Percentage points of the headline's growth over `span` periods, for every series.

    A series contributes its weighted steps over the span, divided by the headline at its start.
    The headline's column is its own growth; what an approach leaves of that is a discrepancy.
    """
    history, hierarchy = setup.history, setup.hierarchy
    headline = np.concatenate([history.panel.levels[:, HEADLINE], levels.iloc[:, HEADLINE]])
    steps = hierarchy.add_up(weighted_steps(setup, contributions))
    steps[:, HEADLINE] = np.diff(headline)
    points = np.full((len(headline), steps.shape[1]), np.nan)
    if span <= len(steps) and not history.panel.additive[HEADLINE]:
        sums = np.lib.stride_tricks.sliding_window_view(steps, span, axis=0).sum(axis=-1)
        points[span:] = 100 * sums / headline[:-span, None]
    return pd.DataFrame(points, all_periods(setup), levels.columns)
