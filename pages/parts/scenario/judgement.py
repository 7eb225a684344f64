"""A scenario's views and shocks, what each did, and what the reliabilities could do."""

import streamlit as st

from pages.parts.scenario.entry import enter_shock, enter_view
from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, reliability_label
from partwise import Shock, View
from partwise.charts import sensitivity_figure, waterfall_figure
from partwise.measures import is_rate, measure_caption, measure_label
from partwise.scenario import with_entry, without_entry


def show_entry_buttons(desk: Desk, focus: Focus) -> None:
    add = ":material/add:"
    if st.button("View", icon=add, key="add_view", help="Say what a series will be in a period"):
        enter_view(desk, focus)
    if st.button("Shock", icon=add, key="add_shock", help="Move a series by a lasting amount"):
        enter_shock(desk, focus)


def show_judgement(desk: Desk, focus: Focus) -> None:
    if not (desk.scenario.shocks or desk.scenario.views):
        st.caption("There are none yet. Add one with the View or Shock button above the charts.")
    with st.container(gap="xsmall"):
        for place, shock in enumerate(desk.scenario.shocks):
            _entry_row(desk, focus, place, shock)
        for place, view in enumerate(desk.scenario.views):
            _entry_row(desk, focus, place, view)
    frequency = desk.setup.breakdown.frequency
    figure = waterfall_figure(
        desk.outlook.waterfall(focus.series, measure=focus.measure, period=focus.period),
        focus.measure,
        f"From the models to this scenario: {focus.series}",
        f"{measure_caption(focus.measure, frequency)}, {focus.period_name}",
    )
    show_chart(figure, key="waterfall")


def show_sensitivity(desk: Desk, focus: Focus) -> None:
    measure = focus.headline_measure
    units = measure_label(measure, desk.setup.breakdown.frequency)
    figure = sensitivity_figure(
        desk.outlook.sensitivity(measure=measure, period=focus.period),
        f"The reliabilities that move {desk.outlook.headline} most",
        f"{units}{', percentage points' if is_rate(measure) else ''}, {focus.period_name}, "
        "before views and shocks",
    )
    show_chart(figure, key="sensitivity")


def _entry_row(desk: Desk, focus: Focus, place: int, entry: View | Shock) -> None:
    kind = type(entry).__name__

    def resize(value: float) -> None:
        desk.edit(
            f"Changed {kind.lower()} '{entry.label}' to {value:g}",
            lambda scenario: with_entry(scenario, entry.resized(value), place),
        )

    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        trust = f", {reliability_label(entry.reliability)}" if isinstance(entry, View) else ""
        note = f"  \n:gray[{plain(entry.note)}]" if entry.note.strip() else ""
        st.markdown(f"**{kind}** {plain(entry.label)}{trust}{note}", width="stretch")
        st.number_input(
            "Value",
            step=0.1 if isinstance(entry, View) else 1.0,
            format="%g",
            width=160,
            label_visibility="collapsed",
            **bound(f"{kind.lower()}_{place}", entry.value, resize),
        )
        if st.button("Edit", key=f"edit_{kind.lower()}_{place}", type="tertiary"):
            (enter_view if isinstance(entry, View) else enter_shock)(desk, focus, place)
        st.button(
            "Remove",
            key=f"remove_{kind.lower()}_{place}",
            type="tertiary",
            **clicked(
                desk.edit,
                f"Removed {kind.lower()}: {entry.label}",
                lambda s: without_entry(s, entry),
            ),
        )
