"""Every series through the stages of a forecast."""

import pandas as pd

from partwise.arrays import Floats
from partwise.baseline.reconciled import size_shares
from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.outlook.contributions import contributions_to
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history


def before_and_after(projection: Projection, measure: Measure, step: int) -> pd.DataFrame:
    """Every series in one period, through each stage: the headline, components, then groups.

    `weight` is the latest share of the headline in percent, or of the approach's size if the
    headline crosses zero. A series without growth rates has only its weight and contribution
    when `measure` is a rate.
    """
    setup, history, hierarchy = (
        projection.setup,
        projection.setup.history,
        projection.setup.hierarchy,
    )
    period = setup.periods[step]
    final = after_history(setup, projection.levels, measure)
    table = pd.DataFrame(
        {
            "kind": [hierarchy.kind_of(series) for series in range(len(hierarchy.names))],
            "weight": latest_weights(setup),
            "latest": final.loc[history.origin],
            "before": after_history(setup, projection.baseline.preliminary, measure).loc[period],
            "reconciled": after_history(setup, projection.reconciled_levels, measure).loc[period],
            "scenario": final.loc[period],
            "contribution": contributions_to(projection, measure).loc[period],
        }
    )
    first = hierarchy.first_component
    return table.iloc[[HEADLINE, *range(first, len(table)), *range(1, first)]]


def latest_weights(setup: Setup) -> Floats:
    history = setup.history
    latest = history.component_units * history.components.levels[-1]
    if history.panel.additive[HEADLINE]:
        shares = size_shares(setup, history.sizes(latest))
    else:
        shares = latest / history.panel.levels[-1, HEADLINE]
    return 100 * setup.hierarchy.add_up(shares)
