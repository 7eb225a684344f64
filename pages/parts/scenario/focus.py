"""What the Scenario page is looking at: a series, a measure, a period and a split."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.focus import choose_series_in_focus, choose_years
from pages.parts.shared.widgets import kept_among
from partwise.measures import Measure, measure_label
from partwise.periods import period_in_words
from partwise.scenario import measures_for, splits_of, year_ahead


@dataclass(frozen=True, eq=False)
class Focus:
    """`headline_measure` is `measure` unless the headline lacks it."""

    series: str
    measure: Measure
    headline_measure: Measure
    period: pd.Period
    split: str
    years: int | None

    @property
    def period_name(self) -> str:
        return period_in_words(self.period)


def choose_focus(desk: Desk) -> Focus:
    setup = desk.setup
    frequency = setup.breakdown.frequency
    name = choose_series_in_focus(desk, width=170)
    series = setup.hierarchy.index(name)
    own_measures = measures_for(setup, series)
    # A series with no growth rate must not displace the choice made for the others.
    measure: Measure = st.segmented_control(
        "Measure",
        own_measures,
        required=True,
        format_func=lambda measure: measure_label(measure, frequency),
        label_visibility="collapsed",
        **kept_among(f"measure_{len(own_measures)}", own_measures, own_measures[0]),
    )
    periods = [period_in_words(period) for period in setup.periods]
    splits = splits_of(setup.hierarchy)
    with st.popover("Show", help="The period, the split and the length of history"):
        period_name = st.selectbox(
            "Period in focus",
            periods,
            help="The heading, the tables and the waterfall speak of this period.",
            **kept_among(desk.key("period"), periods, periods[year_ahead(setup)]),
        )
        split = st.selectbox(
            "Contributions by",
            splits,
            **kept_among(desk.key("split"), [*splits], next(iter(splits))),
        )
        years = choose_years(desk)
    return Focus(
        series=name,
        measure=measure,
        headline_measure=measure if measure in measures_for(setup) else "level",
        period=setup.periods[periods.index(period_name)],
        split=split,
        years=years,
    )
