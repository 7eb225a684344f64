import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima.model import ARIMA

from partwise.evaluation.density_tests import (
    TESTS,
    anderson_darling,
    berkowitz,
    chi_squared,
    ljung_box,
)
from partwise.evaluation.significance import diebold_mariano

PITS = stats.norm.cdf(1.2 * np.random.default_rng(3).normal(0.1, 1, 80))


def errors(samples, count, horizon=1):
    """Standard normal errors of forecasts that overlap by all but one of their steps."""
    shocks = np.random.default_rng(0).normal(size=(samples, count + horizon - 1))
    return np.lib.stride_tricks.sliding_window_view(shocks, horizon, axis=1).sum(-1) / horizon**0.5


def rejected(name, samples, horizon=1):
    return np.mean([TESTS[name].spaced(p, horizon) < 0.05 for p in stats.norm.cdf(samples)])


def test_p_values_match_other_programs():
    assert ljung_box(PITS) == pytest.approx(acorr_ljungbox(PITS, [4])["lb_pvalue"].iloc[0])
    assert chi_squared(PITS) == pytest.approx(stats.chisquare(np.histogram(PITS, 8, (0, 1))[0])[1])
    z = stats.norm.ppf(PITS)
    ratio = 2 * (ARIMA(z, order=(1, 0, 0)).fit().llf - stats.norm.logpdf(z).sum())
    assert berkowitz(PITS) == pytest.approx(stats.chi2.sf(ratio, 3), rel=0.005)
    for pits in (PITS, stats.norm.cdf(errors(1, 80)[0])):
        simulated = stats.goodness_of_fit(
            stats.uniform, pits, known_params={"loc": 0, "scale": 1}, statistic="ad", rng=0
        )
        assert anderson_darling(pits) == pytest.approx(simulated.pvalue, rel=0.1, abs=0.003)


@pytest.mark.parametrize("name", TESTS)
def test_each_test_rejects_an_honest_fan_about_one_time_in_twenty(name):
    assert 0.03 <= rejected(name, errors(1000, 120)) <= 0.07


@pytest.mark.parametrize("name", TESTS)
def test_overlapping_forecasts_are_not_taken_for_a_fault(name):
    assert rejected(name, errors(300, 160, 4), 4) <= 0.075


@pytest.mark.parametrize("name", ["Berkowitz", "Anderson-Darling", "Chi-squared"])
@pytest.mark.parametrize("horizon", [1, 4])
def test_a_fan_half_as_wide_is_rejected(name, horizon):
    assert rejected(name, np.clip(2 * errors(100, 160, horizon), -6, 6), horizon) >= 0.9


def test_ljung_box_rejects_runs_of_misses():
    assert rejected("Ljung-Box", errors(100, 120, 2)) >= 0.95


def test_klic_test_has_its_size_and_rejects_a_fan_half_as_wide():
    outcomes = errors(10_000, 120).T
    equally_wrong = [-stats.norm.logpdf(outcomes, centre) for centre in (-0.5, 0.5)]
    assert 0.03 <= (diebold_mariano(*equally_wrong).p_value < 0.05).mean() <= 0.07
    narrow, honest = (-stats.norm.logpdf(outcomes, 0, scale) for scale in (0.5, 1))
    assert (diebold_mariano(narrow, honest).p_value < 0.05).mean() >= 0.95


def test_too_few_outcomes_give_no_verdict():
    assert all(np.isnan(test.spaced(PITS, 12)) for test in TESTS.values())
