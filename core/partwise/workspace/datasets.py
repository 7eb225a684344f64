"""A workspace's breakdowns, each with every vintage of its data and with notes that pages keep."""

import json
import sqlite3
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.errors import WorkspaceError
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import Scenario
from partwise.workspace.database import transaction
from partwise.workspace.records import (
    LATEST,
    ConflictError,
    Saved,
    Vintage,
    add_change,
    select_saved,
)
from partwise.workspace.scenarios import add_scenario
from partwise.workspace.vintages import add_vintage, breakdown_of, is_release, select_vintages


@dataclass(frozen=True)
class Datasets:
    path: Path

    def latest(self, *, deleted: bool = False) -> list[Vintage]:
        """The newest vintage of each breakdown."""
        newest = "vintage.id IN (SELECT max(id) FROM vintage GROUP BY dataset)"
        with transaction(self.path) as connection:
            return select_vintages(connection, f"deleted = ? AND {newest}", deleted)

    def vintages(self, dataset: int) -> list[Vintage]:
        """Oldest first."""
        with transaction(self.path) as connection:
            return select_vintages(connection, "dataset = ?", dataset)

    def breakdown(self, vintage: Vintage) -> Breakdown:
        with transaction(self.path) as connection:
            return breakdown_of(connection, vintage)

    def add(self, breakdown: Breakdown, *, only_if_empty: bool = False) -> Vintage:
        """Store a breakdown, with a first scenario. One that cannot be forecast is refused."""
        prepare(breakdown)
        with transaction(self.path, writing=True) as connection:
            if only_if_empty and (present := select_vintages(connection, "NOT deleted")):
                return present[-1]
            dataset = connection.execute("INSERT INTO dataset DEFAULT VALUES").lastrowid
            assert dataset is not None
            vintage = add_vintage(connection, dataset, breakdown, [])
            add_scenario(connection, dataset, Scenario(), "Created")
            return vintage

    def update(self, vintage: Vintage, breakdown: Breakdown) -> Vintage:
        """Store a release or an edit of the same breakdown, and carry its scenarios over."""
        prepare(breakdown)
        with transaction(self.path, writing=True) as connection:
            if select_vintages(connection, "dataset = ?", vintage.dataset)[-1].id != vintage.id:
                raise ConflictError(f"'{vintage.title}'")
            scenarios = select_saved(connection, f"dataset = ? AND {LATEST}", vintage.dataset)
            before = breakdown_of(connection, vintage)
            carried = [(s, *carry_over(s.scenario, breakdown, before=before)) for s in scenarios]
            newer = add_vintage(connection, vintage.dataset, breakdown, _named_notices(carried))
            released = is_release(before, breakdown)
            to = "new data" if released else "the edited breakdown"
            for saved, scenario, own in carried:
                description = " ".join([f"Carried over to {to}.", *own])
                steps = () if released else (saved.undo_to, saved.redo_to)
                add_change(connection, saved.id, description, scenario.to_toml(), *steps)
            return newer

    def set_deleted(self, dataset: int, deleted: bool) -> None:
        with transaction(self.path, writing=True) as connection:
            connection.execute("UPDATE dataset SET deleted = ? WHERE id = ?", (deleted, dataset))
            if not select_vintages(connection, "NOT deleted"):
                raise WorkspaceError("This is the only breakdown. Load another first.")

    def notes(self, dataset: int) -> dict[str, Any]:
        with transaction(self.path) as connection:
            return _notes(connection, dataset)

    def set_note(self, dataset: int, key: str, value: Any, *, was: Any) -> None:
        """Keep a JSON value, unless the note is no longer what it `was` (None if absent)."""
        with transaction(self.path, writing=True) as connection:
            if _notes(connection, dataset).get(key) != was:
                raise ConflictError("This page's set-up")
            connection.execute(
                "INSERT OR REPLACE INTO note VALUES (?, ?, ?)", (dataset, key, json.dumps(value))
            )


def _named_notices(carried: list[tuple[Saved, Scenario, list[str]]]) -> list[str]:
    """Each notice once, after the names of the scenarios that it concerns."""
    concerned: dict[str, list[str]] = {}
    for saved, _, notices in carried:
        for notice in [] if saved.deleted else notices:
            concerned.setdefault(notice, []).append(saved.name)
    return [f"{', '.join(names)}: {notice}" for notice, names in concerned.items()]


def _notes(connection: sqlite3.Connection, dataset: int) -> dict[str, Any]:
    rows = connection.execute("SELECT key, value FROM note WHERE dataset = ?", (dataset,))
    return {key: json.loads(value) for key, value in rows}
