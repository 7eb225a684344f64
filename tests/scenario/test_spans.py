"""Views on averages and spans, shocks that phase in or end, news, and later reliabilities."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.outlook.plausibility import implausible_views
from partwise.scenario.carry_over import carry_over
from tests.made_up import assert_adds_up, national_accounts

CPI, DATA = pw.load("us-cpi"), Path(__file__).parents[1] / "data"
PLAIN = pw.forecast(CPI)
YEAR = pw.View(series="All items", period="2027", annual_growth=2.4)
CUT = pw.Shock(series="Motor fuel", period="2026-10", until="2027-03", percent=-10)


def under(breakdown=CPI, **settings):
    return pw.forecast(breakdown, pw.Scenario(**settings))


def means(outlook, name, frequency):
    levels = outlook.path("level", history=True)[name]
    return levels.groupby(levels.index.asfreq(frequency)).mean()


def effect(outlook, name):
    return outlook.level[name] / PLAIN.level[name]


def test_a_version_1_scenario_gives_the_numbers_that_the_first_release_gave():
    expected = pd.read_csv(DATA / "judgement-v1.csv", index_col=0)
    outlook = pw.forecast(CPI, pw.Scenario.from_toml((DATA / "judgement-v1.toml").read_text()))
    np.testing.assert_allclose(outlook.level[expected.columns], expected, rtol=1e-10)


def test_a_year_one_of_its_quarters_and_one_of_its_months_hold_together():
    quarter, month = (
        YEAR.replace(period="2027-Q2").resized(2.0),
        YEAR.replace(period="2027-05").resized(1.9),
    )
    outlook = under(views=[YEAR, quarter, month])
    found = [
        100 * means(outlook, "All items", "Y").pct_change()["2027"],
        100 * means(outlook, "All items", "Q").pct_change(4)["2027Q2"],
        outlook.annual_growth.loc["2027-05", "All items"],
    ]
    np.testing.assert_allclose(found, [2.4, 2.0, 1.9], atol=1e-9)
    assert_adds_up(outlook)


def test_a_year_that_its_quarters_contradict_is_named_in_the_clash():
    quarters = YEAR.replace(period="2027-Q1", until="2027-Q4").resized(3)
    with pytest.raises(pw.ClashError) as clash:
        under(views=[YEAR, quarters])
    assert set(clash.value.clashing) == {YEAR.label, quarters.label}
    agreed = under(views=[YEAR, quarters.resized(2.4)])
    assert 100 * means(agreed, "All items", "Y").pct_change()["2027"] == pytest.approx(2.4)


@pytest.mark.parametrize(
    ("view", "frequency", "read"),
    [
        ({"period": "2026", "annual_growth": 3.0}, "Y", lambda m: 100 * m.pct_change()["2026"]),
        ({"period": "2026-Q4", "growth": 0.2}, "Q", lambda m: 100 * m.pct_change()["2026Q4"]),
        ({"period": "2027-Q3", "level": 440.0}, "Q", lambda m: m["2027Q3"]),
    ],
)
def test_an_average_counts_its_published_months(view, frequency, read):
    entry = pw.View(series="Shelter", **view)
    assert read(means(under(views=[entry]), "Shelter", frequency)) == pytest.approx(entry.value)


def test_the_path_to_an_average_is_smooth_with_no_dip_afterwards():
    added = (under(views=[YEAR.resized(4)]).growth - PLAIN.growth)["All items"]
    assert added.min() > 0
    assert added.diff().abs().max() < 0.25 * added.max()
    assert (np.diff(np.sign(added.diff().dropna())) != 0).sum() == 1


def test_a_soft_view_on_an_average_goes_its_share_of_the_way():
    before, after = (
        100 * means(o, "All items", "Y").pct_change()["2027"]
        for o in (PLAIN, under(views=[YEAR.replace(reliability=3)]))
    )
    assert after == pytest.approx(before + 0.75 * (2.4 - before), abs=1e-4)


def test_growth_over_a_span_is_a_view_on_each_period_and_leaves_the_rest():
    span = pw.View(series="Shelter", period="2027-01", until="2027-12", growth=0.2)
    growth = under(views=[span]).growth["Shelter"]
    inside = growth.index.year == 2027
    np.testing.assert_allclose(growth, PLAIN.growth["Shelter"].where(~inside, 0.2), atol=1e-9)


def test_a_view_from_a_date_on_holds_to_the_horizon():
    onward = pw.View(series="Core", period="2027-09", until="end", annual_growth=2)
    np.testing.assert_allclose(under(views=[onward]).annual_growth.loc["2027-09":, "Core"], 2)


def test_a_year_on_quarterly_accounts_with_two_approaches():
    view = pw.View(series="Total", period="2016", annual_growth=0.5)
    outlook = under(national_accounts(), views=[view], risk={"conditional": True})
    assert_adds_up(outlook)
    draws = outlook.fan().draws("Total", by="year").loc["2016"]
    np.testing.assert_allclose(draws, 0.5, atol=1e-6)


def test_two_hundred_cells_are_met_and_explained_in_a_few_steps():
    cells = [
        pw.View(series=name, period=period, growth=0.3)
        for name in CPI.hierarchy.components[:10]
        for period in PLAIN.level.index[:20]
    ]
    outlook = under(views=cells)
    np.testing.assert_allclose(outlook.growth[list(CPI.hierarchy.components[:10])][:20], 0.3)
    steps = outlook.waterfall()
    assert len(steps) == 10
    assert steps["value"].iloc[-2] == pytest.approx(steps["value"].iloc[-1])


def test_an_implausible_average_is_flagged():
    [warning] = implausible_views(under(views=[YEAR.resized(20)]))
    assert YEAR.replace(annual_growth=20).label in warning


@pytest.mark.parametrize("size", [{"percent": -10}, {"percent": None, "amount": -30}])
def test_after_its_end_a_shock_leaves_every_level_exactly_where_it_was(size):
    lasting = pw.Shock(series="Energy", period="2026-10", percent=5)
    with_cut, without = under(shocks=[CUT.replace(**size), lasting]), under(shocks=[lasting])
    np.testing.assert_allclose(with_cut.level["2027-04":], without.level["2027-04":], rtol=1e-12)
    assert (with_cut.level < without.level).loc["2026-10":"2027-03", "All items"].all()


def test_a_shock_on_a_share_of_several_series_comes_in_by_equal_steps():
    vat = pw.Shock(series=["Apparel", "Food"], period="2027-01", percent=4, share=0.5, over=2)
    for name in vat.names:
        found = effect(under(shocks=[vat]), name)["2026-12":"2027-03"]
        np.testing.assert_allclose(found, [1, 1.02**0.5, 1.02, 1.02])


def test_a_cut_that_has_begun_in_the_data_survives_a_release_and_still_ends():
    begun = CUT.replace(period="2026-06", until="2026-11")
    scenario, notices = carry_over(pw.Scenario(shocks=[begun, begun.replace(until="2026-07")]), CPI)
    assert (scenario.shocks, len(notices)) == ((begun,), 1)
    outlook = pw.forecast(CPI, scenario)
    np.testing.assert_allclose(effect(outlook, "Motor fuel")["2026-11":"2026-12"], [1, 1 / 0.9])
    assert any("taken to have begun" in notice for notice in outlook.notices)
    ending_now = pw.Scenario(shocks=[begun.replace(until="2026-08")])
    assert carry_over(ending_now, CPI)[0] == ending_now


def test_a_release_keeps_a_view_while_any_of_it_lies_ahead():
    views = [
        YEAR.replace(period="2026"),
        YEAR.replace(period="2026-03", until="end"),
        YEAR.replace(period="2026-Q2"),
    ]
    assert carry_over(pw.Scenario(views=views), CPI)[0].views == tuple(views[:2])


def test_a_quarter_of_judgement_survives_the_switch_in_both_directions():
    settings = {"views": [YEAR], "shocks": [CUT.replace(period="2027-Q1", until="2027-Q2")]}
    for frequency in (None, "quarterly"):
        outlook = under(frequency=frequency, **settings)
        assert outlook.path("year_average_growth").loc["2027", "All items"] == pytest.approx(2.4)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: YEAR.replace(until="2027-12"), "written like 2027"),
        (lambda: CUT.replace(until="2026-01"), "lies before"),
        (lambda: under(shocks=[CUT.replace(over=12)]), "ends before it is phased in"),
        (
            lambda: under(shocks=[CUT.replace(series=["Energy", "Motor fuel"])]),
            "'Motor fuel' twice",
        ),
        (
            lambda: under(
                national_accounts(), views=[YEAR.replace(series="Total", period="2015-03")]
            ),
            "is monthly",
        ),
    ],
)
def test_a_bad_span_gets_a_remedy(make, words):
    with pytest.raises(pw.ScenarioError, match=words):
        make()


def test_news_passes_in_full_as_a_view_does():
    values = {f"2027-{month:02}": 0.1 for month in range(1, 13)}
    source = pw.Outside(
        name="Rents", measure="growth", reliability="certain", values={"Shelter": values}
    )
    view = pw.View(series="Shelter", period="2027-01", until="2027-12", growth=0.1)
    rival, news = (under(outside=[source.replace(news=taken)]) for taken in (False, True))
    np.testing.assert_allclose(news.level, under(views=[view]).level)
    assert (
        effect(news, "All items").iloc[-1] - 1 < 3 * (effect(rival, "All items").iloc[-1] - 1) < 0
    )
    assert "Outside: Rents" in news.waterfall().index


def test_reliabilities_change_over_after_the_near_term_without_a_jump():
    near, later = {"All items": "certain"}, {"All items": 0}
    mixed = under(reliability=near, later_reliability=later, near_term=4)
    first, second = under(reliability=near).level, under(reliability=later).level
    np.testing.assert_allclose(mixed.level[:4], first[:4])
    np.testing.assert_allclose(mixed.level.iloc[5], (first + second).iloc[5] / 2)
    np.testing.assert_allclose(mixed.level[7:], second[7:])
    assert_adds_up(mixed)


def test_a_file_names_only_the_keys_that_it_uses():
    source = pw.Outside(name="S", values={"Core": {"2027": 300}}, news=True)
    scenario = pw.Scenario(
        views=[YEAR.replace(until="end")],
        shocks=[CUT.replace(series=["Apparel", "Food"], over=2, share=0.5)],
        outside=[source],
        later_reliability={"Core": "certain"},
        aggregates={"Own": ["Apparel"]},
    )
    assert pw.Scenario.from_toml(scenario.to_toml()) == scenario
    old = pw.Scenario.from_toml((DATA / "judgement-v1.toml").read_text()).to_toml()
    assert not [key for key in ("\nover =", "share", "news", "until", "conditional") if key in old]
