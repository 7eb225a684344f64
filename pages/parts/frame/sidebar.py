"""The top of every sidebar: which breakdown and scenario are open, and undo."""

from collections.abc import Callable

import streamlit as st

from pages.parts.frame.manage import show_scenario_menu, show_workspace_menu
from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import bound, clicked


def show_sidebar(desk: Desk) -> None:
    titles = _distinct({held.dataset: held.title for held in desk.workspace.datasets.latest()})
    with st.container(gap="xsmall"):
        _choice("Breakdown", titles, desk.saved.dataset, desk.open_breakdown)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
            names = {saved.id: saved.name for saved in desk.scenarios}
            _choice("Scenario", names, desk.saved.id, desk.open_scenario)
            show_scenario_menu(desk)
        _undo_and_redo(desk)


def _choice(label: str, names: dict[int, str], chosen: int, choose: Callable[[int], None]) -> None:
    numbers = {name: number for number, name in names.items()}
    st.selectbox(
        label,
        list(numbers),
        list(names).index(chosen),
        **bound(f"open_{label.lower()}_name", names[chosen], lambda name: choose(numbers[name])),
    )


def _distinct(titles: dict[int, str]) -> dict[int, str]:
    every = list(titles.values())
    return {
        n: title if every.count(title) == 1 else f"{title} ({n})" for n, title in titles.items()
    }


def _undo_and_redo(desk: Desk) -> None:
    scenarios, saved = desk.workspace.scenarios, desk.saved
    steps = (("Undo", scenarios.undo, saved.undo_to), ("Redo", scenarios.redo, saved.redo_to))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        for label, action, target in steps:
            st.button(
                label,
                icon=f":material/{label.lower()}:",
                type="tertiary",
                disabled=target is None,
                **clicked(desk.act, action),
            )
        st.space("stretch")
        show_workspace_menu(desk)
