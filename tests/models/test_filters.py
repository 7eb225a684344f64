"""The batched models with drifting parts, against slow transcriptions."""

from itertools import product

import numpy as np
from numpy.testing import assert_allclose
from scipy.special import softmax
from scipy.stats import t as student

from partwise.models.drifting import fit_drifting
from partwise.models.registry import MODELS
from tests.models.samples import arma, sample_from


def drifting_one_by_one(growth, order, forgetting):
    y = (growth - growth.mean()) / growth.std()
    evidence, slopes = [], []
    for lam, kappa, gamma in product((1, forgetting), (1, forgetting), np.exp(np.arange(-7, 0))):
        b, n, s, log_probability = np.zeros(order + 1), 5.0, 1.0, 0.0
        p = np.diag([100, *(gamma / np.arange(1, order + 1) ** 2)])
        for row in range(order, len(y)):
            x = np.array([1, *y[row - order : row][::-1]])
            p, n = p / lam, kappa * n
            u, e = 1 + x @ p @ x, y[row] - b @ x
            log_probability = forgetting * (
                log_probability + student.logpdf(e, n, 0, (u * s) ** 0.5)
            )
            b, p = b + p @ x * e / u, p - np.outer(p @ x, x @ p) / u
            s, n = (n * s + e**2 / u) / (n + 1), n + 1
        evidence.append(log_probability)
        slopes.append(b[1:])
    return softmax(evidence) @ slopes


def test_the_drifting_autoregression():
    growth = arma(0, 30, 2, ar=(0.5,), mean=2)
    fit = fit_drifting(growth, np.ones(growth.shape, dtype=bool), 2, 0.95)
    assert_allclose(fit.slopes, [drifting_one_by_one(c, 2, 0.95) for c in growth.T], rtol=1e-8)


def test_drifting_coefficients_follow_a_change():
    growth = np.vstack([arma(0, 200, ar=(-0.6,)), arma(1, 200, ar=(0.6,))])
    slope = fit_drifting(growth, np.ones(growth.shape, dtype=bool), 1, 0.99).slopes[0, 0]
    lag, rate = growth[:-1, 0], growth[1:, 0]
    discounted = np.polyfit(lag, rate, 1, w=np.sqrt(0.99 ** np.arange(399)[::-1]))[0]
    assert np.polyfit(lag, rate, 1)[0] < 0 < slope
    assert_allclose(slope, discounted, atol=0.02)


def test_the_simplest_models():
    sample = sample_from(np.arange(12.0)[:, None])
    assert MODELS["rw"].forecast(sample, 2).tolist() == [[11], [11]]
    assert MODELS["ao"].forecast(sample, 2).tolist() == [[9.5], [9.5]]
