"""The files being set up, and how far the set-up has come. Each change goes to the disk."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from pages.parts.data.unfinished import Task
from pages.parts.shared.desk import say
from partwise.assembly import Choice, Draft, Intake, Proposal, Recipe, parent_lists
from partwise.readers import File, ReadOptions

_OPTIONS = TypeAdapter(ReadOptions)


@dataclass
class Tray:
    """`edition` rises with every change of the files or of how they are read, so that widgets and
    results tied to it start afresh. `lists` are the files that hold parents and children.
    """

    task: Task
    options: ReadOptions
    files: dict[str, File] = field(default_factory=dict)
    lists: dict[str, File] = field(default_factory=dict)
    as_downloads: bool = False
    edition: int = 0
    intake: Intake | None = None
    proposals: list[Proposal] | None = None
    choice: Choice | None = None
    draft: Draft | None = None
    # A recipe and its attached tables, read from the disk and waiting for the files to be read.
    resumed: tuple[Recipe, tuple[str, ...]] | None = None

    @property
    def parents(self) -> dict[str, str]:
        lists = parent_lists(list(self.lists.values())).values()
        return {child: parent for own in lists for child, parent in own.items()}

    def change(self, **changes: Any) -> None:
        vars(self).update(changes, edition=self.edition + 1, intake=None, proposals=None)
        self._sort_files()
        self.choose(None)

    def answer(self, option: str, value: Any) -> None:
        self.change(options=replace(self.options, **{option: value}))

    def empty(self) -> None:
        self.change(files={}, lists={}, as_downloads=False, options=ReadOptions())

    def choose(self, choice: Choice | None) -> None:
        self.choice, self.draft, self.resumed = choice, None, None
        self._keep()

    def edit(self, draft: Draft) -> None:
        self.draft = draft
        self._keep()

    def _sort_files(self) -> None:
        every = self.lists | self.files
        lists = parent_lists(list(every.values()))
        self.files = {name: file for name, file in every.items() if name not in lists}
        self.lists = {name: file for name, file in every.items() if name in lists}

    def _keep(self) -> None:
        if not self.files and not self.lists:
            self.task.end()
            return
        state = {
            "options": _OPTIONS.dump_python(self.options, mode="json"),
            "as_downloads": self.as_downloads,
            "choice": self.choice and self.choice.model_dump(mode="json"),
            "recipe": self.draft and self.draft.recipe.model_dump(mode="json"),
            "attached": self.draft.attached if self.draft else [],
        }
        self.task.keep(state, [*self.files.values(), *self.lists.values()])

    def resume(self) -> None:
        if (kept := self.task.recall()) is None:
            return
        state, files = kept
        self.files = {file.name: file for file in files}
        self._sort_files()
        try:
            self.options = _OPTIONS.validate_python(state["options"])
            self.as_downloads = bool(state["as_downloads"])
            self.choice = state["choice"] and Choice.model_validate(state["choice"])
            if state["recipe"]:
                self.resumed = Recipe.model_validate(state["recipe"]), tuple(state["attached"])
        except (KeyError, ValidationError):
            say("The files of your unfinished set-up are back, but not its settings.", "warning")


def open_tray(task: Task, options: ReadOptions | None = None) -> Tray:
    key = f"tray_{task.name}"
    if key not in st.session_state:
        st.session_state[key] = Tray(task, options or ReadOptions())
        st.session_state[key].resume()
    tray: Tray = st.session_state[key]
    return tray
