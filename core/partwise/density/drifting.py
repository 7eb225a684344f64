"""Densities from the conjugate filter: of all components jointly, or of the headline alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from partwise.arrays import Floats, Ints, medians
from partwise.density import paths, simulation
from partwise.density.conjugate import FilterRun
from partwise.density.forecast import DRAW_MULTIPLE, Density, Request
from partwise.density.observed import Block, Observed, lagged
from partwise.density.selection import models_by_slot
from partwise.density.variants import LAGS, Design, Model, Variants, average_variants

BOTTOM_UP = Variants(
    tightness=(0.003, 0.03, 0.3),
    movement=((1.0, 0.0), (0.99, 0.1)),
    decay=(0.99, 0.9),
    own_lags=2,
)
DIRECT = Variants(
    tightness=tuple(np.exp([-3, -1])),
    movement=((1.0, 0.0), (0.99, 0.1), (0.99, 0.3)),
    decay=(0.99, 0.9),
)
# The chance that the mean will move otherwise than it has: a calm decade does not rule out a
# lasting surge, and one-step errors say little about either.
_CHANGE_OF_REGIME = 0.5
# Outliers are tamed in the past but will come again, so tails are never thinner than this t's.
MOST_FREEDOM = 8.0


def bottom_up_variants(components: int) -> Variants:
    """The prior's variance is shared among the series, so more lags do not explain more."""
    return replace(BOTTOM_UP, tightness=tuple(gamma / components for gamma in BOTTOM_UP.tightness))


def bottom_up_density(observed: Observed, request: Request) -> Density:
    variants = bottom_up_variants(len(observed.order))
    return drifting_density(observed, observed.components, variants, request)


def direct_density(observed: Observed, request: Request) -> Density:
    return drifting_density(observed, observed.headline, DIRECT, request)


def drifting_density(
    observed: Observed, block: Block, variants: Variants, request: Request
) -> Density:
    average = average_variants(observed, block, variants, request.selection)
    weights = average.weights
    if request.selection == "average":
        by_movement = weights.reshape(len(variants.movement), -1) + np.finfo(float).tiny
        even = by_movement / by_movement.sum(axis=1, keepdims=True) / len(by_movement)
        weights = (1 - _CHANGE_OF_REGIME) * weights + _CHANGE_OF_REGIME * even.ravel()
    chosen, slots = np.unique(models_by_slot(weights), return_inverse=True)
    models = [average.models[model] for model in chosen]
    seasonal = _seasonal_covariance(observed, block, request.horizon)
    steps = _simulate(average.design, block, models, slots, seasonal, request)
    return Density(steps, average.record, _by_kind(variants, average.probabilities))


def _simulate(
    design: Design,
    block: Block,
    models: Sequence[Model],
    slots: Ints,
    seasonal: Floats,
    request: Request,
) -> Iterator[Floats]:
    """`slots` holds the place in `models` of each. Models of one run are neighbours."""
    horizon, count = request.horizon, request.draws // DRAW_MULTIPLE
    runs = list(dict.fromkeys(run for run, _ in models))
    run_of, dynamics = np.array([runs.index(run) for run, _ in models]), design.dynamics(runs)
    centre = paths.expected_path(dynamics, design.start, horizon, block.reach)[:, :, 0]
    lags = np.clip(centre, -block.reach, block.reach).swapaxes(0, 1)
    over_time = np.array([_over_time(design, *each) for each in zip(runs, lags, strict=True)])
    shocks = simulation.correlated_normals(
        (*request.seed, 1),
        *design.covariances(models),
        seasonal + over_time[run_of],
        simulation.spans(slots, count),
    )
    widths = _widths(np.array([path.freedom[-1] for _, path in models])[slots], count, request)
    columns = simulation.spans(run_of[slots], count)
    deviations = simulation.propagated(dynamics, shocks, widths, columns, block.reach)
    centres = (block.mean + block.scale * centre)[:, run_of[slots]].swapaxes(1, 2)
    return simulation.mirrored(centres, deviations, block.scale)


def _widths(freedom: Floats, count: int, request: Request) -> Floats:
    """One factor for each whole path, which makes its normal shocks Student t."""
    freedom = np.minimum(freedom, MOST_FREEDOM).repeat(count)
    return np.sqrt(freedom / request.random().chisquare(freedom))


def _over_time(design: Design, run: FilterRun, centre: Floats) -> Floats:
    """An error in the coefficients repeats itself at every step, which widens the levels.

    Its effect is taken along the expected path. That path is calmer than any real one, so from
    the second step on a variance is at least what the latest periods had.
    """
    values = np.vstack([design.start.reshape(LAGS, -1)[::-1], centre[:-1]])
    future = lagged(values, LAGS)[LAGS:] * design.prior_spread
    covariance = run.future_covariance(future @ design.regressors.T, future @ future.T)
    usual = medians((run.spreads - design.outlying + 1)[-max(1, len(run.spreads) // 4) :])
    later = np.arange(1, len(centre))
    covariance[later, later] = np.maximum(covariance[later, later], usual)
    return covariance


def _seasonal_covariance(observed: Observed, block: Block, horizon: int) -> Floats:
    """The error in the seasonal pattern: it recurs each year, and cancels over a year."""
    per_year, steps = observed.periods_per_year, np.arange(horizon)
    same_season = np.subtract.outer(steps, steps) % per_year == 0
    covariance: Floats = block.seasonal_error * (same_season - 1 / per_year)
    return covariance


def _by_kind(variants: Variants, probabilities: Floats) -> dict[str, float]:
    table = probabilities.reshape(len(variants.movement), len(variants.tightness), -1)
    return {
        "Drifting mean": float(table[1:].sum()),
        "Fast-changing volatility": float(table[..., -1].sum()),
        "Loose prior": float(table[:, -1].sum()),
    }
