"""How often the bands of every series have held the outcome a year later."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.definition import Breakdown
from partwise.density.scores import pit
from partwise.evaluation.density import as_of_the_past, refuse_empty, uncached_draws
from partwise.evaluation.density_summary import coverage
from partwise.evaluation.plan import make_plan, outcomes_after
from partwise.evaluation.runner import Control, run_origins
from partwise.scenario.baseline import levels_of
from partwise.scenario.entries import Risk
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import as_modelled, set_up
from partwise.scenario.workings import work_out


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """`pits` are of the level a year ahead, and so of year-on-year growth: origins by series."""

    pits: pd.DataFrame

    def sentence(self, series: str, band: float) -> str:
        pits = self.pits[series].dropna()
        if pits.empty:
            return f"No past forecast of {series} has an outcome one year ahead yet."
        first, last = pits.index[0].year, pits.index[-1].year
        made = f"in {first}" if first == last else f"from {first} to {last}"
        return (
            f"{band:g}% bands covered {coverage(pits.to_numpy(), band):.0f}% of past outcomes one "
            f"year ahead ({len(pits)} forecast{'s' * (len(pits) > 1)} made {made})."
        )


def record_settings(breakdown: Breakdown, scenario: Scenario) -> Scenario:
    """All that a track record depends on. Risks, like views, are the judgement of today."""
    horizon = as_modelled(breakdown, scenario).periods_per_year
    return as_of_the_past(scenario).replace(risk=Risk(), horizon=horizon)


def track_record(
    breakdown: Breakdown, scenario: Scenario, control: Control | None = None
) -> TrackRecord:
    settings = record_settings(breakdown, scenario)
    origins = make_plan(breakdown, settings).origins
    # The last year's origins have no outcome yet; one is kept so that the run is never empty.
    latest = max(origins[-1] + 1 - (settings.horizon or 1), origins[0])
    job = partial(_pits_at, breakdown, settings)
    run = run_origins(job, [origin for origin in origins if origin <= latest], control)
    refuse_empty(run)
    names = list(as_modelled(breakdown, settings).hierarchy.names)
    return TrackRecord(pd.DataFrame(run.results, pd.PeriodIndex(run.origins), names))


def _pits_at(breakdown: Breakdown, scenario: Scenario, origin: pd.Period) -> Floats:
    workings = work_out(set_up(breakdown, scenario, origin))
    setup, discrepancy = workings.setup, workings.judged.discrepancy[-1]
    contributions = uncached_draws(workings).contributions_at(setup.horizon - 1)
    outcomes = outcomes_after(setup)[-1]
    pits = pit(levels_of(setup, contributions, discrepancy).T, outcomes)
    return np.where(np.isnan(outcomes), np.nan, pits)
