"""Scores of density forecasts. Draws lie along the last axis; the rest broadcasts."""

import math

import numpy as np
from scipy import special

from partwise.arrays import Floats

_KERNEL_FREEDOM = 4.0
_QUARTILES_TO_NORMAL = 1.349
# A forecast with no spread is scored as if it had this much, so that scores stay finite.
LEAST_SCALE = 1e-12


def all_scores(draws: Floats, outcomes: Floats) -> tuple[Floats, Floats, Floats]:
    """The `pit`, the CRPS, and the log score: that of a kernel density at the outcome."""
    errors = np.sort(draws, axis=-1) - outcomes[..., None]
    density = kernel(errors, _bandwidth(errors)[..., None]).mean(axis=-1)
    return pit(draws, outcomes), _crps(errors), np.log(np.maximum(density, np.finfo(float).tiny))


def pit(draws: Floats, outcomes: Floats) -> Floats:
    """The outcome's rank among the draws, from 0 to 1 exclusive. Ties count half."""
    below = (draws < outcomes[..., None]).sum(axis=-1) + (draws <= outcomes[..., None]).sum(axis=-1)
    ranks: Floats = (below + 1) / (2 * draws.shape[-1] + 2)
    return ranks


def kernel_density(draws: Floats, values: Floats, *, smoothing: float = 1.0) -> Floats:
    width = smoothing * bandwidth(draws)[..., None]
    densities: Floats = kernel(values[..., None] - draws, width).mean(axis=-1)
    return densities


def kernel(distances: Floats, width: Floats) -> Floats:
    """Student's t(4). With a normal kernel, one crisis would decide every mean log score."""
    rising = np.square(distances * (_KERNEL_FREEDOM**-0.5 / width))
    rising += 1
    with np.errstate(over="ignore"):
        density: Floats = 3 / 8 / width / (np.square(rising) * np.sqrt(rising))
    return density


def bandwidth(draws: Floats) -> Floats:
    """The kernel's scale at which its standard deviation follows Silverman's rule."""
    return _bandwidth(np.sort(draws, axis=-1))


def _bandwidth(ordered: Floats) -> Floats:
    count = ordered.shape[-1]
    lower, upper = (_quantile(ordered, share * (count - 1)) for share in (0.25, 0.75))
    deviation = 0.9 * (upper - lower) / _QUARTILES_TO_NORMAL * count**-0.2
    width: Floats = np.maximum(deviation * np.sqrt(1 - 2 / _KERNEL_FREEDOM), LEAST_SCALE)
    return width


def _quantile(ordered: Floats, place: float) -> Floats:
    below, above = ordered[..., math.floor(place)], ordered[..., math.ceil(place)]
    between: Floats = below + place % 1 * (above - below)
    return between


def _crps(ordered_errors: Floats) -> Floats:
    """E|X - y| - E|X - X'| / 2 for the draws' own distribution (Gneiting and Raftery 2007)."""
    count = ordered_errors.shape[-1]
    levels = (np.arange(count) + 0.5) / count
    halves = np.maximum(ordered_errors, 0).sum(axis=-1) - ordered_errors @ levels
    scores: Floats = 2 * halves / count
    return scores


def t_log_density(errors: Floats, scales: Floats, freedom: Floats) -> Floats:
    scales = np.maximum(scales, LEAST_SCALE)
    constant = -special.betaln(0.5, freedom / 2) - np.log(freedom) / 2 - np.log(scales)
    logs: Floats = constant - (freedom + 1) / 2 * np.log1p((errors / scales) ** 2 / freedom)
    return logs


def t_crps(errors: Floats, scales: Floats, freedom: Floats) -> Floats:
    """In closed form, for over one degree of freedom (Jordan, Krüger and Lerch 2019)."""
    scales = np.maximum(scales, LEAST_SCALE)
    z = errors / scales
    density = np.exp(t_log_density(z, np.ones(1), freedom))
    apart = np.exp(special.betaln(0.5, freedom - 0.5) - 2 * special.betaln(0.5, freedom / 2))
    scores: Floats = scales * (
        z * (2 * special.stdtr(freedom, z) - 1)
        + 2 * (density * (freedom + z**2) - np.sqrt(freedom) * apart) / (freedom - 1)
    )
    return scores
