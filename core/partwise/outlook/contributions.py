"""What each series adds to the headline's growth."""

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.projection import Projection
from partwise.measures import Measure, averaged
from partwise.periods import PERIODS_PER_YEAR, frequency_of
from partwise.plotting.style import OTHERS
from partwise.scenario.setup import Setup
from partwise.scenario.tables import DISCREPANCY, all_periods

_MOST_STACKED = 9


def weighted_steps(setup: Setup, contributions: Floats) -> Floats:
    """w(n,t-1) (q(n,t) - q(n,t-1)) through history and forecast, (periods - 1, components)."""
    history = setup.history
    past = history.components.levels
    at_origin = history.component_units * past[-1]
    ahead = np.diff(contributions, axis=0, prepend=at_origin[None])
    return np.vstack([history.weights[:-1] * np.diff(past, axis=0), ahead])


def contributions_to(
    projection: Projection,
    measure: Measure,
    *,
    since: pd.Period | None = None,
    by: str | None = None,
) -> pd.DataFrame:
    """What every series adds to the headline, through history and forecast.

    To a rate, in percentage points: its weighted steps over the span, divided by the headline at
    the start. To a level, in its units: the weighted steps `since`, by default the origin.
    The headline's column is its own change; what an approach leaves of that is a discrepancy.
    """
    setup, history = projection.setup, projection.setup.history
    headline = np.concatenate([history.panel.levels[:, HEADLINE], projection.levels[:, HEADLINE]])
    steps = setup.hierarchy.add_up(weighted_steps(setup, projection.contributions))
    steps[:, HEADLINE] = np.diff(headline)
    periods, names = all_periods(setup), pd.Index(setup.hierarchy.names, name="series")
    if measure == "level":
        start = max(0, (since or history.origin).ordinal - history.periods[0].ordinal)
        points = np.full((len(headline), steps.shape[1]), np.nan)
        points[start + 1 :] = np.cumsum(steps[start:], axis=0)
        return pd.DataFrame(*averaged(points, periods, by), names)
    if by is not None:
        totals = np.cumsum(np.vstack([np.zeros(steps.shape[1]), steps]), axis=0)
        steps = np.diff(averaged(totals, periods, by)[0], axis=0)
        means, periods = averaged(headline[:, None], periods, by)
        headline = means[:, 0]
    per_year = PERIODS_PER_YEAR[frequency_of(periods)]
    points = np.full((len(headline), steps.shape[1]), np.nan)
    span = per_year if measure == "annual_growth" else 1
    if span <= len(steps) and not history.panel.additive[HEADLINE]:
        sums = np.lib.stride_tricks.sliding_window_view(steps, span, axis=0).sum(axis=-1)
        points[span:] = 100 * sums / headline[:-span, None]
    if measure == "annualised_growth":
        rate = points[:, [HEADLINE]] / 100
        points *= ratio((1 + rate) ** per_year - 1, rate, per_year)
    return pd.DataFrame(points, periods, names)


def stacked(table: pd.DataFrame, split: Ints, most: int = _MOST_STACKED) -> pd.DataFrame:
    """Parts that add up to the table's first column: the `most` largest of a split, all others
    as one, and any discrepancy.
    """
    parts = table.iloc[:, split]
    if len(split) > most:
        shown = parts.columns.isin(parts.abs().mean().nlargest(most - 1).index)
        others = parts.loc[:, ~shown].sum(axis=1, min_count=1).rename(OTHERS)
        parts = pd.concat([parts.loc[:, shown], others], axis=1)
    total = table.iloc[:, HEADLINE]
    left_over = (total - parts.sum(axis=1, min_count=1)).rename(DISCREPANCY)
    visible = left_over.abs().max() > 1e-9 * table.abs().max().max()
    return pd.concat([parts, left_over], axis=1) if visible else parts
