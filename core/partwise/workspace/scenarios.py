"""A workspace's scenarios, each with every change that was made to it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from partwise.errors import WorkspaceError
from partwise.scenario.settings import Scenario
from partwise.workspace.database import transaction
from partwise.workspace.records import LATEST, ConflictError, Saved, add_change, select_saved
from partwise.workspace.vintages import on_latest_data


@dataclass(frozen=True)
class Scenarios:
    """A change takes the `Saved` that it starts from, and is refused if that is out of date."""

    path: Path

    def of(self, dataset: int, *, deleted: bool = False) -> list[Saved]:
        with transaction(self.path) as connection:
            where = f"dataset = ? AND deleted = ? AND {LATEST}"
            return select_saved(connection, where, dataset, deleted)

    def history(self, scenario: int) -> list[Saved]:
        """Oldest first."""
        with transaction(self.path) as connection:
            return select_saved(connection, "scenario.id = ?", scenario)

    def carried_over(self, version: Saved) -> tuple[Scenario, list[str]]:
        """A version from the history as it applies to today's data, and what that changed."""
        with transaction(self.path) as connection:
            return on_latest_data(connection, version)

    def add(self, dataset: int, scenario: Scenario, description: str = "Created") -> Saved:
        """A name that is taken gets a number."""
        with transaction(self.path, writing=True) as connection:
            return add_scenario(connection, dataset, scenario, description)

    def save(self, saved: Saved, scenario: Scenario, description: str) -> Saved:
        with self._unchanged_since(saved) as connection:
            settings = scenario.replace(name=saved.name).to_toml()
            return add_change(connection, saved.id, description, settings, saved.revision)

    def undo(self, saved: Saved) -> Saved:
        with self._unchanged_since(saved) as connection:
            target = _revision(connection, saved.undo_to, "undo")
            settings = on_latest_data(connection, target)[0].to_toml()
            return add_change(
                connection, saved.id, "Undo", settings, target.undo_to, saved.revision
            )

    def redo(self, saved: Saved) -> Saved:
        with self._unchanged_since(saved) as connection:
            target = _revision(connection, saved.redo_to, "redo")
            settings = on_latest_data(connection, target)[0].to_toml()
            return add_change(
                connection, saved.id, "Redo", settings, saved.revision, target.redo_to
            )

    def rename(self, saved: Saved, name: str) -> Saved:
        name = name.strip()
        with self._unchanged_since(saved) as connection:
            if not name or name in _names(connection, saved.dataset) - {saved.name}:
                raise WorkspaceError(f"The name '{name}' is empty or taken. Choose another.")
            return _set_standing(connection, saved, f"Renamed from {saved.name}", name, False)

    def delete(self, saved: Saved) -> Saved:
        with self._unchanged_since(saved) as connection:
            if len(_names(connection, saved.dataset)) == 1:
                raise WorkspaceError("This is the only scenario. Reset it, or add another first.")
            return _set_standing(connection, saved, "Deleted", saved.name, True)

    def restore(self, saved: Saved) -> Saved:
        with self._unchanged_since(saved) as connection:
            name = _free_name(connection, saved.dataset, saved.name)
            return _set_standing(connection, saved, "Restored", name, False)

    @contextmanager
    def _unchanged_since(self, saved: Saved) -> Iterator[sqlite3.Connection]:
        with transaction(self.path, writing=True) as connection:
            query = "SELECT max(id) FROM change WHERE scenario = ?"
            if connection.execute(query, (saved.id,)).fetchone()[0] != saved.revision:
                raise ConflictError(f"'{saved.name}'")
            yield connection


def add_scenario(
    connection: sqlite3.Connection, dataset: int, scenario: Scenario, description: str
) -> Saved:
    name = _free_name(connection, dataset, scenario.name)
    added = connection.execute(
        "INSERT INTO scenario (dataset, name) VALUES (?, ?)", (dataset, name)
    )
    assert added.lastrowid is not None
    return add_change(connection, added.lastrowid, description, scenario.to_toml())


def _revision(connection: sqlite3.Connection, revision: int | None, verb: str) -> Saved:
    if revision is None:
        raise WorkspaceError(f"There is nothing to {verb}.")
    return select_saved(connection, "change.id = ?", revision)[0]


def _set_standing(
    connection: sqlite3.Connection, saved: Saved, description: str, name: str, deleted: bool
) -> Saved:
    """Recorded in the history, but not a step that undo takes back."""
    query = "UPDATE scenario SET name = ?, deleted = ? WHERE id = ?"
    connection.execute(query, (name, deleted, saved.id))
    return add_change(
        connection, saved.id, description, saved.settings, saved.undo_to, saved.redo_to
    )


def _names(connection: sqlite3.Connection, dataset: int) -> set[str]:
    query = "SELECT name FROM scenario WHERE dataset = ? AND NOT deleted"
    return {name for (name,) in connection.execute(query, (dataset,))}


def _free_name(connection: sqlite3.Connection, dataset: int, wanted: str) -> str:
    taken = _names(connection, dataset)
    if wanted not in taken:
        return wanted
    return next(name for number in count(2) if (name := f"{wanted} {number}") not in taken)
