"""The fan from past errors, against the backtest's own table."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.evaluation.density_summary import coverage_sentence
from tests.export.cases import two_parts
from tests.made_up import with_series

DATA = two_parts(86, "M")  # To February 2007.
QUICK = pw.Scenario(models=["ar1"], horizon=14)


@pytest.fixture(scope="module")
def past():
    return pw.backtest(DATA, QUICK, start="2005-06", jobs=1)


@pytest.fixture(scope="module")
def fan():
    return pw.forecast(DATA, QUICK.replace(aggregates={"Mine": ["A"]})).fan()


def reach(errors, percent):
    ranked = np.sort(np.abs(errors))
    return np.interp(percent / 100 * (len(ranked) + 1), np.arange(1, len(ranked) + 1), ranked)


@pytest.mark.parametrize("measure", ["annual_growth", "growth"])
def test_each_band_holds_its_share_of_the_errors_that_far_ahead(past, fan, measure):
    table, paths = past.bands(fan, "Total", [30, 80], measure=measure), past.paths(measure)
    actual = 100 * DATA.series["Total"].pct_change(12 if measure == "annual_growth" else 1)
    for horizon, (_, row) in enumerate(table.iterrows(), 1):
        errors = (paths[horizon] - actual.shift(-horizon)).dropna()
        assert row["Past errors"] == len(errors) == 21 - horizon
        for band in (30, 80):
            sides = np.abs(row[[f"{band}% band, low", f"{band}% band, high"]] - row["Forecast"])
            np.testing.assert_allclose(sides, reach(errors, band), rtol=1e-5)
    np.testing.assert_allclose(table["Forecast"], fan.bands("Total", measure=measure)["Forecast"])


def test_a_quarter_with_two_published_months_has_a_third_of_one_months_error(past, fan):
    months, quarters = (past.bands(fan, "A", measure="level", by=by) for by in (None, "quarter"))
    month, quarter = (
        t["90% band, high"].iloc[0] - t["Forecast"].iloc[0] for t in (months, quarters)
    )
    assert quarter == pytest.approx(month / 3)


def test_a_components_errors_are_its_own(past, fan):
    errors = []
    for origin in past.paths().index:
        then = pw.forecast(with_series(DATA, DATA.series.loc[:origin]), QUICK).growth["B"]
        errors.append(then.iloc[0] - 100 * DATA.series["B"].pct_change()[origin + 1])
    row = past.bands(fan, "B", [50], measure="growth").iloc[0]
    assert row["50% band, high"] - row["Forecast"] == pytest.approx(reach(errors, 50), rel=1e-5)


def test_a_years_errors_are_those_of_its_average(past, fan):
    table, actual, errors = past.table(), DATA.series["Total"], []
    for origin, own in table[table["method"] == "scenario"].groupby("origin"):
        if len(own) >= 10:
            miss = (own["forecast"] - own["actual"]).head(10).sum()
            errors.append(100 * miss / actual[origin - 13 : origin - 2].sum())
    (row,) = past.bands(fan, "Total", [50], by="year").to_dict("records")
    assert row["Past errors"] == len(errors)
    assert row["50% band, high"] - row["Forecast"] == pytest.approx(reach(errors, 50), rel=1e-5)


def test_a_published_month_has_no_spread_and_horizons_count_from_it(past, fan):
    series = DATA.series.copy()
    series.loc[series.index[-1], ["Total", "B"]] = np.nan
    early = pw.forecast(with_series(DATA, series), QUICK).fan()
    now, usual = (past.bands(each, "A", [50], measure="growth") for each in (early, fan))
    widths = [(t["50% band, high"] - t["50% band, low"]).to_numpy() for t in (now, usual)]
    np.testing.assert_allclose(widths[0][:4], [0, *widths[1][:3]])


def test_the_fan_ends_where_the_errors_run_out(past, fan):
    assert past.bands(fan, "Total", [90])["Past errors"].tolist() == list(range(20, 8, -1))
    with pytest.raises(pw.ScenarioError, match=r"needs 99 past errors.*there are 20"):
        past.bands(fan, "Total", [99])
    with pytest.raises(pw.ScenarioError, match="for reporting only"):
        past.bands(fan, "Mine")
    quarterly = pw.forecast(DATA, pw.Scenario(models=["ar1"], frequency="quarterly")).fan()
    with pytest.raises(pw.ScenarioError, match="no quarterly forecasts"):
        past.bands(quarterly, "Total")


def test_the_track_record_speaks_of_every_band():
    pits = pd.Series([0.5, 0.3, 0.1, 0.99], pd.period_range("2020Q1", periods=4, freq="Q"))
    assert coverage_sentence(pits, 90, 60, 30).startswith(
        "30%, 60% and 90% bands covered 25%, 50% and 75% of past outcomes"
    )
