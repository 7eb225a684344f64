"""What drivers explain, and that nothing beyond the lead is read."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import partwise as pw
from partwise.drivers.regression import _garrote
from partwise.drivers.seen import cutoff_day, seen_by
from partwise.outlook.drivers import links_table, pass_through_sentence
from partwise.scenario.setup import set_up
from tests.drivers.cases import OIL, ORIGIN, PLAIN, PRICES, with_drivers
from tests.made_up import assert_adds_up, national_accounts

QUICK = pw.Scenario(models=["ar1"], horizon=12)
DAYS = pd.period_range("1999-01-01", "2015-12-31", freq="D")
DAILY = pd.Series(OIL.reindex(DAYS.asfreq("M")).to_numpy(), DAYS)


def test_a_known_response_is_recovered():
    response = pw.forecast(PRICES, QUICK).pass_through("Oil", rise=1)
    np.testing.assert_allclose(response["Fuel"].iloc[[0, 1, -1]], [0.5, 0.7, 0.7], atol=0.02)
    np.testing.assert_allclose(response["Fares"].iloc[[2, -1]], [0, 0.1], atol=0.01)
    assert response["Rent"].abs().max() < 0.01


def test_the_links_add_up_to_the_headline_and_are_put_in_words():
    setup = set_up(PRICES, QUICK)
    links, total = (
        links_table(setup, "Oil"),
        pw.forecast(PRICES, QUICK).pass_through("Oil")["Total"],
    )
    assert links["points"].sum() == pytest.approx(total.iloc[-1])
    assert links.loc["Fuel", "periods"] == 2
    assert pass_through_sentence(setup, "Oil").startswith(
        f"10% on Oil adds {total[2]:.2f} points to Total within 2 months, and "
    )


def test_a_lone_slope_is_least_squares_shrunk_by_its_t_ratio():
    rng = np.random.default_rng(0)
    x = rng.normal(size=80)
    fit = sm.OLS(0.3 * x + rng.normal(size=80), x).fit()
    arguments = np.array([[[x @ x]]]), np.array([[x @ fit.model.endog]])
    slope = _garrote(*arguments, np.ones((1, 1)), np.array([[2 * fit.scale]]))
    assert slope.item() == pytest.approx(fit.params[0] * (1 - 2 / fit.tvalues[0] ** 2))
    assert _garrote(*arguments, -np.ones((1, 1)), np.zeros((1, 1))).item() == 0


def test_data_past_the_origin_reach_the_next_figure():
    later = pd.concat([OIL.loc[:ORIGIN], pd.Series(1.2 * OIL[ORIGIN], [ORIGIN + 1])])
    dearer, flat = pw.forecast(with_drivers(Oil=later), QUICK), pw.forecast(PRICES, QUICK)
    assert (dearer.level / flat.level)["Fuel"].iloc[0] == pytest.approx(1.2**0.5, rel=0.005)
    assert_adds_up(dearer)


def test_a_month_that_is_partly_seen_is_completed_with_the_last_value():
    days = pd.Series(
        [10.0, 20.0, 40.0], pd.PeriodIndex(["2020-03-01", "2020-04-06", "2020-04-20"], freq="D")
    )
    months = pd.period_range("2020-03", periods=3, freq="M")
    seen = seen_by(days, months, cutoff_day(months[0], 0.4))
    np.testing.assert_allclose(seen.levels, [10, (5 * 10 + 25 * 20) / 30, 20])
    np.testing.assert_allclose(seen.unseen, [0, 24 / 30, 1])


def test_a_quarterly_driver_keeps_its_means():
    quarters = pd.Series([10.0, 16.0, 13.0], pd.period_range("2020Q1", periods=3, freq="Q"))
    levels = seen_by(quarters, pd.period_range("2020-01", periods=12, freq="M"), np.inf).levels
    np.testing.assert_allclose(levels.reshape(4, 3).mean(axis=1), [10, 16, 13, 13])


@pytest.mark.parametrize(
    ("driver", "lead", "first_unseen"),
    [(OIL, 0, "2013-07"), (OIL, 1.9, "2013-08"), (DAILY, 0.4, "2013-07-13")],
)
def test_scrambling_a_driver_beyond_the_lead_changes_nothing(driver, lead, first_unseen):
    def past(values):
        options = {"start": "2013-06", "end": "2013-06", "density": True, "jobs": 1}
        scenario = QUICK.replace(fan={"draws": 200})
        return pw.backtest(with_drivers(Oil=values), scenario, lead=lead, **options).table()

    def scrambled(first):
        noise = np.random.default_rng(0).uniform(-2, 2, len(driver))
        return driver.where(driver.index < first, driver * noise)

    first = pd.Period(first_unseen)
    pd.testing.assert_frame_equal(past(scrambled(first)), past(driver))
    assert not past(driver.where(driver.index != first - 1, 1.1 * driver)).equals(past(driver))


def test_the_true_path_and_a_lead_lower_the_errors():
    def rmse(breakdown, lead):
        result = pw.backtest(breakdown, QUICK, start="2012", lead=lead, jobs=1)
        return result.accuracy().xs("scenario", level="method")["rmse"]

    without, ahead, true = rmse(PLAIN, 0), *(rmse(with_drivers(Oil=OIL), n) for n in (1, "all"))
    assert ahead[1] < 0.3 * without[1]
    assert true[12] < 0.3 * ahead[12]


def test_switching_every_link_off_gives_the_forecast_without_drivers():
    for none in ([], {"Total": []}):
        scenario = pw.Scenario.from_toml(QUICK.replace(pass_through=none).to_toml())
        assert pw.forecast(PRICES, scenario).level.equals(pw.forecast(PLAIN, QUICK).level)


def test_a_component_takes_the_links_of_the_smallest_series_that_names_it():
    outlook = pw.forecast(PRICES, QUICK.replace(pass_through={"Fares": ["Oil"], "Travel": []}))
    response = outlook.pass_through("Oil").iloc[-1]
    assert response["Fuel"] == 0 < response["Fares"]


def test_the_order_and_units_of_drivers_do_not_matter():
    other = OIL * np.exp(np.random.default_rng(1).normal(0, 0.03, len(OIL)))
    first = pw.forecast(with_drivers(A=OIL, B=other), QUICK)
    second = pw.forecast(with_drivers(A=other / 7, B=1000 * OIL), QUICK)
    np.testing.assert_allclose(first.level, second.level, rtol=1e-6)


@pytest.mark.parametrize(
    ("driver", "words"),
    [
        (0 * OIL + 5, "'Odd' does not change"),
        (3 / OIL.loc[:ORIGIN], "'Odd' moves just as"),
        (OIL.loc["2013-06":] ** 2, "'Odd' moves in fewer than 36"),
    ],
)
def test_a_driver_that_says_nothing_is_named_and_changes_nothing(driver, words):
    outlook = pw.forecast(with_drivers(Brent=OIL.loc[:ORIGIN], Odd=driver), QUICK)
    assert any(words in notice for notice in outlook.notices)
    np.testing.assert_allclose(outlook.level, pw.forecast(PRICES, QUICK).level)


def test_a_stale_driver_is_named_and_still_tells_what_it_can():
    outlook = pw.forecast(with_drivers(Oil=OIL.loc[:"2013-12"]), QUICK)
    assert any("'Oil' is stale: it ends in 2013-12" in notice for notice in outlook.notices)
    assert outlook.pass_through("Oil", rise=1).loc[1, "Fuel"] == pytest.approx(0.5, abs=0.05)


def test_a_driver_that_goes_below_zero_works_in_differences():
    spread = with_drivers(Spread=np.log(OIL.loc[:ORIGIN] / OIL.median()))
    np.testing.assert_allclose(pw.forecast(spread, QUICK).level, pw.forecast(PRICES, QUICK).level)
    rise = {"driver": "Spread", "period": "2015-03", "percent": 5}
    with pytest.raises(pw.ScenarioError, match=r"Spread.*a percentage means nothing"):
        pw.forecast(spread, QUICK.replace(assumptions=[rise]))


def test_quarterly_accounts_with_two_approaches_still_add_up():
    accounts = national_accounts()
    trade = accounts.series["Exports"] * np.random.default_rng(0).uniform(0.995, 1.005, 60)
    rise = {"driver": "Trade", "period": "2015-Q2", "percent": 10}
    data = with_drivers(accounts, Trade=trade)
    flat, boom = (pw.forecast(data, QUICK.replace(assumptions=a)) for a in ([], [rise]))
    assert_adds_up(boom)
    assert any("not what caused it" in notice for notice in boom.notices)
    assert (boom.level / flat.level)["Exports"].iloc[1] == pytest.approx(1.1, abs=0.02)
