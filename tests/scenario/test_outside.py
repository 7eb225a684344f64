import numpy as np
import pytest

import partwise as pw
from partwise.readers.unpack import File
from partwise.scenario.editing import with_models_ignored
from partwise.scenario.outside_table import read_outside
from partwise.scenario.setup import set_up
from tests.made_up import assert_adds_up, summed

CPI = pw.load("us-cpi")
FLAT = summed({"a": np.full(20, 4), "b": np.full(20, 5)})


def source(name="Colleague", reliability=1, period="2005-Q1", **values):
    values = {series: {period: value} for series, value in values.items()}
    return pw.Outside(name=name, reliability=reliability, values=values)


def test_a_source_is_one_more_forecast_of_its_series():
    outlook = pw.forecast(FLAT, pw.Scenario(models=["rw"], outside=[source(reliability=3, a=5)]))
    assert outlook.preliminary["a"].iloc[0] == pytest.approx((4 + 3 * 5) / 4)
    assert outlook.level["b"].iloc[0] < 5, "it competes, so the other component gives a little"
    assert_adds_up(outlook)


def test_sources_can_be_reconciled_on_their_own():
    sources = [source("Top", Total=12), source("Parts", a=6, b=4)]
    alone = with_models_ignored(pw.Scenario(outside=sources), ("damped", "common"), True)
    np.testing.assert_allclose(pw.forecast(FLAT, alone).level, [[11, 6.6, 4.4]] * 8)


def test_ignored_models_stand_in_and_take_the_gap():
    alone = with_models_ignored(
        pw.Scenario(outside=[source(Total=12, a=6)]), ("damped", "common"), True
    )
    np.testing.assert_allclose(pw.forecast(FLAT, alone).level.iloc[0], [12, 6, 6])


@pytest.mark.parametrize("measure", ["growth", "annual_growth"])
def test_certain_rates_are_met_and_cause_no_payback(measure):
    rates = {"2026-10": 1.0, "2026-11": 1.5, "2027-03": 2.0, "2027-12": 0.5}
    outside = pw.Outside(name="x", measure=measure, reliability="certain", values={"Core": rates})
    outlook = pw.forecast(CPI, pw.Scenario(outside=[outside]))
    np.testing.assert_allclose(outlook.path(measure).loc[list(rates), "Core"], list(rates.values()))
    models = pw.forecast(CPI).preliminary["Core"].pct_change()
    np.testing.assert_allclose(outlook.growth["Core"]["2028":], 100 * models["2028":], atol=1e-4)


def test_certain_sources_that_differ_clash():
    sources = [source("One", "certain", a=5), source("Two", "certain", a=6)]
    with pytest.raises(pw.ClashError, match="'One' and 'Two' are each certain of 'a'"):
        pw.forecast(FLAT, pw.Scenario(outside=sources))


def pasted(text, measure="annual_growth"):
    return read_outside(File.pasted(text), set_up(CPI, pw.Scenario()), "Mine", measure)[0]


def test_a_wide_table_is_one_source_and_its_history_is_passed_over():
    (found,) = pasted("period\tall items\tCore\n2026-08\t3.4\t2\n2026-12\t3.1\t\n2027-06\t2.9\t2.5")
    assert found.name == "Mine"
    assert found.values == {"All items": {"2026-12": 3.1, "2027-06": 2.9}, "Core": {"2027-06": 2.5}}


def test_a_long_table_can_hold_several_sources():
    found = pasted("source,series,period,value\nBank,Core,2026-12,2\nSurvey,Core,2026-12,3")
    assert {s.name: s.values["Core"]["2026-12"] for s in found} == {"Bank": 2, "Survey": 3}


@pytest.mark.parametrize(
    ("text", "measure", "message"),
    [
        ("period,Sheltr\n2026-12,3", "growth", "Did you mean 'Shelter'"),
        ("period,Shelter\n2020-12,3", "growth", "no values after 2026-08"),
        ("period,Shelter\n2026-12,3", "level", "If they are rates, say so"),
    ],
)
def test_a_faulty_table_says_how_to_mend_it(text, measure, message):
    with pytest.raises(pw.ScenarioError, match=message):
        pasted(text, measure)
