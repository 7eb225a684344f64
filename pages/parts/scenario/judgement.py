"""A scenario's views and shocks, what each did, and what the reliabilities could do."""

import streamlit as st

from pages.parts.scenario.entries import show_entries
from pages.parts.scenario.entry import enter_shock, enter_view
from pages.parts.scenario.focus import Focus
from pages.parts.scenario.sources import show_sources
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart
from partwise.charts import sensitivity_figure, waterfall_figure
from partwise.measures import is_rate, measure_caption, measure_label


def show_entry_buttons(desk: Desk, focus: Focus) -> None:
    add = ":material/add:"
    if st.button(
        "View", icon=add, key="add_view", help="Say what a series will be, then or for a span"
    ):
        enter_view(desk, focus)
    if st.button("Shock", icon=add, key="add_shock", help="Move series, for good or for a time"):
        enter_shock(desk, focus)


def show_judgement(desk: Desk, focus: Focus) -> None:
    show_entries(desk, focus)
    frequency = desk.setup.breakdown.frequency
    figure = waterfall_figure(
        desk.outlook.waterfall(focus.series, measure=focus.measure, period=focus.period),
        focus.measure,
        f"From the models to this scenario: {focus.series}",
        f"{measure_caption(focus.measure, frequency)}, {focus.period_name}",
    )
    show_chart(figure, key="waterfall")


def show_sensitivity(desk: Desk, focus: Focus) -> None:
    measure = focus.headline_measure
    units = measure_label(measure, desk.setup.breakdown.frequency)
    figure = sensitivity_figure(
        desk.outlook.sensitivity(measure=measure, period=focus.period),
        f"The reliabilities that move {desk.outlook.headline} most",
        f"{units}{', percentage points' if is_rate(measure) else ''}, {focus.period_name}, "
        "before views and shocks",
    )
    show_chart(figure, key="sensitivity")
    show_sources(desk, focus)
