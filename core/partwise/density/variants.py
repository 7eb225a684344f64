"""Variants of the conjugate filter, each weighed by how well it has forecast the headline."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from partwise.arrays import Floats, ratio
from partwise.density.conjugate import (
    Coefficients,
    FilterRun,
    Volatility,
    filter_coefficients,
    volatility,
)
from partwise.density.forecast import OneStepForecasts
from partwise.density.observed import Block, Observed, lagged
from partwise.density.paths import Dynamics, Past, dynamics, with_roots_within
from partwise.density.scores import t_log_density
from partwise.density.selection import (
    FORGETTING,
    forecast_weights,
    model_probabilities,
    per_period,
)
from partwise.density.settings import Selection
from partwise.models.autoregression import fit_ar, without_explosive_roots

LAGS = 4
LEAST_VARIANCE = 1e-6
_ROWS_FOR_EACH_LAG = 6
_OUTLIER_CAP = 2.0
# Per quarter. What lasts longer than this is left to the drift in the mean.
_LARGEST_ROOT = 0.9

Model = tuple[FilterRun, Volatility]


@dataclass(frozen=True)
class Variants:
    """The filter runs every combination. All but `tightness` are stated per quarter.

    movement
        Pairs of the coefficients' forgetting factor and the variance of a step in the mean.
    decay
        Forgetting factors of the volatility.
    own_lags
        The order of each series' own autoregression, on which the prior is centred.
    """

    tightness: tuple[float, ...]
    movement: tuple[tuple[float, float], ...]
    decay: tuple[float, ...]
    own_lags: int = 0


@dataclass(frozen=True, eq=False)
class Design:
    """The counted periods as a regression of what each series' `own` lags leave unexplained.

    `regressors` are scaled by `prior_spread`; `start`, those of the first forecast, are not.
    """

    own: Floats
    past: Past
    prior_spread: Floats
    regressors: Floats
    start: Floats
    targets: Floats
    shares: Floats
    outlying: Floats
    first_variances: Floats
    largest_root: float

    def dynamics(self, runs: Sequence[FilterRun]) -> Dynamics:
        """The last coefficients of each pass, kept from exploding."""
        fits, periods = [(run.coefficients, run.duals) for run in runs], len(self.targets)
        model = dynamics(
            own=self.own,
            past=self.past,
            loadings=np.array([prior.tightness * duals for prior, duals in fits]),
            intercept=np.array(
                [[prior.intercept_variances(periods) @ duals] for prior, duals in fits]
            ),
        )
        return with_roots_within(model, self.largest_root)

    def covariances(self, models: Sequence[Model]) -> tuple[Floats, Floats]:
        """Each last S as `rows' rows + diag(variances)`, with an axis of models in front."""
        rows = np.array(
            [np.sqrt(path.weights[-1, :, None]) * run.residuals for run, path in models]
        )
        variances = np.outer([path.prior[-1] for _, path in models], self.first_variances)
        # Identical series would leave S singular once the prior has faded.
        return rows, np.maximum(variances, 1e-10 * (1 + (rows**2).sum(axis=1)))


@dataclass(frozen=True, eq=False)
class ModelAverage:
    """`probabilities` and `weights` are the models' for the first forecast period."""

    design: Design
    models: Sequence[Model]
    probabilities: Floats
    weights: Floats
    record: OneStepForecasts


def average_variants(
    observed: Observed, block: Block, variants: Variants, selection: Selection
) -> ModelAverage:
    """Models come in the order of movement, then tightness, then decay."""
    per_year = observed.periods_per_year
    design = _design(observed, block, variants.own_lags)
    products = design.regressors @ design.regressors.T
    # A mean that wanders as far in a year takes smaller steps, against noisier growth.
    step_size = (4 / per_year) ** 2
    passes = [
        filter_coefficients(
            products,
            design.targets,
            design.outlying,
            Coefficients(gamma, per_period(forgetting, per_year), drift * step_size),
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
    weights = forecast_weights(probabilities, selection)
    # A forecast did not know that its period would be an outlier.
    scales = np.sqrt(variances * (spreads - design.outlying + 1))
    record = OneStepForecasts(
        errors + block.left_over[observed.counted], scales, freedom, weights[:, :-1]
    )
    return ModelAverage(design, models, probabilities[:, -1], weights[:, -1], record)


def _design(observed: Observed, block: Block, own_lags: int) -> Design:
    counted, series = observed.counted, block.values.shape[1]
    own = np.zeros((LAGS, series))
    if order := min(own_lags, (counted.sum() - 2) // _ROWS_FOR_EACH_LAG):
        usable = np.broadcast_to(counted[:, None], block.tamed.shape)
        fit = without_explosive_roots(fit_ar(block.tamed, usable, order), block.tamed)
        own[:order] = fit.slopes.T
    lags = lagged(block.tamed, LAGS)
    expected = (lags[:-1].reshape(-1, LAGS, series) * own).sum(axis=1)
    each_lag = np.arange(1, LAGS + 1)
    prior_spread = np.repeat(1 / each_lag, series)
    padded = np.vstack([np.zeros((LAGS, series)), block.tamed])
    surprises, shares = (block.tamed - expected)[counted], block.shares[counted]
    variances = np.maximum(surprises.var(axis=0), LEAST_VARIANCE)
    # Parts that offset each other, as imports do, would start the total far too wide.
    offsetting = ratio((shares * surprises).sum(axis=1).var(), (shares**2 @ variances).mean(), 1.0)
    # Outliers count towards a series' spread, but a freak value must not set it for a decade.
    limit = _OUTLIER_CAP * block.reach * np.sqrt(observed.outlying)[:, None]
    values = np.clip(block.values, block.tamed - limit, block.tamed + limit)
    root = per_period(_LARGEST_ROOT, observed.periods_per_year)
    return Design(
        own=own,
        past=Past(padded, np.flatnonzero(counted) + LAGS - each_lag[:, None], 1 / each_lag**2),
        prior_spread=prior_spread,
        regressors=lags[:-1][counted] * prior_spread,
        start=lags[-1],
        targets=(values - expected)[counted],
        shares=shares,
        outlying=observed.outlying[counted],
        first_variances=variances * np.clip(offsetting, LEAST_VARIANCE, 1),
        largest_root=root if observed.sample.robust else np.inf,
    )


def _headline_forecasts(
    design: Design, passes: Sequence[FilterRun], volatilities: Sequence[Volatility]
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
