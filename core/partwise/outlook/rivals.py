"""The rival forecasts of the headline, and the share of the reconciled one that each supplied."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.baseline.reconciled import residuals_for, size_shares
from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.periods import period_in_words
from partwise.reconcile.by_reliability import reconcile
from partwise.reconcile.reliability import CERTAIN, within_limits
from partwise.scenario.setup import Setup
from partwise.scenario.tables import headline_paths

_NUDGE = 1e-6
_NOTICEABLE = 0.005


@dataclass(frozen=True, eq=False)
class _Rival:
    """`series` sum to the headline; `places` are where this rival stands in the layout."""

    name: str
    words: str
    approach: int | None
    series: Ints
    places: Ints


def rival_paths(projection: Projection, measure: Measure, by: str | None = None) -> pd.DataFrame:
    """The direct, bottom-up and each grouping's forecast of the headline, after its history."""
    setup = projection.setup
    contributions = projection.baseline.preliminary * setup.history.units
    paths = {
        part.name: contributions[:, part.series].sum(axis=1)
        + (0 if part.approach is None else setup.history.discrepancy[part.approach])
        for part in _rivals(setup)
    }
    return headline_paths(setup, paths, measure, by)


def headline_shares(projection: Projection, step: int) -> pd.Series:
    """The share of a rise in each rival that reaches the reconciled headline. They sum to 1.

    The rise is spread by size, from forecasts that agree, so the shares reflect reliabilities
    alone. With equal reliabilities they are equal.
    """
    projection = projection.modelled
    setup, hierarchy = projection.setup, projection.setup.hierarchy
    agreed = projection.baseline.contributions[step]
    sizes = setup.history.sizes(agreed)
    # Forecasts that agree: each approach sums to 1, in proportion to the real sizes.
    rise = hierarchy.add_up(size_shares(setup, sizes))[setup.places]
    parts = _rivals(setup)
    nudges = np.zeros((len(parts), len(rise)))
    for nudge, part in zip(nudges, parts, strict=True):
        nudge[part.places] = _NUDGE * rise[part.places]
    trust = projection.baseline.reliabilities[step]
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


def reversal_notice(projection: Projection, steps: Iterable[int]) -> str | None:
    """Says so if, at one of these steps, raising a rival would lower the headline."""
    setup = projection.setup
    for step in steps:
        trust = projection.baseline.reliabilities[step]
        if setup.scenario.method != "mint" and (trust == trust[0]).all():
            continue
        shares = headline_shares(projection, step)
        if shares.min() > -_NOTICEABLE:
            continue
        part = _rivals(setup)[int(shares.argmin())]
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


def _rivals(setup: Setup) -> list[_Rival]:
    hierarchy = setup.hierarchy
    groups = [group for name in setup.groupings for group in hierarchy.groupings[name]]
    grouping_of = np.array([group.grouping for group in groups], dtype=object)
    approach_of = np.array([hierarchy.approach_of[group.members[0]] for group in groups])
    parts = [_Rival("Direct", "the direct forecast", None, np.array([HEADLINE]), np.array([0]))]
    for number, approach in enumerate(hierarchy.approaches):
        suffix = f" ({approach})" if len(hierarchy.approaches) > 1 else ""
        own = 1 + len(groups) + np.flatnonzero(hierarchy.approach_of == number)
        words, series = f"the forecast of every component{suffix}", hierarchy.partition(number)
        parts.append(_Rival(f"Bottom-up{suffix}", words, number, series, own))
        for name in hierarchy.groupings_in(number):
            places = np.flatnonzero((grouping_of == name) & (approach_of == number))
            if name in setup.groupings:
                series = hierarchy.partition(number, name)
                words = f"the forecast of every group of '{name}'{suffix}"
                parts.append(_Rival(f"By {name}{suffix}", words, number, series, 1 + places))
    return parts
