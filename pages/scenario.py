"""What is the outlook, what drives it, and what if I trust this more?"""

from collections.abc import Callable

import streamlit as st

from pages.parts.data.warnings import other_notices, show_data_warnings
from pages.parts.frame.shell import open_desk
from pages.parts.scenario.anchor import show_anchor
from pages.parts.scenario.compare import show_comparison
from pages.parts.scenario.drivers import show_drivers
from pages.parts.scenario.focus import choose_focus
from pages.parts.scenario.history import show_history
from pages.parts.scenario.judgement import show_entry_buttons, show_judgement, show_sensitivity
from pages.parts.scenario.links import show_links
from pages.parts.scenario.nowcast import has_indicators, show_nowcast
from pages.parts.scenario.outside import show_outside
from pages.parts.scenario.settings import show_settings
from pages.parts.scenario.tables import show_components
from pages.parts.scenario.trust import show_groupings, show_reliabilities
from pages.parts.shared.sections import show_footer, show_sections
from pages.parts.shared.show import errors_shown, show_answer, show_chart
from pages.parts.shared.text import plain
from partwise import PartwiseError
from partwise.outlook import contributions_chart, implausible_views, narrowed, outlook_sentence
from partwise.plotting import chart_figure

desk = open_desk()
show_data_warnings(desk)
try:
    with st.spinner("Fitting the models"):
        outlook = desk.outlook
except PartwiseError as error:
    st.error(plain(error))
    st.info("Undo the last change, go back to an earlier version, or reset the scenario.")
    show_history(desk)
    st.stop()

answer = st.container()
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    focus = choose_focus(desk)
    show_entry_buttons(desk, focus)
    show_settings(desk)
with answer:
    show_answer(outlook_sentence(outlook, focus.series, focus.measure, focus.period))

has_drivers = bool(desk.breakdown.drivers)
if has_drivers:
    left, right, panel = st.columns([36, 35, 29], gap="xsmall")
else:
    left, right = st.columns(2, gap="medium")
# The browser draws the bars while the server works out the fan.
with right:
    parts = outlook.contributions(focus.headline_measure, split=focus.split, history=True)
    chart = contributions_chart(desk.setup, parts, focus.headline_measure, focus.years)
    figure = chart_figure(chart, height=480)
    show_chart(narrowed(figure) if has_drivers else figure, key="contributions")
with left, errors_shown():
    figure = outlook.plot(focus.series, measure=focus.measure, years=focus.years)
    show_chart(narrowed(figure) if has_drivers else figure, key="outlook")
if has_drivers:
    with panel:
        show_drivers(desk, focus, height=520)
warnings = st.container()

with st.sidebar:
    show_anchor(desk)
    show_groupings(desk)
    show_reliabilities(desk)

sections: dict[str, Callable[..., None]] = {
    "Components": show_components,
    "Views and shocks": show_judgement,
    **({"Nowcast": show_nowcast} if has_indicators(desk) else {}),
    **({"Pass-through": show_links} if has_drivers else {}),
    "Sensitivity": show_sensitivity,
    "Outside forecasts": show_outside,
    "Compare": show_comparison,
    "History": show_history,
}
show_sections("scenario_section", sections, desk, focus)
show_footer(desk, other_notices(desk, outlook.notices))
# Last, as it needs a second fan and no chart should wait for that.
with warnings, errors_shown():
    for warning in implausible_views(outlook):
        st.warning(plain(warning))
