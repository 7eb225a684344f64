"""Add, rename, replace and remove the open breakdown's drivers."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st
from pydantic import TypeAdapter

from pages.parts.data.files import show_read_error
from pages.parts.data.sidebar import DRIVERS, VIEW
from pages.parts.data.tray import Tray
from pages.parts.data.unfinished import Task, new_drivers
from pages.parts.shared.desk import Desk, read_desk, reported, say
from pages.parts.shared.show import errors_shown, show_answer, show_notices
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, show_popover
from partwise import Breakdown
from partwise.assembly import Recipe
from partwise.drivers import (
    Offer,
    drivers_in_words,
    likely_driver,
    read_offer,
    spare_files,
    with_driver,
    with_driver_copied,
    without_driver,
)
from partwise.outlook import scenario_moves
from partwise.readers import File, ReadOptions
from partwise.scenario import with_driver_renamed

_MOST_TAKEN_UNASKED = 8
_ANSWERS = TypeAdapter(list[ReadOptions])


@dataclass
class _Waiting:
    """Files not yet made into drivers, each with the answers on how to read it."""

    task: Task
    files: dict[File, ReadOptions] = field(default_factory=dict)
    offer: Offer = field(default_factory=Offer)
    edition: int = 0

    def set(self, files: dict[File, ReadOptions]) -> None:
        self.files, self.offer = files, read_offer(list(files.items()))
        self.edition += 1
        if files:
            answers = _ANSWERS.dump_python([*files.values()], mode="json")
            self.task.keep({"options": answers}, [*files])
        else:
            self.task.end()

    def resume(self) -> None:
        if kept := self.task.recall():
            state, files = kept
            try:
                self.set(dict(zip(files, _ANSWERS.validate_python(state["options"]), strict=True)))
            except (KeyError, ValueError):  # Any question is asked again.
                self.add(files)

    def add(self, files: list[File]) -> None:
        self.set(dict.fromkeys(files, ReadOptions()) | self.files)

    def answer(self, file: File, option: str, choice: Any) -> None:
        self.set(self.files | {file: replace(self.files[file], **{option: choice})})


def _waiting(desk: Desk) -> _Waiting:
    if (key := desk.key("driver_files")) not in st.session_state:
        st.session_state[key] = _Waiting(new_drivers(desk))
        st.session_state[key].resume()
    waiting: _Waiting = st.session_state[key]
    return waiting


def offer_spare_files(desk: Desk, tray: Tray, recipe: Recipe | None) -> None:
    """Turn to the tray's files that gave the open breakdown nothing, if there are any."""
    now = read_desk(desk.workspace)
    files = [*tray.files.values()]
    spare = spare_files(files, tray.intake, now.breakdown, recipe) if tray.intake else []
    if spare:
        _waiting(now).add(spare)
        say(f"Not part of the breakdown: {_names(spare)}. Use as drivers, or leave out.", "info")
        st.session_state[VIEW] = DRIVERS


def show_spare_files(desk: Desk, tray: Tray, recipe: Recipe | None) -> None:
    """For a release, whose files may be drivers alone."""
    files = [*tray.files.values()]
    if not tray.intake or not (spare := spare_files(files, tray.intake, desk.breakdown, recipe)):
        return

    def take() -> None:
        _waiting(desk).add(spare)
        tray.change(files={name: file for name, file in tray.files.items() if file not in spare})
        st.session_state[VIEW] = DRIVERS

    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(f"Not part of the breakdown: {_names(spare)}."), width="content")
        st.button("Look at them as drivers", key="spare_files", on_click=take)


def _names(files: list[File]) -> str:
    return ", ".join(file.name for file in files)


def show_drivers(desk: Desk) -> None:
    waiting = _waiting(desk)
    if waiting.files:
        _show_offer(desk, waiting)
    else:
        show_answer("Drop what moves these series from outside: oil, food, gas, an exchange rate.")
    _show_inputs(desk, waiting)
    if desk.breakdown.drivers:
        st.markdown("**This breakdown's drivers** :gray[To update or replace one, drop its file.]")
        with st.container(gap="xsmall"):
            for place, (name, words) in enumerate(drivers_in_words(desk.breakdown).items()):
                _show_held(desk, place, name, words)
        st.page_link("pages/scenario.py", label="Assume their paths", icon=":material/timeline:")


def _show_inputs(desk: Desk, waiting: _Waiting) -> None:
    uploads = desk.key(f"driver_uploads_{waiting.edition}")

    def take_uploads() -> None:
        waiting.add([File(each.name, each.getvalue()) for each in st.session_state[uploads]])

    def take_cells() -> None:
        if text := st.session_state["driver_cells"].strip("\r\n"):
            waiting.add([File.pasted(text, "Pasted cells")])

    st.file_uploader(
        "Files of daily, weekly, monthly, quarterly or annual levels, as you downloaded them",
        accept_multiple_files=True,
        key=uploads,
        on_change=take_uploads,
    )
    with st.expander("Or paste cells"), st.form("driver_paste", clear_on_submit=True, border=False):
        st.text_area("Cells", key="driver_cells", placeholder="date\tBrent\n2024-01-02\t76.2")
        st.form_submit_button("Read the pasted cells", on_click=take_cells)


def _show_offer(desk: Desk, waiting: _Waiting) -> None:
    def accept(changed: Breakdown, moves: list[str]) -> None:
        if _save(desk, changed, moves):
            waiting.set({file: waiting.files[file] for file, _ in waiting.offer.errors})

    offer, key = waiting.offer, desk.key(f"offer_{waiting.edition}")
    top = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    _show_errors(waiting)
    names = list(offer.series)
    if len(names) > 1:
        usual = names if len(names) <= _MOST_TAKEN_UNASKED else []
        names = st.multiselect("Series to use", names, usual, key=f"{key}_chosen")
    places = {name: place for place, name in enumerate(offer.series)}
    uses = [_choose_use(desk, offer, name, f"{key}_{places[name]}") for name in names]
    changed, done, moves = desk.breakdown, [], []
    with errors_shown():
        trial = desk.breakdown
        for name, (as_name, replacing) in zip(names, uses, strict=True):
            trial, words = with_driver(trial, as_name, offer.series[name], replacing=replacing)
            done.append(words)
        with st.spinner("Forecasting the saved scenarios"):
            changed, moves = trial, _moves(desk, trial) if names else []
        st.markdown("\n".join(f"- {plain(line)}" for line in (*done, *moves)))
    show_notices(offer.notices)
    with top:
        count = len(offer.series)
        show_answer(f"These files hold {count or 'no'} series to use as drivers.")
        st.button(
            "Use as drivers",
            type="primary",
            icon=":material/check:",
            disabled=changed.cache_key == desk.breakdown.cache_key,
            **clicked(accept, changed, moves),
        )
        st.button("Leave out", type="tertiary", **clicked(waiting.set, {}))


def _choose_use(desk: Desk, offer: Offer, name: str, key: str) -> tuple[str, bool]:
    """The driver's name, and whether it replaces one."""
    options = ["", *desk.breakdown.drivers]
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        old = ""
        if desk.breakdown.drivers:
            old = st.selectbox(
                f"Use {plain(name)}",
                options,
                options.index(likely_driver(desk.breakdown, name, offer.series[name]) or ""),
                format_func=lambda own: f"In place of {own}" if own else "As a new driver",
                width=320,
                key=f"{key}_use",
            )
        if old:
            return old, True
        return st.text_input(f"Name for {plain(name)}", name, width=320, key=f"{key}_name"), False


def _show_errors(waiting: _Waiting) -> None:
    for number, (file, error) in enumerate(waiting.offer.errors):
        show_read_error(error, f"driver_answer_{number}", partial(waiting.answer, file))


def _show_held(desk: Desk, place: int, name: str, words: str) -> None:
    def confirm_removal() -> None:
        def remove() -> None:
            st.session_state[key] = False
            _save(desk, changed, moves)

        changed = without_driver(desk.breakdown, name)
        moves = _moves(desk, changed)
        st.markdown("\n".join(f"- {plain(line)}" for line in moves))
        st.button("Remove this driver", type="primary", key=f"{key}_confirm", on_click=remove)

    key = f"remove_driver_{place}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.text_input(
            f"Name of {plain(name)}",
            label_visibility="collapsed",
            width=320,
            **bound(f"driver_name_{place}", name, _rename, desk, name),
        )
        st.caption(words)
        show_popover("Remove", confirm_removal, key=key, inside=420, type="tertiary")


def _rename(desk: Desk, old: str, new: str) -> None:
    """Both names stand for a moment, so that no scenario loses its assumptions."""
    datasets, scenarios, new = desk.workspace.datasets, desk.workspace.scenarios, new.strip()
    if new == old:
        return
    with reported():
        both = with_driver_copied(desk.breakdown, old, new)
        vintage = datasets.update(desk.vintage, both)
        for saved in scenarios.of(desk.saved.dataset):
            if (renamed := with_driver_renamed(saved.scenario, old, new)) != saved.scenario:
                scenarios.save(saved, renamed, f"Renamed driver '{old}' to '{new}'")
        datasets.update(vintage, without_driver(both, old))


def _moves(desk: Desk, changed: Breakdown) -> list[str]:
    return scenario_moves(desk.breakdown, changed, [saved.scenario for saved in desk.scenarios])


def _save(desk: Desk, changed: Breakdown, moves: list[str]) -> bool:
    if is_saved := desk.update_breakdown(changed):
        say(" ".join(["The drivers are saved.", *moves]), "success")
    return is_saved
