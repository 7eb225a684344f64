"""Aggregates for reporting, quarters and years, base effects and underlying inflation."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.outlook.summary import base_effect_sentence
from partwise.outlook.underlying import underlying
from tests.command_line import partwise
from tests.made_up import assert_adds_up, national_accounts, summed

CPI = pw.load("us-cpi")
OUTLOOK = pw.forecast(CPI)
CORE = CPI.structure.loc[CPI.structure["Food, energy and core"] == "Core", "series"].tolist()
OWN = {
    "Core less shelter": [name for name in CORE if name != "Shelter"],
    "Twin": ["Food", "Food at home"],
}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"models": ["bvar-large"], "scheme": "in-sample"},
        {"method": "mint"},
        {"frequency": "quarterly"},
    ],
)
def test_an_aggregate_changes_no_forecast_and_no_fan(settings):
    view = {"series": "Core", "period": "2027-06", "annual_growth": 2}
    scenario = pw.Scenario(views=[view], horizon=12, **settings)
    without, reported = (
        pw.forecast(CPI, scenario),
        pw.forecast(CPI, scenario.replace(aggregates=OWN)),
    )
    assert reported.level[without.level.columns].equals(without.level)
    assert reported.fan().draws("Shelter").equals(without.fan().draws("Shelter"))
    assert reported.shares().equals(without.shares())
    assert reported.sensitivity().equals(without.sensitivity())
    assert reported.waterfall().equals(without.waterfall())
    assert_adds_up(reported)


def test_an_aggregate_is_what_the_same_group_would_be():
    outlook = pw.forecast(CPI, pw.Scenario(aggregates=OWN))
    whole = outlook.path("annual_growth", history=True)
    np.testing.assert_allclose(whole["Twin"], whole["Food"])
    np.testing.assert_allclose(outlook.fan().draws("Twin"), outlook.fan().draws("Food"))
    parts = outlook.contribution
    np.testing.assert_allclose(parts["Core less shelter"], parts["Core"] - parts["Shelter"])
    assert set(outlook.table().query("kind == 'aggregate'")["series"]) == set(OWN)
    assert outlook.plot("Twin").layout.title.text == "Twin"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"aggregates": {"Goods": ["Farming"]}}, "a name that no series has"),
        ({"aggregates": {"Own": ["Farming", "Exports"]}}, "from one approach"),
        ({"aggregates": {"Own": ["Farmng"]}}, "Did you mean 'Farming'"),
        ({"aggregates": {"Own": ["Farming"]}, "reliability": {"Own": 2}}, "for reporting only"),
    ],
)
def test_a_bad_aggregate_gets_a_remedy(settings, words):
    with pytest.raises(pw.ScenarioError, match=words):
        pw.forecast(national_accounts(), pw.Scenario(**settings))


@pytest.mark.parametrize(
    ("by", "code", "first", "last"),
    [("quarter", "Q", "2026Q3", "2028Q2"), ("year", "Y", "2026", "2027")],
)
def test_quarters_and_years_are_means_of_published_and_forecast_months(by, code, first, last):
    levels = OUTLOOK.path("level", history=True)
    expected = levels.groupby(levels.index.asfreq(code)).mean()
    table = OUTLOOK.table(by=by)
    own = table[table["series"] == "Shelter"].set_index("period")
    assert list(map(str, own.index[[0, -1]])) == [first, last]
    np.testing.assert_allclose(own["level"], expected.loc[first:last, "Shelter"])
    np.testing.assert_allclose(own["growth"], 100 * expected["Shelter"].pct_change()[first:last])
    sums = table.pivot_table("contribution", "period", "kind", "sum")
    np.testing.assert_allclose(sums["component"], sums["headline"])
    np.testing.assert_allclose(sums["headline"], OUTLOOK.path("growth", by=by)["All items"])


def test_a_quarterly_fan_is_worked_out_draw_by_draw():
    fan = OUTLOOK.fan()
    months = fan.draws("Core", measure="level").loc["2026-10":"2027-03"].to_numpy()
    expected = 100 * (months[3:].mean(axis=0) / months[:3].mean(axis=0) - 1)
    np.testing.assert_allclose(
        fan.draws("Core", measure="growth", by="quarter").loc["2027Q1"], expected
    )
    assert fan.draws("Core", by="year").equals(fan.draws("Core", measure="year_average_growth"))
    assert str(fan.bands("Core", by="quarter").index[0]) == "2026Q3"


def test_the_commands_print_by_quarter_and_year():
    printed = partwise("forecast", "us-cpi", "--by", "quarter").table
    np.testing.assert_allclose(printed["level"], OUTLOOK.table(by="quarter")["level"])
    fan = partwise("fan", "us-cpi", "--by", "year").table
    assert fan["period"].tolist() == ["2026", "2027"]
    assert "Choose from 'quarter' and 'year'" in partwise("forecast", "us-gdp", "--by", "month").err


def test_a_jump_that_drops_out_is_a_base_effect_and_nothing_new():
    level = 1.002 ** np.arange(130) * np.where(np.arange(130) >= 123, 1.05, 1)
    data = summed({"Fuel": level, "Rest": 9 * 1.002 ** np.arange(130)}, frequency="M")
    outlook = pw.forecast(data, pw.Scenario(models=["rw"]))
    table = outlook.base_effects("Fuel")
    assert table["base_effect"].idxmin() == data.series.index[123] + 12
    assert table["base_effect"].min() == pytest.approx(table["change"].min(), abs=0.05)
    assert table["new"].abs().max() < 0.05
    assert base_effect_sentence(outlook, "Total").endswith("above all that of Fuel.")
    assert base_effect_sentence(outlook, "Rest") is None


def test_the_fall_in_spring_2027_is_explained():
    sentence = base_effect_sentence(OUTLOOK, "All items")
    assert all(words in sentence for words in ("falls from", "May 2027", "take off", "Motor fuel"))


def test_carry_over_is_the_growth_with_the_level_held():
    levels, table = OUTLOOK.path("level", history=True)["All items"], OUTLOOK.carry_over()
    held = (levels["2026-01":"2026-08"].sum() + 4 * levels["2026-08"]) / 12
    expected = [held / levels["2025"].mean(), levels["2026-12"] / levels["2026"].mean()]
    np.testing.assert_allclose(table["carry_over"], 100 * np.array(expected) - 100)
    np.testing.assert_allclose(table["growth"], OUTLOOK.path("year_average_growth")["All items"])


def test_underlying_measures_agree_with_a_basket_of_single_items():
    from scipy.stats import trim_mean

    rng = np.random.default_rng(0)
    counts, rates = rng.multinomial(1000, np.full(9, 1 / 9)), rng.normal(2, 3, (5, 9))
    found = underlying(pd.DataFrame(rates), pd.DataFrame(np.tile(counts / 1000, (5, 1))), 15, 3)
    items = np.repeat(rates, counts, axis=1)
    expected = [
        trim_mean(items, 0.15, axis=1),
        np.median(items, axis=1),
        100 * (items > 3).mean(axis=1),
    ]
    np.testing.assert_allclose(found, np.transpose(expected))


def test_with_nothing_trimmed_the_mean_is_the_headline():
    found = OUTLOOK.underlying("growth", trim=0)["trimmed_mean"]
    np.testing.assert_allclose(found, OUTLOOK.growth["All items"])
