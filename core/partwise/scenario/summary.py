"""A forecast in one sentence, and in one table."""

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.measures import Measure, is_rate
from partwise.periods import PERIOD_NOUN, period_in_words
from partwise.scenario.baseline import size_shares
from partwise.scenario.contributions import contributions_to
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history
from partwise.scenario.workings import Workings

_RECENT_YEARS = {"monthly": 3, "quarterly": 4, "annual": 15}


def year_ahead(setup: Setup) -> int:
    """The step that summaries speak of unless told otherwise."""
    return min(setup.history.periods_per_year, setup.horizon) - 1


def recent_years(setup: Setup) -> int:
    """How much history a chart shows unless told otherwise."""
    return _RECENT_YEARS[setup.breakdown.frequency]


def measures_for(setup: Setup, series: int = HEADLINE) -> tuple[Measure, ...]:
    """The measures by period that a series has, the most usual first."""
    history = setup.history
    if history.panel.additive[series]:
        return ("level",)
    if history.periods_per_year == 1:
        return ("annual_growth", "level")
    if len(history.periods) < history.periods_per_year:
        return ("growth", "annualised_growth", "level")
    return ("annual_growth", "growth", "annualised_growth", "level")


def in_words(value: float, measure: Measure, decimals: int = 2) -> str:
    if is_rate(measure):
        return f"{round(value, decimals) + 0:.{decimals}f}%".replace("-", "−")
    return f"{value:,.{level_decimals(value)}f}".replace("-", "−")


def level_decimals(value: float) -> int:
    """Enough for five significant digits."""
    return int(np.clip(4 - np.floor(np.log10(abs(value) or 1)), 0, 8))


def outlook_sentence(workings: Workings, series: int, measure: Measure, step: int) -> str:
    setup = workings.setup
    path = after_history(setup, workings.levels, measure).iloc[:, series]
    origin, period = setup.history.origin, setup.periods[step]
    noun = PERIOD_NOUN[setup.breakdown.frequency]
    how = {
        "growth": f" on the {noun}",
        "annualised_growth": " annualised",
        "annual_growth": " year on year",
    }.get(measure, "")
    then, now = in_words(path[period], measure), in_words(path[origin], measure)
    sentence = f"{path.name}: {then}{how} in {period_in_words(period)}"
    if np.isnan(path[origin]):
        return sentence
    direction = (
        "as" if then == now else f"{'up' if path[period] > path[origin] else 'down'} from {now}"
    )
    return f"{sentence}, {direction} in {period_in_words(origin)}"


def before_and_after(workings: Workings, measure: Measure, step: int) -> pd.DataFrame:
    """Every series in one period, through each stage: the headline, components, then groups.

    `weight` is the latest share of the headline in percent, or of the approach's size if the
    headline crosses zero. A series without growth rates has only its weight and contribution
    when `measure` is a rate.
    """
    setup, history, hierarchy = workings.setup, workings.setup.history, workings.setup.hierarchy
    period = setup.periods[step]
    final = after_history(setup, workings.levels, measure)
    latest = history.component_units * history.components.levels[-1]
    if history.panel.additive[HEADLINE]:
        shares = size_shares(setup, history.sizes(latest))
    else:
        shares = latest / history.panel.levels[-1, HEADLINE]
    table = pd.DataFrame(
        {
            "kind": [hierarchy.kind_of(series) for series in range(len(hierarchy.names))],
            "weight": 100 * hierarchy.add_up(shares),
            "latest": final.loc[history.origin],
            "before": after_history(setup, workings.baseline.preliminary, measure).loc[period],
            "reconciled": after_history(setup, workings.reconciled_levels, measure).loc[period],
            "scenario": final.loc[period],
            "contribution": contributions_to(workings, measure).loc[period],
        }
    )
    first = hierarchy.first_component
    return table.iloc[[HEADLINE, *range(first, len(table)), *range(1, first)]]
