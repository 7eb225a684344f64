"""Monthly data as quarterly means."""

from dataclasses import replace

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.breakdown.vintages import Vintages
from partwise.errors import ScenarioError
from partwise.memo import memoise


@memoise
def to_quarterly(breakdown: Breakdown) -> Breakdown:
    """A quarter that lacks a month is missing. Baskets are restated at each quarter's prices."""
    if breakdown.frequency == "quarterly":
        return breakdown
    if breakdown.frequency != "monthly":
        raise ScenarioError("Only monthly data can be made quarterly. Remove 'frequency'.")
    series = _quarterly_means(breakdown.series)
    return replace(
        breakdown,
        series=series,
        vintages=Vintages(),
        nominal=None if breakdown.nominal is None else _quarterly_means(breakdown.nominal),
        weights=None if breakdown.weights is None else _restated(breakdown, breakdown.weights),
    )


def _quarterly_means(monthly: pd.DataFrame) -> pd.DataFrame:
    return monthly.groupby(monthly.index.asfreq("Q")).sum(min_count=3) / 3


def _restated(breakdown: Breakdown, weights: pd.DataFrame) -> pd.DataFrame:
    """For each quarter from the first basket on, the basket in force in its last month."""
    components = prepare(breakdown).components
    prices = pd.DataFrame(components.levels, components.periods, weights.columns)
    months = prices.index.union(weights.index)
    quantities = weights.fillna(0) / prices.reindex(months).ffill().bfill().loc[weights.index]
    in_force = quantities.reindex(months).ffill().bfill().loc[prices.index]
    shares = in_force.groupby(in_force.index.asfreq("Q")).last() * _quarterly_means(prices)
    shares = shares.dropna()
    return shares.loc[min(weights.index[0].asfreq("Q"), shares.index[-1]) :]
