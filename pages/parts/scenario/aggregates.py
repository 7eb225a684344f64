"""The dialog for an aggregate for reporting."""

import streamlit as st

from pages.parts.scenario.entry import choose_members, save_and_close
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown
from partwise.scenario import series_less, with_aggregate, without_aggregate


@st.dialog("An aggregate for reporting", on_dismiss=st.rerun)
def enter_aggregate(desk: Desk, old: str | None) -> None:
    st.caption("It gets a row, a chart and a fan, and changes no forecast.")
    series, less = choose_members(desk, desk.scenario.aggregates.get(old or "", ()))
    usual = " less ".join(" and ".join(names) for names in (series, less) if names)
    name = st.text_input("Name", old or "", placeholder=usual, key="entry_name").strip() or usual
    with st.container(horizontal=True):
        saving = st.button("Save", type="primary", key="save_entry")
        removing = old is not None and st.button("Remove", key="remove_entry")
    with errors_shown():
        if saving and not series:
            st.error("Choose a series first.")
        elif saving:
            members = series_less(desk.setup.hierarchy, series, less)
            save_and_close(
                desk,
                f"{'Changed' if old else 'Added'} aggregate: {name}",
                lambda scenario: with_aggregate(scenario, name, members, old),
            )
        elif removing and old:
            save_and_close(desk, f"Removed aggregate: {old}", lambda s: without_aggregate(s, old))
