from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

import partwise as pw
from partwise.density import koop_korobilis, paths, simulation
from partwise.density.conjugate import INTERCEPT_VARIANCE, Coefficients, filter_coefficients
from partwise.density.drifting import MOST_FREEDOM, direct_density, drifting_density
from partwise.density.observed import lagged
from partwise.density.selection import forecast_weights, model_probabilities, models_by_slot
from partwise.density.variants import LAGS, Variants, average_variants
from tests.density import literal
from tests.density.cases import COVARIANCE, SLOPES, from_growth, observed_of, request, var_values
from tests.made_up import summed

CONSTANT = Variants(tightness=(0.3,), movement=((1.0, 0.0),), decay=(1.0,))


def with_intercept(lags):
    return np.hstack([np.ones((len(lags), 1)), lags])


def prior_variances(series, tightness):
    return np.append(INTERCEPT_VARIANCE, tightness / np.repeat([1, 4, 9, 16], series))


@pytest.mark.parametrize(("series", "periods"), [(1, 40), (3, 40), (10, 12)])
@pytest.mark.parametrize(("forgetting", "drift", "decay"), [(1, 0, 1), (0.97, 0.05, 0.9)])
def test_conjugate_filter_matches_its_recursion(series, periods, forgetting, drift, decay):
    growth = np.random.default_rng(1).normal(size=(periods + 1, series))
    growth[7] += 30
    observed = observed_of(from_growth(growth))
    block = observed.components
    variants = Variants((0.2,), ((forgetting, drift),), (decay,), own_lags=2)
    weighed = average_variants(observed, block, variants, "average")
    design, (run, volatility) = weighed.design, weighed.models[0]
    assert design.outlying.max() > 2
    regressors = with_intercept(lagged(block.tamed, LAGS))
    predictives, b, p, s, n = literal.conjugate(
        regressors[:-1],
        design.targets,
        prior_variances(series, 0.2),
        design.first_variances,
        design.outlying,
        forgetting,
        decay,
        drift,
    )
    means, scales, freedom = map(np.array, zip(*predictives, strict=True))
    errors = (block.shares * (design.targets - means)).sum(axis=1) + block.left_over
    spreads = np.sqrt(np.einsum("ti,tij,tj->t", block.shares, scales, block.shares))
    usual = design.outlying == 1
    np.testing.assert_allclose(weighed.record.errors[0], errors, atol=1e-12)
    np.testing.assert_allclose(weighed.record.scales[0, usual], spreads[usual], rtol=1e-9)
    np.testing.assert_allclose(weighed.record.freedom[0], freedom, rtol=1e-12)

    x = regressors[-1]
    own = (x[1:].reshape(LAGS, series) * design.own).sum(axis=0)
    undamped = replace(design, largest_root=np.inf).dynamics([run])
    centre = paths.expected_path(undamped, design.start, 1, np.inf)
    np.testing.assert_allclose(centre[0, 0, 0], own + b.T @ x, atol=1e-10)
    rows, variances = design.covariances(weighed.models)
    np.testing.assert_allclose(rows[0].T @ rows[0] + np.diag(variances[0]), s, atol=1e-9)
    scaled = x[None, 1:] * design.prior_spread
    spread = run.future_covariance(scaled @ design.regressors.T, scaled @ scaled.T)
    assert spread[0, 0] == pytest.approx(1 + x @ p @ x / forgetting + drift, rel=1e-9)
    assert volatility.freedom[-1] == pytest.approx(decay * n)


@pytest.mark.parametrize(("forgetting", "decay"), list(product([1, 0.95], repeat=2)))
def test_koop_korobilis_filter_matches_its_recursion(forgetting, decay):
    values, first = var_values(40), np.array([1.0, 2.0, 0.5])
    regressors = with_intercept(lagged(values, LAGS))[:-1]
    variant = koop_korobilis.Variant(0.1, forgetting, decay)
    run = koop_korobilis.filter_variant(regressors, values, first, variant)
    predictives, b, v, sigma = literal.koop_korobilis(
        regressors, values, prior_variances(3, 0.1), first, forgetting, decay
    )
    np.testing.assert_allclose(run.coefficients.ravel(), b, atol=1e-10)
    np.testing.assert_allclose(run.uncertainty, v, atol=1e-10)
    np.testing.assert_allclose(run.covariance, sigma, atol=1e-10)
    pairs = zip(values, predictives, strict=True)
    logs = [stats.multivariate_normal(*predictive).logpdf(y) for y, predictive in pairs]
    np.testing.assert_allclose(run.log_likelihoods, logs, atol=1e-9)


def test_koop_korobilis_filter_recovers_a_simulated_var():
    values = var_values(3000)
    regressors = with_intercept(lagged(values, LAGS))[:-1]
    run = koop_korobilis.filter_variant(
        regressors, values, np.ones(3), koop_korobilis.Variant(0.3, 1, 1)
    )
    np.testing.assert_allclose(run.coefficients[:, 1:], np.pad(SLOPES, ((0, 0), (0, 9))), atol=0.1)
    np.testing.assert_allclose(run.covariance, COVARIANCE, atol=0.15)


def test_conjugate_filter_recovers_a_simulated_var():
    values = var_values(1500)
    lags = lagged(values, 1)[:-1]
    run = filter_coefficients(lags @ lags.T, values, np.ones(len(values)), Coefficients(0.3))
    np.testing.assert_allclose((0.3 * lags.T @ run.duals).T, SLOPES, atol=0.1)
    np.testing.assert_allclose(np.cov(run.residuals.T), COVARIANCE, atol=0.15)


@pytest.mark.parametrize("method", ["conjugate", "koop-korobilis"])
def test_simulated_paths_have_the_covariance_of_the_true_var(method):
    observed = observed_of(from_growth(var_values(500)), window="expanding", robust=False)
    tails = 1
    if method == "conjugate":
        density = drifting_density(observed, observed.components, CONSTANT, request(2, 20_000))
        tails = MOST_FREEDOM / (MOST_FREEDOM - 2)
    else:
        density = koop_korobilis.koop_korobilis_density(observed, request(2, 20_000))
    truth = [COVARIANCE, COVARIANCE + SLOPES @ COVARIANCE @ SLOPES.T]
    for growth, covariance in zip(density.growth, truth, strict=True):
        np.testing.assert_allclose(np.cov(100 * growth.T) / tails, covariance, rtol=0.25, atol=0.15)


def test_parameter_uncertainty_widens_the_sum_as_exact_draws_of_the_coefficients_do():
    observed = observed_of(from_growth(var_values(25)[:, :1]), robust=False)
    block, rng, draws, horizon = observed.headline, np.random.default_rng(0), 40_000, 4
    tight = Variants((0.05,), ((1.0, 0.0),), (1.0,))
    design = average_variants(observed, block, tight, "average").design
    regressors = with_intercept(lagged(block.tamed, LAGS))
    _, b, p, s, _ = literal.conjugate(
        regressors[:-1], block.values, prior_variances(1, 0.05), design.first_variances,
        design.outlying, 1, 1, 0,
    )  # fmt: skip
    sigma = np.sqrt(s[0, 0] * MOST_FREEDOM / rng.chisquare(MOST_FREEDOM, draws))
    coefficients = b.T + sigma[:, None] * rng.multivariate_normal(np.zeros(5), p, draws)
    x, exact = np.tile(regressors[-1], (draws, 1)), 0
    for _ in range(horizon):
        y = (x * coefficients).sum(axis=1) + sigma * rng.standard_normal(draws)
        x, exact = np.column_stack([x[:, 0], y, x[:, 1:-1]]), exact + y
    ours = drifting_density(observed, block, tight, request(horizon, draws)).growth.sum(axis=0)
    assert (ours / block.scale).std() == pytest.approx(exact.std(), rel=0.05)


def var_of_30(rng):
    past = paths.Past(rng.normal(size=(9, 30)), rng.integers(9, size=(4, 5)), rng.normal(size=4))
    own, loadings = rng.normal(size=(4, 30)), rng.normal(size=(2, 5, 30))
    basis = np.vstack([w * past.values[r].T for w, r in zip(past.weights, past.rows, strict=True)])
    whole = basis @ loadings + np.vstack([np.diag(row) for row in own])
    return paths.dynamics(own, past, loadings, np.zeros((2, 1, 30))), whole


def test_many_series_take_the_factored_form_with_the_same_answers():
    rng = np.random.default_rng(0)
    model, whole = var_of_30(rng)
    lags, weights = rng.normal(size=(2, 7, 120)), rng.normal(size=(2, 7, 30))
    assert model.past is not None
    np.testing.assert_allclose(model.response(lags), lags @ whole, atol=1e-10)
    np.testing.assert_allclose(
        model.pulled_back(weights), weights @ whole.swapaxes(1, 2), atol=1e-10
    )


@pytest.mark.parametrize("rank", [5, 20])
def test_shocks_have_their_covariance_across_series_and_over_time(rank):
    rows = np.random.default_rng(0).normal(size=(1, rank, 30)) * np.sqrt(5 / rank)
    over_time = np.array([[1, 0.5], [0.5, 1]])
    shocks = simulation.correlated_normals(
        (0,), rows, np.full((1, 30), 2.0), over_time[None], [slice(0, 50_000)]
    )
    covariance = np.kron(over_time, rows[0].T @ rows[0] + 2 * np.eye(30))
    np.testing.assert_allclose(np.cov(shocks.reshape(60, -1)), covariance, atol=0.3)


@pytest.mark.parametrize("factored", [True, False])
def test_simulated_paths_follow_the_var_one_path_at_a_time(factored):
    rng = np.random.default_rng(1)
    model, whole = var_of_30(rng)
    if not factored:
        model = replace(model, past=None, loadings=whole)
    model = paths.with_roots_within(model, 0.9)
    shocks, widths = rng.normal(size=(7, 30, 5)), rng.uniform(0.5, 2, 5)
    steps = simulation.propagated(model, shocks.copy(), widths, [slice(0, 2), slice(2, 5)], 1.5)
    ours = np.array([step.copy() for step in steps])
    for path, slot in enumerate([0, 0, 1, 1, 1]):
        lags = np.zeros(120)
        for step, shock in enumerate(shocks[..., path]):
            value = model.response(np.tile(lags, (2, 1, 1)))[slot, 0] + widths[path] * shock
            np.testing.assert_allclose(ours[step, :, path], value, atol=1e-10)
            lags = np.concatenate([value.clip(-1.5, 1.5), lags[:90]])


@pytest.mark.parametrize("series", [2, 30])
def test_an_explosive_var_is_damped_to_the_largest_root_allowed(series):
    own = np.zeros((4, series))
    past = paths.Past(np.ones((1, series)), np.zeros((4, 1), int), np.eye(4)[0])
    loadings = np.array([1.3, 0.5])[:, None, None] * np.ones((1, series)) / series
    model = paths.with_roots_within(paths.dynamics(own, past, loadings, np.zeros((2, 1, 1))), 0.9)
    path = paths.expected_path(model, np.ones(4 * series), 3, np.inf)[:, :, 0, 0]
    np.testing.assert_allclose(path[2] / path[1], [0.9, 0.5], rtol=1e-6)


def test_model_probabilities_match_their_recursion():
    likelihoods = np.random.default_rng(0).uniform(0.1, 2, (5, 30))
    probabilities = model_probabilities(np.log(likelihoods), 0.9)
    np.testing.assert_allclose(probabilities, literal.model_probabilities(likelihoods, 0.9))
    chosen = forecast_weights(probabilities, "likeliest")
    assert (chosen.argmax(axis=0) == probabilities.argmax(axis=0)).all()
    assert (chosen.max(axis=0) == 1).all()


def test_draws_are_shared_among_models_by_weight():
    assert np.bincount(models_by_slot(np.array([0.25, 0.0, 0.75]))).tolist() == [5, 0, 15]


def test_selection_notices_a_change_in_volatility_and_in_the_mean():
    noise = np.random.default_rng(0).normal(size=(81, 1))
    late = (np.arange(81) > 55)[:, None]
    steady, wilder, higher = (
        direct_density(observed_of(from_growth(growth), window=80, robust=False), request())
        for growth in (noise, noise * (1 + 3 * late), noise + 6 * late)
    )
    assert steady.probabilities["Fast-changing volatility"] < 0.5
    assert wilder.probabilities["Fast-changing volatility"] > 0.9
    assert wilder.growth.std() > 2.5 * steady.growth.std()
    # Two of the three kinds drift, so the probability starts at 2/3.
    assert steady.probabilities["Drifting mean"] < 1 / 3
    assert higher.probabilities["Drifting mean"] > 0.9


def test_koop_korobilis_states_its_size_limit():
    growth = np.random.default_rng(0).normal(size=(20, 23))
    wide = summed({f"Part {n}": 100 + column for n, column in enumerate(growth.T)})
    with pytest.raises(pw.ScenarioError, match=r"at most 22 components.*'conjugate'"):
        koop_korobilis.koop_korobilis_density(observed_of(wide), request())
