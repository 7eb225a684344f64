import numpy as np
import pytest

import partwise as pw
from partwise.judgement.spillover import spillover_prior
from partwise.scenario.setup import set_up
from tests.density.cases import COVARIANCE, SLOPES, from_growth, var_values
from tests.made_up import assert_adds_up, national_accounts, summed, walk

LINKED = from_growth(var_values(600))
PLAIN = pw.Scenario(models=["ar1"], window="expanding", horizon=4)


def test_a_view_moves_the_others_as_the_true_var_would():
    before = pw.forecast(LINKED, PLAIN).growth
    view = pw.View(series="A", period=before.index[0], growth=before["A"].iloc[0] + 1)
    alone, spilling = (
        (pw.forecast(LINKED, PLAIN.replace(views=[view], spillover=on)).growth - before)[[*"ABC"]]
        for on in (False, True)
    )
    np.testing.assert_allclose(alone[["B", "C"]], 0, atol=1e-9)
    assert spilling["A"].iloc[0] == pytest.approx(1)
    expected = [np.linalg.matrix_power(SLOPES, step) @ COVARIANCE[0] for step in range(4)]
    np.testing.assert_allclose(spilling, expected, atol=0.15)


def test_projecting_is_the_transpose_of_expanding():
    prior, rng = spillover_prior(set_up(national_accounts(), PLAIN)), np.random.default_rng(0)
    gradients = rng.normal(size=(3, 7, 9))
    rows = prior.project(gradients)
    factors = rng.normal(size=rows.shape[1])
    np.testing.assert_allclose(rows @ factors, np.tensordot(gradients, prior.expand(factors, 7)))


def test_certain_views_hold_together_on_two_approaches():
    views = [
        {"series": "Total", "period": "2015-Q4", "annual_growth": 1.0},
        {"series": "Goods", "period": "2015-Q2", "growth": -1.0},
        {"series": "Inventories", "period": "2015-Q1", "level": 8.0},
    ]
    outlook = pw.forecast(national_accounts(), pw.Scenario(view=views, spillover=True))
    assert_adds_up(outlook)
    assert outlook.annual_growth.loc["2015Q4", "Total"] == pytest.approx(1, abs=1e-8)
    assert outlook.growth.loc["2015Q2", "Goods"] == pytest.approx(-1, abs=1e-8)
    assert outlook.level.loc["2015Q1", "Inventories"] == pytest.approx(8, abs=1e-6)


def test_a_view_on_a_constant_series_is_met_and_leaves_the_rest_alone():
    breakdown = summed({"A": walk(np.random.default_rng(0), 40), "Fee": np.full(40, 50.0)})
    view = {"series": "Fee", "period": "2010-Q2", "growth": 5}
    outlook = pw.forecast(breakdown, pw.Scenario(view=[view], spillover=True))
    assert outlook.growth.loc["2010Q2", "Fee"] == pytest.approx(5)
    np.testing.assert_allclose(outlook.level["A"], pw.forecast(breakdown).level["A"], rtol=1e-9)
