"""Tests of whether probability integral transforms (PITs) look independent and uniform.

Each takes the PITs of successive forecasts and gives a p-value.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from partwise.arrays import Floats

BINS = 8
LJUNG_BOX_LAGS = 4
_CORRELATIONS = np.linspace(-0.99, 0.99, 397)


def berkowitz(pits: Floats) -> float:
    """The likelihood ratio of a normal AR(1) to white N(0, 1), for the PITs' normal scores
    (Berkowitz 2001). It has three degrees of freedom.
    """
    z, rho = special.ndtri(pits), _CORRELATIONS[:, None]
    first = np.sqrt(1 - rho**2)
    whitened = np.hstack([first * z[0], z[1:] - rho * z[:-1]])
    constant = np.hstack([first, np.broadcast_to(1 - rho, (len(rho), len(z) - 1))])
    explained = (whitened * constant).sum(axis=1) ** 2 / (constant**2).sum(axis=1)
    variances = np.maximum(((whitened**2).sum(axis=1) - explained) / len(z), 1e-300)
    best = (2 * np.log(first[:, 0]) - len(z) * (np.log(variances) + 1)).max()
    return float(special.chdtrc(3, max(best + z @ z, 0)))


def anderson_darling(pits: Floats) -> float:
    """Against the uniform, with the limiting distribution of Marsaglia and Marsaglia (2004)."""
    ordered, count = np.sort(pits), len(pits)
    logs = np.log(ordered) + np.log1p(-ordered[::-1])
    a = -count - (2 * np.arange(count) + 1) @ logs / count
    if a < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], a)
        return float(1 - np.exp(-1.2337141 / a) / np.sqrt(a) * series)
    series = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], a)
    return float(-np.expm1(-np.exp(series)))


def chi_squared(pits: Floats) -> float:
    """Pearson's test on eight equal bins."""
    counts, expected = histogram(pits), len(pits) / BINS
    return float(special.chdtrc(BINS - 1, ((counts - expected) ** 2).sum() / expected))


def ljung_box(pits: Floats) -> float:
    """Of the first four autocorrelations. It does not see a fan that is too wide or narrow."""
    centred, count = pits - pits.mean(), len(pits)
    if np.ptp(pits) == 0:
        return 1.0
    lags = np.arange(1, LJUNG_BOX_LAGS + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    statistic = count * (count + 2) * (correlations**2 / (count - lags)).sum()
    return float(special.chdtrc(LJUNG_BOX_LAGS, statistic))


def histogram(pits: Floats) -> Floats:
    return np.histogram(pits, BINS, range=(0, 1))[0].astype(float)


@dataclass(frozen=True)
class CalibrationTest:
    """`asks` is its question in the analyst's words; it needs `fewest` independent outcomes."""

    asks: str
    fewest: int
    p_value: Callable[[Floats], float]

    def spaced(self, pits: Floats, horizon: int) -> float:
        """For forecasts `horizon` steps ahead from consecutive origins; NaN marks no outcome.

        They overlap, so even perfect ones are correlated. Those `horizon` apart are not: each
        such subsample is tested, and the least p-value is multiplied by their number
        (Diebold, Gunther and Tay 1998). The result is NaN where all are too short.
        """
        samples = [pits[start::horizon] for start in range(horizon)]
        samples = [sample[~np.isnan(sample)] for sample in samples]
        values = [self.p_value(sample) for sample in samples if len(sample) >= self.fewest]
        return min(1.0, len(values) * min(values)) if values else np.nan


TESTS = {
    "Berkowitz": CalibrationTest("Right centre and width, with no runs?", 10, berkowitz),
    "Anderson-Darling": CalibrationTest("Right shape, above all the tails?", 8, anderson_darling),
    "Chi-squared": CalibrationTest("As many outcomes in each eighth?", 2 * BINS, chi_squared),
    "Ljung-Box": CalibrationTest("Misses unrelated to earlier ones?", 12, ljung_box),
}
