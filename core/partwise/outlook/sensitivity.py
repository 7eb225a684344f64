"""Which reliabilities move the headline most."""

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints
from partwise.baseline.reconciled import reconcile_by_term
from partwise.baseline.sources import gather_sources
from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.months import months_of
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.scenario.tables import value_at

FACTOR = 4.0
_CASES_AT_ONCE = 128


def sensitivity(projection: Projection, measure: Measure, step: int) -> pd.DataFrame:
    """The reconciled headline's move when one series is trusted `FACTOR` times `less` or `more`.

    It is measured before views and shocks. A row for each series, the most influential first.
    """
    setup = projection.modelled.setup
    history = setup.history
    lag = {"level": 0, "annual_growth": history.periods_per_year}.get(measure, 1)
    steps = np.unique([max(step - lag, 0), step])
    months = months_of(setup)
    sources = gather_sources(setup if months is None else months.quarters)
    lead = setup.hierarchy.lead_approach

    def headline(series: Ints, factor: float) -> Floats:
        cases = np.ones((len(series), len(setup.hierarchy.names)))
        cases[np.arange(len(series)), series] *= factor
        contributions = reconcile_by_term(setup, sources, cases, steps).contributions
        levels = np.ones((len(series), setup.horizon))
        levels[:, steps] = contributions @ setup.hierarchy.approach_members[lead]
        return value_at(setup, levels + history.discrepancy[lead], HEADLINE, measure, step)

    in_use = np.unique(setup.places)
    batches = np.array_split(in_use, -(-len(in_use) // _CASES_AT_ONCE))
    moves = (
        pd.DataFrame(
            {
                name: np.concatenate([headline(batch, factor) for batch in batches])
                for name, factor in (("less", 1 / FACTOR), ("more", FACTOR))
            },
            index=[setup.hierarchy.names[series] for series in in_use],
        )
        - headline(in_use[:1], 1.0)[0]
    )
    reach = moves.abs().max(axis=1).sort_index()
    return moves.loc[reach.sort_values(ascending=False, kind="stable").index]
