import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.outlook.comparison import calendar_years, differences_by_component
from partwise.outlook.contributions import contributions_to, stacked
from partwise.outlook.plausibility import implausible_views
from partwise.outlook.rivals import headline_shares, rival_paths
from partwise.outlook.summary import outlook_sentence
from partwise.scenario.focus import splits_of
from tests.made_up import projection_of, summed

CPI, ITALY = pw.load("us-cpi"), pw.load("italy-gdp")
FUEL = pw.Shock(series="Motor fuel", period="2026-10", percent=20)
RENT = pw.View(series="Shelter", period="2027-06", annual_growth=2)


def outlook_of(breakdown=CPI, **settings):
    return pw.forecast(breakdown, pw.Scenario(**settings))


def worked(breakdown=CPI, **settings):
    return projection_of(pw.forecast(breakdown, pw.Scenario(**settings)))


def year_ahead(**settings):
    return pw.forecast(CPI, pw.Scenario(**settings)).annual_growth["All items"].iloc[11]


@pytest.mark.parametrize(("trust", "direct"), [(1, 0.2), (4, 0.5), (0, 0), ("certain", 1)])
def test_shares_of_the_headline_weigh_the_rival_forecasts(trust, direct):
    projection = worked(reliability={"All items": trust})
    shares = headline_shares(projection, 11)
    np.testing.assert_allclose(shares, [direct, *[(1 - direct) / 4] * 4], atol=1e-6)
    rivals = rival_paths(projection, "level").iloc[-13]
    assert shares @ rivals == pytest.approx(projection.levels[11, 0])


def test_shares_with_two_approaches_and_with_several_certainties():
    shares = headline_shares(worked(ITALY, groupings=[]), 0)
    assert list(shares.index) == ["Direct", "Bottom-up (Expenditure)", "Bottom-up (Production)"]
    np.testing.assert_allclose(shares, 1 / 3, atol=1e-5)
    sure = worked(reliability={"All items": "certain", "Core": "certain"})
    assert headline_shares(sure, 0)["Direct"] == 1


@pytest.mark.parametrize("measure", ["level", "growth", "annualised_growth", "annual_growth"])
def test_stacked_contributions_add_up_to_the_headline(measure):
    outlook = pw.forecast(ITALY)
    table = contributions_to(projection_of(outlook), measure).dropna()
    expected = outlook.path(measure, history=True)["GDP"]
    expected = expected - expected[outlook.origin] if measure == "level" else expected
    for split in splits_of(ITALY.hierarchy).values():
        parts = stacked(table, split)
        np.testing.assert_allclose(parts.sum(axis=1), expected[table.index], atol=1e-8)
        if measure != "level":
            assert parts["Discrepancy"].iloc[-4:].abs().max() < 1e-9


def test_the_waterfall_adds_up_and_ignores_the_order_of_entry():
    shocks = [FUEL, pw.Shock(series="Energy", period="2027-01", percent=-5)]
    views = [RENT, pw.View(series="Core", period="2027-08", annual_growth=2, reliability=1)]
    outside = [pw.Outside(name="x", values={"Apparel": {"2026-12": 140}})]
    settings = {"reliability": {"All items": 4}, "outside": outside}
    steps = outlook_of(shocks=shocks, views=views, **settings).waterfall()
    assert steps.equals(outlook_of(shocks=shocks[::-1], views=views[::-1], **settings).waterfall())
    assert steps["change"].count() == 6
    baseline, result = steps["value"].iloc[[0, -1]]
    assert baseline == pytest.approx(year_ahead(), abs=1e-12)
    assert result == pytest.approx(year_ahead(shocks=shocks, views=views, **settings), abs=1e-12)
    assert baseline + steps["change"].sum() == pytest.approx(result, abs=1e-12)
    assert steps.loc["Reliabilities", "change"] == pytest.approx(
        year_ahead(reliability={"All items": 4}) - year_ahead()
    )


def test_unrelated_entries_get_their_own_effects():
    parts = outlook_of(shocks=[FUEL], views=[RENT]).waterfall()["change"]
    assert parts[f"Shock: {FUEL.label}"] == pytest.approx(year_ahead(shocks=[FUEL]) - year_ahead())
    assert parts[f"View: {RENT.label}"] == pytest.approx(year_ahead(views=[RENT]) - year_ahead())


@pytest.mark.parametrize("step", [3, 17])
def test_sensitivity_equals_moving_each_reliability_by_hand(step):
    moves = outlook_of(reliability={"Core": 2}).sensitivity(period=outlook_of().level.index[step])
    assert moves.abs().max(axis=1).is_monotonic_decreasing

    def headline(**trust):
        scenario = pw.Scenario(reliability={"Core": 2} | trust)
        return pw.forecast(CPI, scenario).annual_growth["All items"].iloc[step]

    assert moves.loc["Core", "more"] == pytest.approx(headline(Core=8) - headline())
    assert moves.loc["Shelter", "less"] == pytest.approx(headline(Shelter=0.25) - headline())


def test_a_view_far_outside_the_fan_is_flagged_with_what_gave():
    far = pw.View(series="All items", period="2027-08", annual_growth=25)
    (warning,) = implausible_views(outlook_of(views=[far], reliability={"Motor fuel": 0.01}))
    assert "far outside the models' fan" in warning
    assert "'Motor fuel' had to give" in warning
    assert implausible_views(outlook_of(views=[far.resized(3.5), RENT])) == []


def test_the_band_that_flags_a_view_follows_reliabilities_but_not_judgement():
    far = pw.View(series="All items", period="2027-08", annual_growth=25)

    def band(**settings):
        (warning,) = implausible_views(outlook_of(views=[far], **settings))
        return warning.split("between")[1].split(". ")[0]

    assert band() == band(shocks=[FUEL])
    assert band() != band(reliability={"All items": 100})


def test_the_sentence_gives_the_forecast_and_the_latest_value():
    steady = summed({"a": 1.01 ** np.arange(20), "b": 1.01 ** np.arange(20)})
    shock = pw.Shock(series="Total", period="2005-Q2", percent=-5)
    sentence = outlook_sentence(
        outlook_of(steady, shocks=[shock], models=["rw"]), "Total", "growth", pd.Period("2005Q2")
    )
    assert sentence == "Total: −4.05% on the quarter in 2005 Q2, down from 1.00% in 2004 Q4"


def test_the_table_follows_each_series_through_the_stages():
    shock = pw.Shock(series="Exports", period="2026-Q2", percent=10)
    table = outlook_of(ITALY, shocks=[shock]).stages(
        measure="level", period=pw.forecast(ITALY).level.index[0]
    )
    plain = pw.forecast(ITALY)
    np.testing.assert_allclose(table["before"], plain.preliminary.iloc[0][table.index])
    np.testing.assert_allclose(table["reconciled"], plain.level.iloc[0][table.index])
    assert table.loc["Exports", "scenario"] == pytest.approx(1.1 * plain.level["Exports"].iloc[0])
    assert table.loc["Imports", "weight"] < 0
    assert table.loc[["Consumption", "Investment", "Net exports"], "weight"].sum() == pytest.approx(
        100
    )


def test_scenarios_differ_by_the_shocked_component_alone():
    base, oil = pw.forecast(CPI), pw.forecast(CPI, pw.Scenario(name="Oil", shocks=[FUEL]))
    period = base.level.index[11]
    gaps = differences_by_component([base, oil], CPI.hierarchy.components, "annual_growth", period)
    assert gaps.index[0] == "Motor fuel"
    assert gaps["Oil"].iloc[0] == pytest.approx(year_ahead(shocks=[FUEL]) - year_ahead())
    np.testing.assert_allclose(gaps["Oil"].iloc[1:], 0, atol=1e-12)
    level = oil.path(history=True)["All items"]
    years = calendar_years([base, oil], "All items", growth=True)
    assert list(years.columns) == ["2025", "2026", "2027"]
    assert years.loc["Oil", "2027"] == pytest.approx(
        100 * (level["2027"].mean() / level["2026"].mean() - 1)
    )


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda outlook: outlook.waterfall(period="2031-01"), "from 2026-09 to 2028-08"),
        (lambda outlook: outlook.shares(period="2027-Q1"), "is not forecast"),
        (lambda outlook: outlook.stages(measure="year_average"), "Choose from"),
        (lambda outlook: outlook.contributions(split="Major groups"), "Did you mean 'Major group'"),
        (lambda outlook: outlook.plot("Sheltr"), "Did you mean 'Shelter'"),
    ],
)
def test_a_bad_question_to_an_outlook_gets_a_remedy(ask, message):
    with pytest.raises(pw.ScenarioError, match=message):
        ask(outlook_of())


def test_a_model_is_still_found_under_its_former_name():
    former, present = (outlook_of(ITALY, models=[name]) for name in ("tv-ar", "drifting-ar"))
    assert former.level.equals(present.level)
    assert pw.Scenario.from_toml(former.scenario.to_toml()).models == ("tv-ar",)
