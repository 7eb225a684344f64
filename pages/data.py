"""Is my breakdown read correctly, and does it add up?"""

import streamlit as st

from pages.parts.data.builder import show_builder
from pages.parts.data.drivers import show_drivers
from pages.parts.data.fetch import show_fetch, show_update, turn_to_result
from pages.parts.data.overview import show_overview
from pages.parts.data.release import show_release
from pages.parts.data.sidebar import CHECK, DRIVERS, FETCH, LOAD, RELEASE, VIEW, show_data_sidebar
from pages.parts.data.unfinished import new_breakdown, new_release
from pages.parts.frame.shell import open_desk
from pages.parts.shared.widgets import kept

desk = open_desk()
with st.sidebar:
    show_data_sidebar(desk)

views = {
    CHECK: show_overview,
    FETCH: show_fetch,
    LOAD: show_builder,
    RELEASE: show_release,
    DRIVERS: show_drivers,
}
if VIEW not in st.session_state:  # After a refresh, return to what was left unfinished.
    begun = {LOAD: new_breakdown(desk), RELEASE: new_release(desk)}
    st.session_state[VIEW] = next((view for view, task in begun.items() if task.is_open), CHECK)
turn_to_result()
with st.container(horizontal=True, horizontal_alignment="distribute"):
    view = st.segmented_control(
        "Task", list(views), required=True, label_visibility="collapsed", **kept(VIEW)
    )
    show_update(desk)
views[view or CHECK](desk)
