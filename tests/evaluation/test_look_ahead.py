"""Scrambling the data after an origin changes nothing that is forecast from it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import partwise as pw
from partwise.baseline.schemes import SCHEME_LABELS
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import run_backtest
from partwise.models.registry import MODELS
from tests.made_up import with_series


def seasonal_prices():
    """Monthly and unadjusted, with yearly baskets, an indicator, a gap and a late starter."""
    rng, periods = np.random.default_rng(0), pd.period_range("2000-01", periods=110, freq="M")
    seasons = np.resize(rng.normal(0, 0.01, (12, 5)), (110, 5))
    growth = rng.standard_t(3, (110, 5)) * 0.003 + 0.002 + seasons
    series = pd.DataFrame(100 * np.exp(growth.cumsum(axis=0)), periods, [*"ABCD", "Oil"])
    series.insert(0, "Prices", series[[*"ABCD"]].mean(axis=1))
    series.iloc[70, 1], series.iloc[:50, 4] = np.nan, np.nan
    structure = pd.DataFrame({"series": [*"ABCD"], "Kind": ["Goods", "Goods", "Other", "Other"]})
    weights = pd.DataFrame(rng.uniform(1, 2, (10, 4)), periods[::12], [*"ABCD"])
    return pw.Breakdown(series, structure, weights=weights)


CASES = {
    "seasonal prices": (seasonal_prices, pd.Period("2007-06")),
    "chain-linked volumes": (lambda: pw.load("italy-gdp"), pd.Period("2009Q2")),
}


def scrambled(breakdown, origin):
    """Noise after the origin in every table. One component also turns negative there."""
    rng = np.random.default_rng(1)

    def noisy(table):
        if table is None:
            return None
        later = (table.index > origin)[:, None]
        return table * np.where(later, rng.uniform(0.7, 1.4, table.shape), 1)

    series = noisy(breakdown.series)
    if breakdown.weights is None:
        series.iloc[-1, 2] *= -0.1
    return pw.Breakdown(
        series,
        breakdown.structure,
        weights=noisy(breakdown.weights),
        nominal=breakdown.nominal,
        seasonally_adjusted=breakdown.seasonally_adjusted,
    )


@pytest.mark.parametrize("case", CASES)
def test_every_model_and_method(case, monkeypatch):
    make, origin = CASES[case]
    # The link is part of a breakdown's definition, and is chosen on all the data.
    link = {"seasonal prices": ("weights",)}.get(case, ("annual-overlap",) * 2)
    monkeypatch.setattr("partwise.breakdown.history.best_links", lambda breakdown: link)
    real, scenario = make(), pw.Scenario(horizon=5, window=41, combination=pw.Combination())
    plan = make_plan(real, scenario, start=origin, end=origin)
    first, second = (
        run_backtest(breakdown, scenario, plan, models=list(MODELS), all_methods=True)
        for breakdown in (real, scrambled(real, origin))
    )
    assert not first.failures
    assert {f"scheme/{scheme}" for scheme in SCHEME_LABELS} <= {m.name for m in first.methods}
    assert not np.allclose(first.outcomes, second.outcomes, rtol=0.01)
    for name in ("headlines", "by_level"):
        assert np.isfinite(getattr(first, name)).all()
        assert_array_equal(getattr(first, name), getattr(second, name))
    assert_array_equal(first.persistence, second.persistence)
    for name, weights in first.weights.items():
        assert_array_equal(weights, second.weights[name])


@pytest.mark.parametrize("scheme", SCHEME_LABELS)
def test_the_scenario_is_the_forecast_on_the_data_of_its_day(scheme):
    prices, origin = seasonal_prices(), pd.Period("2007-06")
    settings = {"scheme": scheme, "horizon": 6, "reliability": {"A": 0.2, "Goods": "certain"}}
    settings["combination"] = pw.Combination(weights="least-squares")
    shock = pw.Shock(series="A", period="2007-08", percent=50)
    result = pw.backtest(prices, pw.Scenario(**settings, shocks=[shock]), start=origin, end=origin)
    then = pw.forecast(with_series(prices, prices.series.loc[:origin]), pw.Scenario(**settings))
    found = result.table().query("method == 'scenario'")["forecast"]
    assert_allclose(found, then.level["Prices"], rtol=1e-12)
    assert any("not backtested" in notice for notice in result.notices)
