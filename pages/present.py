"""What do I show the committee?"""

import streamlit as st

from pages.parts.data.warnings import show_mend_button
from pages.parts.frame.shell import open_desk
from pages.parts.present.agenda import show_agenda
from pages.parts.present.briefing import briefing_of, with_records
from pages.parts.present.downloads import show_downloads
from pages.parts.present.slide import current_topic, open_stage, show_slide, show_turning
from pages.parts.present.what_if import choose_what_if
from pages.parts.shared.show import errors_shown
from pages.parts.shared.widgets import bound
from partwise.export import Slide, computed_slides, is_ready

desk = open_desk(sidebar=False)
stage = open_stage()
with st.container(key="controls", horizontal=True, vertical_alignment="center", gap="small"):
    turning, trying, tools = (
        st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width=width)
        for width in ("content", "stretch", "content")
    )

with trying:
    numbers = {saved.name: saved.id for saved in desk.scenarios}
    st.selectbox(
        "Scenario",
        numbers,
        width=160,
        label_visibility="collapsed",
        **bound("presented", desk.saved.name, lambda name: desk.open_scenario(numbers[name])),
    )
    with stage:
        desk.outlook  # noqa: B018 (A scenario without a forecast stops here, and can be changed.)
    trial = choose_what_if(desk)

briefing = briefing_of(desk, trial)
topic = current_topic(desk, briefing)
slides: list[Slide] = []
with stage, errors_shown():
    briefing = with_records(desk, briefing, [topic])
    if is_ready(briefing, topic):
        slides = computed_slides(briefing, topic)
        show_slide(briefing, topic, slides)

with turning:
    show_turning(desk, briefing, len(slides))
with tools:
    show_mend_button(desk)
    show_agenda(desk, briefing, topic, slides[0] if slides else None)
    show_downloads(desk, briefing, topic)
    st.button("", icon=":material/fullscreen:", key="full_screen", help="Full screen (F)")
