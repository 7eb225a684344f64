"""Which components each driver moves, by how much and how fast."""

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import clicked, kept_among
from partwise.outlook import links_table, pass_through_sentence
from partwise.periods import PERIOD_NOUN
from partwise.scenario import linked_drivers, with_links


def show_links(desk: Desk, _: Focus) -> None:
    setup, drivers = desk.setup, list(desk.breakdown.drivers)
    driver = st.radio(
        "Driver",
        drivers,
        format_func=lambda name: plain(pass_through_sentence(setup, name)),
        label_visibility="collapsed",
        **kept_among(desk.key("links_driver"), drivers, drivers[0]),
    )
    table, linked = links_table(setup, driver), linked_drivers(setup)
    table.insert(0, "on", [driver in linked[component] for component in table.index])
    key = f"links_{drivers.index(driver)}_{desk.saved.revision}"

    def switch() -> None:
        edits = st.session_state[key]["edited_rows"]
        switches = {table.index[int(row)]: bool(cells["on"]) for row, cells in edits.items()}
        what = "; ".join(f"{name} {'on' if on else 'off'}" for name, on in switches.items())
        links = with_links(setup, driver, switches).pass_through
        desk.update(f"Links of {driver}: {what}", pass_through=links)

    number, noun = st.column_config.NumberColumn, PERIOD_NOUN[setup.breakdown.frequency]
    st.data_editor(
        table.rename_axis("Component"),
        disabled=["_index", "effect", "periods", "points"],
        placeholder="–",
        column_config={
            "_index": st.column_config.TextColumn("Component", width="large"),
            "on": st.column_config.CheckboxColumn("Link"),
            "effect": number(
                "Its level moves, %",
                format="%+.2f",
                help="In full, after that rise. In its own units if the series reaches zero.",
            ),
            "periods": number(f"Mostly within, {noun}s", format="%d", help="Four fifths of it."),
            "points": number("Adds to the headline", format="%+.3f"),
        },
        key=key,
        on_change=switch,
    )
    if prices := [tie.price for tie in desk.scenario.conversions if tie.rate == driver]:
        st.caption(
            plain(f"This includes what acts through {', '.join(prices)}, which has its own links.")
        )
    if desk.scenario.pass_through != {}:
        st.button(
            "Let the data choose all links again",
            type="tertiary",
            help="A component whose link you switched keeps just the drivers that it had then.",
            **clicked(desk.edit, "Links from the data", lambda s: s.replace(pass_through={})),
        )
