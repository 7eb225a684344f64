"""What lies behind the rate: base effects, carry-over and underlying measures."""

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart, show_csv_button, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept
from partwise import PartwiseError
from partwise.charts import base_effects_chart, component_heat_map, underlying_charts
from partwise.measures import Measure, is_rate
from partwise.outlook import USUAL_THRESHOLD, USUAL_TRIM
from partwise.plotting import chart_figure
from partwise.scenario import measures_for

_CARRY_OVER = {
    "carry_over": (
        "Carry-over",
        "The year's growth if the level stays where it is today or, for a later year, at the end "
        "of the year before",
    ),
    "growth": ("Growth", "Of the year's average level, in this scenario"),
}


def show_reading(desk: Desk, focus: Focus) -> None:
    for show in (_base_effects, _underlying):
        try:
            show(desk, focus)
        except PartwiseError as reason:  # Such data have no such measure, which is no fault.
            st.caption(plain(reason))


def _base_effects(desk: Desk, focus: Focus) -> None:
    outlook = desk.outlook
    if outlook.base_effects(focus.series).empty or desk.setup.breakdown.frequency == "annual":
        st.caption("Base effects and carry-over need over a year of months or quarters.")
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        chart = base_effects_chart(outlook, focus.series)
        show_chart(chart_figure(chart, height=320), key="base_effects")
        show_csv_button(chart.table, "base_effects")
    with right:
        st.markdown("**Calendar years** :gray[%]")
        years = outlook.carry_over(focus.series).rename_axis("Year")
        show_table(
            years.rename(columns={key: label for key, (label, _) in _CARRY_OVER.items()}),
            key="carry_over",
            column_config={
                label: st.column_config.NumberColumn(format="%.2f", help=explanation)
                for label, explanation in _CARRY_OVER.values()
            },
        )
        st.caption(
            "A base effect is the move that the annual rate would make if the new period grew as "
            "usual, because an unusual one drops out."
        )


def _underlying(desk: Desk, focus: Focus) -> None:
    outlook = desk.outlook
    measure: Measure = focus.measure if is_rate(focus.measure) else measures_for(desk.setup)[0]
    with st.container(horizontal=True):
        trim = st.number_input(
            "Trimmed from each end, %", 0.0, 49.0, USUAL_TRIM, 1.0, "%g", width=190, **kept("trim")
        )
        # A year's threshold means nothing for the growth of one period.
        above = st.number_input(
            "Threshold, %",
            value=USUAL_THRESHOLD
            / (desk.setup.history.periods_per_year if measure == "growth" else 1),
            step=0.25,
            format="%g",
            width=190,
            **kept(f"threshold_{measure}"),
        )
    charts = underlying_charts(outlook, measure, trim, above, focus.years)
    for column, chart, key in zip(
        st.columns(2, gap="medium"), charts, ("underlying", "share_above"), strict=True
    ):
        with column:
            show_chart(chart_figure(chart, height=320), key=key)
            show_csv_button(chart.table, key)
    show_chart(component_heat_map(outlook, measure, above, focus.years), key="heat_map")
