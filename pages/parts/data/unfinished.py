"""Work on the Data page that has yet to be accepted. It outlasts a refresh and a restart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pages.parts.shared.desk import Desk, reported
from partwise.readers import File
from partwise.workspace import Unfinished

_NOT_ON_DISK = "tasks_not_on_disk"


@dataclass(frozen=True)
class Task:
    store: Unfinished
    name: str
    description: str

    @property
    def is_lost_on_refresh(self) -> bool:
        return self.name in st.session_state.get(_NOT_ON_DISK, ())

    @property
    def is_open(self) -> bool:
        return self.is_lost_on_refresh or self.name in self.store.tasks()

    def keep(self, state: dict[str, Any], files: Sequence[File] = ()) -> None:
        st.session_state.setdefault(_NOT_ON_DISK, set()).add(self.name)
        with reported():
            self.store.keep(self.name, state, files)
            st.session_state[_NOT_ON_DISK].discard(self.name)

    def recall(self) -> tuple[dict[str, Any], list[File]] | None:
        with reported():
            return self.store.recall(self.name)
        return None

    def end(self) -> None:
        st.session_state.get(_NOT_ON_DISK, set()).discard(self.name)
        self.store.end(self.name)


def new_breakdown(desk: Desk) -> Task:
    return Task(Unfinished(desk.workspace), "new", "a new breakdown, under Load your own")


def new_release(desk: Desk) -> Task:
    return Task(
        Unfinished(desk.workspace), desk.key("release"), "a release, under Add a new release"
    )


def new_structure(desk: Desk) -> Task:
    return Task(Unfinished(desk.workspace), desk.key("structure"), "changes under Structure")


def new_drivers(desk: Desk) -> Task:
    return Task(Unfinished(desk.workspace), desk.key("drivers"), "files under Drivers")


def open_tasks(desk: Desk) -> list[Task]:
    tasks = (new_breakdown(desk), new_release(desk), new_structure(desk), new_drivers(desk))
    return [task for task in tasks if task.is_open]
