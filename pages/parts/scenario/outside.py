"""Forecasts from other models or colleagues."""

from typing import Any

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk, say
from pages.parts.shared.show import show_notices, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, kept, reliability_label, reliability_slider
from partwise import Outside
from partwise.measures import measure_label
from partwise.periods import period_label
from partwise.readers import AmbiguityError, File, ReadOptions
from partwise.scenario import (
    VIEW_MEASURES,
    Trust,
    ViewMeasure,
    outside_values,
    read_outside,
    with_entry,
    with_models_ignored,
    with_sources,
    without_entry,
)

_READINGS = {False: "A rival", True: "News"}
_IN_FORCE = {
    False: "In force: it competes with the models, so a surprise in one component is partly offset "
    "in the others. ×1 counts as much as one model.",
    True: "In force: each value is a view, and what it moves passes in full to the totals. Certain "
    "is met exactly, and ×1 meets the models half way.",
}


def show_outside(desk: Desk, _: Focus) -> None:
    new, present = st.columns(2, gap="large")
    with present:
        _sources(desk)
    with new:
        _new_source(desk)


def _sources(desk: Desk) -> None:
    scenario = desk.scenario
    if not scenario.outside:
        st.caption(
            "As a rival, an outside forecast competes with the models: a surprise in one component "
            "is partly offset in the others. As news, it passes in full to the totals."
        )
        return

    def trust(place: int, outside: Outside, value: Trust) -> None:
        desk.edit(
            f"Reliability of {outside.name}: {reliability_label(value)}",
            lambda s: with_entry(s, outside.replace(reliability=value), place),
        )

    def take(place: int, outside: Outside, news: bool) -> None:
        desk.edit(
            f"{outside.name} taken as {_READINGS[news].lower()}",
            lambda s: with_entry(s, outside.replace(news=news), place),
        )

    def ignore(ignored: bool) -> None:
        description = "Outside forecasts " + ("on their own" if ignored else "with the models")
        desk.edit(description, lambda s: with_models_ignored(s, desk.setup.pool, ignored))

    alone = all(scenario.model_reliability.get(model) == 0 for model in desk.setup.pool)
    st.toggle(
        "On their own",
        help="Reconcile only the outside forecasts. The models stand in for series they leave out.",
        **bound("outside_alone", alone, ignore),
    )
    for place, outside in enumerate(scenario.outside):
        with st.container(border=True, gap="xsmall"):
            reliability_slider(
                f"**{plain(outside.name)}**",
                outside.reliability,
                **bound(f"outside_{place}", outside.reliability, trust, place, outside),
            )
            st.caption(_IN_FORCE[outside.news])
            with st.container(horizontal=True):
                st.segmented_control(
                    "Take it as",
                    _READINGS,
                    required=True,
                    format_func=_READINGS.__getitem__,
                    label_visibility="collapsed",
                    **bound(f"outside_news_{place}", outside.news, take, place, outside),
                )
                with st.popover(measure_label(outside.measure, desk.setup.breakdown.frequency)):
                    show_table(outside_values(outside), key=f"outside_values_{place}")
                st.button(
                    "Remove",
                    key=f"remove_outside_{place}",
                    **clicked(
                        desk.edit,
                        f"Removed {outside.name}",
                        lambda s, o=outside: without_entry(s, o),
                    ),
                )


def _new_source(desk: Desk) -> None:
    setup = desk.setup
    first, second = st.columns(2)
    name = first.text_input("Source", "Outside forecast", **kept("outside_name")).strip()
    measure: ViewMeasure = second.selectbox(
        "Values are",
        VIEW_MEASURES[::-1],
        format_func=lambda measure: measure_label(measure, setup.breakdown.frequency),
        help="Rates are in percent, and not annualised.",
        **kept("outside_measure"),
    )
    pasted = st.text_area(
        "Paste cells from a spreadsheet",
        placeholder=f"period, {setup.hierarchy.headline}\n{period_label(setup.periods[0])}, 2.5",
        help="Periods down or across, and series by their names here. A column that names the "
        "source lets one table hold several.",
        **kept("outside_cells"),
    )
    upload = st.file_uploader("Or upload a table", key="outside_file")
    add = st.button("Add", type="primary", key="add_outside")
    if upload is None and not pasted.strip():
        return
    file = File(upload.name, upload.getvalue()) if upload else File.pasted(pasted)
    found = _read(desk, file, name or "Outside forecast", measure)
    for source in found:
        st.caption(f"Found {plain(source.name)}: {plain(', '.join(source.values))}")
    if add and found:
        names = ", ".join(source.name for source in found)
        if desk.edit(f"Added outside forecasts: {names}", lambda s: with_sources(s, found)):
            say(f"Added {names}.", "success")
        st.rerun()


def _read(desk: Desk, file: File, name: str, measure: ViewMeasure) -> list[Outside]:
    """Ask about whatever can be read in two ways. Nothing is found until that is answered."""
    answers: dict[str, Any] = {}
    while True:
        try:
            found, notices = read_outside(file, desk.setup, name, measure, ReadOptions(**answers))
        except AmbiguityError as question:
            if question.option in answers:
                raise
            choices = question.choices
            answers[question.option] = st.radio(
                plain(question.cause), choices, None, format_func=choices.__getitem__
            )
            if answers[question.option] is None:
                return []
        else:
            show_notices(notices)
            return found
