"""No option moves a forecast through a change of units alone."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from tests.made_up import periods, walk

OPTIONS = [
    {},
    {"update_weights": True},
    {"update_weights": True, "method": "joint"},
    {"update_weights": True, "method": "mint"},
    {"update_weights": True, "scheme": "structural"},
    {"update_weights": True, "scheme": "in-sample"},
    {"update_weights": True, "own_groupings": {"Own": {"Odd": ["Homes", "Imports"]}}},
    {"update_weights": True, "tree": {}},
    {"update_weights": True, "combination": {"weights": "shares"}},
    {"update_weights": True, "frequency": "quarterly"},
]
STRUCTURE = pd.DataFrame(
    {
        "series": ["Homes", "Firms", "Exports", "Imports"],
        "sign": [1, 1, 1, -1],
        "Demand": ["Domestic", "Domestic", "Net exports", "Net exports"],
    }
)


def accounts(*, still_for=0, units=(1, 1, 1, 1)):
    """Monthly volumes whose prices drift apart. They stand `still_for` the last months."""
    rng = np.random.default_rng(0)
    index, names = periods(89, "M"), list(STRUCTURE["series"])
    volumes = pd.DataFrame(
        {n: walk(rng, 89, s) for n, s in zip(names, (60, 20, 30, 25), strict=True)}, index
    )
    if still_for:
        volumes.iloc[-still_for:] = volumes.iloc[-still_for].to_numpy()
    nominal = volumes * np.exp(np.outer(np.arange(89), [0.002, 0, -0.004, 0.01]))
    signs = STRUCTURE["sign"].to_numpy()
    steps = (nominal.shift() * volumes / volumes.shift()) @ signs / (nominal.shift() @ signs)
    series = pd.concat(
        [100 * steps.fillna(1).cumprod().rename("GDP"), volumes * np.array(units)], axis=1
    )
    return pw.Breakdown(series, STRUCTURE, nominal=nominal, seasonally_adjusted=True)


@pytest.mark.parametrize("options", [options for options in OPTIONS if "tree" not in options])
def test_volumes_forecast_to_stand_still_leave_the_headline_still(options):
    outlook = pw.forecast(
        accounts(still_for=12), pw.Scenario(models=["rw"], robust=False, **options)
    )
    np.testing.assert_allclose(outlook.growth["GDP"], 0, atol=1e-9)


@pytest.mark.parametrize("options", OPTIONS)
def test_the_units_of_a_volume_do_not_matter(options):
    scenario = pw.Scenario(horizon=4, **options)
    first, second = (
        pw.forecast(accounts(units=units), scenario).level["GDP"]
        for units in ((1, 1, 1, 1), (1000, 0.01, 7, 0.5))
    )
    np.testing.assert_allclose(first, second, rtol=1e-8)


def test_italy_has_no_fall_from_updated_weights():
    italy = pw.load("italy-gdp")
    frozen, updated = (
        pw.forecast(italy, pw.Scenario(update_weights=update)).path("annualised_growth").iloc[0, 0]
        for update in (False, True)
    )
    assert updated == pytest.approx(frozen, abs=0.01)
