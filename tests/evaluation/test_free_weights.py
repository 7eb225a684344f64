import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from statsmodels.api import GLM, OLS, add_constant

import partwise as pw
from partwise.baseline.combination import Combiner
from partwise.reconcile.free_weights import fitted_weights, fixed_weights, least_error_weights
from partwise.scenario.setup import set_up
from tests.made_up import national_accounts, summed, walk

SHARES = np.array([0.5, 0.3, 0.2])


def past(rows=30):
    rng = np.random.default_rng(0)
    forecasts = rng.normal(1, 1, (rows, 3))
    return forecasts, forecasts @ [0.1, 0.9, 0.4] + rng.normal(0.5, 0.3, rows)


def test_zengs_table_1():
    shares = np.array([30, 37, 17, 213, 303, 18, 12, 191, 3, 61, 18, 97]) / 1000
    printed = np.array([25, 31, 14, 179, 254, 15, 10, 161, 2, 51, 16, 82]) / 1000
    weights = fixed_weights("hierarchical", shares)
    assert_allclose([weights.direct, weights.components[3]], [0.160, 0.179], atol=5e-4)
    assert_allclose(weights.components, printed, atol=1e-3)


def test_least_squares_agrees_with_statsmodels():
    forecasts, outcomes = past()
    gappy = np.vstack([forecasts, [9, 9, 9]]), np.append(outcomes, np.nan)
    found = fitted_weights("least-squares", SHARES, *gappy)
    expected = OLS(outcomes, add_constant(forecasts)).fit().params
    assert_allclose([found.intercept, *found.components], expected, rtol=1e-7)
    found = fitted_weights("no-intercept", SHARES, *gappy)
    assert_allclose(found.components, OLS(outcomes, forecasts).fit().params, rtol=1e-7)
    found = fitted_weights("sum-to-one", SHARES / 2, *gappy)
    expected = GLM(outcomes, forecasts).fit_constrained((np.ones((1, 3)), [1])).params
    assert_allclose(found.components, expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("rows", "kappa", "lam"), [(30, 1, 8 / 9), (9, 0.5, 0.75), (5, 1, 0), (3, 0.25, 0)]
)
def test_shrinkage(rows, kappa, lam):
    forecasts, outcomes = past(rows)
    expected = lam * np.linalg.lstsq(forecasts, outcomes)[0] + (1 - lam) * SHARES
    found = fitted_weights("shrunk", SHARES, forecasts, outcomes, shrinkage=kappa)
    assert_allclose(found.components, expected, rtol=1e-7)


def test_weights_with_least_error():
    rng = np.random.default_rng(0)
    errors = rng.normal(size=(40, 4)) * [1, 2, 1, 0.1] + rng.normal(size=(40, 1)) * [1, 1, 1, 3]
    expected = minimize(
        lambda w: ((errors @ w) ** 2).mean(),
        np.full(4, 0.25),
        bounds=[(0, 1)] * 4,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
        tol=1e-12,
    ).x
    assert expected.min() < 1e-9
    assert_allclose(least_error_weights(errors), expected, atol=1e-5)
    assert_allclose(least_error_weights(errors[:, [0, 0]]), 0.5, atol=1e-6)
    assert_allclose(least_error_weights(errors[:0]), 0.25)


def test_the_shares_give_bottom_up_with_imports_and_inventories():
    accounts = national_accounts()
    combination = pw.Combination(weights="shares", approach="Spending", reliability="certain")
    outlook = pw.forecast(accounts, pw.Scenario(combination=combination))
    parts = outlook.preliminary[accounts.structure["series"][:6]]
    assert_allclose(outlook.level["Total"], parts @ [1, 1, 1, 1, 1, -1])


def test_the_largest_and_the_most_persistent():
    rng = np.random.default_rng(0)
    cycle = 10 * np.exp(0.05 * np.sin(np.arange(50) / 4))
    breakdown = summed({"Small": walk(rng, 50, 20), "Large": walk(rng, 50, 70), "Cycle": cycle})
    combiner, last = Combiner(set_up(breakdown, pw.Scenario())), breakdown.series.iloc[-1]

    def weights(**settings):
        return combiner.combine(pw.Combination(weights="shares", count=1, **settings)).weights[0]

    assert_allclose(weights(select="largest"), [0, 0, 1, 0])
    assert_allclose(weights(select="persistent"), [0, 0, 0, 1])
    assert_allclose(weights(select="largest", rescale=False)[2], last["Large"] / last["Total"])


def test_refusals():
    balance = summed({"In": 5 + np.sin(np.arange(30)), "Out": [5] * 30}, {"sign": [1, -1]})
    with pytest.raises(pw.ScenarioError, match="no growth rate"):
        pw.forecast(balance, pw.Scenario(combination=pw.Combination()))
    with pytest.raises(pw.ScenarioError, match="Did you mean 'Output'"):
        pw.forecast(national_accounts(), pw.Scenario(combination={"approach": "Outptu"}))
