"""Scenarios side by side."""

from collections.abc import Sequence

import pandas as pd

from partwise.errors import ScenarioError
from partwise.measures import Measure
from partwise.outlook.contributions import contributions_to, stacked
from partwise.outlook.outlook import Outlook
from partwise.scenario.tables import DISCREPANCY

MOST_COMPARED = 5
_MOST_BARS = 12


def compared_paths(outlooks: Sequence[Outlook], series: str, measure: Measure) -> pd.DataFrame:
    """One series under each scenario, with its history."""
    _refuse_mixed_frequencies(outlooks)
    paths = {}
    for outlook in outlooks:
        table = outlook.path(measure, history=True)
        if series not in table:
            raise ScenarioError(
                f"'{outlook.scenario.name}' has no series '{series}'. Compare another series."
            )
        paths[outlook.scenario.name] = table[series]
    return pd.DataFrame(paths)


def calendar_years(outlooks: Sequence[Outlook], series: str, *, growth: bool) -> pd.DataFrame:
    """Scenarios by calendar year, from the last one that is all history."""
    table = compared_paths(outlooks, series, "year_average_growth" if growth else "year_average")
    last_whole_year = (outlooks[0].origin + 1).asfreq("Y") - 1
    return table.loc[last_whole_year:].rename(index=str).T


def differences_by_component(
    outlooks: Sequence[Outlook], split: Sequence[str], measure: Measure, period: pd.Period
) -> pd.DataFrame:
    """What each part adds to the headline's distance from the first scenario's, in one period:
    a column for each other scenario, the largest parts first.
    """
    first, *others = outlooks
    _refuse_mixed_frequencies(outlooks)
    rows = {}
    for outlook in outlooks:
        table = _contributions(outlook, measure, first.origin)
        if period not in table.index:
            raise ScenarioError(
                f"'{outlook.scenario.name}' ends before that period. Choose an earlier one."
            )
        rows[outlook.scenario.name] = table.loc[period].reindex([first.headline, *split])
    gaps = (pd.DataFrame(rows).T - rows[first.scenario.name]).iloc[1:].dropna(axis=1)
    parts = stacked(gaps, gaps.columns.get_indexer(gaps.columns[1:]), _MOST_BARS).T
    size = parts.abs().max(axis=1).where(parts.index != DISCREPANCY, -1)
    return parts.loc[size.sort_values(ascending=False).index, [o.scenario.name for o in others]]


def _contributions(outlook: Outlook, measure: Measure, origin: pd.Period) -> pd.DataFrame:
    return contributions_to(outlook._projection, measure, since=origin)


def _refuse_mixed_frequencies(outlooks: Sequence[Outlook]) -> None:
    if len({outlook.origin.freqstr for outlook in outlooks}) > 1:
        raise ScenarioError(
            "These scenarios are at different frequencies. Compare monthly with monthly, and "
            "quarterly with quarterly."
        )
