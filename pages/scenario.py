"""What is the outlook, what drives it, and what if I trust this more?"""

import streamlit as st

from pages.parts.assets import ASSETS
from pages.parts.data.warnings import show_data_warnings
from pages.parts.frame.shell import open_desk
from pages.parts.scenario.anchor import show_anchor
from pages.parts.scenario.focus import choose_focus
from pages.parts.scenario.groupings import show_groupings
from pages.parts.scenario.history import show_history
from pages.parts.scenario.judgement import show_entry_buttons
from pages.parts.scenario.results import show_results
from pages.parts.scenario.settings import show_settings
from pages.parts.shared.text import plain
from partwise import PartwiseError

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
with st.sidebar:
    show_anchor(desk)
    show_groupings(desk)
show_results(desk, focus, answer)
