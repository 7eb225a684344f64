"""The dialogs in which a view or a shock is entered."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk, take_messages
from pages.parts.shared.show import errors_shown
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import reliability_slider
from partwise import Shock, View
from partwise.measures import in_words, measure_label
from partwise.periods import parse_period, period_in_words, period_label
from partwise.scenario import VIEW_MEASURES, measures_for, with_entry


@st.dialog("A view")
def enter_view(desk: Desk, focus: Focus, place: int | None = None) -> None:
    setup, old = desk.setup, None if place is None else desk.scenario.views[place]
    series, period = _series_and_period(desk, old, focus.series, focus.period, "In")
    measures = [m for m in measures_for(setup, setup.hierarchy.index(series)) if m in VIEW_MEASURES]
    wanted = old.measure if old else focus.measure
    measure = st.segmented_control(
        "As",
        measures,
        default=wanted if wanted in measures else measures[0],
        required=True,
        format_func=lambda measure: measure_label(measure, setup.breakdown.frequency),
    )
    now = desk.outlook.path(measure)[series].rename(period_label).get(period)
    value = st.number_input(
        "Level" if measure == "level" else "Rate, %",
        value=old.value if old else None,
        step=0.1,
        format="%g",
        placeholder=None if now is None else f"The scenario now has {in_words(now, measure)}",
        key="view_value",
    )
    reliability = reliability_slider(
        "Reliability",
        old.reliability if old else "certain",
        help="Certain is met exactly. ×1 meets the models half way.",
    )
    entry = {"series": series, "period": period, measure: value}
    _save(desk, place, value, partial(View, reliability=reliability, note=_note(old), **entry))


@st.dialog("A shock")
def enter_shock(desk: Desk, focus: Focus, place: int | None = None) -> None:
    setup, old = desk.setup, None if place is None else desk.scenario.shocks[place]
    series, period = _series_and_period(desk, old, focus.series, desk.setup.periods[0], "From")
    units = {"percent": "Percent", "amount": "Amount, in the series' units"}
    if setup.history.panel.additive[setup.hierarchy.index(series)]:
        del units["percent"]
    unit = st.segmented_control(
        "As",
        units,
        default="amount" if old and old.percent is None else next(iter(units)),
        required=True,
        format_func=lambda unit: units[unit],
    )
    value = st.number_input(
        "Size",
        value=old.value if old else None,
        step=1.0,
        format="%g",
        placeholder="20 for a rise, -20 for a fall",
        help="The level changes by this much and stays there. It passes in full to the headline.",
        key="shock_size",
    )
    entry = {"series": series, "period": period, unit: value}
    _save(desk, place, value, partial(Shock, note=_note(old), **entry))


def _series_and_period(
    desk: Desk, old: View | Shock | None, series: str, period: pd.Period, preposition: str
) -> tuple[str, str]:
    hierarchy, periods = desk.setup.hierarchy, [*desk.setup.periods]
    # An entry keeps its own period, though that be a month in a forecast of quarters.
    if old is not None and old.period not in map(period_label, periods):
        periods.append(parse_period(old.period))
    labels = [period_label(period) for period in periods]
    words = [period_in_words(period) for period in periods]
    series, label = (
        (old.series if isinstance(old, View) else old.names[0], old.period)
        if old
        else (series, period_label(period))
    )
    first, second = st.columns([3, 2])
    name = first.selectbox("Series", hierarchy.names, hierarchy.index(series), key="entry_series")
    chosen = second.selectbox(preposition, words, labels.index(label), key="entry_period")
    return name, labels[words.index(chosen)]


def _note(old: View | Shock | None) -> str:
    return st.text_input("Note", old.note if old else "", placeholder="Why, for the record")


def _save(
    desk: Desk, place: int | None, value: float | None, build: Callable[[], View | Shock]
) -> None:
    if not st.button("Save", type="primary", key="save_entry"):
        return
    if value is None:
        st.error("Enter a value first.")
        return
    with errors_shown():
        entry = build()
        verb = "Added" if place is None else "Changed"
        description = f"{verb} {type(entry).__name__.lower()}: {entry.label}"
        if desk.edit(description, lambda scenario: with_entry(scenario, entry, place)):
            st.rerun()
        for _, message in take_messages():
            st.error(plain(message))
