import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa import stattools

from partwise.evaluation.significance import clark_west, diebold_mariano, significance_mark
from tests.models.samples import arma


@pytest.mark.parametrize(("count", "horizon"), [(27, 1), (64, 1), (60, 4), (200, 12)])
def test_diebold_mariano_agrees_with_statsmodels(count, horizon):
    if not hasattr(stattools, "diebold_mariano_test"):
        pytest.skip("needs statsmodels 0.15")
    errors = arma(count, count, 3, ma=(1,) * (horizon - 1)) * [1, 1.2, 0.7]
    found = diebold_mariano(errors[:, 1:] ** 2, errors[:, :1] ** 2, horizon=horizon)
    for column in (1, 2):
        expected = stattools.diebold_mariano_test(
            np.zeros(count), errors[:, column], errors[:, 0], harvey_adj=True, horizon=horizon
        )
        assert_allclose(found.statistic[column - 1], expected.statistic)
        assert_allclose(found.p_value[column - 1], expected.pvalue)


def test_diebold_mariano_has_about_its_size_and_some_power():
    first, second = arma(0, 120, 2000) ** 2, arma(1, 120, 2000) ** 2
    assert 0.035 < (diebold_mariano(first, second).p_value < 0.05).mean() < 0.075
    assert (diebold_mariano(first, 2 * second).p_value < 0.05).mean() > 0.9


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
