import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.fft import dct
from statsmodels.regression.linear_model import OLS

from partwise.evaluation.significance import clark_west, diebold_mariano, significance_mark
from tests.models.samples import arma

SAMPLES = 4000


def overlapping_errors(seed, count, horizon):
    """Of the best forecasts of a random walk, from consecutive origins, with a variance of 1."""
    steps = np.random.default_rng(seed).standard_normal((count + horizon, SAMPLES)).cumsum(axis=0)
    return (steps[horizon:] - steps[:-horizon]) / np.sqrt(horizon)


def rejected(test, first, second, horizon):
    return (test(first, second, horizon=horizon).p_value < 0.05).mean()


def sizes(count, horizon):
    """How often the bias test, Diebold-Mariano and Clark-West reject a true null."""
    errors, others = (overlapping_errors(seed, count, horizon) for seed in (0, 1))
    return (
        rejected(diebold_mariano, errors, 0 * errors, horizon),
        rejected(diebold_mariano, errors**2, others**2, horizon),
        rejected(clark_west, errors - others / 2, errors, horizon),
    )


@pytest.mark.parametrize(
    ("count", "horizon", "cosines"),
    [(8, 1, 2), (27, 1, 4), (64, 1, 6), (60, 4, 6), (200, 12, 11), (48, 24, 2)],
)
def test_diebold_mariano_agrees_with_a_regression_on_the_other_cosines(count, horizon, cosines):
    """Its residuals are the slow cosines, so its t-test of the constant is the same test."""
    losses = (arma(count, count, 3, ma=(1,) * (horizon - 1)) * [1, 1.2, 0.7]) ** 2
    found = diebold_mariano(losses[:, 1:], losses[:, :1], horizon=horizon)
    regressors = np.delete(dct(np.eye(count), axis=0), range(1, cosines + 1), axis=0).T
    for column in (1, 2):
        expected = OLS(losses[:, column] - losses[:, 0], regressors).fit()
        assert_allclose(found.statistic[column - 1], expected.tvalues[0])
        assert_allclose(found.p_value[column - 1], expected.pvalues[0])


@pytest.mark.parametrize(
    ("count", "horizon"),
    [(12, 1), (120, 1), (16, 4), (40, 4), (40, 8), (60, 12), (120, 12), (200, 12), (120, 24)],
)
def test_a_true_null_is_rejected_about_one_time_in_twenty(count, horizon):
    assert all(0.03 < size < 0.075 for size in sizes(count, horizon))


@pytest.mark.parametrize("horizon", [4, 12, 24])
def test_the_shortest_samples_that_are_tested_stay_under_one_in_ten(horizon):
    assert max(sizes(2 * horizon, horizon)) < 0.1


@pytest.mark.parametrize(("count", "horizon"), [(40, 1), (120, 4), (200, 12)])
def test_a_large_bias_or_gain_is_found(count, horizon):
    errors, others = (overlapping_errors(seed, count, horizon) for seed in (0, 1))
    assert rejected(diebold_mariano, errors + 1, 0 * errors, horizon) > 0.9
    assert rejected(diebold_mariano, errors**2, (2 * others) ** 2, horizon) > 0.7
    assert rejected(clark_west, errors, errors + others, horizon) > 0.9


def test_half_the_squared_error_is_mostly_found_in_ten_years_of_months():
    first, second = arma(0, 120, 2000) ** 2, arma(1, 120, 2000) ** 2
    assert rejected(diebold_mariano, first, 2 * second, 1) > 0.85


def test_each_column_is_tested_on_its_own_outcomes_in_any_units():
    losses = arma(0, 90, 3) ** 2
    losses[20:70, 0] = losses[:, 2] = np.nan
    found = diebold_mariano(1e6 * losses, np.full((90, 1), 1e6), horizon=2).p_value
    for column in (0, 1):
        own = losses[~np.isnan(losses[:, column]), column]
        assert_allclose(found[column], diebold_mariano(own, 0 * own + 1, horizon=2).p_value)
    assert np.isnan(found[2])


def test_clark_west_forgives_a_larger_model_its_noise_and_finds_its_signal():
    outcome, noise = arma(0, 120, 2000), 0.5 * arma(1, 120, 2000)
    assert 0.035 < (clark_west(outcome - noise, outcome).p_value < 0.05).mean() < 0.075
    assert (diebold_mariano((outcome - noise) ** 2, outcome**2).statistic > 0).mean() > 0.95
    assert (clark_west(outcome, outcome + noise).p_value < 0.05).mean() > 0.95


def test_missing_outcomes_equal_losses_and_short_samples():
    first, second = arma(0, 30)[:, 0] ** 2, arma(1, 30)[:, 0] ** 2
    padded = [np.pad(losses, 5, constant_values=np.nan) for losses in (first, second)]
    assert_allclose(diebold_mariano(*padded).p_value, diebold_mariano(first, second).p_value)
    assert diebold_mariano(first, first * (1 + 1e-14)).p_value == 1
    assert np.isnan(diebold_mariano(first, second, horizon=16).p_value)
    assert [significance_mark(p) for p in (np.nan, 0.2, 0.07, 0.03, 0.001)] == [
        "",
        "",
        "*",
        "**",
        "***",
    ]
