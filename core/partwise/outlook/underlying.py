"""Measures of underlying inflation, from the spread of the components' rates."""

import numpy as np
import pandas as pd

from partwise.errors import ScenarioError
from partwise.judgement.projection import Projection
from partwise.measures import Measure, is_rate
from partwise.scenario.tables import after_history, all_periods

USUAL_TRIM, USUAL_THRESHOLD = 15.0, 3.0


def component_rates(projection: Projection, measure: Measure) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rates of the lead approach's components that have one and are added to the total, and
    their shares at the start of each rate's span. Both are periods by components.
    """
    setup, history, hierarchy = (
        projection.setup,
        projection.setup.history,
        projection.setup.hierarchy,
    )
    own = (hierarchy.approach_of == hierarchy.lead_approach) & (history.component_sides > 0)
    own &= ~history.components.additive
    if not is_rate(measure) or own.sum() < 2:
        raise ScenarioError(
            "Underlying measures need a growth rate of at least two components. Choose a rate, or "
            "load a finer breakdown."
        )
    rates = after_history(setup, projection.levels, measure).iloc[:, hierarchy.first_component :]
    amounts = np.vstack([history.weights * history.components.levels, projection.contributions])
    lag = history.periods_per_year if measure == "annual_growth" else 1
    rates = rates.loc[:, own].dropna(how="all")
    weights = pd.DataFrame(amounts[:, own], all_periods(setup), rates.columns).shift(lag)
    weights = weights.reindex(rates.index).where(rates.notna(), 0.0)
    return rates, weights.div(weights.sum(axis=1), axis=0)


def underlying(
    rates: pd.DataFrame, shares: pd.DataFrame, trim: float, threshold: float
) -> pd.DataFrame:
    """Bryan and Cecchetti (1994). A component at a cut counts with its part inside."""
    if not 0 <= trim < 50:
        raise ScenarioError(f"{trim:g}% cannot be trimmed from each side. Give from 0 to under 50.")
    values = np.nan_to_num(rates.to_numpy())
    order = np.argsort(values, axis=1, kind="stable")
    ranked, weights = (np.take_along_axis(each, order, 1) for each in (values, shares.to_numpy()))
    upper = np.cumsum(weights, axis=1)
    inside = np.diff(np.clip(upper, trim / 100, 1 - trim / 100), axis=1, prepend=trim / 100)
    return pd.DataFrame(
        {
            "trimmed_mean": (inside * ranked).sum(axis=1) / inside.sum(axis=1),
            "weighted_median": ranked[np.arange(len(ranked)), (upper >= 0.5).argmax(axis=1)],
            "share_above": 100 * (weights * (ranked > threshold)).sum(axis=1),
        },
        rates.index,
    )
