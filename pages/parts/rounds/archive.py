"""Every round, and what can be done with one."""

from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.present.downloads import template_of
from pages.parts.rounds.choices import choose, newest_first
from pages.parts.rounds.stage import present
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import errors_shown, show_answer, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, show_popover
from partwise.export import MEDIA_TYPES, Format, export_round, file_stem, slides_of_round
from partwise.periods import period_in_words
from partwise.workspace import Held, Saved

_MAKING = {"frozen": "Frozen", "kept": "Kept before a release", "recomputed": "Recomputed"}
_FORMATS: dict[Format, str] = {"pptx": "PowerPoint", "xlsx": "Excel", "html": "HTML"}


def show_archive(desk: Desk) -> None:
    if every := newest_first(desk):
        answer = st.container()
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            held = every[choose(desk, "Round", "round", [*every], next(iter(every)), 330)]
            with errors_shown():
                _show_uses(desk, held, answer)
            show_popover("More", partial(_show_changes, desk, held), key="round_menu", inside=300)
        rows = [
            (h.name, period_in_words(h.origin), _MAKING[h.making], f"{h.at:%Y-%m-%d}", h.note)
            for h in every.values()
        ]
        table = pd.DataFrame(rows, columns=["Round", "Data to", "How", "When", "Note"])
        show_table(table, key="rounds", hide_index=True)
    for gone in desk.workspace.rounds.of(desk.saved.dataset, deleted=True):
        st.button(
            f"Restore {plain(gone.name)}",
            key=f"restore_round_{gone.id}",
            type="tertiary",
            **clicked(_set_deleted, desk, gone, False),
        )


def _show_uses(desk: Desk, held: Held, answer: st.delta_generator.DeltaGenerator) -> None:
    with answer:
        with st.spinner("Opening the round"):
            frozen = desk.workspace.rounds.open(held)
        show_answer(next(iter(slides_of_round(frozen).values())).title)
    st.button("Present", icon=":material/slideshow:", **clicked(present, held))
    stem, template = file_stem(held.name), template_of(desk)
    for kind, label in _FORMATS.items():
        st.download_button(
            label,
            partial(export_round, frozen, kind, template),
            file_name=f"{stem}.{kind}",
            mime=MEDIA_TYPES[kind],
            icon=":material/download:",
            on_click="ignore",
        )
    st.download_button(
        "Round file",
        lambda: frozen.content,
        file_name=f"{stem}.zip",
        mime="application/zip",
        icon=":material/download:",
        help="For partwise score, revision and report, and for Python.",
        on_click="ignore",
    )


def _show_changes(desk: Desk, held: Held) -> None:
    rounds = desk.workspace.rounds

    def rename(name: str) -> None:
        with reported():
            rounds.rename(held, name)

    def start(_: Saved) -> Saved:
        saved, notices = rounds.start_from(held)
        say(" ".join([f"'{saved.name}' is open, on today's data.", *notices]), "success")
        return saved

    st.text_input("Name", max_chars=80, **bound(f"round_name_{held.id}", held.name, rename))
    st.button("Start a scenario from it", width="stretch", **clicked(desk.act, start))
    st.button("Remove", width="stretch", **clicked(_set_deleted, desk, held, True))


def _set_deleted(desk: Desk, held: Held, deleted: bool) -> None:
    with reported():
        desk.workspace.rounds.set_deleted(held, deleted)
