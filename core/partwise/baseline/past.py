"""How the models have done so far, as it was known at an origin."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import FEWEST_PERIODS, possible_origins, prepare
from partwise.errors import PartwiseError
from partwise.memo import memoise
from partwise.models.base_forecast import base_forecast
from partwise.models.protocol import fitted_paths
from partwise.models.registry import MODELS
from partwise.models.sample import Estimation, sample_of
from partwise.scenario.setup import Setup

# Seasonal factors need this much history, so earlier forecasts say little about later ones.
_FEWEST_YEARS = 3
_SIZE_YEARS = 5
# Errors of an exploding model count as this large, which keeps their squares finite.
_LARGEST_ERROR = 1e30


@dataclass(frozen=True, eq=False)
class PastForecasts:
    """Forecasts made from the `rows` of a history, in its units.

    forecasts
        Levels, (rows, models, horizon, series); NaN where a model failed.
    outcomes
        Levels, (rows, horizon, series). NaN after the origin, before the span asked for, at
        filled values and across periods that are left out.
    scales
        What an error is relative to: the outcome, or the typical size of a series that
        crosses zero.
    """

    rows: Ints
    forecasts: Floats
    outcomes: Floats
    scales: Floats

    @cached_property
    def errors(self) -> Floats:
        """Relative errors, (rows, models, horizon, series)."""
        errors: Floats = (self.forecasts - self.outcomes[:, None]) / self.scales[:, None]
        return np.clip(errors, -_LARGEST_ERROR, _LARGEST_ERROR)


@dataclass(frozen=True)
class FitKey:
    """A setup as a cache sees it when only the fits matter, so that judgement refits nothing."""

    setup: Setup = field(compare=False)

    @property
    def cache_key(self) -> Hashable:
        setup = self.setup
        return setup.history.cache_key, setup.estimation, setup.horizon, setup.pool


def real_time_forecasts(setup: Setup, years: int) -> PastForecasts:
    """The pool's forecasts for the last `years`, each fitted on the data of its own day."""
    history, pool = setup.history, setup.pool
    first = history.periods[0].ordinal
    rows = _origin_ordinals(setup.breakdown) - first
    rows = rows[np.isin(rows, _starts(setup, years))]
    earliest = max(
        FEWEST_PERIODS, min(_FEWEST_YEARS * history.periods_per_year, len(history.periods) // 2)
    )
    rows = rows[rows >= earliest]
    forecasts = np.empty((len(rows), len(pool), setup.horizon, len(setup.hierarchy.names)))
    for at, row in enumerate(rows):
        factors, shifts = _moves(
            setup.breakdown, first + int(row), pool, setup.estimation, setup.horizon
        )
        forecasts[at] = history.panel.levels[row] * factors + shifts
    return PastForecasts(rows, forecasts, *_outcomes(setup, rows, years))


def fitted_forecasts(setup: Setup, years: int, horizon: int | None = None) -> PastForecasts:
    """The same from today's coefficients: the pool's fit within its window."""
    history, horizon = setup.history, horizon or setup.horizon
    sample, count = sample_of(history, setup.estimation), len(setup.hierarchy.names)
    before = len(history.periods) - 1 - len(sample.growth)
    ends = _starts(setup, years, horizon) - before
    ends = ends[ends >= max(1, min(history.periods_per_year + 1, len(sample.growth) // 3))]
    rows, steps = ends + before, ends[:, None] + np.arange(horizon)
    outcomes, scales = _outcomes(setup, rows, years, horizon)
    actual = sample.unclipped[np.minimum(steps, len(sample.growth) - 1), :count]
    additive, levels = history.panel.additive, []
    with np.errstate(over="ignore", invalid="ignore"):
        for model in setup.pool:
            # The seasons are the same on both sides, so they cancel.
            miss = (
                fitted_paths(MODELS[model], sample, horizon, ends)[..., :count] - actual
            ).cumsum(1)
            levels.append(np.where(additive, outcomes + miss, outcomes * np.exp(miss * ~additive)))
    return PastForecasts(rows, np.stack(levels, axis=1), outcomes, scales)


def typical_sizes(setup: Setup) -> Floats:
    """Each series' mean absolute level over the last five years, or 1 if that is zero."""
    history = setup.history
    sizes = np.abs(history.panel.levels[-_SIZE_YEARS * history.periods_per_year :]).mean(axis=0)
    return np.where(sizes > 0, sizes, 1.0)


def root_mean_square(errors: Floats) -> Floats:
    """Over axis 0, passing over NaN; NaN where there is nothing else."""
    known = ~np.isnan(errors)
    squares = (np.where(known, errors, 0) ** 2).sum(axis=0)
    return np.sqrt(ratio(squares, known.sum(axis=0), np.nan))


def _starts(setup: Setup, years: int, horizon: int | None = None) -> Ints:
    """The rows from which a forecast can reach into the last `years`."""
    last = len(setup.history.periods) - 1
    span = years * setup.history.periods_per_year + (horizon or setup.horizon) - 1
    return np.arange(max(0, last - span), last)


def _outcomes(
    setup: Setup, rows: Ints, years: int, horizon: int | None = None
) -> tuple[Floats, Floats]:
    panel, last = setup.history.panel, len(setup.history.periods) - 1
    targets = rows[:, None] + np.arange(1, (horizon or setup.horizon) + 1)
    counted = (targets <= last) & (targets > last - years * panel.periods_per_year)
    first = panel.periods[0].ordinal
    counted &= clear_of(setup.estimation.leave_out, first + rows[:, None], first + targets)
    targets = np.minimum(targets, last)
    known = counted[..., None] & panel.observed[targets] & panel.observed[rows, None]
    outcomes = np.where(known, panel.levels[targets], np.nan)
    return outcomes, np.where(panel.additive, typical_sizes(setup), outcomes)


def clear_of(spans: Sequence[tuple[pd.Period, pd.Period]], origins: Ints, targets: Ints) -> Flags:
    """Whether forecasts, given by ordinals, run neither into nor through any inclusive span."""
    clear = np.ones(targets.shape, dtype=bool)
    for first, last in spans:
        clear &= (targets < first.ordinal) | (origins >= last.ordinal)
    return clear


@memoise
def _origin_ordinals(breakdown: Breakdown) -> Ints:
    ordinals: Ints = possible_origins(breakdown).asi8
    return ordinals


@memoise
def _moves(
    breakdown: Breakdown, ordinal: int, pool: tuple[str, ...], estimation: Estimation, horizon: int
) -> tuple[Floats, Floats]:
    """Forecasts as factors on, and shifts of, the origin's levels: (models, horizon, series).

    A group's units depend on the origin, but these do not.
    """
    changes = np.full((len(pool), horizon, len(breakdown.hierarchy.names)), np.nan)
    try:
        history = prepare(breakdown, pd.Period(ordinal=ordinal, freq=breakdown.series.index.freq))
    except PartwiseError:
        return changes, changes
    last, additive = history.panel.levels[-1], history.panel.additive
    for at, model in enumerate(pool):
        with suppress(PartwiseError):
            changes[at] = base_forecast(history, model, estimation, horizon) - last
    return 1 + ratio(changes, last * ~additive), changes * additive
