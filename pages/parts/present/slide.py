"""The slide on the screen, and turning to another."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.assets import asset_text
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart
from pages.parts.shared.widgets import bound
from partwise.export import (
    Briefing,
    Cover,
    Slide,
    figures_markup,
    footer_markup,
    heading_markup,
    is_outdated,
    retitled,
    shown_topics,
    slide_config,
    slide_figure,
    topics_of,
    web_file,
)

_TOPIC, _PAGE = "slide_topic", "slide_page"


def current_topic(desk: Desk, briefing: Briefing) -> str:
    shown = shown_topics(briefing)
    if st.session_state.get(desk.key(_TOPIC)) not in shown:
        turn_to(desk, shown[0])
    return str(st.session_state[desk.key(_TOPIC)])


def turn_to(desk: Desk, topic: str) -> None:
    st.session_state[desk.key(_TOPIC)], st.session_state[_PAGE] = topic, 0


def show_slide(briefing: Briefing, topic: str, slides: list[Slide]) -> None:
    computed = slides[_page(len(slides))]
    slide = retitled(briefing, topic, computed)
    now = computed.title if is_outdated(briefing, topic, computed) else ""
    draw_slide(briefing, slide, now)


def open_stage() -> DeltaGenerator:
    """The place for a slide, with its look and its keys."""
    st.html(f"<style>{web_file('slides.css')}{asset_text('present.css')}</style>")
    st.html(f"<script>{asset_text('present.js')}</script>", unsafe_allow_javascript=True)
    return st.container(key="slide", height=600, border=False, gap="xsmall")


def draw_slide(briefing: Cover, slide: Slide, now: str = "") -> None:
    st.html(heading_markup(slide, now))
    with st.container(key="slide_body", height="stretch", horizontal=True, gap="large", wrap=False):
        if slide.chart is not None:
            show_chart(
                slide_figure(slide.chart),
                key="slide_chart",
                growing=True,
                config=slide_config(slide, briefing.credit()),
                alt=slide.title,
            )
        if slide.table is not None or slide.numbers:
            with st.container(key="slide_beside" if slide.chart else "slide_alone"):
                st.html(figures_markup(slide))
    st.html(footer_markup(slide, briefing.credit(brief=True)))


def turn_button(step: int, turn: Callable[[int], None], *, disabled: bool) -> None:
    name, side = ("Previous", "left") if step < 0 else ("Next", "right")
    st.button(
        "",
        icon=f":material/chevron_{side}:",
        key=f"{name.lower()}_slide",
        help=f"{name} slide ({side} arrow)",
        disabled=disabled,
        on_click=turn,
        args=(step,),
    )


def show_turning(desk: Desk, briefing: Briefing, pages: int) -> None:
    """`pages` is the number of slides that the current topic has."""
    shown, topics = shown_topics(briefing), topics_of(briefing)
    place, page = shown.index(current_topic(desk, briefing)), _page(pages)

    def turn(step: int) -> None:
        # From the state, not from `place`: a quick second press comes before the next run.
        now = shown.index(current_topic(desk, briefing))
        if now == place and 0 <= _page(pages) + step < pages:
            st.session_state[_PAGE] = _page(pages) + step
        elif 0 <= now + step < len(shown):
            turn_to(desk, shown[now + step])

    labels = {f"{number}. {topics[key].label}": key for number, key in enumerate(shown, 1)}
    turn_button(-1, turn, disabled=place == 0 and page == 0)
    st.selectbox(
        "Slide",
        labels,
        width=205,
        label_visibility="collapsed",
        **bound("slide_label", list(labels)[place], lambda label: turn_to(desk, labels[label])),
    )
    turn_button(1, turn, disabled=place == len(shown) - 1 and page + 1 >= pages)


def _page(pages: int) -> int:
    return max(0, min(int(st.session_state.get(_PAGE, 0)), pages - 1))
