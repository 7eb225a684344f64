"""How far the models have missed each series, to read a reliability against."""

import numpy as np

from partwise.arrays import Floats
from partwise.baseline.past import FitKey, fitted_forecasts, root_mean_square
from partwise.baseline.schemes import IN_SAMPLE_YEARS, model_trust
from partwise.memo import memoise
from partwise.scenario.setup import Setup


def error_horizons(setup: Setup) -> tuple[int, int]:
    """The end of the near term, and the period from which later reliabilities hold in full."""
    return setup.near_term, 2 * setup.near_term


def past_errors(setup: Setup) -> Floats:
    """The pool's root mean square error at `error_horizons` within the sample, in percent of the
    level, (2, series). NaN for an aggregate for reporting, which no model forecasts.
    """
    modelled = setup.modelled
    errors = _errors(FitKey(modelled), tuple(model_trust(modelled)), error_horizons(setup))
    at = modelled.hierarchy.first_component
    return np.insert(errors, [at] * len(setup.hierarchy.reported), np.nan, axis=1)


@memoise
def _errors(fits: FitKey, trust: tuple[float, ...], horizons: tuple[int, int]) -> Floats:
    past = fitted_forecasts(fits.setup, IN_SAMPLE_YEARS, horizons[1])
    errors = past.errors[:, :, np.array(horizons) - 1]
    pooled = np.average(errors, axis=1, weights=trust if any(trust) else None)
    return 100 * root_mean_square(pooled)
