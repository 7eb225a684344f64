"""A seasonal pattern in growth rates, cheap enough to estimate anew at every origin."""

import numpy as np

from partwise.arrays import Flags, Floats, medians, ratio
from partwise.models.outliers import robust_scale

_YEARS = 10
_FEWEST_YEARS = 3
# Patterns drift, as when sales move, so recent years count for more.
_HALF_LIFE_YEARS = 4.0
_SIGNIFICANCE = 0.01
_CLIP = 3.0


def seasonal_pattern(growth: Floats, usable: Flags, per_year: int) -> Floats:
    """The seasonal part of growth in the next `per_year` periods, (per_year, series).

    It is the mean deviation of each calendar period from a moving annual mean, with outliers
    clipped. It sums to zero, and is zero where an F test on those means finds no pattern.
    """
    years = min(_YEARS, len(growth) // per_year)
    if per_year == 1 or years < _FEWEST_YEARS:
        return np.zeros((per_year, growth.shape[1]))
    from scipy.special import fdtrc

    recent = growth[-years * per_year :]
    annual = np.lib.stride_tricks.sliding_window_view(recent, per_year, axis=0).mean(axis=-1)
    trend = np.pad(annual, ((per_year // 2, per_year // 2 - 1), (0, 0)), mode="edge")
    by_year = (recent - trend).reshape(years, per_year, -1)
    counted = usable[-years * per_year :].reshape(by_year.shape)

    centre = medians(by_year)
    residuals = by_year - centre
    overall = robust_scale(residuals.reshape(years * per_year, -1))
    reach = _CLIP * np.maximum(robust_scale(residuals), overall)
    clipped = centre + np.clip(residuals, -reach, reach)

    counts = counted.sum(axis=0)
    means = ratio((clipped * counted).sum(axis=0), counts)
    freedom = np.maximum(counts.sum(axis=0) - per_year, 1)
    between = (counts * (means - means.mean(axis=0)) ** 2).sum(axis=0) / (per_year - 1)
    within = (counted * (clipped - means) ** 2).sum(axis=(0, 1)) / freedom
    significant = fdtrc(per_year - 1, freedom, ratio(between, within, np.inf)) < _SIGNIFICANCE

    weights = counted * 0.5 ** (np.arange(years)[::-1, None, None] / _HALF_LIFE_YEARS)
    pattern = ratio((clipped * weights).sum(axis=0), weights.sum(axis=0))
    return np.where(significant & (counts.min(axis=0) >= 2), pattern - pattern.mean(axis=0), 0.0)
