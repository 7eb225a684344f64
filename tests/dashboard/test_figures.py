"""The figures that skip Plotly's validation are what it would have made of them."""

import json

import pandas as pd
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

import partwise as pw
from partwise.charts import compact
from partwise.charts.judgement import waterfall_figure
from partwise.fan.charts import fan_chart, with_rival_fan
from partwise.fan.fan import bands_of
from partwise.outlook import contributions_chart, forecast_chart
from partwise.plotting.chart import Target
from partwise.plotting.figure import chart_figure
from partwise.plotting.style import HEADLINE_COLOUR, dates
from partwise.scenario.setup import set_up
from tests.made_up import national_accounts


def test_validation_would_change_nothing():
    breakdown = national_accounts()
    outlook, measure = pw.forecast(breakdown), "annual_growth"
    bands = bands_of(outlook.fan(), outlook.headline, measure, years=3)
    fan = with_rival_fan(fan_chart(bands, HEADLINE_COLOUR), bands, "Other")
    parts = outlook.contributions(history=True)
    for figure in (
        outlook.plot(),
        chart_figure(contributions_chart(set_up(breakdown, outlook.scenario), parts, measure, 3)),
        waterfall_figure(outlook.waterfall(), measure, "Title", "Units"),
        chart_figure(fan.with_target(Target(2, (1, 3)))),
    ):
        assert json.loads(go.Figure(figure.to_dict()).to_json()) == json.loads(figure.to_json())


def test_the_compact_figures_are_valid_as_they_stand():
    outlook, measure = pw.forecast(national_accounts()), "annual_growth"
    parts = outlook.contributions(history=True)
    for chart in (
        forecast_chart(outlook, outlook.headline, measure, 3, None),
        contributions_chart(outlook._setup, parts, measure, 3),
    ):
        figure = compact(chart)
        assert json.loads(go.Figure(figure).to_json()) == json.loads(to_json_plotly(figure))


def test_a_target_takes_two_entries_of_the_legend_and_no_room_from_the_fan():
    outlook = pw.forecast(national_accounts())
    fan = fan_chart(bands_of(outlook.fan(), outlook.headline, "growth", years=3), HEADLINE_COLOUR)
    plain, aimed = (
        chart_figure(chart, width=1000) for chart in (fan, fan.with_target(Target(2, (1, 3))))
    )
    guides = [trace for trace in aimed.data if trace.name.startswith("Target")]
    assert [(trace.name, trace.y[0], trace.showlegend, trace.hoverinfo) for trace in guides] == [
        ("Target", 2, True, "skip"),
        ("Target range", 1, True, "skip"),
        ("Target range", 3, False, "skip"),
    ]
    assert aimed.layout.margin.b == plain.layout.margin.b


@pytest.mark.parametrize("frequency", ["M", "Q", "Y"])
def test_dates_are_first_days_in_plain_strings(frequency):
    periods = pd.period_range("1968", periods=40, freq=frequency)
    assert dates(periods) == [f"{period.start_time:%Y-%m-%d}" for period in periods]
    assert {type(date) for date in dates(periods)} == {str}
