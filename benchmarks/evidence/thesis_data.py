"""The data and spans that the thesis' tables share."""

from dataclasses import replace

import numpy as np
import pandas as pd

import partwise as pw
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import prepare
from partwise.breakdown.quarterly import to_quarterly

# Prices, GDP, and the first origin from 2000-Q4 on that has ten years of prices.
COUNTRIES = {
    "France": ("france-hicp", "france-gdp", "2006Q1"),
    "UK": ("uk-cpi", "uk-gdp", "2000Q4"),
}
LAST_OUTCOME = pd.Period("2015Q4")


def as_in_thesis(breakdown: pw.Breakdown) -> pw.Breakdown:
    """Quarterly, with a headline that is exactly the sum of its one approach's components."""
    quarterly = to_quarterly(breakdown)
    history = prepare(quarterly)
    published = history.panel.levels[:, HEADLINE]
    steps = (history.weights[:-1] * history.components.levels[1:]).sum(axis=1) / published[:-1]
    series = quarterly.series.loc[history.periods].copy()
    series[quarterly.headline] = np.cumprod([published[0], *steps])
    return replace(quarterly, series=series)
