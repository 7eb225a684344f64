"""Densities of two of the point models: `ima` for the headline, `bvar` for the components."""

import numpy as np

from partwise.density.forecast import Density, Request, single_record
from partwise.density.observed import Observed
from partwise.density.variants import Variants, average_variants
from partwise.models.ima import fit_ima
from partwise.models.minnesota import fit_bvar


def ima_density(observed: Observed, request: Request) -> Density:
    """A shock e moves growth by e at once, and by (1 + theta) e for good."""
    block, counted, random = observed.headline, observed.counted, request.random()
    fit = fit_ima(block.tamed, counted[:, None])
    freedom = max(float(fit.rows[0]) - 1, 3.0)
    widths = np.sqrt(fit.variance * freedom / random.chisquare(freedom, (request.draws, 1)))
    shocks = widths * random.standard_normal((request.horizon, request.draws, 1))
    values = fit.expected[-1] + shocks + (1 + fit.theta) * (np.cumsum(shocks, axis=0) - shocks)
    errors = (block.scale * (block.values[1:] - fit.expected[:-1]))[counted[1:], 0]
    scales = np.full(len(errors), (block.scale * np.sqrt(fit.variance))[0])
    record = single_record(errors, scales, np.full(len(errors), freedom))
    return Density(block.mean + block.scale * values, record)


def bvar_density(observed: Observed, request: Request) -> Density:
    """Its record comes from the filter with nothing drifting: fitted errors would flatter it."""
    block = observed.components
    usable = np.broadcast_to(observed.counted[:, None], block.tamed.shape)
    posterior = fit_bvar(block.tamed, usable, stable=observed.sample.robust)
    values = posterior.paths(request.horizon, request.draws, request.random()).swapaxes(0, 1)
    constant = Variants(tightness=(posterior.tightness**2,), movement=((1.0, 0.0),), decay=(1.0,))
    record = average_variants(observed, block, constant, request.selection).record
    return Density(np.ascontiguousarray(block.mean + block.scale * values), record)
