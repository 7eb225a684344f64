"""How uncertain is it, and how likely is 3% or more?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.parts.data.warnings import other_notices, show_data_warnings
from pages.parts.fan.focus import choose_fan_focus
from pages.parts.fan.sections import (
    show_chances,
    show_components,
    show_fan,
    show_numbers,
    show_period,
    show_track_record,
)
from pages.parts.fan.settings import show_look, show_method, show_risks
from pages.parts.frame.shell import open_desk
from pages.parts.shared.sections import show_footer, show_sections
from pages.parts.shared.show import show_answer
from partwise.fan import fan_sentence

desk = open_desk()
show_data_warnings(desk)
with st.sidebar:
    show_risks(desk)
    show_look(desk)
    with st.expander("How the fan is made"):
        show_method(desk)

with st.spinner("Simulating the fan"):
    fan = desk.outlook.fan()
answer = st.container()
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    focus = choose_fan_focus(desk, fan)
with answer:
    show_answer(fan_sentence(focus.bands, focus.period))
with st.container():
    past = show_fan(desk, focus)
record = st.container()

sections: dict[str, Callable[..., None]] = {
    "How likely?": show_chances,
    "One period": show_period,
    "All components": show_components,
    "Numbers": partial(show_numbers, past=past),
}
show_sections("fan_section", sections, desk, focus)
show_footer(desk, other_notices(desk, desk.outlook.notices))
# Last, so that waiting for it holds nothing else back.
with record:
    show_track_record(desk, focus)
