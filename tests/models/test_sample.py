"""Seasons and outliers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import partwise as pw
from partwise.models.outliers import outlier_limits, tame
from partwise.models.seasonality import seasonal_pattern
from tests.made_up import summed
from tests.models.samples import arma

PATTERN = np.array([-3, 1, 2, 0.0])


def pattern_of(growth):
    return seasonal_pattern(growth, np.ones(growth.shape, dtype=bool), 4)


def test_a_pattern_is_found_where_there_is_one_and_seldom_elsewhere():
    noise = 0.3 * arma(0, 42, 200)
    found = pattern_of(noise + np.resize(PATTERN, 42)[:, None])
    assert_allclose(found.mean(axis=1), np.roll(PATTERN, -2), atol=0.05)
    assert pattern_of(noise).any(axis=0).mean() < 0.1


def test_one_outlier_does_not_become_a_season():
    growth = 0.3 * arma(0, 40) + np.resize(PATTERN, 40)[:, None]
    growth[-3] -= 50
    assert_allclose(pattern_of(growth)[:, 0], PATTERN, atol=0.6)


def test_seasons_are_put_back():
    levels = 100 * np.exp(np.cumsum(0.01 * np.resize(PATTERN + 0.5, 50)))
    breakdown = summed({"A": levels[:42], "B": 2 * levels[:42]}, seasonally_adjusted=False)
    assert_allclose(pw.forecast(breakdown).level["A"], levels[42:], rtol=1e-6)


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ([3], [3]),
        ([4], [4]),
        ([8], [2]),
        ([-30, 30], [0, 0]),
        ([30] * 3, [4] * 3),
        ([30] * 5, [30] * 5),
    ],
    ids=["inside", "at the limit", "fading", "lone", "a run", "a new normal"],
)
def test_taming(last, expected):
    growth = np.array([0.0, 1, -1, *last])[:, None]
    assert tame(growth, np.array([-4.0]), np.array([4.0]), 4)[3:, 0].tolist() == expected


def test_limits_lie_four_robust_deviations_from_the_median():
    assert_allclose(np.ravel(outlier_limits(arma(0, 20_000, mean=1))), [-3, 5], atol=0.1)
