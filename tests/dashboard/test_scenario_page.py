"""Every section of the Scenario page, on awkward data, without a browser."""

from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import partwise as pw
from partwise.periods import period_label
from partwise.workspace.workspace import open_workspace
from tests.made_up import national_accounts, summed, walk, with_series

APP = Path(__file__).resolve().parents[2] / "app.py"
SECTIONS = [
    "Views and shocks",
    "Behind the rate",
    "Sensitivity",
    "Outside forecasts",
    "Compare",
    "History",
]
RNG = np.random.default_rng(0)
BREAKDOWNS = {
    "two approaches": national_accounts(),
    "annual": summed({"a": walk(RNG, 13), "b": walk(RNG, 13)}, frequency="Y"),
    "under a year": summed({"a": walk(RNG, 9), "b": walk(RNG, 9)}, frequency="M"),
    "one component": summed({"a": walk(RNG, 30)}),
    "constant": summed({"a": np.full(30, 4), "b": np.full(30, 5)}),
    "balance": summed({"a": 9 + np.sin(range(30)), "b": np.full(30, 9)}, {"sign": [1, -1]}),
    "reserved names": summed({"Discrepancy": walk(RNG, 30), "All others": walk(RNG, 30)}),
}


def opened(breakdown, *scenarios):
    """The app on a workspace with two vintages of the data. The last scenario is open."""
    workspace = open_workspace("test")
    vintage = workspace.datasets.add(with_series(breakdown, breakdown.series[:-1]))
    workspace.datasets.update(vintage, breakdown)
    for scenario in scenarios:
        workspace.mark_open(workspace.scenarios.add(vintage.dataset, scenario).id)
    app = AppTest.from_file(str(APP), default_timeout=120)
    app.query_params["workspace"] = "test"
    return app.run()


def assert_sound(app):
    assert [failure.value for failure in (*app.exception, *app.error)] == []
    assert "nan" not in app.subheader[0].value
    drawn = [element.proto.component_name for element in app.get("bidi_component")]
    assert drawn.count("partwise_chart") >= 2


@pytest.mark.parametrize("name", BREAKDOWNS)
def test_every_section_shows(name):
    breakdown = BREAKDOWNS[name]
    series, period = breakdown.hierarchy.components[0], period_label(breakdown.series.index[-1] + 1)
    view = pw.View(series=series, period=period, level=2 * breakdown.series[series].iloc[-1])
    app = opened(breakdown, pw.Scenario(name="Mine", views=[view]))
    assert_sound(app)
    for scale in app.button_group("scale_1").options[::-1]:
        app.session_state["scale_1"] = {
            "Months": "monthly",
            "Quarters": "quarterly",
            "Years": "annual",
        }[scale]
        assert_sound(app.run())
    for section in SECTIONS:
        app.session_state["scenario_section"] = section
        assert_sound(app.run())


@pytest.mark.parametrize("frequency", [None, "quarterly"])
def test_an_aggregate_is_shown_everywhere_and_offered_for_no_judgement(frequency):
    view = pw.View(series="Shelter", period="2027-01", until="2027-06", growth=0.2)
    mine = pw.Scenario(
        name="Mine", frequency=frequency, views=[view], aggregates={"Own": ["Shelter", "Food"]}
    )
    app = opened(pw.load("us-cpi"), mine)
    assert_sound(app.selectbox("series_1").select("Own").run())
    assert app.subheader[0].value.startswith("Own")
    # The other scenario is monthly, and does not define the aggregate.
    for section in set(SECTIONS) - ({"Compare"} if frequency else set()):
        app.session_state["scenario_section"] = section
        assert_sound(app.run())
    assert "Own" not in app.button("add_view").click().run().selectbox("entry_series").options
    app.run()
    assert "Own" not in app.button("add_shock").click().run().multiselect("entry_series").options
    assert_sound(app)


def test_every_measure_and_a_series_without_rates():
    app = opened(national_accounts(), pw.Scenario(horizon=1))
    for measure in ("level", "annualised_growth", "growth"):
        app.session_state["measure_in_focus"] = measure
        assert_sound(app.run())
    assert_sound(app.selectbox("series_1").select("Net exports").run())
    assert "%" not in app.subheader[0].value
    assert "on the quarter" in app.selectbox("series_1").select("Exports").run().subheader[0].value


def test_a_change_that_would_clash_is_refused_and_the_field_goes_back():
    parts = summed({"a": walk(RNG, 30, noise=0.1), "b": walk(RNG, 30)})
    views = [pw.View(series="a", period="2008-Q1", growth=1)] * 2
    app = opened(parts, pw.Scenario(views=views))
    app.session_state["scenario_section"] = "Views and shocks"
    field = app.run().number_input("view_0")
    app.session_state["scenario_section"] = "Views and shocks"
    field.set_value(2).run()
    assert "cannot all hold" in app.error[0].value
    assert app.number_input("view_0").value == 1
    assert list(open_workspace("test").open_scenario().scenario.views) == views


def test_two_hundred_typed_cells_make_a_short_list():
    cpi = pw.load("us-cpi")
    rates = pw.forecast(cpi).annual_growth[list(cpi.hierarchy.components[:20])].head(10).stack()
    views = [
        pw.View(series=name, period=month, annual_growth=rate)
        for (month, name), rate in rates.items()
    ]
    app = opened(cpi, pw.Scenario(views=views))
    app.session_state["scenario_section"] = "Views and shocks"
    assert_sound(app.run())
    removals = [button for button in app.button if button.label == "Remove"]
    assert len(removals) == 12
    removals[0].click().run()
    assert {view.series for view in open_workspace("test").open_scenario().scenario.views} == set(
        cpi.hierarchy.components[1:20]
    )


def test_a_saved_scenario_that_no_longer_forecasts_can_be_undone():
    app = opened(national_accounts())
    workspace = open_workspace("test")
    workspace.scenarios.save(workspace.open_scenario(), pw.Scenario(reliability={"x": 2}), "x")
    assert "no series" in app.run().error[0].value
    assert_sound(next(button for button in app.button if button.label == "Undo").click().run())


def test_settings_are_saved():
    app = opened(pw.load("us-cpi"))
    for key, value in {"horizon": 6, "robust": False, "leave_out": "2020 to 2021, 2008-10"}.items():
        app.session_state["settings"] = True
        widgets = [*app.run().number_input, *app.toggle, *app.text_input]
        app.session_state["settings"] = True
        next(w for w in widgets if w.key == f"setting_{key}").set_value(value).run()
    assert open_workspace("test").open_scenario().scenario == pw.Scenario(
        horizon=6, robust=False, leave_out=[("2020", "2021"), ("2008-10", "2008-10")]
    )
