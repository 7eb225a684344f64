"""What must hold for each registered model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import partwise as pw
from partwise.models.protocol import fitted_paths
from partwise.models.registry import DEFAULT_POOL, MODELS
from tests.made_up import assert_adds_up, national_accounts, summed, walk
from tests.models.samples import arma, sample_from

every_model = pytest.mark.parametrize("model", MODELS)


def test_labels_are_distinct():
    assert len({model.label for model in MODELS.values()}) == len(MODELS)


@every_model
def test_order_and_units_do_not_matter(model):
    accounts = national_accounts()
    columns = [accounts.headline, *accounts.series.columns[:0:-1]]
    structure = accounts.structure.iloc[::-1, [0, 1, 2, 5, 4, 3]]
    other = pw.Breakdown(1e6 * accounts.series[columns], structure, seasonally_adjusted=True)
    first, second = (pw.forecast(b, pw.Scenario(models=[model])) for b in (accounts, other))
    assert_adds_up(first)
    assert_allclose(second.level[first.level.columns] / 1e6, first.level, rtol=1e-6, atol=1e-5)


@every_model
def test_one_series_units_do_not_matter(model):
    growth, units = arma(0, 50, 4, ar=(0.5,), mean=1), np.array([1, 1e-4, 1e7, 1])
    # Units reach a model only through differences: they cancel in a growth rate.
    samples = (replace(sample_from(g), additive=units != 1) for g in (growth, growth * units))
    first, second = (MODELS[model].forecast(sample, 6) for sample in samples)
    assert_allclose(second / units, first, rtol=1e-6)


@every_model
def test_constant_duplicated_and_late_series(model):
    rng = np.random.default_rng(0)
    twin = walk(rng, 40)
    parts = {"A": twin, "B": twin, "Fixed": [50] * 40, "Steady": 9 * 1.01 ** np.arange(40)}
    breakdown = summed(parts | {"Nothing": [0] * 40, "Late": [np.nan] * 25 + [*walk(rng, 15)]})
    levels = pw.forecast(breakdown, pw.Scenario(models=[model])).preliminary
    assert_allclose(levels["A"], levels["B"], rtol=1e-8)
    assert_allclose(levels["Fixed"], 50)
    assert_allclose(levels["Nothing"], 0, atol=1e-9)
    assert_allclose(levels["Steady"], 9 * 1.01 ** np.arange(40, 48), rtol=1e-6)


@every_model
@pytest.mark.parametrize("frequency", ["M", "Y"])
def test_short_histories(model, frequency):
    for count in (4, 5, 6, 7, 9, 14):
        rng = np.random.default_rng(count)
        breakdown = summed({name: walk(rng, count) for name in "AB"}, frequency=frequency)
        scenario = pw.Scenario(models=[model], horizon=12, scheme="in-sample")
        assert pw.forecast(breakdown, scenario).growth.abs().max(axis=None) < 25


@every_model
def test_the_last_fitted_path_is_the_forecast_and_no_path_depends_on_the_horizon(model):
    sample = sample_from(arma(3, 48, 3, ar=(0.6,), mean=1), robust=True)
    paths = fitted_paths(MODELS[model], sample, 30, np.array([20, 48]))
    assert_allclose(paths[1, :5], MODELS[model].forecast(sample, 5), rtol=1e-9)


@pytest.mark.parametrize("model", [name for name in MODELS if name not in ("rw", "ao")])
def test_a_collapse_in_the_last_quarter_is_not_extrapolated(model):
    series = pw.load("italy-gdp")
    cut = pw.Breakdown(
        series.series.loc[: pd.Period("2020Q2")],
        series.structure,
        nominal=series.nominal,
        seasonally_adjusted=True,
    )
    assert pw.forecast(cut, pw.Scenario(models=[model])).growth.iloc[:, 0].abs().max() < 3


@pytest.mark.parametrize("model", ["arima", "direct-ar", "tv-ar", "bvar", "bvar-large"])
def test_periods_left_out_barely_reach_the_fit(model):
    growth = arma(0, 120, 3, ar=(0.5,), mean=1)
    usable, spoilt = np.ones(growth.shape, dtype=bool), growth.copy()
    usable[30:34], spoilt[30:34] = False, 6
    clean, masked, unmasked = (
        MODELS[model].forecast(sample_from(g, usable=u), 8)
        for g, u in ((growth, usable), (spoilt, usable), (spoilt, None))
    )
    assert np.abs(masked - clean).max() < 0.25 * np.abs(unmasked - clean).max()


@pytest.mark.parametrize("model", DEFAULT_POOL)
def test_periods_left_out_do_not_reach_the_default_pool(model):
    growth = arma(0, 60, 3, ar=(0.5,), mean=1)
    usable, spoilt = np.ones(growth.shape, dtype=bool), growth.copy()
    usable[48:54], spoilt[48:54] = False, -20
    first, second = (
        MODELS[model].forecast(sample_from(g, usable=usable), 4) for g in (growth, spoilt)
    )
    assert_allclose(first, second, rtol=1e-8)


def test_a_new_model_needs_only_a_label_and_a_forecast(monkeypatch):
    class Standstill:
        label = "No growth"

        def forecast(self, sample, horizon):
            return np.zeros((horizon, sample.growth.shape[1]))

    monkeypatch.setitem(MODELS, "standstill", Standstill())
    scenario = pw.Scenario(models=["standstill"], scheme="in-sample")
    assert_allclose(pw.forecast(national_accounts(), scenario).growth["Total"], 0, atol=1e-9)
