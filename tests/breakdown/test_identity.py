import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown.history import errors_by_link, prepare
from partwise.breakdown.quarterly import to_quarterly
from tests.made_up import national_accounts, periods, walk
from tests.shared import BREAKDOWNS, EXAMPLES, shared_path, source_of


@pytest.mark.parametrize("name", EXAMPLES + BREAKDOWNS)
def test_identity_errors_match_the_independent_figures(name):
    expected = pd.read_csv(shared_path("expected", "identity.csv")).query("breakdown == @name")
    errors = errors_by_link(pw.load(source_of(name)))
    assert len(expected)
    for row in expected.itertuples():
        rms = np.sqrt((errors[row.link][row.approach].loc["2009":] ** 2).mean())
        assert rms == pytest.approx(row.rms_error_from_2009, abs=2e-4)


def prices_and_volumes(count=24):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({n: walk(rng, count, noise=0.04) for n in "abc"}, periods(count))
    return table, table * np.column_stack([walk(rng, count, 1, noise=0.04) for _ in "abc"])


def with_headline(steps, table):
    return pd.concat(
        [pd.Series(np.cumprod([100, *steps]), table.index, name="Total"), table], axis=1
    )


def test_a_chained_basket_has_no_identity_error():
    prices, _ = prices_and_volumes()
    baskets = pd.DataFrame([[5, 3, 2], [10, 60, 30]], ["2001", "2003"], list("abc"))
    steps = []
    for t in range(23):
        base, shares = ("2002Q4", [10, 60, 30]) if t >= 11 else ("2000Q4", [5, 3, 2])
        cost = (prices / prices.loc[base] * shares).sum(axis=1)
        steps.append(cost.iloc[t + 1] / cost.iloc[t])
    found = pw.check(pw.Breakdown(with_headline(steps, prices), weights=baskets))
    assert found.approaches["Components"].link == "weights"
    assert found.approaches["Components"].rms_error < 1e-12


@pytest.mark.parametrize("link", ["previous-period", "annual-overlap"])
def test_the_link_that_made_the_data_is_found(link):
    volumes, nominal = prices_and_volumes()
    steps = []
    for t in range(23):
        year = str(max(2000, volumes.index[t + 1].year - 1))
        span = slice(year, year) if link == "annual-overlap" else [volumes.index[t]]
        prices = nominal.loc[span].sum() / volumes.loc[span].sum()
        steps.append(prices @ volumes.iloc[t + 1] / (prices @ volumes.iloc[t]))
    found = pw.check(pw.Breakdown(with_headline(steps, volumes), nominal=nominal))
    assert found.approaches["Components"].link == link
    assert found.approaches["Components"].rms_error < 1e-12


def test_groups_of_plain_sums_are_the_sums_of_their_members():
    accounts = national_accounts()
    history, series = prepare(accounts), accounts.series
    levels = pd.DataFrame(history.panel.levels, series.index, history.hierarchy.names)
    np.testing.assert_allclose(levels["Capital"], series["Investment"] + series["Inventories"])
    np.testing.assert_allclose(levels["Net exports"], series["Exports"] - series["Imports"])
    additive = set(levels.columns[history.panel.additive])
    assert additive == {"Inventories", "Net exports", "Abroad"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_weights_reproduce_the_headline_in_every_period(name):
    history = prepare(pw.load(name))
    sums = (history.weights * history.components.levels) @ history.hierarchy.approach_members.T
    np.testing.assert_allclose(sums / history.panel.levels[:, :1], 1, rtol=1e-12)


def test_weights_can_take_the_latest_year_s_prices():
    volumes, nominal = prices_and_volumes(22)
    breakdown = pw.Breakdown(with_headline(np.full(21, 1.01), volumes), nominal=nominal)
    outlook = pw.forecast(breakdown, pw.Scenario(update_weights=True))
    prices = nominal.iloc[-4:].sum() / volumes.iloc[-4:].sum()
    growth = prices @ outlook.level.iloc[0][list("abc")] / (prices @ volumes.iloc[-1])
    assert outlook.growth["Total"].iloc[0] == pytest.approx(100 * (growth - 1))


def test_quarterly_means_skip_incomplete_quarters():
    monthly = pw.load("us-cpi")
    quarterly = to_quarterly(monthly)
    shelter = monthly.series["Shelter"]
    assert quarterly.series.loc["2020Q1", "Shelter"] == pytest.approx(
        shelter["2020-01":"2020-03"].mean()
    )
    assert np.isnan(quarterly.series.loc["2025Q4", "All items"])
    assert prepare(quarterly).origin == pd.Period("2026Q2")


def test_a_fixed_basket_adds_up_exactly_in_quarterly_means():
    prices = prices_and_volumes(30)[0].set_axis(periods(30, "M"))
    total = (prices / prices.loc["2000-12"] * [5, 3, 2]).sum(axis=1).rename("Total")
    basket = pd.DataFrame([[5, 3, 2]], ["2001"], list("abc"))
    quarterly = to_quarterly(pw.Breakdown(pd.concat([total, prices], axis=1), weights=basket))
    assert pw.check(quarterly).approaches["Components"].rms_error < 1e-12
