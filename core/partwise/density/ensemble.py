"""The disaggregate ensemble (Ravazzolo and Vahey 2012): each component forecasts the headline."""

import numpy as np

from partwise.arrays import Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density.autoregressions import ORDER, recursive_fits, simulate_fits
from partwise.density.forecast import Density, OneStepForecasts, Request
from partwise.density.observed import Observed
from partwise.density.scores import t_crps

FIT_PERIODS = 40
TRAINING_PERIODS = 20
# Weights rest on past forecasts, whose shifts rest on earlier ones, which rest on their fits.
LOOK_BACK = FIT_PERIODS + ORDER + 2 * TRAINING_PERIODS


def ensemble_density(observed: Observed, request: Request) -> Density:
    """Shift each component's AR(2) density by its recent mean gap to the headline, and mix them
    with weights in proportion to the recent sum of 1 / CRPS.
    """
    block, headline = observed.components, observed.headline
    members, factors = _members(observed)
    fits = recursive_fits(block.tamed[:, members], observed.counted, ORDER, FIT_PERIODS)
    mean, scale = factors * block.mean[members], factors * block.scale[members]
    # The first fits have too few rows to forecast with.
    first = min(FIT_PERIODS, (len(fits.freedom) - 1) // 3)
    centres, scales = (mean + scale * fits.centres)[first:], (np.abs(scale) * fits.scales)[first:]
    outcomes = (headline.mean + headline.scale * headline.values)[fits.rows][first:]
    freedom = np.broadcast_to(fits.freedom[first:, None], scales.shape)[:-1]

    gaps = outcomes - centres[:-1]
    shifts = _recent_means(gaps)
    errors = gaps - shifts[:-1]
    merits = _recent_means(1 / t_crps(errors, scales[:-1], freedom))
    weights = ratio(merits, merits.sum(axis=1, keepdims=True), 1 / len(members))

    growth = shifts[-1] + mean + scale * simulate_fits(fits, block.reach, request)
    draws = np.arange(request.draws)
    chosen = np.searchsorted(np.cumsum(weights[-1]), (draws + 0.5) / request.draws)
    record = OneStepForecasts(errors.T, scales[:-1].T, freedom.T, weights[:-1].T)
    return Density(growth[:, draws, chosen, None], record)


def _members(observed: Observed) -> tuple[Ints, Floats]:
    """The components that take part, and what turns their growth into the headline's units.

    Growth rates are comparable as they stand. Differences are not, so a component that has only
    those stays out, unless the headline has only those too: then contributions serve.
    """
    sample, block = observed.sample, observed.components
    with_rates = np.flatnonzero(~sample.additive[sample.roles.components[observed.order]])
    if len(with_rates) and not sample.additive[HEADLINE]:
        return with_rates, np.ones(len(with_rates))
    return np.arange(len(block.scale)), ratio(block.shares[-1], block.scale)


def _recent_means(values: Floats) -> Floats:
    """Over the training periods before each row, and after the last; 0 before the first."""
    totals = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
    ends = np.arange(len(totals))
    starts = np.maximum(ends - TRAINING_PERIODS, 0)
    return ratio(totals - totals[starts], (ends - starts)[:, None].astype(float))
