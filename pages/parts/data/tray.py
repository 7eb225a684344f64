"""The files being set up. Streamlit forgets an upload on a change of page, so they move here."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from partwise.assembly import Intake
from partwise.readers import File, ReadOptions


@dataclass
class Tray:
    """`edition` rises with every change, so that widgets and results tied to it start afresh."""

    options: ReadOptions
    files: dict[str, File] = field(default_factory=dict)
    as_downloads: bool = False
    edition: int = 0
    intake: Intake | None = None

    def change(self, **changes: Any) -> None:
        vars(self).update(changes, edition=self.edition + 1, intake=None)

    def answer(self, option: str, value: Any) -> None:
        self.change(options=replace(self.options, **{option: value}))

    def empty(self) -> None:
        self.change(files={}, as_downloads=False, options=ReadOptions())


def open_tray(key: str, options: ReadOptions | None = None) -> Tray:
    tray: Tray = st.session_state.setdefault(key, Tray(options or ReadOptions()))
    return tray
