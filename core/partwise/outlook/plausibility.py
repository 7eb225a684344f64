"""Views that lie far outside what the models expect, and what had to give."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.errors import listed
from partwise.fan.fan import Fan, fan_of, quantiles_in
from partwise.judgement.pipeline import rejudged
from partwise.judgement.projection import Projection
from partwise.measures import Measure, in_words
from partwise.memo import memoise
from partwise.outlook.outlook import Outlook
from partwise.periods import is_month
from partwise.scenario.entries import View
from partwise.scenario.settings import Scenario

BAND = 98
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class _Unjudged:
    """A forecast without its judgement. Editing a view or a shock leaves its key alone."""

    projection: Projection

    @cached_property
    def scenario(self) -> Scenario:
        return self.projection.setup.scenario.replace(views=(), shocks=(), risk={})

    @property
    def cache_key(self) -> Hashable:
        setup = self.projection.setup
        return (setup.monthly_data or setup.history).cache_key, self.scenario.cache_key

    @cached_property
    def fan(self) -> Fan:
        return fan_of(rejudged(self.projection, self.scenario))


def implausible_views(outlook: Outlook) -> list[str]:
    """A warning for views beyond the `BAND`% band of the fan without judgement: for each series
    the first, and for the first few series.
    """
    projection, setup = outlook._projection, outlook._setup
    views = [view for view in outlook.scenario.views if view.reliability != 0]
    if setup.monthly_data is not None:
        views = [view for view in views if not is_month(view.period)]
    cells, asked = [], defaultdict(set)
    for entry in views:
        for view in entry.each(setup.periods[-1]):
            step, period = setup.steps_of(view.period, "View")[-1], pd.Period(view.period)
            series = setup.hierarchy.index(view.series)
            if 0 <= step < setup.horizon and not projection.known[step, series]:
                cells.append((entry, view, series, step, period))
                asked[series, view.measure, period.freqstr].add(period)
    unjudged = _Unjudged(projection)
    warnings: dict[int, str] = {}
    for entry, view, series, step, period in cells:
        if series in warnings or len(warnings) == _MOST_NAMED:
            continue
        periods = frozenset(asked[series, view.measure, period.freqstr])
        low, high = _edges(unjudged, view.series, view.measure, periods).loc[period]
        if not low <= view.value <= high:
            warnings[series] = (
                f"The view '{entry.label}' is far outside the models' fan: {BAND}% of it lies "
                f"between {in_words(low, view.measure)} and {in_words(high, view.measure)}. "
                + _what_gave(projection, entry, step)
            )
    return list(warnings.values())


@memoise
def _edges(
    unjudged: _Unjudged, series: str, measure: Measure, periods: frozenset[pd.Period]
) -> pd.DataFrame:
    percents = (50 - BAND / 2, 50 + BAND / 2)
    return quantiles_in(unjudged.fan, series, percents, measure, sorted(periods))


def _what_gave(projection: Projection, view: View, step: int) -> str:
    setup, scenario = projection.setup, projection.setup.scenario
    without = rejudged(projection, scenario.replace(views=[v for v in scenario.views if v != view]))
    sizes = np.abs(projection.contributions - without.contributions)[step]
    own = setup.hierarchy.members_of(setup.hierarchy.index(view.series))[0]
    sizes *= setup.hierarchy.approach_of == setup.hierarchy.approach_of[own]
    if not sizes.any():
        return "It moves no component, given the other views."
    shares = sizes / sizes.sum()
    largest = [n for n in np.argsort(-shares)[:_MOST_NAMED] if shares[n] >= 0.01]
    if not largest:
        return "The move is spread thinly over all components."
    names = [setup.hierarchy.components[n] for n in largest]
    return f"{listed(names)} had to give: {shares[largest].sum():.0%} of the move."
