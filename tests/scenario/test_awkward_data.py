import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown.history import possible_origins, prepare
from tests.made_up import assert_adds_up, periods, summed, walk, with_series


def walks(count=48, names="abc"):
    rng = np.random.default_rng(0)
    return {name: walk(rng, count) for name in names}


def with_blanks(breakdown, columns, rows):
    series = breakdown.series.copy()
    series.loc[series.index[rows], columns] = np.nan
    return with_series(breakdown, series)


def test_constant_series_stay_constant():
    outlook = pw.forecast(summed({"a": np.full(30, 4), "b": np.full(30, 5)}))
    np.testing.assert_allclose(outlook.level, [[9, 4, 5]] * 8, rtol=1e-9)


def test_a_constant_and_an_empty_series_among_moving_ones():
    outlook = pw.forecast(summed(walks() | {"flat": np.full(48, 7), "nil": np.zeros(48)}))
    assert_adds_up(outlook)
    np.testing.assert_allclose(outlook.preliminary["flat"], 7, rtol=1e-9)
    np.testing.assert_allclose(outlook.level["nil"], 0, atol=1e-9)


def test_identical_series_get_identical_forecasts():
    columns = walks()
    outlook = pw.forecast(summed(columns | {"twin": columns["a"]}))
    np.testing.assert_allclose(outlook.level["twin"], outlook.level["a"], rtol=1e-9)


@pytest.mark.parametrize("frequency", ["M", "Q", "Y"])
def test_twelve_periods_are_enough(frequency):
    outlook = pw.forecast(summed(walks(12), frequency=frequency, seasonally_adjusted=False))
    assert_adds_up(outlook)
    assert outlook.growth.abs().max().max() < 3
    assert outlook.annual_growth.notna().all().all()


def test_three_periods_are_too_few():
    with pytest.raises(pw.DataError, match=r"'Total' .* only 3 periods .* Load a longer history"):
        pw.forecast(summed(walks(3)))


def test_a_series_that_crosses_zero_is_forecast_in_differences_and_says_so():
    breakdown = summed(walks(21) | {"stocks": np.arange(10.0, -11, -1)})
    outlook = pw.forecast(breakdown, pw.Scenario(models=["ar1"], horizon=3))
    np.testing.assert_allclose(outlook.preliminary["stocks"], [-11, -12, -13])
    assert outlook.growth["stocks"].isna().all()
    assert any("No growth rate" in note and "'stocks'" in note for note in outlook.notices)
    assert_adds_up(outlook)


def test_negative_values_and_a_negative_sign_are_the_same():
    columns = walks()
    by_sign = pw.forecast(summed(columns, {"sign": [1, 1, -1]}))
    by_value = pw.forecast(summed(columns | {"c": -columns["c"]}))
    np.testing.assert_allclose(by_value.level["Total"], by_sign.level["Total"], rtol=1e-9)


def test_a_headline_that_crosses_zero_still_adds_up():
    balance = summed(
        {"in": 100 + np.sin(np.arange(40)), "out": np.full(40, 100)}, {"sign": [1, -1]}
    )
    series = balance.series.assign(Total=balance.series["Total"] + 0.25)
    level = pw.forecast(with_series(balance, series)).level
    np.testing.assert_allclose(level["in"] - level["out"] + 0.25, level["Total"], atol=1e-10)


def test_basket_weights_refuse_a_zero_by_name_and_period():
    series = summed(walks()).series.copy()
    series.iloc[5, 2] = 0
    with pytest.raises(pw.DataError, match=r"'b' in 2001-Q2 .* Leave a missing value empty"):
        pw.Breakdown(series, weights=pd.DataFrame([[1, 2, 3]], ["2005"], list("abc")))


def test_a_structure_that_names_a_missing_series():
    series = summed(walks(names=["Food", "Rent"])).series
    with pytest.raises(pw.DataError, match=r"'Rents'.*Did you mean 'Rent'\?"):
        pw.Breakdown(series, pd.DataFrame({"series": ["Food", "Rents"]}))


def test_a_short_gap_is_interpolated_but_is_no_origin():
    gapped = with_blanks(summed(walks()), ["b"], [20, 21])
    history, b = prepare(gapped), gapped.series["b"]
    step = (b.iloc[22] / b.iloc[19]) ** (1 / 3)
    np.testing.assert_allclose(
        history.panel.levels[20:22, 2], b.iloc[19] * step ** np.array([1, 2])
    )
    assert "2005-Q1 and 2005-Q2 are interpolated for 'b'" in history.notices[0]
    assert list(gapped.series.index.difference(possible_origins(gapped))) == list(b.index[20:22])


def test_after_a_long_gap_a_series_starts_anew():
    history = prepare(with_blanks(summed(walks()), ["b"], slice(10, 20)))
    assert "'b' has a gap of more than 4 periods before 2005-Q1" in history.notices[0]
    assert not history.panel.observed[:20, 2].any()


def test_a_late_starter_has_no_weight_at_first_and_follows_its_group():
    columns = walks(names="abcd")
    columns["b"][:44] = np.nan
    breakdown = summed(columns, {"x": ["G", "G", "H", "H"]})
    assert np.abs(prepare(breakdown).weights[:44, 1]).max() < 1e-12
    outlook = pw.forecast(breakdown)
    growth = outlook.preliminary.pct_change().iloc[1:]
    np.testing.assert_allclose(growth["b"], growth["G"], atol=1e-7)
    assert outlook.path(history=True)["b"].iloc[:44].isna().all()
    assert_adds_up(outlook)


def test_a_stale_component_is_forecast_forward_and_does_not_hold_the_origin():
    trend = 1.02 ** np.arange(40)
    breakdown = with_blanks(
        summed({"a": trend, "b": 2 * trend, "c": trend}), ["b"], slice(-3, None)
    )
    outlook = pw.forecast(breakdown)
    assert outlook.origin == periods(40)[-1]
    assert "'b' is stale: it ends in 2009-Q1" in outlook.notices[0]
    assert outlook.level["b"].iloc[0] == pytest.approx(2 * 1.02**40, rel=1e-2)


def test_one_wild_last_period_is_tamed_unless_the_analyst_says_no():
    columns = {name: values * np.r_[np.ones(47), 0.8] for name, values in walks().items()}
    tamed, plain = (
        pw.forecast(summed(columns), pw.Scenario(models=["rw"], robust=robust))
        .growth["Total"]
        .iloc[0]
        for robust in (True, False)
    )
    assert plain < -18
    assert tamed > -5


def test_periods_left_out_do_not_reach_the_estimates():
    columns = walks()
    hit = {name: values * np.r_[np.ones(20), np.full(28, 0.7)] for name, values in columns.items()}
    scenario = pw.Scenario(models=["ar1"], robust=False, leave_out=[("2005", "2005")])
    np.testing.assert_allclose(
        pw.forecast(summed(hit), scenario).growth, pw.forecast(summed(columns), scenario).growth
    )
