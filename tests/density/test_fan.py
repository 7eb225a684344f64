import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.density.settings import METHOD_NAMES
from partwise.fan.fan import quantiles_in
from partwise.memo import clear_caches
from tests.density.cases import assert_draws_add_up, fan_with, levels
from tests.made_up import draws_in, national_accounts, summed, walk, with_series
from tests.shared import BREAKDOWNS, EXAMPLES, source_of

ACCOUNTS = national_accounts()
NAMES = ACCOUNTS.hierarchy.names
POOLS = [
    {},
    {"methods": ["ar", "ima", "ensemble"], "pool": "logarithmic", "weights": "crps"},
    {"methods": ["bvar", "independent-ar"], "weights": "log-score", "weight_window": "last"},
    {"selection": "likeliest", "weights": "mse"},
]
RNG = np.random.default_rng(0)
A, B = walk(RNG, 40), walk(RNG, 40)
AWKWARD = {
    "constant": summed({"A": A, "B": np.full(40, 50.0)}),
    "all constant": summed({"A": np.full(40, 20.0), "B": 50 * 1.01 ** np.zeros(40)}),
    "identical": summed({"A": A, "B": A}),
    "zero-crossing": summed({"A": A, "B": RNG.normal(0, 2, 40)}),
    "always zero": summed({"A": A, "B": np.zeros(40)}),
    "negative": summed({"A": -A, "B": -B}),
    "a balance": summed({"A": A, "B": A + RNG.normal(0, 2, 40)}, {"sign": [1, -1]}),
    "twelve months": summed({"A": A[:12], "B": B[:12]}, frequency="M"),
    "four years": summed({"A": A[:4], "B": B[:4]}, frequency="Y"),
    "one jump": summed({"A": A, "B": np.where(np.arange(40) < 38, 5.0, 500.0)}),
}


def path_of(fan):
    return draws_in(fan).projection.levels


@pytest.mark.parametrize("pool", POOLS)
@pytest.mark.parametrize("risk", [{}, {"width": 1.7, "skew": -0.6}])
def test_every_draw_adds_up(pool, risk):
    assert_draws_add_up(fan_with(ACCOUNTS, fan=pool, risk=risk))


@pytest.mark.parametrize("name", [*EXAMPLES, *BREAKDOWNS])
def test_real_breakdowns_have_coherent_fans(name):
    breakdown = pw.load(source_of(name))
    fan = fan_with(breakdown, horizon=3, fan={"draws": 200}, risk={"skew": 0.3})
    assert_draws_add_up(fan)


def test_the_mean_of_every_series_is_the_scenarios_path():
    shock = {"series": "Exports", "period": "2015-Q2", "percent": 10}
    fan = fan_with(ACCOUNTS, shock=[shock], reliability={"Households": 3})
    means = np.transpose([fan.mean(name, measure="level") for name in NAMES])
    np.testing.assert_allclose(means, path_of(fan), rtol=1e-9)


def test_width_and_skew_stretch_each_side_and_leave_the_path():
    plain, risky = fan_with(ACCOUNTS), fan_with(ACCOUNTS, risk={"width": 2, "skew": 0.5})
    path = path_of(plain)[:, :1]
    before, after = levels(plain, "Total") - path, levels(risky, "Total") - path
    np.testing.assert_allclose(after, before * np.where(before > 0, 3, 1), atol=1e-9)
    assert (risky.mean("Total") > plain.mean("Total")).all()
    assert (risky.mean("Households") > plain.mean("Households")).all()
    assert np.ptp(levels(fan_with(ACCOUNTS, risk={"width": 0}), "Total"), axis=1).max() == 0


def test_positive_series_stay_positive_in_the_widest_fan():
    rng = np.random.default_rng(0)
    wild = summed({"A": walk(rng, 40, noise=0.2), "B": walk(rng, 40, 1), "C": walk(rng, 40, 30)})
    fan = fan_with(wild, risk={"width": 10, "skew": -1})
    assert_draws_add_up(fan)
    assert all((levels(fan, name) > 0).all() for name in ("Total", "A", "B", "C"))


def test_the_seed_alone_decides_the_draws():
    first = levels(fan_with(ACCOUNTS), "Exports")
    clear_caches()
    np.testing.assert_array_equal(levels(fan_with(ACCOUNTS), "Exports"), first)
    other = levels(fan_with(ACCOUNTS, seed=1), "Exports")
    assert abs(np.corrcoef(other[-1], first[-1])[0, 1]) < 0.2
    np.testing.assert_allclose(other.std(axis=1), first.std(axis=1), rtol=0.15)


def test_a_longer_horizon_leaves_the_first_steps_alone():
    short, long = (levels(fan_with(ACCOUNTS, horizon=horizon), "Total") for horizon in (3, 8))
    np.testing.assert_allclose(short, long[:3], rtol=1e-10)


@pytest.mark.parametrize("reliability", [0, 0.25, "certain"])
def test_a_reliability_moves_the_fan_without_redrawing_or_distorting_it(reliability):
    before, after = fan_with(ACCOUNTS), fan_with(ACCOUNTS, reliability={"Farming": reliability})
    assert draws_in(after).draws is draws_in(before).draws
    for name in ("Total", "Farming", "Services"):
        old, new = (fan.draws(name).to_numpy()[3] for fan in (before, after))
        assert np.corrcoef(old, new)[0, 1] > 0.999
        assert new.std() == pytest.approx(old.std(), rel=0.1)
    assert after.mean("Farming").iloc[3] != before.mean("Farming").iloc[3]


@pytest.mark.parametrize("pool", POOLS)
def test_order_and_units_change_nothing(pool):
    rng = np.random.default_rng(1)
    columns = ["Total", *rng.permutation(ACCOUNTS.series.columns[1:])]
    structure = ACCOUNTS.structure.iloc[::-1].reset_index(drop=True)
    other = pw.Breakdown(1e4 * ACCOUNTS.series[columns], structure, seasonally_adjusted=True)
    first, second = fan_with(ACCOUNTS, fan=pool), fan_with(other, fan=pool)
    for name in ("Total", "Inventories", "Goods", "Imports"):
        np.testing.assert_allclose(levels(second, name) / 1e4, levels(first, name), atol=1e-5)


def with_release(names):
    series = ACCOUNTS.series.copy()
    series.loc[series.index[-1], series.columns.difference(names)] = np.nan
    return with_series(ACCOUNTS, series)


@pytest.mark.parametrize(
    "names",
    [["Exports"], ["Total"], ["Total", "Inventories"], ["Farming", "Industry", "Services"]],
)
def test_known_values_have_no_spread_and_later_ones_spread_from_there(names):
    fan, unreleased = fan_with(with_release(names), risk={"skew": 0.2}), fan_with(with_release([]))
    assert_draws_add_up(fan)
    for name in names:
        drawn, unknown = levels(fan, name), levels(unreleased, name)
        np.testing.assert_allclose(drawn[0], ACCOUNTS.series[name].iloc[-1], rtol=1e-9)
        assert 0.7 * unknown[0].std() < drawn[1].std() < 1.4 * unknown[0].std()
    assert levels(fan, "Households")[0].std() > 1


def test_a_known_component_narrows_the_headline():
    rng = np.random.default_rng(0)
    whole = summed({"Fuel": walk(rng, 50, noise=0.05), "Rent": walk(rng, 50, noise=0.005)})
    series = whole.series.copy()
    series.loc[series.index[-1], ["Total", "Rent"]] = np.nan
    fan = fan_with(with_series(whole, series))
    assert levels(fan, "Total")[0].std() < 0.2 * levels(fan_with(whole), "Total")[0].std()


@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize("robust", [True, False])
def test_awkward_data_give_a_coherent_fan_by_every_method(case, robust):
    everything = {"methods": METHOD_NAMES, "weights": "crps", "pool": "logarithmic", "draws": 200}
    for settings in ({}, everything):
        fan = fan_with(AWKWARD[case], models=["ao"], fan=settings, robust=robust, horizon=4)
        assert_draws_add_up(fan)
        np.testing.assert_allclose(fan.mean("Total", measure="level"), path_of(fan)[:, 0])


def test_a_constant_series_has_no_spread_and_identical_ones_move_together():
    fan = fan_with(AWKWARD["constant"], risk={"width": 2})
    assert np.ptp(levels(fan, "B"), axis=1).max() < 1e-9
    twins = fan_with(AWKWARD["identical"])
    assert np.corrcoef(levels(twins, "A")[0], levels(twins, "B")[0])[0, 1] > 0.85


def test_rates_and_yearly_averages_are_worked_out_draw_by_draw():
    fan = fan_with(with_release([]))
    past = pd.concat([ACCOUNTS.series["Total"].iloc[:-1]] * 5, axis=1, ignore_index=True)
    whole = pd.concat([past, fan.draws("Total", measure="level").iloc[:, :5]])
    yearly = whole.groupby(whole.index.year).mean().loc[:2015]
    expected = {
        "annual_growth": 100 * whole.pct_change(4).iloc[-8:],
        "growth": 100 * whole.pct_change().iloc[-8:],
        "year_average": yearly.loc[2014:],
        "year_average_growth": 100 * yearly.pct_change().loc[2014:],
    }
    for measure, table in expected.items():
        np.testing.assert_allclose(
            fan.draws("Total", measure=measure).iloc[:, :5], table, atol=1e-9
        )


def test_probabilities_agree_with_quantiles():
    fan = fan_with(ACCOUNTS)
    low, high = fan.quantiles("Total", [10, 70]).iloc[3]
    assert fan.probability("Total", below=low).iloc[3] == pytest.approx(0.1, abs=1e-3)
    assert fan.probability("Total", above=high).iloc[3] == pytest.approx(0.3, abs=1e-3)
    assert fan.probability("Total", above=low, below=high).iloc[3] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda fan: fan.probability("Total"), "Give a threshold"),
        (lambda fan: fan.probability("Total", above=3, below=1), "Make the first the lower"),
        (lambda fan: fan.quantiles("Total", [0]), "above 0 and below 100"),
        (lambda fan: fan.draws("Totl"), "Did you mean 'Total'"),
        (lambda fan: fan.draws("Inventories"), "Ask for its level"),
        (lambda fan: fan.draws("Total", measure="year_average"), "Lengthen the horizon"),
        (lambda fan: pw.Scenario(fan={"methods": ["conjugat"]}), "Did you mean 'conjugate'"),
        (lambda fan: pw.Scenario(fan={"methods": []}), "at least one method"),
    ],
)
def test_bad_questions_get_a_remedy(ask, message):
    with pytest.raises(pw.ScenarioError, match=message):
        ask(fan_with(ACCOUNTS, horizon=1))


@pytest.mark.parametrize("series", ["All items", "Core", "Shelter"])
@pytest.mark.parametrize("measure", ["level", "growth", "annual_growth"])
@pytest.mark.parametrize("labels", [["2026-10", "2028-03"], ["2026Q3", "2028Q1"], ["2026", "2027"]])
def test_quantiles_of_a_few_periods_are_those_of_the_whole_fan(series, measure, labels):
    outlook, periods = pw.forecast(pw.load("us-cpi")), [pd.Period(label) for label in labels]
    by = {"M": "month", "Q": "quarter", "Y": "year"}[periods[0].freqstr[0]]
    few = quantiles_in(outlook.fan(), series, (1, 99), measure, periods)
    whole = outlook.fan().quantiles(series, (1, 99), measure=measure, by=by)
    np.testing.assert_allclose(few, whole.loc[periods], rtol=1e-12)
