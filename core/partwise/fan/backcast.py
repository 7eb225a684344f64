"""A fan that reaches back over the figures that may still be revised."""

from dataclasses import replace

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.revisions import growth_by_vintage, revision_margins
from partwise.plotting.chart import Bands


def with_margins(bands: Bands, breakdown: Breakdown) -> Bands:
    """With the margins of revision, if the breakdown's vintages show them."""
    if not breakdown.vintages or breakdown.frequency != bands.frequency or bands.history.empty:
        return bands
    if bands.series not in breakdown.hierarchy.names:
        return bands
    growth = growth_by_vintage(breakdown, bands.series, bands.measure)
    if growth is None or (margins := revision_margins(growth, bands.coverages)) is None:
        return bands
    margins = margins.reindex(bands.history.index).dropna()
    return replace(bands, margins=margins) if bands.history.index[-1] in margins.index else bands


def reaching_back(bands: Bands) -> Bands:
    """For drawing: the edges start where the margins do."""
    if bands.margins is None:
        return bands
    past = bands.history[bands.margins.index]
    return replace(
        bands,
        history=bands.history.loc[: past.index[0]],
        path=pd.concat([past, bands.path.iloc[1:]]),
        lower=pd.concat([bands.margins.rsub(past, axis=0), bands.lower.iloc[1:]]),
        upper=pd.concat([bands.margins.add(past, axis=0), bands.upper.iloc[1:]]),
        margins=None,
    )
