import numpy as np
import pytest
import scoringrules
from scipy import stats

from partwise.density import scores
from partwise.density.forecast import OneStepForecasts, single_record
from partwise.density.pools import (
    linear_pool,
    logarithmic_pool,
    pool_weights,
    record_crps,
    record_log_scores,
)

LEVELS = (np.arange(4000) + 0.5) / 4000
NORMAL = stats.norm.ppf(LEVELS)
TWO_NORMALS = np.array([[NORMAL - 1], [2 * NORMAL + 1]])


def test_scores_of_draws_match_scoringrules():
    rng = np.random.default_rng(0)
    draws, outcomes = rng.standard_t(5, (6, 300)), rng.normal(0, 3, 6)
    expected = scoringrules.crps_ensemble(outcomes, draws, estimator="nrg", backend="numpy")
    np.testing.assert_allclose(scores.all_scores(draws, outcomes)[1], expected, rtol=1e-10)
    width = scores.bandwidth(draws)[:, None]
    kernels = np.exp(-scoringrules.logs_t(outcomes[:, None], 4.0, draws, width, backend="numpy"))
    np.testing.assert_allclose(scores.all_scores(draws, outcomes)[2], np.log(kernels.mean(axis=1)))


def test_log_score_of_draws_is_near_the_true_one_and_finite_far_out():
    outcomes = np.array([0.0, 1.0, -2.0])
    np.testing.assert_allclose(
        scores.all_scores(NORMAL, outcomes)[2], stats.norm.logpdf(outcomes), atol=0.05
    )
    assert -40 < scores.all_scores(NORMAL, np.array(50.0))[2] < -10


def test_student_t_scores_match_scoringrules():
    errors, scales, freedom = np.array([[-4, 0.0, 0.3], [0.5, 1, 2], [3, 7.5, 40]])
    expected = scoringrules.crps_t(errors, freedom, 0.0, scales, backend="numpy")
    np.testing.assert_allclose(scores.t_crps(errors, scales, freedom), expected, rtol=1e-10)
    logs = -scoringrules.logs_t(errors, freedom, 0.0, scales, backend="numpy")
    np.testing.assert_allclose(scores.t_log_density(errors, scales, freedom), logs, rtol=1e-10)


def test_scores_of_a_mixture_match_scoringrules():
    centres, scales = np.array([[-1.0, 0.5], [2.0, 3.0]]), np.array([[1.0, 0.5], [2.0, 1.0]])
    weights = np.array([[0.3, 0.6], [0.7, 0.4]])
    record = OneStepForecasts(-centres, scales, np.full((2, 2), 1e8), weights)
    mixture = (np.zeros(2), centres.T, scales.T, weights.T)
    expected = scoringrules.crps_mixnorm(*mixture, backend="numpy")
    np.testing.assert_allclose(record_crps(record), expected, rtol=1e-3)
    logs = -scoringrules.logs_mixnorm(*mixture, backend="numpy")
    np.testing.assert_allclose(record_log_scores(record), logs, rtol=1e-6)


def test_pit_is_the_rank_and_never_0_or_1():
    draws = np.array([1.0, 2.0, 3.0])
    np.testing.assert_allclose(scores.pit(draws, np.array([0, 2, 9.0])), [1 / 8, 1 / 2, 7 / 8])
    assert scores.pit(np.ones(5), np.array(1.0)) == 0.5


@pytest.mark.parametrize("weight", [0.5, 0.2, 1.0])
def test_linear_pool_is_the_mixture(weight):
    pooled = linear_pool(TWO_NORMALS, np.array([weight, 1 - weight]))[0]
    below = weight * stats.norm.cdf(pooled, -1) + (1 - weight) * stats.norm.cdf(pooled, 1, 2)
    np.testing.assert_allclose(below, LEVELS, atol=1e-3)


def test_logarithmic_pool_of_normals_adds_their_precisions():
    pooled = logarithmic_pool(TWO_NORMALS, np.array([0.4, 0.6]))[0]
    precision = 0.4 + 0.6 / 4
    assert pooled.mean() == pytest.approx((-0.4 + 0.6 / 4) / precision, abs=0.03)
    assert pooled.std() == pytest.approx(precision**-0.5, rel=0.04)


def test_pool_weights_follow_their_formulas_and_windows():
    errors = np.random.default_rng(0).normal(size=(2, 40)) * [[1], [2]]
    scales, freedom = np.full(40, 1.5), np.full(40, 10.0)
    records = [single_record(own, scales, freedom) for own in errors]
    for window, count in {"last": 1, "two-years": 8, "all": 30}.items():
        recent = errors[:, -count:]
        merits = {
            "equal": np.ones(2),
            "mse": 1 / (recent**2).mean(axis=1),
            "log-score": np.exp(stats.t.logpdf(recent, 10, scale=1.5).mean(axis=1)),
            "crps": 1 / scoringrules.crps_t(recent, 10.0, 0.0, 1.5, backend="numpy").mean(axis=1),
        }
        for weighting, merit in merits.items():
            weights = pool_weights(records, weighting, window, 4)
            np.testing.assert_allclose(weights, merit / merit.sum(), atol=1e-3)
