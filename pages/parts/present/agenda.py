"""Choosing, ordering and retitling the slides."""

from functools import partial

import streamlit as st

from pages.parts.present.briefing import agenda_of, comparable, compared, save_agenda
from pages.parts.present.slide import turn_to
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_notices
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, show_popover
from partwise.export import (
    DECIMALS,
    Briefing,
    Slide,
    chosen_topics,
    moved,
    retitled,
    shown_topics,
    topics_of,
)
from partwise.measures import measure_label
from partwise.outlook import MOST_COMPARED
from partwise.scenario import measures_for

_LONGEST_TITLE = 200


def show_agenda(desk: Desk, briefing: Briefing, topic: str, computed: Slide | None) -> None:
    show = partial(_agenda, desk, briefing, topic, computed)
    show_popover("Slides", show, icon=":material/edit:", key="agenda", inside=660)


def _agenda(desk: Desk, briefing: Briefing, topic: str, computed: Slide | None) -> None:
    if computed is not None:
        _title(desk, briefing, topic, computed)
    order, settings = st.columns([6, 5], gap="medium")
    with order:
        _order(desk, briefing)
    with settings:
        _settings(desk, briefing)
    show_notices(briefing.notices)


def _title(desk: Desk, briefing: Briefing, topic: str, computed: Slide) -> None:
    def save(text: str) -> None:
        save_agenda(desk, titles=agenda_of(desk).retitled(topic, text, computed.title).titles)

    title = retitled(briefing, topic, computed).title
    st.text_input(
        "Title of this slide",
        max_chars=max(_LONGEST_TITLE, len(title)),
        help="Clear it to return to the computed title, which follows the numbers.",
        **bound("slide_title", title, save),
    )


def _order(desk: Desk, briefing: Briefing) -> None:
    topics, chosen, shown = topics_of(briefing), chosen_topics(briefing), shown_topics(briefing)
    spare = {topic.label: key for key, topic in topics.items() if key not in chosen}

    def add(label: str | None) -> None:
        if label is not None:
            save_agenda(desk, topics=(*chosen, spare[label]))
            turn_to(desk, spare[label])

    with st.container(gap=None):
        for place, key in enumerate(chosen):
            actions = (
                ("up", "arrow_upward", moved(chosen, key, -1)),
                ("down", "arrow_downward", moved(chosen, key, 1)),
                ("remove", "close", tuple(other for other in chosen if other != key)),
            )
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                waiting = "" if key in shown else " :gray[(needs a second scenario)]"
                st.markdown(plain(topics[key].label) + waiting, width="stretch")
                for action, icon, after in actions:
                    st.button(
                        f":material/{icon}:",
                        key=f"slide_{action}_{place}",
                        type="tertiary",
                        disabled=after in (chosen, ()),
                        on_click=save_agenda,
                        args=(desk,),
                        kwargs={"topics": after},
                    )
    st.selectbox(
        "Add a slide",
        spare,
        index=None,
        placeholder="Add a slide",
        label_visibility="collapsed",
        **bound("add_slide", None, add),
    )


def _settings(desk: Desk, briefing: Briefing) -> None:
    agenda, frequency = briefing.agenda, briefing.setup.breakdown.frequency
    st.text_input(
        "Title of the presentation",
        placeholder=desk.breakdown.title,
        max_chars=_LONGEST_TITLE,
        help="For the cover of the deck and the HTML file.",
        **bound("slides_heading", agenda.heading, lambda text: save_agenda(desk, heading=text)),
    )
    st.selectbox(
        "Measure",
        measures_for(briefing.setup),
        format_func=lambda measure: measure_label(measure, frequency),
        **bound("slides_measure", briefing.measure_of(), lambda m: save_agenda(desk, measure=m)),
    )
    st.radio(
        "Decimals of the key numbers",
        DECIMALS,
        horizontal=True,
        **bound("slides_decimals", agenda.decimals, lambda n: save_agenda(desk, decimals=n)),
    )
    numbers = {saved.name: saved.id for saved in comparable(desk)}

    def compare(names: list[str]) -> None:
        # With the open one, which stays in the comparison when another is presented.
        save_agenda(desk, compared=[desk.saved.id, *(numbers[name] for name in names)])

    st.multiselect(
        "Compare with",
        numbers,
        max_selections=MOST_COMPARED - 1,
        placeholder="No other scenario",
        wrap=True,
        **bound("slides_compared", [saved.name for saved in compared(desk, agenda)], compare),
    )
    st.caption(
        "The fans' bands, colour, steps, target and thresholds are those of the Fan charts page."
    )
    st.button(
        "Usual slides",
        icon=":material/restart_alt:",
        type="tertiary",
        help="Return to the default choice and order. Your titles are kept.",
        disabled=agenda.topics is None,
        on_click=lambda: save_agenda(desk, topics=None),
    )
