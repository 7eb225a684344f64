"""What the Scenario page is looking at: a series, a measure, a period and a split."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.focus import choose_series_in_focus, choose_years
from pages.parts.shared.widgets import bound, kept_among
from partwise.measures import Measure, measure_label
from partwise.periods import PERIOD_NOUN, Frequency, period_in_words
from partwise.scenario import measures_by, measures_for, period_by, scales_of, splits_of, year_ahead

_MEASURE = "measure_in_focus"


@dataclass(frozen=True, eq=False)
class Focus:
    """`headline_measure` is `measure` unless the headline lacks it. The heading, the charts and
    the worksheet go `by` quarter or year if that is set; `period` is always one of the data's.
    """

    series: str
    measure: Measure
    headline_measure: Measure
    period: pd.Period
    split: str
    years: int | None
    by: str | None
    shown_period: pd.Period

    @property
    def period_name(self) -> str:
        return period_in_words(self.period)


def scale_label(frequency: Frequency) -> str:
    return f"{PERIOD_NOUN[frequency].capitalize()}s"


def choose_focus(desk: Desk) -> Focus:
    setup = desk.setup
    name = choose_series_in_focus(desk, width=170)
    scales = scales_of(setup)
    frequency: Frequency = st.segmented_control(
        "Periods",
        scales,
        required=True,
        format_func=scale_label,
        label_visibility="collapsed",
        **kept_among(desk.key("scale"), [*scales], next(iter(scales))),
    )
    by = scales[frequency]
    own_measures = measures_by(setup, setup.hierarchy.index(name), by)
    # A series with no growth rate must not displace the choice made for the others.
    wanted = st.session_state.get(_MEASURE)
    measure: Measure = wanted if wanted in own_measures else own_measures[0]
    labels = {measure_label(each, frequency): each for each in own_measures}
    st.selectbox(
        "Measure",
        labels,
        width=172,
        label_visibility="collapsed",
        **bound(
            "measure",
            measure_label(measure, frequency),
            lambda label: st.session_state.update({_MEASURE: labels[label]}),
        ),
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
            "Contributions and rows by",
            splits,
            **kept_among(desk.key("split"), [*splits], next(iter(splits))),
        )
        years = choose_years(desk)
    period = setup.periods[periods.index(period_name)]
    return Focus(
        series=name,
        measure=measure,
        headline_measure=measure if measure in measures_for(setup) else "level",
        period=period,
        split=split,
        years=years,
        by=by,
        shown_period=period_by(setup, period, by),
    )
