import numpy as np
import pytest
import statsmodels.api as sm
from scipy import fft, stats

from partwise.evaluation.efficiency import confidence_set, fluctuation_test, mincer_zarnowitz
from partwise.evaluation.significance import diebold_mariano


def overlapping(rng, count, horizon, columns):
    walk = np.pad(rng.normal(size=(count + horizon - 1, columns)).cumsum(axis=0), ((1, 0), (0, 0)))
    return (walk[horizon:] - walk[:-horizon]) / np.sqrt(horizon)


def rejections(count, horizon, samples):
    """Of three true nulls: at 5%, at 5%, and a set at 90% that lacks one of six equal methods."""
    rng, found = np.random.default_rng(0), []
    for _ in range(samples):
        errors = overlapping(rng, count, horizon, 8)
        forecasts, losses = errors[:, 7], (errors[:, :1] + errors[:, 1:7]) ** 2
        found.append(
            (
                mincer_zarnowitz(forecasts, forecasts + errors[:, 0], horizon=horizon).p_value,
                fluctuation_test(*losses.T[:2], horizon=horizon).p_value,
                confidence_set(losses, horizon=horizon).min(),
            )
        )
    return 100 * (np.array(found) < [0.05, 0.05, 0.1]).mean(axis=0)


@pytest.mark.parametrize(("count", "horizon"), [(80, 1), (40, 4)])
def test_the_tests_hold_their_size(count, horizon):
    rates, nominal = rejections(count, horizon, 300), np.array([5, 5, 10])
    assert (rates < nominal + 3 * np.sqrt(nominal * (100 - nominal) / 300)).all()
    assert (rates > nominal / 5).all()


def test_mincer_zarnowitz_agrees_with_least_squares_and_hotelling():
    x, noise = np.random.default_rng(1).normal(size=(2, 125))
    y = 0.3 + 0.7 * x + noise
    test = mincer_zarnowitz(x, y)
    np.testing.assert_allclose(
        [test.intercept, test.slope], sm.OLS(y, sm.add_constant(x)).fit().params
    )
    mean, *cosines = fft.dct((y - x)[:, None] * sm.add_constant(x), axis=0, norm="ortho")[:11]
    squared = mean @ np.linalg.solve(np.transpose(cosines) @ cosines / 10, mean)
    assert test.p_value == pytest.approx(stats.f.sf(squared * 9 / 20, 2, 9))


def test_the_fluctuation_test_finds_a_lead_that_changed_hands():
    noise = np.random.default_rng(2).normal(size=(2, 300))
    losses = 5 + noise[0] + np.r_[np.full(90, -0.9), np.full(210, 0.39)]
    test = fluctuation_test(losses, 5 + noise[1])
    assert diebold_mariano(losses, 5 + noise[1]).p_value > 0.3
    assert test.p_value < 0.05
    assert test.statistics[test.window - 1] < -test.critical
    assert np.isnan(test.statistics[: test.window - 1]).all()


def test_a_set_of_two_is_the_diebold_mariano_test():
    losses = np.random.default_rng(3).normal(size=(60, 2)) ** 2 * [1.3, 1]
    expected = diebold_mariano(*losses.T).p_value
    assert sorted(confidence_set(losses)) == pytest.approx([expected, 1], abs=0.03)


def test_the_set_drops_the_bad_and_keeps_twins():
    good = np.random.default_rng(4).normal(size=(200, 2)) ** 2
    losses = np.column_stack([good, good[:, 0], good[:, 1] + good[:, 0] / 2 + 1, good[:, 0]])
    losses[7, 4], losses[9] = 1e60, np.nan
    p_values = confidence_set(losses)
    assert p_values[0] == p_values[2]
    assert p_values[:3].min() > 0.1
    assert p_values[3] < 0.01


def test_short_samples_and_constants_have_no_test():
    few = np.arange(7.0)
    assert np.isnan(mincer_zarnowitz(few, few**2).p_value)
    assert np.isnan(mincer_zarnowitz(np.ones(30), np.arange(30.0)).p_value)
    assert np.isnan(fluctuation_test(few, few**2).p_value)
    assert np.isnan(confidence_set(np.column_stack([few, few**2]))).all()
    assert fluctuation_test(np.ones(40), np.ones(40)).p_value == 1
