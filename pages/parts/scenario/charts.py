"""The fan and the contributions, which stay in view above the worksheet."""

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_chart
from partwise.charts import compact
from partwise.outlook import contributions_chart, forecast_chart


def show_charts(desk: Desk, focus: Focus, *, narrow: bool) -> None:
    outlook, measure, longest_name = desk.outlook, focus.headline_measure, 14 if narrow else 22
    left, right = st.columns(2, gap="xsmall")
    with left, errors_shown():
        fan = forecast_chart(outlook, focus.series, focus.measure, focus.years, focus.by)
        show_chart(compact(fan, longest_name), key="outlook")
    with right:
        parts = outlook.contributions(measure, split=focus.split, history=True, by=focus.by)
        bars = contributions_chart(desk.setup, parts, measure, focus.years)
        show_chart(compact(bars, longest_name), key="contributions")
