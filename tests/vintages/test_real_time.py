from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown.revisions import growth_by_vintage, revision_margins
from partwise.evaluation import plan_on_todays_figures
from partwise.fan.fan import bands_of
from tests.vintages.revised import QUICK, accounts, published, published_drivers

TABLE = published()
MONTHS = list(TABLE.index.unique("vintage"))
ORIGIN = pd.Period("2012Q2")  # The last of the eleventh vintage, before the base doubles.


def at_origin(breakdown, scenario=QUICK, **options):
    return pw.backtest(breakdown, scenario, start=ORIGIN, end=ORIGIN, jobs=1, **options)


def test_an_origin_forecasts_from_its_own_vintage():
    then = pw.forecast(accounts(TABLE.loc[MONTHS[10]]), QUICK).level["GDP"]
    table = at_origin(accounts(TABLE)).table().query("method == 'scenario'")
    np.testing.assert_allclose(table["forecast"], then, rtol=1e-13)


@pytest.mark.parametrize(
    ("outcome", "vintages"), [("first", (11, 12)), (3, (13, 14)), ("latest", (-1, -1))]
)
def test_outcomes_are_one_releases_growth_on_the_origins_base(outcome, vintages):
    result = at_origin(accounts(TABLE), outcome=outcome)
    table, start = result.table().query("method == 'scenario'"), TABLE.loc[MONTHS[10], "GDP"]
    for step, vintage in enumerate(vintages, 1):
        later = TABLE.loc[MONTHS[vintage], "GDP"]
        expected = start[ORIGIN] * later[ORIGIN + step] / later[ORIGIN]
        assert table["actual"].iloc[step - 1] == pytest.approx(expected, rel=1e-13)
        for measure, lag in (("growth", 1), ("annual_growth", 4)):
            rate = 100 * later.pct_change(lag)[ORIGIN + step]
            bias = result.accuracy(measure).loc[(step, "scenario"), "bias"]
            assert bias == pytest.approx(result.paths(measure).iloc[0, step] - rate)
    assert any("scored against the" in notice for notice in result.notices)


def test_scrambling_later_vintages_changes_no_forecast():
    rng, drivers = np.random.default_rng(0), published_drivers()

    def scrambled(table, last):
        later = np.array(table.index.get_level_values("vintage") > last)[:, None]
        return table * np.where(later, rng.uniform(0.5, 2, table.shape), 1)

    true, false = (
        at_origin(each, lead=1, density=False, all_methods=True).table()
        for each in (
            accounts(TABLE, drivers=drivers),
            accounts(scrambled(TABLE, MONTHS[10]), drivers=scrambled(drivers, "2012-08")),
        )
    )
    np.testing.assert_array_equal(true["forecast"], false["forecast"])
    seen = at_origin(accounts(TABLE, drivers=scrambled(drivers, "2012-07")), lead=1).table()
    assert seen["forecast"][0] != true["forecast"][0]


def test_vintages_without_revisions_give_todays_backtest():
    today = TABLE.loc[MONTHS[-1]]
    cut = pd.concat({m: today.loc[: TABLE.loc[m].index[-1]] for m in MONTHS}, names=["vintage"])
    options = {"start": "2014", "jobs": 1, "outcome": "first", "density": True}
    plain, dated = (pw.backtest(accounts(t), QUICK, **options) for t in (today, cut))
    pd.testing.assert_frame_equal(plain.table(), dated.table())
    assert "no vintages" in " ".join(plain.notices)


def test_origins_reach_back_before_todays_data_start():
    rolling = pd.concat({m: TABLE.loc[m].iloc[-12:] for m in MONTHS}, names=["vintage"])
    result = pw.backtest(accounts(rolling), QUICK, start="2009-Q4", end="2010", jobs=1)
    assert len(result.table().query("method == 'scenario'")) == 10
    outcome = result.plot().data[0].y
    assert np.abs(np.diff(np.log(outcome))).max() < 0.1


def test_monthly_vintages_with_baskets_as_quarterly_means():
    cpi = pw.load("us-cpi")
    series = cpi.series.loc["2015":]
    tables = {str(m + 1): series.loc[:m] for m in pd.period_range("2023-12", "2024-09", freq="M")}
    dated = replace(cpi, series=pd.concat(tables, names=["vintage"]), drivers=None)
    options = {"start": "2023-Q4", "jobs": 1, "outcome": "first"}
    scenario = QUICK.replace(frequency="quarterly")
    plain, real = (
        pw.backtest(each, scenario, **options).table()
        for each in (replace(dated, vintages=None), dated)
    )
    pd.testing.assert_frame_equal(plain, real)


@pytest.mark.parametrize("outcome", ["0", "last", "-1", "1.5"])
def test_an_unknown_outcome_is_refused(outcome):
    with pytest.raises(pw.ScenarioError, match="not an outcome"):
        at_origin(accounts(TABLE), outcome=outcome)


def test_the_fan_reaches_back_by_past_revisions():
    breakdown = accounts(TABLE)
    margins = revision_margins(growth_by_vintage(breakdown, "GDP", "growth"), [90])[90]
    rates = [100 * TABLE.loc[month, "GDP"].pct_change() for month in MONTHS]
    moves = [abs(rates[n + 12][own.index[-1]] - own.iloc[-1]) for n, own in enumerate(rates[:-12])]
    assert margins.iloc[-1] == pytest.approx(np.percentile(moves, 90))
    assert margins.iloc[0] == pytest.approx(0, abs=1e-9)
    fan = pw.forecast(breakdown, QUICK).fan()
    assert len(fan.bands("GDP", measure="growth")) == 2
    assert "revisions" in fan.plot("GDP", measure="growth").layout.title.subtitle.text
    assert bands_of(fan, "GDP", "level").margins is None


def test_a_backtest_without_vintages_claims_none_and_stays_within_todays_data():
    rolling = pd.concat({m: TABLE.loc[m].iloc[-12:] for m in MONTHS}, names=["vintage"])
    breakdown = accounts(rolling)
    plan = plan_on_todays_figures(breakdown, QUICK, start="2009")
    assert plan.origins[0] > breakdown.series.index[0]
    assert [notice.split(":")[0] for notice in plan.notices] == ["Every origin has today's figures"]
