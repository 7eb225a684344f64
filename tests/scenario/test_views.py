import numpy as np
import pytest

import partwise as pw
from tests.made_up import assert_adds_up, national_accounts, summed

CPI, ITALY = pw.load("us-cpi"), pw.load("italy-gdp")


def view(series, period, reliability="certain", **value):
    return pw.View(series=series, period=period, reliability=reliability, **value)


def under(breakdown, *views, **settings):
    return pw.forecast(breakdown, pw.Scenario(views=views, **settings))


def assert_met(outlook):
    for wanted in outlook.scenario.views:
        found = outlook.path(wanted.measure).loc[wanted.period.replace("-Q", "Q"), wanted.series]
        assert found == pytest.approx(wanted.value, abs=1e-9)
    assert_adds_up(outlook)


TOGETHER = [
    (
        CPI,
        view("All items", "2027-06", annual_growth=4),
        view("Housing", "2027-06", annual_growth=2),
        view("Shelter", "2027-03", level=440),
    ),
    (
        ITALY,
        view("GDP", "2027-Q1", annual_growth=2),
        view("Market services", "2027-Q1", annual_growth=1),
        view("Exports", "2026-Q3", growth=-2),
    ),
    (
        national_accounts(),
        view("Total", "2015-Q4", growth=1),
        view("Net exports", "2015-Q4", level=-30),
        view("Inventories", "2015-Q2", level=0),
        view("Farming", "2016-Q2", annual_growth=-8),
    ),
]


@pytest.mark.parametrize("case", TOGETHER, ids=["one approach", "two", "crossing zero"])
def test_certain_views_on_headline_group_and_component_hold_together(case):
    breakdown, *views = case
    outlook = under(breakdown, *views)
    assert_met(outlook)
    np.testing.assert_array_equal(under(breakdown, *views[::-1]).level, outlook.level)


@pytest.mark.parametrize("seed", range(25))
def test_random_certain_views_hold_under_any_reliabilities(seed):
    rng = np.random.default_rng(seed)
    breakdown = [CPI, ITALY][seed % 2]
    base = pw.forecast(breakdown).annual_growth.dropna(axis=1)
    names = rng.choice(base.columns, 8, replace=False).tolist()
    views = [
        view(name, period, annual_growth=base.loc[period, name] + rng.normal(0, 0.3))
        for name, period in zip(
            [base.columns[0], *names[:2]], rng.permutation(base.index), strict=False
        )
    ]
    trust = {names[1]: "certain", names[3]: 0, names[4]: 30, names[5]: 0.1}
    assert_met(under(breakdown, *views, reliability=trust))


FOUR_AND_FIVE = summed({"a": np.full(20, 4), "b": np.full(20, 5)})


@pytest.mark.parametrize("period", ["2005-Q1", "2005-Q4"])
def test_a_certain_total_is_met_and_three_certainties_clash(period):
    views = [view(name, period, level=value) for name, value in [("Total", 10), ("a", 4), ("b", 5)]]
    level = under(FOUR_AND_FIVE, views[0]).level.iloc[-1]
    np.testing.assert_allclose(level, [10, 40 / 9, 50 / 9], rtol=1e-9)
    np.testing.assert_allclose(
        under(FOUR_AND_FIVE, *views[:2]).level.iloc[-1], [10, 4, 6], rtol=1e-8
    )
    with pytest.raises(pw.ClashError) as raised:
        under(FOUR_AND_FIVE, *views, view("a", "2006-Q4", growth=1))
    assert set(raised.value.clashing) == {wanted.label for wanted in views}


def test_certain_views_that_agree_are_no_clash():
    views = [view(n, "2005-Q3", level=value) for n, value in [("Total", 10), ("a", 3), ("b", 7)]]
    assert_met(under(FOUR_AND_FIVE, *views))


def test_rates_that_could_only_hold_by_absurd_shifts_clash():
    views = [view(n, "2006-Q1", growth=value) for n, value in [("Total", 2.9), ("a", 2), ("b", 3)]]
    with pytest.raises(pw.ClashError) as raised:
        under(FOUR_AND_FIVE, *views)
    assert len(raised.value.clashing) == 3


def test_views_that_need_a_negative_price_clash():
    with pytest.raises(pw.ClashError, match=r"Total at 3 .*a at 4|a at 4 .*Total at 3"):
        under(FOUR_AND_FIVE, view("Total", "2005-Q1", level=3), view("a", "2005-Q1", level=4))


def test_a_year_on_year_view_is_spread_over_its_months():
    outlook = under(CPI, view("All items", "2028-02", annual_growth=5))
    assert_met(outlook)
    added = (outlook.growth - under(CPI).growth)["All items"]
    inside = added["2027-03":"2028-02"]
    # A month's share falls with the level, which rises by 3% over the year.
    assert inside.min() > 0.96 * inside.max() > 0
    assert added.drop(inside.index).abs().max() < 1e-3 * inside.min()


def test_a_view_in_one_month_causes_no_payback_and_leaves_others_alone():
    base, outlook = under(CPI), under(CPI, view("Motor fuel", "2026-11", growth=10))
    changed = (outlook.growth - base.growth)["Motor fuel"].abs() > 1e-9
    assert list(map(str, changed.index[changed])) == ["2026-11"]
    others = [name for name in CPI.hierarchy.components if name != "Motor fuel"]
    assert "Household energy" in others
    np.testing.assert_allclose(outlook.level[others], base.level[others], rtol=1e-14)
    passed_on = (outlook.contribution - base.contribution).loc["2026-11"]
    assert passed_on["All items"] == pytest.approx(passed_on["Motor fuel"])


@pytest.mark.parametrize("series", ["Motor fuel", "Core", "All items"])
@pytest.mark.parametrize("trust", [0, 0.25, 1, 9])
def test_a_lone_view_moves_its_series_its_share_of_the_way(series, trust):
    start = under(CPI).annual_growth.loc["2027-10", series]
    outlook = under(CPI, view(series, "2027-10", trust, annual_growth=start + 8))
    moved = outlook.annual_growth.loc["2027-10", series] - start
    # A total's composition shifts on the way, which is of third order.
    tolerance = 1e-9 if series == "Motor fuel" else 1e-4
    assert moved == pytest.approx(8 * trust / (1 + trust), abs=tolerance)


def test_a_view_on_a_total_is_shared_by_size_over_reliability():
    parts = summed({name: np.full(20, size) for name, size in {"a": 40, "b": 40, "c": 20}.items()})
    trust = {"a": 4, "c": "certain"}
    level = under(parts, view("Total", "2005-Q1", level=100.001), reliability=trust).level.iloc[0]
    np.testing.assert_allclose(level - [100, 40, 40, 20], [1e-3, 2e-4, 8e-4, 0], atol=1e-8)


def test_soft_views_equal_the_conditioning_formula():
    """With series that cross zero everything is linear, so one round of the formula is exact."""
    wave = np.tile([1.0, -1.0], 10)
    parts = summed({"a": 2 * wave, "b": 6 * wave})
    views = [view("Total", "2005-Q2", 2, level=3), view("a", "2005-Q1", 0.5, level=1)]
    base, outlook = under(parts, horizon=2).level, under(parts, *views, horizon=2).level
    prior = np.diag([2, 6, 2, 6])
    gradients = np.array([[1, 1, 1, 1], [1, 0, 0, 0]])
    gaps = [3 - base["Total"].iloc[1], 1 - base["a"].iloc[0]]
    spread = gradients @ prior @ gradients.T
    additions = (
        prior @ gradients.T @ np.linalg.solve(spread + np.diag(np.diag(spread) / [2, 0.5]), gaps)
    )
    np.testing.assert_allclose((outlook - base)[["a", "b"]], additions.reshape(2, 2).cumsum(axis=0))


def test_an_approach_without_judgement_follows_the_headline():
    base, outlook = under(ITALY), under(ITALY, view("Exports", "2026-Q3", growth=5))
    np.testing.assert_allclose(outlook.level["Imports"], base.level["Imports"], rtol=1e-14)
    ratio = (outlook.level / base.level).loc["2027Q1"]
    assert ratio["Industry"] == pytest.approx(ratio["GDP"])
    assert ratio["GDP"] > 1.01


def test_views_outside_the_forecast_are_reported():
    past, far = view("Shelter", "2026-08", growth=9), view("Shelter", "2031-01", growth=9)
    outlook = under(CPI, past, far)
    np.testing.assert_array_equal(outlook.level, under(CPI).level)
    assert "is retired" in outlook.notices[-2]
    assert "beyond the horizon" in outlook.notices[-1]


@pytest.mark.parametrize(
    ("breakdown", "wanted", "message"),
    [
        (CPI, view("Shleter", "2027-01", growth=1), "Did you mean 'Shelter'"),
        (ITALY, view("Exports", "2027-01", growth=1), "Write the period like 2026-Q"),
        (CPI, view("Shelter", "2027-01", level=-3), "whether it is a level or a rate"),
        (ITALY, view("Net exports", "2027-Q1", growth=1), "Give the view as a level"),
    ],
)
def test_a_view_that_cannot_be_used_says_how_to_mend_it(breakdown, wanted, message):
    with pytest.raises(pw.ScenarioError, match=message):
        under(breakdown, wanted)
