"""Why were we wrong, why has the forecast changed, and did judgement help?"""

import streamlit as st

from pages.parts.frame.shell import open_desk
from pages.parts.rounds.actions import SECTION, show_actions, show_welcome
from pages.parts.rounds.archive import show_archive
from pages.parts.rounds.release_day import show_release_day
from pages.parts.rounds.revision import show_revision
from pages.parts.rounds.scorecard import show_scorecard
from pages.parts.rounds.stage import presented, show_stage
from pages.parts.shared.sections import show_footer, show_sections

desk = open_desk(sidebar="round" not in st.query_params)
if frozen := presented(desk):
    show_stage(frozen)
    st.stop()

with st.sidebar:
    show_actions(desk)
rounds = desk.workspace.rounds
if rounds.of(desk.saved.dataset) or rounds.of(desk.saved.dataset, deleted=True):
    sections = {
        "Release day": show_release_day,
        "Why it changed": show_revision,
        "Did judgement help?": show_scorecard,
        "All rounds": show_archive,
    }
    show_sections(SECTION, sections, desk)
    show_footer(desk, ())
else:
    show_welcome(desk)
