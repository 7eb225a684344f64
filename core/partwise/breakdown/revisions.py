"""How a series' growth was revised, and so how far its recent past may still move."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.arrays import crosses_zero
from partwise.breakdown.as_published import releases_of
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import prepare
from partwise.measures import Measure, express, is_rate
from partwise.memo import memoise
from partwise.periods import PERIODS_PER_YEAR, frequency_of, period_in_words

SETTLED_YEARS = 3
FEWEST_REVISIONS = 8


@memoise
def growth_by_vintage(breakdown: Breakdown, series: str, measure: Measure) -> pd.DataFrame | None:
    """Vintages by periods. None without vintages, or without a rate to compare across bases.

    A group is its members at today's weights.
    """
    releases, hierarchy = releases_of(breakdown), breakdown.hierarchy
    if releases is None or not is_rate(measure):
        return None
    number, levels = hierarchy.index(series), releases.values[..., 0]
    history = prepare(breakdown)
    if number != HEADLINE:
        members = hierarchy.members_of(number)
        levels = releases.values[..., 1 + members] @ history.component_units[members]
    if history.panel.additive[number] or crosses_zero(levels.T).any():
        return None
    values, periods = express(levels[..., None], releases.periods, measure)
    months = pd.PeriodIndex(releases.months, freq="M", name="vintage")
    return pd.DataFrame(values[..., 0], months, periods).dropna(axis=1, how="all")


def first_releases(growth: pd.DataFrame) -> pd.DataFrame:
    """The `first` and the `latest` figure of each period that came out after the first vintage."""
    fresh = growth.loc[:, growth.columns >= growth.iloc[0].last_valid_index()]
    return pd.DataFrame({"first": fresh.bfill().iloc[0], "latest": fresh.ffill().iloc[-1]})


def revisions_sentence(growth: pd.DataFrame) -> str:
    table = first_releases(growth)
    table = table[growth[table.index].count() > 1]
    if table.empty:
        return "No period has been published twice yet."
    moves = table["latest"] - table["first"]
    return (
        f"Since their first release, {len(moves)} figures have moved by {moves.abs().mean():.2f} "
        f"points on average, and by {moves.mean():+.2f} with their signs. The largest revision, "
        f"{moves[moves.abs().idxmax()]:+.2f}, was to {period_in_words(moves.abs().idxmax())}."
    )


def revision_margins(growth: pd.DataFrame, coverages: Sequence[float]) -> pd.DataFrame | None:
    """For the last periods, by coverage: the margin that held so many past revisions.

    A figure is compared with those of its age in earlier vintages, and a revision runs until
    the period is three years old. None if too few have reached that age.
    """
    values, settled = (
        growth.to_numpy(),
        SETTLED_YEARS * PERIODS_PER_YEAR[frequency_of(growth.columns)],
    )
    held = ~np.isnan(values)
    ends = np.where(held, np.arange(values.shape[1]), -1).max(axis=1)
    # For each period, the first vintage that ends there or later.
    reaching = np.searchsorted(np.maximum.accumulate(ends), np.arange(ends.max() + 1))
    periods = np.arange(max(0, len(reaching) - settled))
    final, margins = values[reaching[periods + settled], periods], []
    for age in range(settled):
        vintages = reaching[periods + age]
        moves = np.abs(final - values[vintages, periods])[ends[vintages] == periods + age]
        if len(moves := moves[~np.isnan(moves)]) < FEWEST_REVISIONS:
            break
        margins.append(np.percentile(moves, coverages))
    if not margins or not np.max(margins) > 1e-9:
        return None
    last = growth.columns[ends[-1]]
    return pd.DataFrame(margins[::-1], pd.period_range(end=last, periods=len(margins)), coverages)
