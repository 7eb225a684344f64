"""Ticks and bars say what a reader would take them to say."""

from types import SimpleNamespace

import pandas as pd
import pytest

from partwise.charts.backtest_ranks import ranking_figure
from partwise.charts.grouping_backtest import chosen_level_figure


def chosen_levels(size, frequency="Q"):
    origins = pd.period_range("2020-01", periods=3, freq=frequency)
    return chosen_level_figure(pd.DataFrame({"in-sample": 1}, origins), "pearson", size)


def ranking(*relative):
    table = pd.DataFrame({"relative": relative, "p_value": 1.0, "label": "Method"})
    scores = SimpleNamespace(
        accuracy=lambda _: table,
        record=SimpleNamespace(breakdown=SimpleNamespace(frequency="monthly")),
        benchmark_label="Benchmark",
    )
    return ranking_figure(scores, 1)


@pytest.mark.parametrize(
    ("size", "ticks"),
    [(1, [1]), (10, range(1, 11)), (21, [1, 5, 10, 15, 20]), (210, [1, 50, 100, 150, 200])],
)
def test_numbers_of_groups_are_marked_at_round_steps(size, ticks):
    assert list(chosen_levels(size).layout.yaxis.tickvals) == list(ticks)


def test_quarters_and_years_are_not_marked_as_months():
    (stop,) = chosen_levels(5).layout.xaxis.tickformatstops
    assert (stop.dtickrange, stop.value) == ((None, "M6"), "%Y Q%q")
    assert not chosen_levels(5, "M").layout.xaxis.tickformatstops
    assert chosen_levels(5, "Y").layout.xaxis.dtick == "M12"


def test_a_bar_that_is_cut_short_says_so():
    cut, whole = ranking(0.1, 1.5, 4.0), ranking(0.1, 1.5)
    assert cut.data[0].marker.opacity == (1, 1, 0.4)
    assert cut.layout.xaxis.title.text == "Pale bars are cut short"
    assert not whole.layout.xaxis.title.text


def test_close_methods_get_a_third_decimal():
    assert ranking(0.987, 0.994, 1.0).data[0].text == ("0.987", "0.994", "1.000")
    assert ranking(0.8, 0.994).data[0].text == ("0.80", "0.99")
