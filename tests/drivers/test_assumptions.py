"""Assumed paths, the anchor, and the fan around them."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.scenario.carry_over import carry_over
from tests.density.cases import assert_draws_add_up, levels
from tests.drivers.cases import OIL, ORIGIN, PLAIN, PRICES, with_drivers
from tests.made_up import assert_adds_up, draws_in, national_accounts, projection_of, with_series

RISE = pw.Assumption(driver="Oil", period="2015-04", percent=30)
CPI = pw.load("us-cpi")


def under(breakdown=PRICES, **settings):
    return pw.forecast(breakdown, pw.Scenario(**{"models": ["ar1"], **settings}))


def test_an_assumption_moves_nothing_before_its_date_and_then_passes_in_full():
    flat, dear = under(), under(assumptions=[RISE])
    change = 100 * (dear.level / flat.level - 1)
    assert change.loc[:"2015-03"].abs().max().max() < 1e-12
    expected = flat.pass_through("Oil", rise=30)[["Fuel", "Fares", "Rent"]]
    np.testing.assert_allclose(change.loc["2015-04":, expected.columns][:13], expected, atol=1e-9)
    assert_adds_up(dear)


@pytest.mark.parametrize("trust", [0, "certain"])
def test_reconciliation_does_not_offset_an_assumption(trust):
    flat, dear = (under(reliability={"Total": trust}, assumptions=a) for a in ([], [RISE]))
    assert (dear.level / flat.level)["Fuel"].iloc[-1] == pytest.approx(1.3**0.7, rel=0.01)


def test_values_are_joined_from_the_last_data_in_logs_and_then_stay():
    path = under(
        assumptions=[{"driver": "Oil", "values": {"2015-04": 80, "2015-Q4": 100}}]
    ).drivers()
    last = OIL[ORIGIN]
    assert path.loc["2015-02", "Oil"] == pytest.approx(np.sqrt(80 * last))
    assert path.loc["2015-07", "Oil"] == pytest.approx(np.sqrt(80 * 100))
    np.testing.assert_allclose(path.loc["2015-10":, "Oil"], 100)


def test_an_assumption_refits_nothing():
    flat, dear = under(), under(assumptions=[RISE])
    assert projection_of(flat).setup.history is projection_of(dear).setup.history
    assert draws_in(flat.fan()).draws is draws_in(dear.fan()).draws


@pytest.mark.parametrize("inverted", [False, True])
def test_a_price_and_its_exchange_rate_are_assumed_apart(inverted):
    rate = pd.Series(np.exp(np.random.default_rng(3).normal(0, 0.02, len(OIL)).cumsum()), OIL.index)
    quoted = (1 / rate if inverted else rate).loc[:ORIGIN]
    data = with_drivers(Oil=(OIL / rate).loc[:ORIGIN], Dollar=quoted)
    tie = {
        "conversions": [{"price": "Oil", "rate": "Dollar", "inverted": inverted}],
        "pass_through": {"Total": ["Oil"]},
    }
    weaker = RISE.replace(driver="Dollar", percent=100 / 1.3 - 100 if inverted else 30)
    expected = under(assumptions=[RISE], pass_through=tie["pass_through"]).level
    for assumption in (RISE, weaker):
        np.testing.assert_allclose(under(data, assumptions=[assumption], **tie).level, expected)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"assumptions": [RISE.replace(driver="oil")]}, "Did you mean 'Oil'"),
        ({"assumptions": [{"driver": "Oil", "values": {"2015-06": -3}}]}, "always been above zero"),
        ({"assumptions": [{"driver": "Oil", "values": {"2015-06": 1e30}}]}, "drivers' units"),
        ({"assumptions": [{"driver": "Oil", "percent": 5}]}, "a period and a percent"),
        ({"pass_through": {"Fuel": ["Gas"]}}, "no driver 'Gas'"),
        ({"conversions": [{"price": "Oil", "rate": "Oil"}]}, "one exchange rate"),
        ({"anchor": {"annual_growth": 2, "series": "Rents"}}, "Did you mean 'Rent'"),
    ],
)
def test_a_bad_setting_gets_a_remedy(settings, words):
    with pytest.raises(pw.ScenarioError, match=words):
        under(**settings)


def test_an_assumption_without_effect_says_so():
    retired = under(assumptions=[RISE.replace(period="2014-11")])
    assert retired.level.equals(under().level)
    assert any("is retired" in notice for notice in retired.notices)
    unlinked = under(assumptions=[RISE], pass_through=[])
    assert any("moves nothing" in notice for notice in unlinked.notices)


def test_assumptions_survive_the_switch_to_quarters():
    flat, dear = (under(frequency="quarterly", assumptions=a).level for a in ([], [RISE]))
    assert (dear / flat)["Fuel"].iloc[[0, -1]].tolist() == pytest.approx([1, 1.3**0.7], rel=0.01)


@pytest.mark.parametrize(
    ("breakdown", "series"), [(CPI, None), (CPI, "Core"), (national_accounts(), None)]
)
def test_the_anchor_starts_at_nothing_closes_in_about_two_years_and_stays(breakdown, series):
    year, name = breakdown.periods_per_year, series or breakdown.headline
    free = under(breakdown, horizon=4 * year).annual_growth[name]
    outlook = under(breakdown, horizon=4 * year, anchor={"annual_growth": -1, "series": series})
    closed = (free - outlook.annual_growth[name]) / (free + 1)
    assert closed.iloc[0] < 0.05
    assert 0.85 < closed.iloc[2 * year - 1] < 1
    np.testing.assert_allclose(outlook.annual_growth[name].iloc[3 * year :], -1, atol=1e-6)
    assert_adds_up(outlook)


def test_the_waterfall_has_a_step_for_the_anchor_and_each_assumption():
    view = {"series": "Rent", "period": "2015-12", "annual_growth": 1}
    steps = under(anchor={"annual_growth": 0}, assumptions=[RISE], views=[view]).waterfall()
    assert [label.partition(":")[0] for label in steps.index[1:-1]] == [
        "Anchor",
        "Assumption",
        "View",
    ]
    assert steps["value"].iloc[0] == pytest.approx(under().annual_growth["Total"].iloc[11])
    assert steps["value"].iloc[-2] == pytest.approx(steps["value"].iloc[-1])


def test_the_fan_includes_the_drivers_uncertainty_unless_it_is_conditional():
    fan, given = under().fan(), under(risk={"conditional": True}).fan()
    assert_draws_add_up(fan)
    spreads = [np.log(levels(each, "Fuel")[11]).std() for each in (fan, given)]
    assert spreads[0] == pytest.approx(0.7 * 0.08 * np.sqrt(12), rel=0.25)
    assert spreads[1] < 0.15 * spreads[0]
    assert "assumptions and certain views hold" in given.plot("Fuel").layout.title.subtitle.text
    assert "hold" not in fan.plot("Fuel").layout.title.subtitle.text


def test_a_month_whose_driver_is_seen_has_little_spread_left():
    seen = under(with_drivers(Oil=OIL.loc[: ORIGIN + 1])).fan()
    assert levels(seen, "Fuel")[0].std() < 0.2 * levels(under().fan(), "Fuel")[0].std()


@pytest.mark.parametrize(
    ("breakdown", "views"),
    [
        (CPI, [("All items", "2027-12", 2.0), ("Motor fuel", "2027-03", -10.0)]),
        (national_accounts(), [("Total", "2016-Q2", 1.0), ("Industry", "2015-Q3", 4.0)]),
    ],
)
def test_certain_views_hold_in_every_future_of_a_conditional_fan(breakdown, views):
    entries = [{"series": s, "period": p, "annual_growth": rate} for s, p, rate in views]
    outlook = under(breakdown, views=entries, risk={"conditional": True})
    fan = outlook.fan()
    assert_draws_add_up(fan)
    for series, period, rate in views:
        np.testing.assert_allclose(fan.draws(series).loc[pd.Period(period)], rate, atol=1e-6)
        assert fan.draws(series).iloc[-1].std() > 0.1
        np.testing.assert_allclose(
            fan.mean(series, measure="level"), outlook.level[series], rtol=0.01
        )


def test_a_release_retires_what_the_data_now_cover():
    curve = pw.Assumption(driver="Oil", values={"2015-01": 70, "2015-09": 90})
    scenario = pw.Scenario(
        assumptions=[curve, RISE.replace(period="2015-01")], pass_through={"Fuel": ["Oil"]}
    )
    kept, notices = carry_over(scenario, with_drivers(Oil=OIL.loc[:"2015-02"]))
    assert kept.assumptions == (curve.replace(values={"2015-09": 90}),)
    assert len(notices) == 1
    bare, notices = carry_over(scenario, with_series(PLAIN, PLAIN.series))
    assert (bare.assumptions, bare.pass_through) == ((), {"Fuel": ()})
    assert "'Oil'" in notices[0]


def test_a_scenario_with_every_new_key_survives_its_file():
    scenario = pw.Scenario(
        assumptions=[RISE, {"driver": "Gas", "values": {"2016": 3}}],
        conversions=[{"price": "Oil", "rate": "Dollar"}],
        pass_through={"Fuel": ["Oil"], "Rent": []},
        anchor={"annual_growth": 2},
        risk={"conditional": True},
    )
    assert pw.Scenario.from_toml(scenario.to_toml()) == scenario
