"""A round's slides on the whole page, with the Present page's look and keys."""

import streamlit as st

from pages.parts.present.slide import draw_slide, open_stage, turn_button
from pages.parts.rounds.actions import SECTION
from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import kept_among
from partwise import Round
from partwise.export import FrozenCover, slides_of_round
from partwise.workspace import Held

_ROUND, _SLIDE = "round", "round_slide"


def present(held: Held) -> None:
    st.query_params[_ROUND], st.session_state[_SLIDE] = str(held.id), None


def presented(desk: Desk) -> Round | None:
    """The round that the address names, which may be of another breakdown in the workspace."""
    if (wanted := st.query_params.get(_ROUND)) is None:
        return None
    rounds = desk.workspace.rounds
    for vintage in desk.workspace.datasets.latest():
        for held in rounds.of(vintage.dataset):
            if str(held.id) == wanted:
                return rounds.open(held)
    _leave()
    st.warning("This workspace has no such round. It may have been removed.")
    return None


def show_stage(frozen: Round) -> None:
    slides = slides_of_round(frozen)
    labels = list(slides)
    choice = kept_among(_SLIDE, labels, labels[0])
    place = labels.index(st.session_state[_SLIDE])

    def turn(step: int) -> None:
        wanted = labels.index(st.session_state[_SLIDE]) + step
        st.session_state[_SLIDE] = labels[max(0, min(wanted, len(labels) - 1))]

    # The sidebar would stay, empty, until the next run.
    st.html('<style>[data-testid="stSidebar"] { display: none; }</style>')
    with open_stage():
        draw_slide(FrozenCover(frozen), slides[labels[place]])
    with st.container(key="controls", horizontal=True, vertical_alignment="center", gap="xsmall"):
        turn_button(-1, turn, disabled=place == 0)
        st.selectbox("Slide", labels, width=260, label_visibility="collapsed", **choice)
        turn_button(1, turn, disabled=place == len(labels) - 1)
        st.space("stretch")
        st.button("Back to the rounds", on_click=_leave)
        st.button("", icon=":material/fullscreen:", key="full_screen", help="Full screen (F)")


def _leave() -> None:
    st.query_params.pop(_ROUND, None)
    st.session_state[SECTION] = "All rounds"
