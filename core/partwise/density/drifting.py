"""Densities from the conjugate filter: of all components jointly, or of the headline alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.density import paths
from partwise.density.conjugate import Coefficients, Pass, Volatility, run_filter, volatility
from partwise.density.forecast import DRAW_MULTIPLE, Density, Record, Request
from partwise.density.observed import Block, Observed, lagged
from partwise.density.scores import t_log_density
from partwise.density.selection import (
    FORGETTING,
    forecast_weights,
    model_probabilities,
    models_by_slot,
    per_period,
)
from partwise.models.autoregression import fit_ar, without_explosive_roots

LAGS = 4
# Beyond this many series the prior tightens, so that the lags together explain no more.
_MANY_SERIES = 50
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True)
class Variants:
    """The filter runs every combination. All but `tightness` are stated per quarter.

    movement
        Pairs of the coefficients' forgetting factor and the variance of a step in the mean.
    own_lags
        The order of each series' own autoregression, on which the prior is centred.
    """

    tightness: tuple[float, ...]
    movement: tuple[tuple[float, float], ...]
    decay: tuple[float, ...]
    own_lags: int = 0


BOTTOM_UP = Variants(
    tightness=tuple(np.exp([-7, -5, -3, -1])),
    movement=((1.0, 0.0), (0.99, 0.01)),
    decay=(0.99, 0.9),
    own_lags=2,
)
DIRECT = Variants(
    tightness=tuple(np.exp([-3, -1])),
    movement=((1.0, 0.0), (0.99, 0.01), (0.99, 0.1)),
    decay=(0.99, 0.9),
)


@dataclass(frozen=True, eq=False)
class _Design:
    """The counted periods as a regression. `regressors` are scaled by `prior_spread`."""

    own: Floats
    prior_spread: Floats
    regressors: Floats
    start: Floats
    targets: Floats
    shares: Floats
    outlying: Floats
    first_variances: Floats


def bottom_up_density(observed: Observed, request: Request) -> Density:
    crowding = min(1.0, _MANY_SERIES / len(observed.order))
    tightness = tuple(crowding * gamma for gamma in BOTTOM_UP.tightness)
    variants = replace(BOTTOM_UP, tightness=tightness)
    return drifting_density(observed, observed.components, variants, request)


def direct_density(observed: Observed, request: Request) -> Density:
    return drifting_density(observed, observed.headline, DIRECT, request)


def drifting_density(
    observed: Observed, block: Block, variants: Variants, request: Request
) -> Density:
    """Run every variant, weigh each by how likely it found the headline, and simulate."""
    per_year = observed.periods_per_year
    design = _design(observed, block, variants.own_lags)
    products = design.regressors @ design.regressors.T
    passes = [
        run_filter(
            products,
            design.targets,
            design.outlying,
            Coefficients(gamma, per_period(forgetting, per_year), drift * (4 / per_year) ** 2),
        )
        for (forgetting, drift), gamma in product(variants.movement, variants.tightness)
    ]
    volatilities = [volatility(per_period(k, per_year), len(products)) for k in variants.decay]
    models = list(product(passes, volatilities))

    errors, variances = _headline_forecasts(design, passes, volatilities)
    spreads = np.array([run.spreads for run, _ in models])
    freedom = np.array([path.freedom[:-1] for _, path in models])
    likelihoods = t_log_density(errors, np.sqrt(variances * spreads), freedom)
    probabilities = model_probabilities(likelihoods, per_period(FORGETTING, per_year))
    weights = forecast_weights(probabilities, request.selection)
    # A forecast did not know that its period would be an outlier.
    scales = np.sqrt(variances * (spreads - design.outlying + 1))
    record = Record(errors + block.left_over[observed.counted], scales, freedom, weights[:, :-1])
    chosen = [models[model] for model in models_by_slot(weights[:, -1])]
    growth = _simulate(design, block, chosen, request)
    return Density(growth, record, _by_kind(variants, probabilities[:, -1]))


def _design(observed: Observed, block: Block, own_lags: int) -> _Design:
    counted, series = observed.counted, block.values.shape[1]
    own = np.zeros((LAGS, series))
    if order := min(own_lags, (counted.sum() - 2) // 6):
        usable = np.broadcast_to(counted[:, None], block.tamed.shape)
        fit = without_explosive_roots(fit_ar(block.tamed, usable, order), block.tamed)
        own[:order] = fit.slopes.T
    lags = lagged(block.tamed, LAGS)
    expected = (lags[:-1].reshape(-1, LAGS, series) * own).sum(axis=1)
    prior_spread = np.repeat(1 / np.arange(1, LAGS + 1), series)
    surprises, shares = (block.tamed - expected)[counted], block.shares[counted]
    variances = np.maximum(surprises.var(axis=0), _LEAST_VARIANCE)
    # Parts that offset each other, as imports do, would start the total far too wide.
    offsetting = ratio((shares * surprises).sum(axis=1).var(), (shares**2 @ variances).mean(), 1.0)
    return _Design(
        own=own,
        prior_spread=prior_spread,
        regressors=lags[:-1][counted] * prior_spread,
        start=lags[-1],
        targets=(block.values - expected)[counted],
        shares=shares,
        outlying=observed.outlying[counted],
        first_variances=variances * np.clip(offsetting, _LEAST_VARIANCE, 1),
    )


def _headline_forecasts(
    design: _Design, passes: Sequence[Pass], volatilities: Sequence[Volatility]
) -> tuple[Floats, Floats]:
    """Each model's one-step errors for the headline, and w'Sw: both (models, periods)."""
    errors, variances = [], []
    first = design.shares**2 @ design.first_variances
    for run in passes:
        totals = design.shares @ run.residuals.T
        squares = totals**2
        for path in volatilities:
            errors.append(np.diagonal(totals) * np.sqrt(run.spreads))
            since = np.einsum("ts,ts->t", path.weights[:-1], squares)
            variances.append(path.prior[:-1] * first + since)
    return np.array(errors), np.array(variances)


def _simulate(
    design: _Design, block: Block, slots: Sequence[tuple[Pass, Volatility]], request: Request
) -> Floats:
    horizon, count, random = request.horizon, request.draws // DRAW_MULTIPLE, request.random
    runs = [run for run, _ in slots]
    duals = {run: run.duals for run in runs}
    periods = len(design.targets)
    model = paths.dynamics(
        own=design.own,
        basis=(design.regressors * design.prior_spread).T,
        loadings=np.array([run.coefficients.tightness * duals[run] for run in runs]),
        intercept=np.array(
            [[run.coefficients.intercept_variances(periods) @ duals[run]] for run in runs]
        ),
    )
    centre = paths.expected_path(model, design.start, horizon, block.reach)
    roots = {
        run: _root_over_time(design, run, centre[:, runs.index(run), 0], block.reach)
        for run in duals
    }

    freedom = np.array([path.freedom[-1] for _, path in slots])[:, None, None]
    widths = np.sqrt(freedom / random.chisquare(freedom, (len(slots), count, 1)))
    rows = np.array([np.sqrt(path.weights[-1])[:, None] * run.residuals for run, path in slots])
    variances = np.outer([path.prior[-1] for _, path in slots], design.first_variances)
    variances = np.maximum(variances, 1e-10 * (1 + (rows**2).sum(axis=1)))
    shocks = paths.correlated_normals(random, rows, variances, horizon, count)
    for slot, run in enumerate(runs):
        mixed = roots[run] @ shocks[:, slot].reshape(horizon, -1)
        shocks[:, slot] = mixed.reshape(horizon, count, -1) * widths[slot]
    paths.propagate(model, shocks, block.reach)
    shocks *= block.scale
    return paths.mirrored(block.mean + block.scale * centre, shocks)


def _root_over_time(design: _Design, run: Pass, centre: Floats, reach: float) -> Floats:
    """An error in the coefficients repeats itself at every step, which widens the levels.

    Its effect is taken along the expected path. That path is calmer than any real one, so from
    the second step on a variance is at least what the latest periods had.
    """
    recent = design.start.reshape(LAGS, -1)[::-1]
    values = np.vstack([recent, np.clip(centre[:-1], -reach, reach)])
    future = lagged(values, LAGS)[LAGS:] * design.prior_spread
    covariance = run.future_covariance(future @ design.regressors.T, future @ future.T)
    usual = np.median((run.spreads - design.outlying + 1)[-max(1, len(run.spreads) // 4) :])
    later = np.arange(1, len(centre))
    covariance[later, later] = np.maximum(covariance[later, later], usual)
    root: Floats = np.linalg.cholesky(covariance)
    return root


def _by_kind(variants: Variants, probabilities: Floats) -> dict[str, float]:
    table = probabilities.reshape(len(variants.movement), len(variants.tightness), -1)
    return {
        "Drifting coefficients": float(table[[d > 0 for _, d in variants.movement]].sum()),
        "Fast-changing volatility": float(table[..., -1].sum()),
        "Loose prior": float(table[:, len(variants.tightness) // 2 :].sum()),
    }
