"""`damped` and `common`, against dense algebra, outside libraries and planted structure."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax
from sklearn.cross_decomposition import PLSRegression
from statsmodels.tsa.arima_process import arma_acf

from partwise.models.common_trend import shared_factor
from partwise.models.registry import MODELS
from partwise.models.trend_filter import HALF_LIFE_YEARS, NOISES, TREND_SHARES
from tests.models.samples import arma, sample_from


def candidates(growth, rows, end, horizon):
    """Each setting as a Gaussian process: its probability, mean, the mean's variance, and the
    weights that its forecasts from `end` give to the rates before.
    """
    ones, values, seen = np.ones(len(rows)), growth[rows], rows[rows < end]
    table = []
    for half_life, share, (a, theta) in product(HALF_LIFE_YEARS, TREND_SHARES, NOISES):
        lags = np.arange(len(growth) + horizon)
        noise = arma_acf([1, -a], [1, theta], len(lags))
        covariances = share * 0.5 ** (lags / (4 * half_life)) + (1 - share) * noise
        precision = np.linalg.inv(covariances[np.abs(rows[:, None] - rows)])
        information = ones @ precision @ ones
        mean = ones @ precision @ values / information
        squares, freedom = (values - mean) @ precision @ (values - mean), len(rows) - 1
        evidence = np.linalg.slogdet(precision)[1] - np.log(information) - freedom * np.log(squares)
        ahead = covariances[end + np.arange(horizon)[:, None] - seen]
        weights = ahead @ np.linalg.inv(covariances[np.abs(seen[:, None] - seen)])
        table.append((evidence / 2, mean, squares / freedom / information, weights))
    evidence, means, variances, weights = map(np.array, zip(*table, strict=True))
    return softmax(evidence), means, variances, weights


@pytest.mark.parametrize(("missing", "end"), [([], 30), ([0, 1, 12, 13, 29], 30), ([7], 18)])
def test_the_fading_trend_is_an_average_of_gaussian_processes(missing, end):
    growth = arma(0, 30, 4, ar=(0.9,)) + arma(1, 30, 4, ma=(-0.5,)) + np.array([3, 1, 2, 14])
    usable = np.ones(growth.shape, dtype=bool)
    usable[missing, 2] = False
    rows = [np.flatnonzero(column) for column in usable.T]
    fits = [candidates(growth[:, n], rows[n], end, 6) for n in range(4)]
    peers = np.array([probabilities @ means for probabilities, means, _, _ in fits[1:]])
    centre = np.median(peers)
    spread = 1.4826 * np.median(np.abs(peers - centre))

    found = MODELS["damped"].paths(sample_from(growth, usable=usable), 6, np.array([end]))[0]
    for series, (probabilities, means, variances, weights) in enumerate(fits):
        seen, expected = growth[rows[series][rows[series] < end], series], 0
        for probability, mean, variance, own in zip(
            probabilities, means, variances, weights, strict=True
        ):
            prior = max(spread**2, (mean - centre) ** 2 - variance)
            shrunk = (mean / variance + centre / prior) / (1 / variance + 1 / prior)
            expected += probability * (shrunk + own @ (seen - shrunk))
        assert_allclose(found[:, series], expected, rtol=1e-8)


def test_a_noisy_mean_is_drawn_to_the_others_and_a_distinct_one_is_not():
    growth = 1 + 0.1 * arma(0, 40, 9)
    noise = arma(1, 40)[:, 0]
    growth[:, 1] = 1.5 + 6 * (noise - noise.mean())
    growth[:, 2] = -5 + 0.5 * (noise - noise.mean())
    far_ahead = MODELS["damped"].forecast(sample_from(growth), 400)[-1]
    assert far_ahead[1] == pytest.approx(1, abs=0.1)
    assert far_ahead[2] == pytest.approx(-5, abs=0.2)


def test_a_level_that_hovers_around_zero_is_expected_back_and_a_drifting_one_is_not():
    hovering, drifting = arma(0, 41)[:, 0], np.cumsum(arma(1, 41, mean=2))
    hovering[-1] = 3
    growth = np.diff(np.column_stack([hovering, drifting]), axis=0)
    sample = replace(sample_from(growth), additive=np.ones(2, dtype=bool))
    changes = MODELS["damped"].forecast(sample, 4).sum(axis=0)
    assert -3 < changes[0] < -1.5
    assert changes[1] == pytest.approx(8, abs=1.5)


def test_the_shared_factor_is_that_of_partial_least_squares():
    growth = arma(0, 50, 1, ar=(0.7,)) + arma(1, 50, 6) * np.arange(1, 7)
    factor = shared_factor(growth - growth.mean(axis=0), np.arange(1, 6))
    scores = PLSRegression(1).fit(growth[:, 1:], growth[:, 0]).x_scores_[:, 0]
    assert abs(np.corrcoef(factor, scores)[0, 1]) == pytest.approx(1, abs=1e-12)


def test_a_shared_cycle_that_noise_hides_in_each_part_is_found_in_all_of_them():
    errors = {"damped": [], "common": []}
    for seed in range(8):
        cycle = arma(seed, 61, ar=(0.9,))
        parts = cycle + 4 * arma(100 + seed, 61, 20)
        sample = sample_from(np.column_stack([parts.mean(axis=1), parts])[:-1])
        for model, misses in errors.items():
            misses.append(MODELS[model].forecast(sample, 1)[0, 1:] - 0.9 * cycle[-2])
    assert np.std(errors["common"]) < 0.8 * np.std(errors["damped"])


@pytest.mark.parametrize("model", ["damped", "common"])
def test_many_series_are_forecast_as_a_few_are(model):
    few = arma(0, 30, 4, ar=(0.5,), mean=1)
    many = np.column_stack([few[:, 0], np.tile(few[:, 1:], 41)])
    first, second = (MODELS[model].forecast(sample_from(g), 3) for g in (few, many))
    assert_allclose(second[:, [0, -3, -2, -1]], first, rtol=1e-8)
