"""What is the outlook, what drives it, and what if I trust this more?"""

from collections.abc import Callable

import streamlit as st

from pages.parts.data_warnings import other_notices, show_data_warnings
from pages.parts.scenario_compare import show_comparison, show_revision
from pages.parts.scenario_focus import choose_focus
from pages.parts.scenario_history import show_history
from pages.parts.scenario_judgement import show_entry_buttons, show_judgement, show_sensitivity
from pages.parts.scenario_outside import show_outside
from pages.parts.scenario_settings import show_settings
from pages.parts.scenario_tables import show_components
from pages.parts.scenario_trust import show_groupings, show_reliabilities
from pages.parts.sections import show_footer, show_sections
from pages.parts.shell import open_desk
from pages.parts.show import errors_shown, show_answer, show_chart
from pages.parts.text import plain
from partwise.charts.scenario import contributions_figure, outlook_figure
from partwise.errors import PartwiseError
from partwise.scenario.outlook import workings_of
from partwise.scenario.stretch import stretched_views
from partwise.scenario.summary import outlook_sentence

desk = open_desk()
show_data_warnings(desk)
try:
    with st.spinner("Fitting the models"):
        workings = workings_of(desk.outlook)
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
    show_answer(outlook_sentence(workings, focus.series, focus.measure, focus.step))

left, right = st.columns(2, gap="medium")
# The browser draws the bars while the server works out the fan.
with right:
    figure = contributions_figure(workings, focus.split, focus.headline_measure, years=focus.years)
    show_chart(figure, key="contributions")
with left, errors_shown():
    figure = outlook_figure(workings, focus.series, focus.measure, years=focus.years)
    show_chart(figure, key="outlook")
warnings = st.container()

with st.sidebar:
    show_groupings(desk)
    show_reliabilities(desk)

sections: dict[str, Callable[..., None]] = {
    "Components": show_components,
    "Views and shocks": show_judgement,
    "Sensitivity": show_sensitivity,
    "Outside forecasts": show_outside,
    "Compare": show_comparison,
    "Revision": show_revision,
    "History": show_history,
}
show_sections("scenario_section", sections, desk, focus)
show_footer(desk, other_notices(desk, desk.outlook.notices))
# Last, as it needs a second fan and no chart should wait for that.
with warnings, errors_shown():
    for warning in stretched_views(workings):
        st.warning(plain(warning))
