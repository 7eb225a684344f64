"""The VAR against the dummy observations of Banbura, Giannone and Reichlin (2010)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import invwishart

from partwise.models.minnesota import fit_bvar, residual_deviations
from partwise.models.registry import MODELS
from tests.models.samples import arma, sample_from


def data(periods, series, seed=0):
    own, common = arma(seed, periods, series, ar=(0.4,)), arma(seed + 1, periods, ar=(0.7,))
    return (own + common + 1) * np.geomspace(0.01, 10, series)


def regressors(values, lags):
    return np.concatenate([*values[: -lags - 1 : -1], [1]])


def by_dummies(values, lags, tightness, in_levels=False):
    """Coefficients, their covariance factor, the scale of Sigma and the log marginal likelihood."""
    steps, count = np.diff(values, axis=0) if in_levels else values, values.shape[1]
    sigma = residual_deviations(steps, np.ones(steps.shape, dtype=bool), lags)
    x = np.array([regressors(values[:row], lags) for row in range(lags, len(values))])
    own = np.vstack([np.diag(sigma) * in_levels, np.zeros((count * (lags - 1), count))])
    dummy_y = [own / tightness, np.diag(sigma), np.zeros((1, count))]
    dummy_x = [
        np.pad(
            np.kron(np.diag(np.arange(1, lags + 1)), np.diag(sigma)) / tightness, ((0, 0), (0, 1))
        ),
        np.zeros((count, count * lags + 1)),
        1e-7 * np.eye(1, count * lags + 1, count * lags),
    ]
    if in_levels:
        size = np.diag(np.sqrt(((values - values[0]) ** 2).mean(axis=0))) / (10 * tightness)
        dummy_y.append(size)
        dummy_x.append(np.pad(np.tile(size, lags), ((0, 0), (0, 1))))
    prior = np.vstack(dummy_x)
    all_x, all_y = np.vstack([x, prior]), np.vstack([values[lags:], *dummy_y])
    coefficients = np.linalg.lstsq(all_x, all_y, rcond=None)[0]
    residuals = all_y - all_x @ coefficients
    scale, log_det = residuals.T @ residuals, lambda matrix: np.linalg.slogdet(matrix)[1]
    likelihood = count / 2 * (log_det(prior.T @ prior) - log_det(all_x.T @ all_x))
    likelihood -= (len(x) + count + 1) / 2 * log_det(scale + (count + 1) * np.diag(sigma**2))
    return coefficients, np.linalg.inv(all_x.T @ all_x), scale, likelihood


def run_on(values, coefficients, lags, shocks):
    path = values[-lags:]
    for shock in shocks:
        path = np.vstack([path, regressors(path, lags) @ coefficients + shock])
    return path[lags:]


@pytest.mark.parametrize("in_levels", [False, True])
@pytest.mark.parametrize(("periods", "series"), [(60, 1), (60, 4), (30, 12), (20, 25)])
def test_the_posterior_in_its_primal_and_dual_forms(periods, series, in_levels):
    values = data(periods, series).cumsum(axis=0) if in_levels else data(periods, series)
    coefficients, _, scale, _ = by_dummies(values, 4, 0.3, in_levels)
    posterior = fit_bvar(values, lags=4, tightness=0.3, in_levels=in_levels, stable=False)
    assert_allclose(posterior.mean_path(6), run_on(values, coefficients, 4, [0] * 6), rtol=1e-6)
    assert_allclose(posterior.covariance, scale / (periods - 4), rtol=1e-6)


@pytest.mark.parametrize(("periods", "series"), [(80, 3), (20, 25)])
def test_lambda_maximises_the_marginal_likelihood(periods, series):
    values, grid = data(periods, series), np.geomspace(0.005, 5, 150)
    best = grid[np.argmax([by_dummies(values, 2, tightness)[3] for tightness in grid])]
    assert fit_bvar(values, lags=2, stable=False).tightness == pytest.approx(best, rel=0.08)


@pytest.mark.parametrize("shape", [(40, 1), (40, 12), (120, 85)])
def test_white_noise_gets_a_tight_prior(shape):
    assert np.median([fit_bvar(arma(seed, *shape)).tightness for seed in range(5)]) < 0.05


def test_lambda_can_be_set_to_explain_half_the_variance():
    values = data(60, 8)
    fitted = fit_bvar(values, r_squared=0.5, stable=False).mean_paths(1, np.arange(5, 60))[:, 0]
    unexplained = (values[5:] - fitted).var(axis=0) / values[5:].var(axis=0)
    assert unexplained.mean() == pytest.approx(0.5, abs=1e-3)


def test_the_headline_alone_matched_to_least_squares_is_least_squares():
    growth = data(80, 3)
    x = np.array([regressors(growth[:row, :1], 5) for row in range(5, 80)])
    expected = run_on(growth[:, :1], np.linalg.lstsq(x, growth[5:, :1], rcond=None)[0], 5, [0] * 4)
    assert_allclose(
        MODELS["bvar-matched"].forecast(sample_from(growth), 4)[:, :1], expected, rtol=1e-3
    )


def test_paths_match_those_from_drawn_parameters():
    values, rng, draws = data(22, 2), np.random.default_rng(0), 6000
    mean, factor, scale, _ = by_dummies(values, 2, 1.0)
    roots = np.linalg.cholesky(invwishart(20 + 2 + 1, scale).rvs(draws, random_state=rng))
    spread, slow = np.linalg.cholesky(factor), []
    for root in roots:
        coefficients = mean + spread @ rng.normal(size=mean.shape) @ root.T
        slow.append(run_on(values, coefficients, 2, rng.normal(size=(5, 2)) @ root.T))
    fast = fit_bvar(values, lags=2, tightness=1.0, stable=False).paths(5, 60_000, rng)
    for summary in (lambda p: p[:, 0, 0], lambda p: p[:, 4, 1], lambda p: p.sum(1) @ [1000, 1]):
        quantiles = [np.quantile(summary(p), [0.05, 0.5, 0.95]) for p in (np.array(slow), fast)]
        assert_allclose(*quantiles, atol=0.03 * np.ptp(quantiles[0]))


def test_a_constant_series_keeps_its_rate_and_changes_no_other():
    values = data(50, 3)
    posterior = fit_bvar(np.column_stack([values, np.full(50, 0.01)]))
    assert_allclose(posterior.mean_path(4)[:, :3], fit_bvar(values).mean_path(4), rtol=1e-8)
    assert_allclose(posterior.paths(4, 10, np.random.default_rng(0))[..., 3], 0.01)


def test_an_explosive_fit_is_tightened():
    values = arma(0, 40, 2) + 1.15 ** np.arange(40)[:, None]
    assert fit_bvar(values, stable=False).mean_path(40).max() > 10 * values.max()
    assert fit_bvar(values).mean_path(40).max() < 2 * values.max()


def test_the_small_var_keeps_the_headline_apart_and_the_large_does_not():
    growth, other = data(60, 4), data(60, 4, seed=5)
    other[:, 0] = growth[:, 0]
    for model, alone in (("bvar", True), ("bvar-large", False)):
        first, second = (MODELS[model].forecast(sample_from(g), 4)[:, 0] for g in (growth, other))
        assert np.allclose(first, second) == alone


def test_the_best_lags_reach_a_cycle_that_five_lags_miss():
    growth = arma(0, 200, 2, ar=(0,) * 11 + (0.95,))
    sample, truth = sample_from(growth, per_year=12), 0.95 * growth[-12:]
    misses = {
        m: np.abs(MODELS[m].forecast(sample, 12) - truth).mean() for m in ("bvar", "bvar-lags")
    }
    assert misses["bvar-lags"] < 0.5 * misses["bvar"]
