import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

import partwise as pw
from partwise.baseline.schemes import SCHEME_LABELS, scheme_weights
from partwise.reconcile.structural import structural_weights
from partwise.scenario.setup import set_up
from tests.made_up import assert_adds_up, national_accounts, summed, walk, with_series

# The twelve divisions of the UK's CPI, as Cobb (2018, figure 2.2) groups them.
UK = {
    "Food and energy": "FCCHCCCCCCCC",
    "Goods and services": "FGGHGSSSSSSG",
    "Tradables": "NTTNTNTNTNNN",
}


def members(labels):
    return np.equal.outer(list(dict.fromkeys(labels)), list(labels)).astype(float)


def three_parts(count=50):
    rng = np.random.default_rng(0)
    return summed(
        {
            name: walk(rng, count, noise=noise)
            for name, noise in zip("ABC", (0.01, 0.02, 0.04), strict=True)
        }
    )


def test_cobbs_table_2_5():
    headline, groups, components = structural_weights({k: members(v) for k, v in UK.items()}, 12)
    found = [headline, *np.concatenate([groups[name] for name in UK]), *components[[0, 1, 5]]]
    printed = [56.3, 14.6, 27.2, 14.6, 14.6, 13.1, 14.6, 14.1, 28.9, 27.5, 14.6, 3.3, 2.3]
    assert_allclose(100 * np.array(found), printed, atol=0.051)
    headline, groups, _ = structural_weights({"Tradables": members(UK["Tradables"])}, 12)
    assert_allclose(
        100 * np.array([headline, *groups["Tradables"]]), [63.1, 32.3, 30.8], atol=0.051
    )


def test_the_table_reaches_the_right_places_of_a_scenario():
    rng = np.random.default_rng(0)
    structure = {name: [f"{name} {label}" for label in labels] for name, labels in UK.items()}
    breakdown = summed({f"Division {n}": walk(rng, 20) for n in range(12)}, structure)
    setup = set_up(breakdown, pw.Scenario(scheme="structural"))
    found = dict(zip(setup.layout.names, 56.3 * scheme_weights(setup).by_place, strict=True))
    expected = {"Total": 56.3, "Food and energy C": 27.2, "Tradables T": 27.5, "Division 5": 2.3}
    assert_allclose([found[name] for name in expected], list(expected.values()), atol=0.06)


def test_structural_weights_on_one_level_are_least_squares():
    outlook = pw.forecast(three_parts(), pw.Scenario(scheme="structural", method="joint"))
    summing = np.vstack([np.ones(3), np.eye(3)])
    assert_allclose(
        outlook.level, outlook.preliminary @ summing @ np.linalg.pinv(summing), rtol=1e-12
    )


def inverse_rmspe(forecasts, actual):
    inverse = 1 / np.sqrt(((np.array(forecasts) / np.array(actual) - 1) ** 2).mean(axis=0))
    return inverse / inverse[0]


@pytest.mark.parametrize("horizon", [1, 3])
def test_out_of_sample_goes_by_the_forecasts_of_the_last_two_years(horizon):
    breakdown, scenario = three_parts(), pw.Scenario(models=["ar1"], horizon=4)
    series = breakdown.series
    forecasts = [
        pw.forecast(
            with_series(breakdown, series.loc[: target - horizon]), scenario
        ).preliminary.loc[target]
        for target in series.index[-8:]
    ]
    found = scheme_weights(set_up(breakdown, scenario.replace(scheme="out-of-sample"))).by_model
    assert_allclose(found[0, horizon - 1], inverse_rmspe(forecasts, series.iloc[-8:]))


@pytest.mark.parametrize("horizon", [1, 3])
def test_in_sample_goes_by_the_fit_of_the_last_five_years(horizon):
    breakdown = three_parts()
    levels, fitted = breakdown.series.iloc[-41:].to_numpy(), []
    for column in levels.T:
        fit = AutoReg(np.diff(np.log(column)), 1).fit()
        starts = range(21 - horizon, 41 - horizon)
        fitted.append(
            [
                column[s] * np.exp(fit.predict(s, s + horizon - 1, dynamic=True).sum())
                for s in starts
            ]
        )
    scenario = pw.Scenario(models=["ar1"], horizon=4, scheme="in-sample", robust=False)
    found = scheme_weights(set_up(breakdown, scenario)).by_model
    assert_allclose(found[0, horizon - 1], inverse_rmspe(np.transpose(fitted), levels[-20:]))


@pytest.mark.parametrize("scheme", ["in-sample", "out-of-sample"])
def test_a_frozen_price_does_not_become_certain(scheme):
    rng = np.random.default_rng(0)
    breakdown = summed({"A": walk(rng, 50), "B": walk(rng, 50), "Stamps": [10] * 50})
    weights = scheme_weights(set_up(breakdown, pw.Scenario(scheme=scheme))).by_model
    assert (weights[..., -1] > 2).all()
    assert weights.max() < 20


@pytest.mark.parametrize("scheme", SCHEME_LABELS)
def test_every_scheme_adds_up_whatever_the_order(scheme):
    accounts, scenario = national_accounts(), pw.Scenario(scheme=scheme, reliability={"Exports": 3})
    structure = accounts.structure.iloc[::-1, [0, 1, 2, 5, 4, 3]]
    shuffled = pw.Breakdown(accounts.series, structure, seasonally_adjusted=True)
    first, second = pw.forecast(accounts, scenario), pw.forecast(shuffled, scenario)
    assert_adds_up(first)
    pd.testing.assert_frame_equal(first.level, second.level, check_like=True, rtol=1e-8)


@pytest.mark.parametrize("count", [4, 6, 9])
def test_with_little_past_to_go_by(count):
    scenario = pw.Scenario(scheme="out-of-sample", combination=pw.Combination())
    assert_adds_up(pw.forecast(three_parts(count), scenario))
