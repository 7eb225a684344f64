import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

import partwise as pw
from partwise.evaluation.plan import make_plan
from partwise.models.registry import MODELS
from tests.command_line import partwise
from tests.made_up import national_accounts, summed, walk, with_series


def wide(result):
    return result.table().pivot(index=["origin", "horizon"], columns="method", values="forecast")


def test_origins_start_after_ten_years_and_skip_filled_periods():
    plan = make_plan(pw.load("us-cpi"), pw.Scenario())
    assert (str(plan.origins[0]), plan.horizon) == ("2009-01", 24)
    assert pd.Period("2025-10") not in plan.origins
    assert "carried back" in plan.notices[0]
    short = make_plan(national_accounts(count=30), pw.Scenario())
    assert str(short.origins[0]) == "2004Q1"
    assert "too short" in short.notices[0]


def test_a_filled_value_is_never_an_outcome():
    table = pw.backtest(pw.load("us-cpi"), start="2025-08", end="2025-08").table()
    assert pd.Period("2025-10") not in set(table["period"])
    assert table["actual"].notna().all()


def test_the_benchmarks_are_the_textbook_ones():
    italy, origin = pw.load("italy-gdp"), pd.Period("2020Q3")
    gdp, found = italy.series.iloc[:, 0], wide(pw.backtest(italy, start=origin, end=origin))
    steps = np.arange(1, 9)
    assert_allclose(found["ao"], gdp[origin] * (gdp[origin] / gdp[origin - 4]) ** (steps / 4))
    growth = AutoReg(np.diff(np.log(gdp[origin - 40 : origin])), 1).fit().forecast(8)
    assert_allclose(found["plain-ar1"], gdp[origin] * np.exp(growth.cumsum()))


def test_methods_that_must_coincide():
    rng = np.random.default_rng(0)
    breakdown = summed({name: walk(rng, 44) for name in "ABC"})
    found = wide(pw.backtest(breakdown, pw.Scenario(method="joint"), all_methods=True))
    assert_allclose(found["scenario"], (found["direct"] + found["bottom-up"]) / 2)
    assert_allclose(found["ols"], (3 * found["direct"] + found["bottom-up"]) / 4)
    assert_allclose(found["scheme/structural"], found["ols"])
    assert_allclose(found["top-down"], found["direct"])
    assert_allclose(found["average/equal"], found["scheme/equal"])
    assert_allclose(found["free/largest"], found["bottom-up"])


def test_no_method_depends_on_order_or_units():
    cpi = pw.load("us-cpi")
    series = cpi.series.iloc[-70:].copy()
    other = series[[cpi.headline, *series.columns[:0:-1]]].copy()
    other["Motor fuel"] *= 1000
    weights = cpi.weights[cpi.weights.columns[::-1]]
    shuffled = pw.Breakdown(other, cpi.structure[::-1], weights=weights, seasonally_adjusted=True)
    first, second = (
        wide(
            pw.backtest(b, pw.Scenario(horizon=3), start="2026-04", end="2026-04", all_methods=True)
        )
        for b in (with_series(cpi, series), shuffled)
    )
    pd.testing.assert_frame_equal(first, second, rtol=1e-7)


@pytest.mark.parametrize("kind", ["accounts", "balance", "awkward"])
def test_every_method_copes(kind):
    rng = np.random.default_rng(0)
    twin = walk(rng, 43)
    breakdown = {
        "accounts": national_accounts(count=43),
        "balance": summed({"In": 5 + rng.normal(size=43), "Out": [5] * 43}, {"sign": [1, -1]}),
        "awkward": summed(
            {
                "A": twin,
                "B": twin,
                "Fixed": [7] * 43,
                "Nothing": [0] * 43,
                "Late": [np.nan] * 41 + [3, 4],
            }
        ),
    }[kind]
    result = pw.backtest(breakdown, all_methods=True)
    assert result.notices == result.warnings
    assert np.isfinite(wide(result)).all(axis=None)
    assert np.isfinite(result.accuracy().loc[1, "rmse"]).all()


def test_accuracy_by_hand():
    accounts = national_accounts()
    result, total = pw.backtest(accounts, pw.Scenario(horizon=2)), accounts.series["Total"]
    rows = result.table().query("method == 'direct' and horizon == 2")
    errors = (rows["forecast"] - rows["actual"]).to_numpy()
    for measure, base in (("level", rows["origin"]), ("annual_growth", rows["period"] - 4)):
        percent, found = 100 * errors / total[base].to_numpy(), result.accuracy(measure).loc[2]
        assert_allclose(found.loc["direct", "rmse"], np.sqrt((percent**2).mean()))
        assert_allclose(found.loc["direct", "bias"], percent.mean())
        assert_allclose(found["relative"], found["rmse"] / found.loc["ao", "rmse"])


def test_a_span_left_out_drops_the_forecasts_that_run_into_it():
    table = pw.backtest(national_accounts(), leave_out=[("2012", "2012")]).table()
    before, after = table["period"] <= pd.Period("2011Q4"), table["origin"] >= pd.Period("2012Q4")
    assert (before | after).all()
    assert str(table["period"][before].max()) == "2011Q4"
    assert str(table["origin"][after].min()) == "2012Q4"


def test_a_model_that_fails_once_costs_all_methods_that_origin(monkeypatch):
    class Fragile:
        label = "Fragile"

        def forecast(self, sample, horizon):
            if len(sample.growth) == 42:
                raise np.linalg.LinAlgError("Singular matrix")
            return MODELS["ao"].forecast(sample, horizon)

    monkeypatch.setitem(MODELS, "fragile", Fragile())
    scenario = pw.Scenario(models=["fragile"], window="expanding")
    result = pw.backtest(national_accounts(count=47), scenario, jobs=1)
    origins = (
        result.table().groupby("method")["origin"].apply(lambda o: tuple(map(str, o.unique())))
    )
    assert set(origins) == {("2010Q1", "2010Q2", "2010Q4", "2011Q1", "2011Q2")}
    (notice,) = result.notices
    assert all(part in notice for part in ("'Fragile'", "1 of 6", "2010-Q3", "Singular matrix"))
    with pytest.raises(pw.ScenarioError, match="Singular matrix"):
        pw.backtest(national_accounts(), scenario, start="2010-Q3", end="2010-Q3")


def test_the_command():
    table = partwise("backtest", "us-gdp", "--start", "2018", "--end", "2018-Q2", "--density").table
    assert ",".join(table) == "origin,period,horizon,method,forecast,actual,pit,crps"
    assert set(table["origin"]) == {"2018-Q1", "2018-Q2"}
    assert {"scenario", "direct", "bottom-up", "ao", "plain-ar1"} <= set(table["method"])
    assert (table["pit"].notna() == table["method"].isin(["scenario", "plain-ar1"])).all()


def test_any_number_of_jobs_prints_the_same():
    one, two = (partwise("backtest", "us-gdp", "--start", "2020", "--jobs", n).out for n in (1, 2))
    assert one == two != ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--start", "soon"], "'soon' is not a period"),
        (["--start", "2030"], "There is no origin from 2030-Q1"),
        (["--start", "2018", "--end", "2015"], "There is no origin from 2018-Q1 to 2015-Q4"),
    ],
)
def test_bad_bounds(arguments, message):
    ran = partwise("backtest", "us-gdp", *arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_own_groupings_are_backtested_with_a_warning():
    scenario = pw.Scenario(own_groupings={"Mine": {"Trade": ["Exports", "Imports"]}})
    result = pw.backtest(national_accounts(count=42), scenario)
    assert "bottom-up/Spending/Mine" in set(result.table()["method"])
    assert "own groupings" in result.notices[0]


def test_a_misspelt_series_is_one_error():
    with pytest.raises(pw.ScenarioError, match=r"^Reliability: .* Did you mean 'Exports'"):
        pw.backtest(national_accounts(), pw.Scenario(reliability={"Exprots": 2}))
