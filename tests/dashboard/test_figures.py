"""The figures that skip Plotly's validation are what it would have made of them."""

import json

import pandas as pd
import plotly.graph_objects as go
import pytest

import partwise as pw
from partwise.charts.fan import Target, fan_figure, rival_traces
from partwise.charts.judgement import waterfall_figure
from partwise.charts.scenario import contributions_figure, outlook_figure
from partwise.charts.style import HEADLINE_COLOUR, dates
from partwise.scenario.contributions import splits_of
from partwise.scenario.fan import fan_of
from partwise.scenario.fan_bands import bands_of
from partwise.scenario.outlook import workings_of
from partwise.scenario.waterfall import waterfall
from tests.made_up import national_accounts


def test_validation_would_change_nothing():
    workings = workings_of(pw.forecast(national_accounts()))
    hierarchy, measure = workings.setup.hierarchy, "annual_growth"
    bands = bands_of(fan_of(workings), hierarchy.headline, measure, years=3)
    rivals = rival_traces(bands, "Other", beside=HEADLINE_COLOUR)
    for figure in (
        outlook_figure(workings, 0, measure, years=3),
        contributions_figure(workings, next(iter(splits_of(hierarchy).values())), measure, years=3),
        waterfall_figure(waterfall(workings, measure, 1, 0), measure, "Title", "Units"),
        fan_figure(bands, target=Target(2, (1, 3)), lines=rivals),
    ):
        assert json.loads(go.Figure(figure.to_dict()).to_json()) == json.loads(figure.to_json())


@pytest.mark.parametrize("frequency", ["M", "Q", "Y"])
def test_dates_are_first_days_in_plain_strings(frequency):
    periods = pd.period_range("1968", periods=40, freq=frequency)
    assert dates(periods) == [f"{period.start_time:%Y-%m-%d}" for period in periods]
    assert {type(date) for date in dates(periods)} == {str}
