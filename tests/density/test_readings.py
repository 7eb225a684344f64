import numpy as np
import pytest

import partwise as pw
from partwise.charts.fan_readings import multiples_figure, sources_figure
from partwise.fan import readings
from partwise.fan.charts import chances_chart, fan_chart
from partwise.fan.fan import bands_of
from partwise.fan.readings import component_bands
from partwise.measures import MEASURES
from partwise.plotting.chart import Target
from partwise.plotting.figure import chart_figure
from partwise.plotting.style import series_colours
from partwise.scenario.focus import components_by_size, fan_measures
from tests.command_line import partwise
from tests.density.cases import fan_with, from_growth
from tests.made_up import draws_in, national_accounts, summed, walk

ACCOUNTS = national_accounts()


def setup_of(fan):
    return draws_in(fan).projection.setup


@pytest.mark.parametrize("measure", MEASURES)
def test_bands_are_nested_and_grow_out_of_the_last_observation(measure):
    fan = fan_with(ACCOUNTS)
    bands = bands_of(fan, "Consumption", measure, coverages=[50, 95, 20])
    assert bands.coverages == (95, 50, 20)
    start = [bands.path.iloc[0], *bands.lower.iloc[0], *bands.upper.iloc[0]]
    assert start == [bands.history.iloc[-1]] * 7
    assert bands.path.index[0] == bands.history.index[-1]
    assert (np.diff(bands.table(), axis=1) > 0).all()
    np.testing.assert_allclose(
        bands.lower[50].iloc[1:], fan.quantiles("Consumption", [25], measure=measure)[25]
    )


def test_a_single_step_is_drawn_as_a_wedge_with_its_target():
    bands = bands_of(fan_with(ACCOUNTS, horizon=1), "Total", "growth", coverages=[90])
    traces = chart_figure(fan_chart(bands, "#000000").with_target(Target(2.0, (1.0, 3.0)))).data
    wedge = next(trace for trace in traces if trace.fill == "toself")
    assert wedge.name == "90% band"
    assert wedge.x == ("2014-10-01", "2015-01-01", "2015-01-01", "2014-10-01")
    assert wedge.y[0] == wedge.y[-1] == bands.history.iloc[-1]
    levels = [(trace.name, trace.y[0]) for trace in traces if len(set(trace.y)) == 1]
    assert levels == [("Target", 2), ("Target range", 1), ("Target range", 3)]


def test_calendar_years_are_labelled_as_years():
    axis = fan_with(ACCOUNTS).plot("Total", measure="year_average").layout.xaxis
    assert (axis.tickformat, axis.dtick) == ("%Y", "M12")


def test_only_measures_that_exist_are_offered():
    short, long = (setup_of(fan_with(ACCOUNTS, horizon=horizon)) for horizon in (3, 4))
    assert "year_average" not in fan_measures(short, 0)
    assert set(fan_measures(long, 0)) == set(MEASURES)
    assert fan_measures(long, long.hierarchy.index("Inventories")) == (
        "level",
        "year_average",
    )


def test_chances_and_the_density_agree_with_the_fan():
    fan = fan_with(ACCOUNTS)
    table = readings.chances(fan, "Total", "annual_growth", readings.Thresholds(-1, 2.5))
    assert list(table) == ["Below −1%", "−1% to 2.5%", "Above 2.5%"]
    np.testing.assert_allclose(table.sum(axis=1), 100)
    np.testing.assert_allclose(table.iloc[:, 2], 100 * fan.probability("Total", above=2.5))
    curve = readings.density_curve(fan, "Total", "annual_growth", table.index[3])
    upper = curve[curve.index > 2.5]
    assert 100 * np.trapezoid(upper, upper.index) == pytest.approx(table.iloc[3, 2], abs=2)
    usual = readings.usual_thresholds(fan, "Total", "annual_growth")
    assert readings.chances(fan, "Total", "annual_growth", usual).iloc[3].between(10, 75).all()


@pytest.mark.parametrize("measure", ["level", "annual_growth", "year_average_growth"])
def test_uncertainty_is_traced_to_the_component_that_causes_it(measure):
    growth = np.random.default_rng(0).normal(size=(200, 3)) * [0.5, 1, 0]
    fan = fan_with(from_growth(growth), window="expanding", fan={"methods": ["independent-ar"]})
    period = fan.mean("Total", measure=measure).index[-1]
    shares = readings.uncertainty_sources(fan, "Total", measure, period, np.arange(1, 4))
    variances = {name: fan.draws(name, measure="level").iloc[-1].var() for name in "AB"}
    assert shares.sum() == pytest.approx(100)
    assert shares["B"] == pytest.approx(100 * variances["B"] / sum(variances.values()), abs=4)
    assert shares["C"] == pytest.approx(0, abs=1e-6)


def test_a_fan_without_spread_says_so():
    fan = fan_with(ACCOUNTS, risk={"width": 0})
    period, parts = setup_of(fan).periods[0], ACCOUNTS.hierarchy.partition(0)
    assert readings.fan_sentence(bands_of(fan, "Total", "level"), period).endswith("no spread")
    assert readings.density_curve(fan, "Total", "level", period).empty
    assert readings.uncertainty_sources(fan, "Total", "level", period, parts).empty


def test_names_stay_plain_text_in_every_chart():
    rng, name = np.random.default_rng(0), "<b>x</b> $5 * 3"
    fan = fan_with(summed({name: walk(rng, 30), "Stocks": rng.normal(size=30)}))
    setup = setup_of(fan)
    colours, period = series_colours(setup.hierarchy), setup.periods[0]
    panels = component_bands(fan, components_by_size(setup), "growth", [90], 3)
    assert [(bands.series, bands.measure) for bands in panels] == [
        (name, "growth"),
        ("Stocks", "level"),
    ]
    shares = readings.uncertainty_sources(fan, "Total", "level", period, np.arange(1, 3))
    figures = [
        chart_figure(fan_chart(panels[0], "#000000", name)),
        multiples_figure(panels, colours, "growth", name),
        sources_figure(shares, colours, name, name),
        chart_figure(
            chances_chart(readings.chances(fan, name, "growth", readings.Thresholds(0)), name, name)
        ),
    ]
    for figure in figures:
        assert "<b>" not in str(figure.to_dict())
        assert "&lt;b&gt;" in str(figure.to_dict())


def test_the_command_prints_the_librarys_fan():
    table = partwise("fan", "us-gdp", "--measure", "level", "--quantiles", "2.5,50").table
    outlook = pw.forecast(pw.load("us-gdp"))
    assert list(table) == ["period", "mean", "q2.5", "q50"]
    assert table["period"][0] == "2022-Q4"
    np.testing.assert_allclose(table["mean"], outlook.level[outlook.headline], rtol=1e-12)
    quantiles = outlook.fan().quantiles(outlook.headline, [2.5, 50], measure="level")
    np.testing.assert_allclose(table[["q2.5", "q50"]], quantiles, rtol=1e-12)
    assert list(partwise("fan", "us-gdp").table) == ["period", "mean", "q5", "q50", "q95"]


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--quantiles", "5;95", "Write it like 5,50,95"),
        ("--quantiles", "5,nan", "above 0 and below 100"),
        ("--measure", "levels", "Did you mean 'level'"),
        ("--series", "Nothing", "There is no series 'Nothing'"),
    ],
)
def test_the_command_refuses_bad_options(option, value, message):
    ran = partwise("fan", "us-gdp", option, value)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err
