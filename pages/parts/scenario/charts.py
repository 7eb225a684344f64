"""The fan and the contributions, which stay in view above the worksheet."""

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_chart
from partwise.charts import compact
from partwise.outlook import contributions_chart
from partwise.plotting import chart_figure


def show_charts(desk: Desk, focus: Focus, *, narrow: bool) -> None:
    outlook, measure, longest_name = desk.outlook, focus.headline_measure, 14 if narrow else 22
    with st.container(key="charts"):
        left, right = st.columns(2, gap="xsmall")
    parts = outlook.contributions(measure, split=focus.split, history=True, by=focus.by)
    chart = contributions_chart(desk.setup, parts, measure, focus.years)
    bars = compact(chart_figure(chart), longest_name)
    # Sent back to back, the charts and the worksheet cost the browser one rendering of the page.
    with left, errors_shown():
        figure = outlook.plot(focus.series, measure=focus.measure, years=focus.years, by=focus.by)
        show_chart(compact(figure, longest_name), key="outlook")
    with right:
        show_chart(bars, key="contributions")
