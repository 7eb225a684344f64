"""The forgetting-factor filter of Koop and Korobilis (2013), as Cobb (2018, 4.2) applies it.

With y = X b + e and X = I (x) x', each step is

    V <- V / lambda;   y ~ N(X b, Sigma + X V X');   e = y - X b
    Sigma <- kappa Sigma + (1 - kappa) e e', or the running mean if kappa = 1
    G = V X' (Sigma + X V X')^-1;   b <- b + G e;   V <- V - G X V

V holds every pair of the M (4 M + 1) coefficients, so a step costs M^5.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.linalg import blas

from partwise.arrays import Floats
from partwise.density.conjugate import INTERCEPT_VARIANCE, PRIOR_FREEDOM
from partwise.density.forecast import SLOTS, Density, OneStepForecasts, Request
from partwise.density.observed import Observed, lagged
from partwise.density.paths import pushed
from partwise.density.selection import (
    FORGETTING,
    forecast_weights,
    model_probabilities,
    models_by_slot,
    per_period,
)
from partwise.density.variants import LAGS, LEAST_VARIANCE
from partwise.errors import ScenarioError

MOST_COMPONENTS = 22
TIGHTNESSES = np.exp(np.arange(-7.0, 0))
# A Student t with this many degrees of freedom stands in for the normal in a record.
_NORMAL = 1e8


@dataclass(frozen=True)
class Variant:
    """Gamma, lambda and kappa."""

    tightness: float
    forgetting: float
    decay: float


@dataclass(frozen=True, eq=False)
class Filtered:
    """The last b, (series, regressors), with its V and Sigma; and for each period the errors,
    (periods, series), and their predicted covariance.
    """

    coefficients: Floats
    uncertainty: Floats
    covariance: Floats
    errors: Floats
    predicted: Floats

    @property
    def log_likelihoods(self) -> Floats:
        """Of all series together, in each period."""
        weighted = np.linalg.solve(self.predicted, self.errors[..., None])[..., 0]
        volumes = np.linalg.slogdet(2 * np.pi * self.predicted).logabsdet
        logs: Floats = -((weighted * self.errors).sum(axis=1) + volumes) / 2
        return logs


def filter_variant(
    regressors: Floats, targets: Floats, first: Floats, variant: Variant
) -> Filtered:
    """`regressors` hold a 1 and then the lags, newest first. `first` starts Sigma's diagonal."""
    (periods, series), size = targets.shape, regressors.shape[1]
    distances = np.arange(size - 1) // series + 1
    prior = np.tile(np.append(INTERCEPT_VARIANCE, variant.tightness / distances**2), series)
    # V is `inflation * base`, so that forgetting needs no pass over the matrix.
    base, inflation = np.diag(prior), 1.0
    coefficients, covariance = np.zeros((series, size)), np.diag(first)
    errors, predicted = np.empty(targets.shape), np.empty((periods, series, series))
    for period, x in enumerate(regressors):
        inflation /= variant.forgetting
        crossed = inflation * (x @ base.reshape(series, size, -1))
        unsure = crossed.reshape(series, series, size) @ x
        error = targets[period] - coefficients @ x
        errors[period], predicted[period] = error, covariance + unsure
        share = 1 - variant.decay if variant.decay < 1 else 1 / (PRIOR_FREEDOM + period + 1)
        covariance = (1 - share) * covariance + share * np.outer(error, error)
        whitener = np.linalg.inv(np.linalg.cholesky(covariance + unsure))
        gain = whitener @ crossed
        coefficients += (whitener @ error @ gain).reshape(series, size)
        base = blas.dgemm(-1 / inflation, gain.T, gain, 1.0, base.T, overwrite_c=True).T
    return Filtered(coefficients, inflation * base, covariance, errors, predicted)


def koop_korobilis_density(observed: Observed, request: Request) -> Density:
    block, counted = observed.components, observed.counted
    if (series := block.values.shape[1]) > MOST_COMPONENTS:
        raise ScenarioError(
            f"The Koop-Korobilis filter takes at most {MOST_COMPONENTS} components, and there "
            f"are {series}. Choose the method 'conjugate', which takes any number."
        )
    slow = per_period(FORGETTING, observed.periods_per_year)
    variants = [Variant(g, *pair) for pair in product((1.0, slow), repeat=2) for g in TIGHTNESSES]
    lags = lagged(block.tamed, LAGS)
    regressors = np.hstack([np.ones((len(lags), 1)), lags])[:-1][counted]
    targets, shares = block.tamed[counted], block.shares[counted]
    first = np.maximum(targets.var(axis=0), LEAST_VARIANCE)

    errors, scales, likelihoods = np.empty((3, len(variants), len(targets)))
    for place, variant in enumerate(variants):
        run = filter_variant(regressors, targets, first, variant)
        errors[place], likelihoods[place] = (shares * run.errors).sum(axis=1), run.log_likelihoods
        scales[place] = np.sqrt(np.einsum("ti,tij,tj->t", shares, run.predicted, shares))
    freedom = np.full(errors.shape, _NORMAL)
    probabilities = model_probabilities(likelihoods, slow)
    weights = forecast_weights(probabilities, request.selection)

    # Keeping every V could take a gigabyte, so the chosen variants are run again.
    chosen, slots = np.unique(models_by_slot(weights[:, -1]), return_counts=True)
    drawn = []
    for place, count in zip(chosen, slots * request.draws // SLOTS, strict=True):
        run = filter_variant(regressors, targets, first, variants[place])
        own = replace(request, draws=int(count), seed=(*request.seed, int(place)))
        drawn.append(_simulate(run, variants[place], lags[-1], block.reach, own))
    clipped_off = (block.shares * (block.values - block.tamed)).sum(axis=1)
    errors += (block.left_over + clipped_off)[counted]
    table = probabilities[:, -1].reshape(2, 2, -1)
    return Density(
        steps=block.mean + block.scale * np.concatenate(drawn, axis=1),
        record=OneStepForecasts(errors, scales, freedom, weights[:, :-1]),
        probabilities={
            "Drifting coefficients": float(table[1].sum()),
            "Changing volatility": float(table[:, 1].sum()),
            "Loose prior": float(table[..., len(TIGHTNESSES) // 2 + 1 :].sum()),
        },
    )


def _simulate(
    run: Filtered, variant: Variant, start: Floats, reach: float, request: Request
) -> Floats:
    """Each path keeps the coefficients that were drawn for it."""
    random, draws, series = request.random(), request.draws, len(run.covariance)
    jitter = 1e-12 * np.eye(len(run.uncertainty))
    root = np.linalg.cholesky(run.uncertainty / variant.forgetting + jitter)
    errors = random.standard_normal((draws, len(root))) @ root.T
    coefficients = run.coefficients + errors.reshape(draws, series, -1)
    drawn: Floats = random.standard_normal((request.horizon, draws, series))
    drawn = drawn @ np.linalg.cholesky(run.covariance).T
    lags = np.tile(start, (draws, 1))
    for step in drawn:
        step += coefficients[..., 0] + (coefficients[..., 1:] @ lags[..., None])[..., 0]
        lags = pushed(lags, np.clip(step, -reach, reach))
    return drawn
