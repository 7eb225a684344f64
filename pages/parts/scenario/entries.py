"""The list of a scenario's shocks and views. Many views on one series share a line."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.parts.scenario.entry import enter_path, enter_shock, enter_view
from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, kept, reliability_label
from partwise import Shock, View
from partwise.scenario import views_by_series, with_entry, without_entry, without_views

_FEWEST_FOLDED, _LINES_ON_A_PAGE = 3, 12


def show_entries(desk: Desk, focus: Focus) -> None:
    scenario = desk.scenario
    lines: list[Callable[[], None]] = [
        partial(_entry_line, desk, focus, *each) for each in enumerate(scenario.shocks)
    ]
    for series, places in views_by_series(scenario, desk.setup.hierarchy).items():
        key = desk.key(f"each_view_{desk.setup.hierarchy.index(series)}")
        if folds := len(places) >= _FEWEST_FOLDED:
            lines.append(
                partial(_path_line, desk, series, [scenario.views[n] for n in places], key)
            )
        if not folds or st.session_state.get(key):
            lines += [partial(_entry_line, desk, focus, n, scenario.views[n]) for n in places]
    if not lines:
        st.caption("There are none yet. Type in the worksheet, or use the View or Shock button.")
    pages = [lines[n : n + _LINES_ON_A_PAGE] for n in range(0, len(lines), _LINES_ON_A_PAGE)]
    listing = st.container(gap="xsmall")
    page = st.pagination(len(pages), key="entries_page") if len(pages) > 1 else 1
    with listing:
        for show_line in pages[min(page, len(pages)) - 1] if pages else ():
            show_line()
    for source in scenario.outside:
        if source.news:
            st.caption(f"The outside forecast {plain(source.name)} is taken as news, like views.")


def _path_line(desk: Desk, series: str, views: list[View], key: str) -> None:
    trust = " or ".join(dict.fromkeys(reliability_label(view.reliability) for view in views))
    notes = "; ".join(dict.fromkeys(view.note for view in views if view.note.strip()))
    span = f"from {views[0].period} to {views[-1].until or views[-1].period}"
    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        _text(f"{len(views)} views", f"{series} {span}, {trust}", notes)
        st.toggle("List each", width=160, **kept(key))
        if st.button("Edit", key=f"edit_{key}", type="tertiary"):
            enter_path(desk, series, views)
        removal = partial(without_views, views=views)
        st.button(
            "Remove",
            key=f"remove_{key}",
            type="tertiary",
            **clicked(desk.edit, f"Removed {len(views)} views on {series}", removal),
        )


def _entry_line(desk: Desk, focus: Focus, place: int, entry: View | Shock) -> None:
    kind = type(entry).__name__

    def resize(value: float) -> None:
        desk.edit(
            f"Changed {kind.lower()} '{entry.label}' to {value:g}",
            lambda scenario: with_entry(scenario, entry.resized(value), place),
        )

    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        trust = f", {reliability_label(entry.reliability)}" if isinstance(entry, View) else ""
        _text(kind, entry.label + trust, entry.note)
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


def _text(kind: str, label: str, note: str) -> None:
    below = f"  \n:gray[{plain(note)}]" if note.strip() else ""
    st.markdown(f"**{kind}** {plain(label)}{below}", width="stretch")
