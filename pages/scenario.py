"""What is the outlook, what drives it, and what if I trust this more?"""

from collections.abc import Callable

import streamlit as st

from pages.parts.assets import ASSETS
from pages.parts.data.warnings import other_notices, show_data_warnings
from pages.parts.frame.shell import open_desk
from pages.parts.scenario.anchor import show_anchor
from pages.parts.scenario.charts import show_charts
from pages.parts.scenario.compare import show_comparison
from pages.parts.scenario.drivers import show_drivers
from pages.parts.scenario.focus import choose_focus
from pages.parts.scenario.groupings import show_groupings
from pages.parts.scenario.history import show_history
from pages.parts.scenario.judgement import show_entry_buttons, show_judgement, show_sensitivity
from pages.parts.scenario.links import show_links
from pages.parts.scenario.nowcast import has_indicators, show_nowcast
from pages.parts.scenario.outside import show_outside
from pages.parts.scenario.reading import show_reading
from pages.parts.scenario.settings import show_settings
from pages.parts.scenario.worksheet import show_worksheet
from pages.parts.shared.sections import show_footer, show_sections
from pages.parts.shared.show import errors_shown, show_answer
from pages.parts.shared.text import plain
from partwise import PartwiseError
from partwise.outlook import base_effect_sentence, implausible_views, outlook_sentence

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

st.html(ASSETS / "scenario.css")
answer = st.container(key="answer", gap=None)
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    focus = choose_focus(desk)
    show_entry_buttons(desk, focus)
    show_settings(desk)
with answer:
    show_answer(
        outlook_sentence(outlook, focus.series, focus.measure, focus.shown_period, focus.by)
    )
    remarks = st.container(key="remarks", gap="xxsmall")

has_drivers = bool(desk.breakdown.drivers)
main, panel = st.columns([73, 27], gap="xsmall") if has_drivers else (st.container(), None)
with main:
    show_charts(desk, focus, narrow=has_drivers)

sections: dict[str, Callable[..., None]] = {
    "Worksheet": show_worksheet,
    "Views and shocks": show_judgement,
    **({"Nowcast": show_nowcast} if has_indicators(desk) else {}),
    "Behind the rate": show_reading,
    **({"Pass-through": show_links} if has_drivers else {}),
    "Sensitivity": show_sensitivity,
    "Outside forecasts": show_outside,
    "Compare": show_comparison,
    "History": show_history,
}
with main:
    show_sections("scenario_section", sections, desk, focus)
# What an edit changes has gone first.
if panel is not None:
    with panel:
        show_drivers(desk, focus, height=540)
with st.sidebar:
    show_anchor(desk)
    show_groupings(desk)
is_annual = focus.measure == "annual_growth"
remarks.caption(plain((is_annual and base_effect_sentence(outlook, focus.series)) or ""))
show_footer(desk, other_notices(desk, outlook.notices))
# Last, as it needs a second fan and no chart should wait for that.
with remarks, errors_shown():
    for warning in implausible_views(outlook):
        st.warning(plain(warning))
