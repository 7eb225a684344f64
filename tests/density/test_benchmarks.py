import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from partwise.density.autoregressions import ar_density, recursive_fits
from partwise.density.benchmarks import bvar_density, ima_density
from partwise.density.ensemble import ensemble_density
from partwise.density.scores import t_crps
from tests.density.cases import COVARIANCE, from_growth, observed_of, request, var_values


def ar2_predictive(values):
    """Centre, scale and degrees of freedom for the period after `values`, from statsmodels."""
    regressors = sm.add_constant(np.column_stack([values[1:], values[:-1]]))
    fit = sm.OLS(values[2:], regressors[:-1]).fit()
    prediction = fit.get_prediction(regressors[-1])
    return prediction.predicted_mean[0], prediction.se_obs[0], fit.df_resid


@pytest.mark.parametrize("window", [None, 20])
def test_recursive_fits_match_statsmodels(window):
    values = var_values(50)
    fits = recursive_fits(values, np.ones(50, dtype=bool), 2, window)
    for end in (30, 50):
        expected = ar2_predictive(values[end - window - 2 if window else 0 : end, 1])
        ours = fits.centres[end - 2, 1], fits.scales[end - 2, 1], fits.freedom[end - 2]
        np.testing.assert_allclose(ours, expected, rtol=1e-7)


def test_direct_ar_draws_follow_its_student_t():
    observed = observed_of(from_growth(var_values(16)), robust=False)
    centre, scale, freedom = ar2_predictive(observed.sample.growth[:, 0])
    draws = ar_density(observed, observed.headline, request(draws=20_000)).growth.ravel()
    assert stats.kstest(draws, stats.t(freedom, centre, scale).cdf).pvalue > 0.01


def test_independent_ars_are_uncorrelated_and_the_bvar_is_not():
    observed = observed_of(from_growth(var_values(300)), window="expanding")
    apart = ar_density(observed, observed.components, request(draws=8000)).growth[0]
    assert abs(np.corrcoef(apart.T)[0, 1]) < 0.05
    joint = bvar_density(observed, request(draws=8000)).growth[0]
    np.testing.assert_allclose(np.cov(100 * joint.T), COVARIANCE, atol=0.3)


def test_ima_spread_grows_as_its_moving_average_implies():
    shocks = np.random.default_rng(0).normal(0, 0.1, 601)
    growth = np.cumsum(shocks[1:] - 0.6 * shocks[:-1])[:, None]
    observed = observed_of(from_growth(growth), window="expanding", robust=False)
    spread = 100 * ima_density(observed, request(8, 8000)).growth.std(axis=1).ravel()
    np.testing.assert_allclose(spread, 0.1 * np.sqrt(1 + 0.4**2 * np.arange(8)), rtol=0.1)


def test_ensemble_matches_a_transcription():
    growth = var_values(130) * [1, 3, 1] + [0, 2, -1]
    observed = observed_of(from_growth(growth), window="expanding", robust=False)
    total, parts = observed.sample.growth[:, 0], observed.sample.growth[:, 1:].T
    end = len(total)
    past = {
        t: np.array([ar2_predictive(p[t - 42 : t]) for p in parts])
        for t in range(end - 40, end + 1)
    }

    def shifted(t):
        return past[t][:, 0] + np.mean([total[s] - past[s][:, 0] for s in range(t - 20, t)], axis=0)

    weights = sum(
        1 / t_crps(total[t] - shifted(t), past[t][:, 1], past[t][:, 2])
        for t in range(end - 20, end)
    )
    members = stats.t(past[end][:, 2], shifted(end), past[end][:, 1])

    def mixture(values):
        return members.cdf(values[:, None]) @ weights / weights.sum()

    density = ensemble_density(observed, request(draws=20_000))
    np.testing.assert_allclose(
        density.record.errors[:, -1], total[-1] - shifted(end - 1), atol=1e-9
    )
    assert stats.kstest(density.growth.ravel(), mixture).statistic < 0.01
