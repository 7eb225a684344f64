"""The Data page's sidebar: the examples, and the breakdown as a file."""

import re

import streamlit as st

from pages.parts.shared.desk import Desk, reported
from pages.parts.shared.text import plain
from partwise import Scenario, load
from partwise.assembly import blank_template
from partwise.breakdown import EXAMPLES, example_scenario, example_title, to_workbook, to_zip

VIEW = "data_view"
CHECK, LOAD, RELEASE = "This breakdown", "Load your own", "Add a new release"
DRIVERS, FETCH = "Drivers", "Fetch"
RECIPE = "recipe"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def back_to_overview() -> None:
    st.session_state[VIEW] = CHECK


def show_data_sidebar(desk: Desk) -> None:
    def open_example(name: str) -> None:
        datasets = desk.workspace.datasets
        held = {vintage.dataset for vintage in datasets.latest()}
        if desk.add_breakdown(load(name)):
            back_to_overview()
            new = [each.dataset for each in datasets.latest() if each.dataset not in held]
            if new and (settings := example_scenario(name)):
                with reported():
                    desk.workspace.scenarios.add(new[0], Scenario.from_toml(settings))

    with st.container(gap="xxsmall"):
        st.markdown("**Examples**")
        for name in EXAMPLES:
            st.button(
                plain(re.split(" by |, with ", example_title(name))[0]),
                key=f"example_{name}",
                icon=":material/dataset:",
                type="tertiary",
                on_click=open_example,
                args=(name,),
            )
    breakdown = desk.breakdown
    stem = re.sub(r"\W+", "-", breakdown.title).strip("-").lower()[:60] or "breakdown"
    downloads = (
        ("This breakdown, for Excel", lambda: to_workbook(breakdown), f"{stem}.xlsx", _XLSX),
        (
            "This breakdown, as CSV files",
            lambda: to_zip(breakdown),
            f"{stem}.zip",
            "application/zip",
        ),
        ("A blank template", blank_template, "breakdown-template.xlsx", _XLSX),
    )
    with st.container(gap="xxsmall"):
        st.markdown("**Download**")
        for label, content, file_name, mime in downloads:
            st.download_button(
                label,
                content,
                file_name=file_name,
                mime=mime,
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )
