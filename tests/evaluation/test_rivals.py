from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.evaluation import as_text, read_rivals
from partwise.readers import File
from tests.shared import shared_path
from tests.vintages.revised import QUICK, accounts, published

CPI = pw.load("us-cpi")
SCENARIO = pw.Scenario(models=["ar1"], horizon=14)
HEAD = "origin,target,variable,measure,value\n"


@pytest.fixture(scope="module")
def past():
    return pw.backtest(CPI, SCENARIO, start="2016", end="2018", jobs=1)


def record(origin, target, measure, value):
    return pd.DataFrame({"origin": origin, "target": target, "measure": measure, "value": value})


@pytest.mark.parametrize(
    ("day", "known", "target", "measure", "horizon", "rate"),
    [
        ("2017-03-14", "2017-02", "2017-03", "growth", 1, lambda s: s.pct_change()),
        (
            "2017-02-15",
            "2016-12",
            "2017Q1",
            "annualised_growth",
            1,
            lambda s: (s / s.shift()) ** 4 - 1,
        ),
        ("2017-Q2", "2017-03", "2018Q1", "annual_growth", 4, lambda s: s.pct_change(4)),
        ("2017-12-01", "2017-10", "2018", "year_average_growth", 2, lambda s: s.pct_change()),
    ],
)
def test_a_round_meets_the_forecast_from_its_own_data(
    past, day, known, target, measure, horizon, rate
):
    target, series = pd.Period(target), CPI.series["All items"]
    own = pd.concat(
        [
            series[:known],
            past.paths().loc[known, 1:].set_axis(pd.period_range(known, periods=15, freq="M")[1:]),
        ]
    )
    ours, actual = (
        100 * rate(s.groupby(s.index.asfreq(target.freq)).mean())[target] for s in (own, series)
    )
    row = past.beside(record([day], str(target), measure, 1.5)).loc[horizon]
    assert (row["bias"], row["rival_bias"]) == pytest.approx((ours - actual, 1.5 - actual))


def test_a_rival_that_copies_the_scenario_ties_with_it():
    result = pw.backtest(accounts(published()), QUICK, start="2010", outcome="first", jobs=1)
    for measure in ("growth", "level"):
        paths = result.paths(measure)
        copy = record(paths.index + 1, paths.index + 2, measure, paths[2].to_numpy())
        table = result.beside(copy)
        assert table.loc[2, "relative"] == pytest.approx(1)
        assert "as then published" in table.attrs["notices"][0]
    copy = record(paths.index + 1, paths.index + 2, "growth", 0)
    assert result.beside(copy).loc[2, "rmse"] == pytest.approx(
        result.accuracy("growth").loc[(2, "scenario"), "rmse"]
    )


def test_the_delay_can_be_set_and_a_wrong_variable_is_noticed(past):
    months = pd.period_range("2016-06", periods=12, freq="M")
    rival = record([f"{month}-20" for month in months], months, "growth", 250)
    assert list(past.beside(rival).index) == [1]
    assert list(past.beside(rival, delay=3).index) == [3]
    assert "far from the outcomes" in " ".join(past.beside(rival).attrs["notices"])
    with pytest.raises(pw.ScenarioError, match="Widen the origins"):
        past.beside(record(["1990-01-20"], "1990-01", "growth", 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("origin,target,value\n2020-01,2020-01,1\n", "no column 'measure'"),
        (HEAD, "no forecasts"),
        (f"{HEAD}2020-02-30,2020-03,cpi,growth,1\n", "row 2, column A"),
        (f"{HEAD}2020-02,soon,cpi,growth,1\n", "row 2, column B"),
        (f"{HEAD}2020-02,2020-03,cpi,yoy,1\n", "row 2, column D"),
        (f"{HEAD}2020-02,2020-03,cpi,growth,1\n2020-02,2020-04,cpi,growth,high\n", "row 3"),
        (f"{HEAD}2020-02,2020-03,cpi,growth,1\n2020-02,2020-03,cpi,growth,2\n", "row 3"),
    ],
)
def test_faults_in_a_record_name_their_place(text, message):
    with pytest.raises(pw.DataError, match=message):
        read_rivals(File("bank.csv", text.encode()))


def test_variables_are_told_apart_and_stored(past):
    both = record(["2017-03-14"] * 2, "2017-03", "growth", [1, 2]).assign(
        variable="cpi", area=["US", "CA"]
    )
    with pytest.raises(pw.ScenarioError, match="Name the variable"):
        past.beside(both)
    gap = past.beside(both, variable="CA") - past.beside(both, variable="cpi, US")
    assert gap.loc[1, "rival_bias"] == pytest.approx(1)
    rivals = read_rivals(File("a.csv", both.to_csv(index=False, sep=";").encode()))
    for old, new in zip(rivals, read_rivals(File("a.csv", as_text(rivals).encode())), strict=True):
        assert old.variable == new.variable
        np.testing.assert_array_equal(old.table, new.table)


def test_the_survey_on_us_gdp():
    gdp = replace(pw.load(shared_path("realtime", "us-gdp")), drivers=None)
    result = pw.backtest(gdp, pw.Scenario(horizon=1), end="2019-Q3", outcome="first", jobs=1)
    row = result.beside(shared_path("professionals", "spf-gdp.csv")).loc[1]
    assert row[["outcomes", "rmse", "rival_rmse"]].round(2).to_list() == [80, 1.77, 1.28]
