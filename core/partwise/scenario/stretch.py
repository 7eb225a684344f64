"""Views that lie far outside what the models expect, and what had to give."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.errors import listed
from partwise.measures import Measure
from partwise.memo import memoise
from partwise.periods import is_month
from partwise.scenario.entries import View
from partwise.scenario.fan import Fan, fan_of
from partwise.scenario.settings import Scenario
from partwise.scenario.summary import in_words
from partwise.scenario.workings import Workings, rejudged

BAND = 98
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class _Unjudged:
    """A forecast without its judgement. Editing a view or a shock leaves its key alone."""

    workings: Workings

    @cached_property
    def scenario(self) -> Scenario:
        return self.workings.setup.scenario.replace(views=(), shocks=(), risk={})

    @property
    def cache_key(self) -> Hashable:
        setup = self.workings.setup
        return (setup.monthly_data or setup.history).cache_key, self.scenario.cache_key

    @cached_property
    def fan(self) -> Fan:
        return fan_of(rejudged(self.workings, self.scenario))


def stretched_views(workings: Workings) -> list[str]:
    """A warning for each view beyond the `BAND`% band of the fan without judgement."""
    setup, scenario = workings.setup, workings.setup.scenario
    views = [view for view in scenario.views if view.reliability != 0]
    if setup.monthly_data is not None:
        views = [view for view in views if not is_month(view.period)]
    if not views:
        return []
    unjudged, warnings = _Unjudged(workings), []
    for view in views:
        step, series = setup.step_of(view.period, "View"), setup.hierarchy.index(view.series)
        if not 0 <= step < setup.horizon or workings.judged.known[step, series]:
            continue
        low, high = _edges(unjudged, view.series, view.measure).loc[setup.periods[step]]
        if not low <= view.value <= high:
            warnings.append(
                f"The view '{view.label}' is far outside the models' fan: {BAND}% of it lies "
                f"between {in_words(low, view.measure)} and {in_words(high, view.measure)}. "
                + _what_gave(workings, view, step)
            )
    return warnings


@memoise(megabytes=1)
def _edges(unjudged: _Unjudged, series: str, measure: Measure) -> pd.DataFrame:
    return unjudged.fan.quantiles(series, (50 - BAND / 2, 50 + BAND / 2), measure=measure)


def _what_gave(workings: Workings, view: View, step: int) -> str:
    setup, scenario = workings.setup, workings.setup.scenario
    without = rejudged(workings, scenario.replace(views=[v for v in scenario.views if v != view]))
    sizes = np.abs(workings.judged.contributions - without.judged.contributions)[step]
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
