"""One model's forecast of every series, as levels. Fitted once, then served from a cache."""

import numpy as np

from partwise.arrays import Floats, on_side
from partwise.breakdown.history import History
from partwise.errors import ScenarioError, listed
from partwise.memo import memoise
from partwise.models.registry import MODELS
from partwise.models.sample import Estimation, sample_of
from partwise.periods import period_label

# A late starter gets a model of its own once it has this many years, and this many periods.
_OWN_MODEL_YEARS = 2
_OWN_MODEL_PERIODS = 8
# Beyond this multiple of its past, a path has exploded and sums with it lose all precision.
EXPLODED = 1e30


@memoise
def base_forecast(history: History, model: str, estimation: Estimation, horizon: int) -> Floats:
    """Levels, (horizon, series), in the hierarchy's order."""
    sample, names = sample_of(history, estimation), history.hierarchy.names
    with np.errstate(over="ignore", invalid="ignore"):
        levels = sample.to_levels(MODELS[model].forecast(sample, horizon))[:, : len(names)]
    levels = _follow_parents(history, levels)
    largest = np.abs(history.panel.levels).max(axis=0)
    collapsed = ~history.panel.additive & (np.abs(levels) < largest / EXPLODED)
    failed = (collapsed | ~(np.abs(levels) <= EXPLODED * np.where(largest > 0, largest, 1))).any(0)
    if failed.any():
        raise ScenarioError(
            f"Model '{model}' explodes for {listed(np.array(names)[failed])} from "
            f"{period_label(history.origin)}. Tame outliers (robust = true), shorten the horizon "
            "or drop the model."
        )
    return on_side(levels, history.sides)


def _follow_parents(history: History, levels: Floats) -> Floats:
    panel, parents = history.panel, history.hierarchy.parents
    enough = max(_OWN_MODEL_PERIODS, _OWN_MODEL_YEARS * history.periods_per_year)
    young = ~panel.observed[0] & (panel.observed.sum(axis=0) <= enough)
    last = panel.levels[-1]
    for series in np.flatnonzero(young):
        parent = parents[series]
        while young[parent]:
            parent = parents[parent]
        follows = not (panel.additive[series] or panel.additive[parent])
        levels[:, series] = last[series] * (levels[:, parent] / last[parent] if follows else 1)
    return levels
