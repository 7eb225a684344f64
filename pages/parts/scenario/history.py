"""What changed in a scenario, and when."""

import pandas as pd
import streamlit as st

from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import show_table


def show_history(desk: Desk, *_: object) -> None:
    changes = desk.workspace.scenarios.history(desk.saved.id)[::-1]
    table = pd.DataFrame(
        [(f"{change.at.astimezone():%Y-%m-%d %H:%M:%S}", change.description) for change in changes],
        columns=["When", "What changed"],
    )
    chosen = show_table(
        table,
        key=f"history_{desk.saved.revision}",
        hide_index=True,
        on_select="rerun",
        selection_mode="single-row",
    ).selection.rows
    version = changes[chosen[0] if chosen else 0]

    def go_back() -> None:
        with reported():
            scenario, notices = desk.workspace.scenarios.carried_over(version)
            when = f"{version.at.astimezone():%Y-%m-%d %H:%M:%S}"
            if desk.edit(f"Back to the version of {when}", lambda _: scenario):
                for notice in notices:
                    say(notice, "info")

    st.button("Go back to the selected version", disabled=not chosen, on_click=go_back)
