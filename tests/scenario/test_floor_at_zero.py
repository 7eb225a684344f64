"""A series that touches zero, but has never crossed it, does not cross it in a forecast."""

import numpy as np
import pytest

import partwise as pw
from tests.density.cases import assert_draws_add_up, levels
from tests.made_up import assert_adds_up, summed, walk, with_series

RNG = np.random.default_rng(0)
CROP = np.tile([0, 5, 60, 17], 14) * RNG.uniform(0.8, 1.2, 56)
FARM = summed({"Harvest": CROP, "Rest": walk(RNG, 56, 1000)}, seasonally_adjusted=False)
ENDING = np.maximum(np.linspace(80, -2, 56) + RNG.normal(0, 1, 56), 0)
SETTINGS = [
    {},
    {"models": ["ar1", "bvar"], "method": "joint"},
    {"method": "mint"},
    {"reliability": {"Harvest": 0}, "risk": {"width": 3, "skew": -0.5}},
    {"shock": [{"series": "Harvest", "period": "2014-Q3", "amount": -20}]},
    {"view": [{"series": "Harvest", "period": "2014-Q3", "level": 30}]},
    {"view": [{"series": "Total", "period": "2015-Q1", "annual_growth": -20}]},
    {"outside": [{"name": "Dry", "reliability": "certain", "values": {"Harvest": {"2014-Q3": 9}}}]},
]


@pytest.mark.parametrize("settings", SETTINGS)
def test_paths_and_draws_stay_at_or_above_zero(settings):
    outlook = pw.forecast(FARM, pw.Scenario(**settings))
    assert_adds_up(outlook)
    assert outlook.level["Harvest"].min() >= 0
    assert outlook.preliminary["Harvest"].min() >= 0
    assert_draws_add_up(outlook.fan())
    assert levels(outlook.fan(), "Harvest").min() >= 0


def test_the_mean_of_the_draws_is_still_the_path():
    outlook = pw.forecast(FARM)
    means = outlook.fan().mean("Harvest", measure="level")
    np.testing.assert_allclose(means, outlook.level["Harvest"], atol=1e-8)


def test_a_view_is_met_after_a_shock_that_reached_the_floor():
    shock = {"series": "Harvest", "period": "2014-Q2", "amount": -10}
    view = {"series": "Harvest", "period": "2015-Q1", "level": 2}
    harvest = pw.forecast(FARM, pw.Scenario(shock=[shock], view=[view])).level["Harvest"]
    assert harvest["2015Q1"] == pytest.approx(2)
    assert harvest.min() >= 0


@pytest.mark.parametrize("sign", [1, -1])
def test_a_series_on_its_way_out_stops_at_zero_from_either_side(sign):
    breakdown = summed({"Coal": sign * ENDING, "Rest": walk(RNG, 56, 1000)})
    outlook = pw.forecast(breakdown, pw.Scenario(models=["ar1"]))
    assert (sign * outlook.level["Coal"]).min() >= 0
    assert (sign * levels(outlook.fan(), "Coal")).min() >= 0


def test_a_headline_that_touches_zero_stays_there_too():
    swing = RNG.normal(0, 3, 56)
    outlook = pw.forecast(summed({"A": ENDING + swing, "B": -swing}), pw.Scenario(models=["ar1"]))
    assert outlook.level["Total"].min() >= -1e-12
    assert levels(outlook.fan(), "Total").min() >= -1e-12


def test_a_value_below_zero_is_refused_unless_it_is_published():
    with pytest.raises(pw.ScenarioError, match="never been on that side of zero"):
        pw.forecast(
            FARM, pw.Scenario(view=[{"series": "Harvest", "period": "2015-Q1", "level": -1}])
        )
    series = FARM.series.copy()
    series.iloc[-1] = [np.nan, -3, np.nan]
    assert pw.forecast(with_series(FARM, series)).level["Harvest"].iloc[0] == pytest.approx(-3)
