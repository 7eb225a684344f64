"""The defaults where inflation has moved to another level."""

from dataclasses import replace

import numpy as np
import pytest

import partwise as pw
from partwise.models.registry import MODELS
from partwise.scenario.setup import pool_of
from tests.made_up import national_accounts, summed
from tests.models.samples import sample_from

RNG = np.random.default_rng(0)


def prices(monthly_rates):
    levels = np.exp(
        np.cumsum(monthly_rates[:, None] + RNG.normal(0, 0.002, (len(monthly_rates), 2)), 0)
    )
    return summed({"A": levels[:, 0], "B": levels[:, 1]}, frequency="M", kind="prices")


def test_a_surge_counts_in_full_and_a_lone_jump_does_not():
    surge = pw.forecast(
        prices(np.r_[np.full(120, 0.002), np.full(10, 0.04)]), pw.Scenario(models=["recent"])
    )
    assert surge.growth["Total"].iloc[-1] == pytest.approx(100 * np.expm1(0.404 / 12), abs=0.2)
    jump = pw.forecast(
        prices(np.r_[np.full(125, 0.002), 0.2, np.full(4, 0.002)]), pw.Scenario(models=["recent"])
    )
    assert jump.growth["Total"].iloc[-1] == pytest.approx(0.2, abs=0.15)


def test_the_headline_keeps_last_years_mean_and_a_parts_gap_halves_every_quarter():
    sample = sample_from(RNG.uniform(0, 1, (60, 3)))
    sample = replace(sample, additive=np.array([False, False, True]))
    year = sample.periods_per_year
    ours, flat = (MODELS[model].forecast(sample, year) for model in ("recent", "ao"))
    np.testing.assert_allclose(ours[:, [0, 2]], flat[:, [0, 2]])
    gaps = (ours[:, 1] - ours[:, 0]) / (flat[:, 1] - flat[:, 0])
    np.testing.assert_allclose(gaps[year // 4 - 1 :: year // 4], [1 / 2, 1 / 4, 1 / 8, 1 / 16])


def test_it_joins_the_default_pool_for_prices_unless_all_models_were_ignored():
    cpi = pw.load("us-cpi")
    assert pool_of(cpi, pw.Scenario()) == {"damped": 1, "common": 1, "recent": 0.5}
    assert list(pool_of(national_accounts(), pw.Scenario())) == ["damped", "common"]
    ignored = {"damped": 0, "common": 0}
    assert pool_of(cpi, pw.Scenario(model_reliability=ignored)) == ignored


def test_the_fan_widens_with_high_inflation_and_leans_upward():
    low, high = (
        pw.forecast(prices(np.full(130, rate))).fan().quantiles("Total").iloc[11].diff().dropna()
        for rate in (0.002, 0.015)
    )
    assert high.sum() > 4 * low.sum()
    assert high.iloc[1] > 1.3 * high.iloc[0]
