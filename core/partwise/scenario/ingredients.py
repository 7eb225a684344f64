"""The rival forecasts of the headline, and the share of the reconciled one that each supplied."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.breakdown.hierarchy import HEADLINE
from partwise.measures import Measure
from partwise.periods import period_in_words
from partwise.reconcile.by_reliability import reconcile
from partwise.reconcile.reliability import CERTAIN, within_limits
from partwise.scenario.baseline import residuals_for, size_shares
from partwise.scenario.setup import Setup
from partwise.scenario.tables import headline_paths
from partwise.scenario.workings import Workings

_NUDGE = 1e-6
_NOTICEABLE = 0.005


@dataclass(frozen=True, eq=False)
class _Ingredient:
    """`series` sum to the headline; `places` are where this ingredient stands in the layout."""

    name: str
    words: str
    approach: int | None
    series: Ints
    places: Ints


def rival_paths(workings: Workings, measure: Measure) -> pd.DataFrame:
    """The direct, bottom-up and each grouping's forecast of the headline, after its history."""
    setup = workings.setup
    contributions = workings.baseline.preliminary * setup.history.units
    paths = {
        part.name: contributions[:, part.series].sum(axis=1)
        + (0 if part.approach is None else setup.history.discrepancy[part.approach])
        for part in _ingredients(setup)
    }
    return headline_paths(setup, paths, measure)


def headline_shares(workings: Workings, step: int) -> pd.Series:
    """The share of a rise in each ingredient that reaches the reconciled headline. They sum to 1.

    The rise is spread by size, from forecasts that agree, so the shares reflect reliabilities
    alone. With equal reliabilities they are equal.
    """
    setup, hierarchy = workings.setup, workings.setup.hierarchy
    agreed = workings.baseline.contributions[step]
    sizes = setup.history.sizes(agreed)
    # Forecasts that agree: each approach sums to 1, in proportion to the real sizes.
    rise = hierarchy.add_up(size_shares(setup, sizes))[setup.places]
    parts = _ingredients(setup)
    nudges = np.zeros((len(parts), len(rise)))
    for nudge, part in zip(nudges, parts, strict=True):
        nudge[part.places] = _NUDGE * rise[part.places]
    trust = workings.baseline.reliabilities[step]
    if (trust == CERTAIN).sum() > 1 and trust[HEADLINE] == CERTAIN:
        return pd.Series(np.eye(len(parts))[0], [part.name for part in parts])
    result = reconcile(
        setup.layout,
        rise + nudges,
        within_limits(trust),
        method=setup.scenario.method,
        residuals=residuals_for(setup),
    )
    moved = (result.contributions @ hierarchy.approach_members[0] - 1) / _NUDGE
    return pd.Series(np.round(moved / moved.sum(), 6) + 0.0, [part.name for part in parts])


def reversal_notice(workings: Workings, steps: Iterable[int]) -> str | None:
    """Says so if, at one of these steps, raising an ingredient would lower the headline."""
    setup = workings.setup
    for step in steps:
        trust = workings.baseline.reliabilities[step]
        if setup.scenario.method != "mint" and (trust == trust[0]).all():
            continue
        shares = headline_shares(workings, step)
        if shares.min() > -_NOTICEABLE:
            continue
        part = _ingredients(setup)[int(shares.argmin())]
        cause = (
            "MinT does this where errors are strongly correlated."
            if setup.scenario.method == "mint"
            else "That follows from the formula of Cobb's thesis when reliabilities differ widely. "
            'To weigh forecasts by their errors instead, reconcile by MinT (method = "mint").'
        )
        return (
            f"Raising {part.words} by 1% would lower '{setup.hierarchy.headline}' by "
            f"{-shares.min():.2f}% in {period_in_words(setup.periods[step])}. {cause}"
        )
    return None


def ingredient_table(workings: Workings, measure: Measure, step: int) -> pd.DataFrame:
    """Each ingredient's forecast for one period, and its share in percent."""
    forecasts = rival_paths(workings, measure).loc[workings.setup.periods[step]]
    return pd.DataFrame({"forecast": forecasts, "share": 100 * headline_shares(workings, step)})


def _ingredients(setup: Setup) -> list[_Ingredient]:
    hierarchy = setup.hierarchy
    groups = [group for name in setup.groupings for group in hierarchy.groupings[name]]
    grouping_of = np.array([group.grouping for group in groups], dtype=object)
    approach_of = np.array([hierarchy.approach_of[group.members[0]] for group in groups])
    parts = [
        _Ingredient("Direct", "the direct forecast", None, np.array([HEADLINE]), np.array([0]))
    ]
    for number, approach in enumerate(hierarchy.approaches):
        suffix = f" ({approach})" if len(hierarchy.approaches) > 1 else ""
        own = 1 + len(groups) + np.flatnonzero(hierarchy.approach_of == number)
        words, series = f"the forecast of every component{suffix}", hierarchy.partition(number)
        parts.append(_Ingredient(f"Bottom-up{suffix}", words, number, series, own))
        for name in hierarchy.groupings_in(number):
            places = np.flatnonzero((grouping_of == name) & (approach_of == number))
            if name in setup.groupings:
                series = hierarchy.partition(number, name)
                words = f"the forecast of every group of '{name}'{suffix}"
                parts.append(_Ingredient(f"By {name}{suffix}", words, number, series, 1 + places))
    return parts
