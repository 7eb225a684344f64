"""MinT as a scenario's method, under the analyst's reliabilities."""

import numpy as np
import pytest

import partwise as pw
from partwise.reconcile.yardsticks import minimum_trace, shrinkage_intensity
from tests.density.cases import assert_draws_add_up
from tests.made_up import assert_adds_up, national_accounts

ACCOUNTS = national_accounts()
CPI = pw.load("us-cpi")


def by_mint(breakdown=ACCOUNTS, **settings):
    return pw.forecast(breakdown, pw.Scenario(method="mint", models=["ar1"], **settings))


def test_reliabilities_agree_with_generalised_least_squares():
    rng = np.random.default_rng(0)
    summing = np.vstack([np.ones(4), [1, 1, 0, 0], np.eye(4)])
    residuals = rng.normal(size=(30, 4)) @ summing.T + rng.normal(0, 0.3, (30, 6))
    forecasts, trust = rng.normal(10, 1, 6), np.array([4, 1, 0.25, 1, 9, 0.5])
    centred = residuals - residuals.mean(axis=0)
    products, share = centred.T @ centred, shrinkage_intensity(centred)
    variances = products.diagonal()
    errors = (1 - share) * products + np.diag(share * variances / np.minimum(trust, 1))
    precision = np.linalg.inv(errors) + np.diag(np.maximum(trust - 1, 0) / variances)
    weighted = summing.T @ precision
    expected = summing @ np.linalg.solve(weighted @ summing, weighted @ forecasts)
    constraints = np.hstack([np.eye(2), -summing[:2]])
    found = minimum_trace(forecasts, constraints, residuals, reliabilities=trust)
    np.testing.assert_allclose(found, expected)


def test_without_reliabilities_it_is_the_backtests_yardstick():
    scenario = pw.Scenario(method="mint", models=["ar1"], horizon=3)
    table = pw.backtest(ACCOUNTS, scenario, start="2014-Q1", all_methods=True, jobs=1).table()
    by_method = table.pivot(index=["origin", "horizon"], columns="method", values="forecast")
    np.testing.assert_allclose(by_method["scenario"], by_method["mint"], rtol=1e-12)


@pytest.mark.parametrize("series", ["All items", "Core", "Motor fuel"])
def test_more_trust_brings_a_series_ever_nearer_to_its_own_forecast(series):
    outlooks = [by_mint(CPI, reliability={series: r}) for r in (0, 0.25, 1, 4, 100, "certain")]
    gaps = np.array([(o.level - o.preliminary)[series].iloc[11] for o in outlooks])
    assert np.all(np.diff(gaps * np.sign(gaps[0])) < 0)
    assert gaps[-1] == pytest.approx(0, abs=1e-9)


def test_an_ignored_forecast_has_no_say():
    wild = {"name": "Wild", "reliability": 1e-12, "values": {"Total": {"2015-Q1": 2000}}}
    ignored = {"Total": 0}
    first, second = by_mint(reliability=ignored), by_mint(reliability=ignored, outside=[wild])
    assert second.preliminary["Total"].iloc[0] == pytest.approx(2000)
    np.testing.assert_allclose(second.level["Total"], first.level["Total"], rtol=1e-6)


@pytest.mark.parametrize("trust", [{}, {"Total": "certain", "Exports": 0, "Goods": "certain"}])
def test_it_adds_up_with_judgement_and_in_every_draw(trust):
    view = {"series": "Capital", "period": "2015-Q4", "annual_growth": 5}
    outlook = by_mint(reliability=trust, view=[view], scheme="in-sample")
    assert_adds_up(outlook)
    assert_draws_add_up(outlook.fan())


def test_certain_forecasts_that_differ_clash():
    with pytest.raises(pw.ClashError):
        by_mint(reliability=dict.fromkeys(["Total", "Farming", "Industry", "Services"], "certain"))


def test_a_rise_in_every_component_that_lowers_the_headline_is_pointed_out():
    outlook = pw.forecast(CPI, pw.Scenario(scheme="out-of-sample"))
    [notice] = [notice for notice in outlook.notices if "would lower 'All items'" in notice]
    assert "every component by 1%" in notice
    assert 'method = "mint"' in notice
    assert not any("would lower" in notice for notice in pw.forecast(CPI).notices)
