"""A workspace's breakdowns, each with every vintage of its data and with notes that pages keep."""

import json
import sqlite3
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import from_zip, to_zip
from partwise.breakdown.history import prepare
from partwise.errors import WorkspaceError
from partwise.memo import memoise
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import Scenario
from partwise.workspace.database import transaction
from partwise.workspace.records import LATEST, ConflictError, Vintage, add_change, now, select_saved
from partwise.workspace.scenarios import add_scenario


@dataclass(frozen=True)
class Datasets:
    path: Path

    def latest(self, *, deleted: bool = False) -> list[Vintage]:
        """The newest vintage of each breakdown."""
        newest = "vintage.id IN (SELECT max(id) FROM vintage GROUP BY dataset)"
        with transaction(self.path) as connection:
            return _vintages(connection, f"deleted = ? AND {newest}", deleted)

    def vintages(self, dataset: int) -> list[Vintage]:
        """Oldest first."""
        with transaction(self.path) as connection:
            return _vintages(connection, "dataset = ?", dataset)

    def breakdown(self, vintage: Vintage) -> Breakdown:
        return _parsed(_Content(vintage.digest, self.path, vintage.id))

    def add(self, breakdown: Breakdown, *, only_if_empty: bool = False) -> Vintage:
        """Store a breakdown, with a first scenario. One that cannot be forecast is refused."""
        prepare(breakdown)
        with transaction(self.path, writing=True) as connection:
            if only_if_empty and (present := _vintages(connection, "NOT deleted")):
                return present[-1]
            dataset = connection.execute("INSERT INTO dataset DEFAULT VALUES").lastrowid
            assert dataset is not None
            vintage = _add_vintage(connection, dataset, breakdown, [])
            add_scenario(connection, dataset, Scenario(), "Created")
            return vintage

    def update(self, vintage: Vintage, breakdown: Breakdown) -> Vintage:
        """Store newer data for the same breakdown, and carry its scenarios over."""
        prepare(breakdown)
        with transaction(self.path, writing=True) as connection:
            if _vintages(connection, "dataset = ?", vintage.dataset)[-1].id != vintage.id:
                raise ConflictError(f"'{vintage.title}'")
            scenarios = select_saved(connection, f"dataset = ? AND {LATEST}", vintage.dataset)
            carried = [(saved, *carry_over(saved.scenario, breakdown)) for saved in scenarios]
            notices = [
                f"{saved.name}: {notice}"
                for saved, _, own in carried
                for notice in own
                if not saved.deleted
            ]
            newer = _add_vintage(connection, vintage.dataset, breakdown, notices)
            for saved, scenario, own in carried:
                description = " ".join(["Carried over to new data.", *own])
                add_change(connection, saved.id, description, scenario.to_toml())
            return newer

    def set_deleted(self, dataset: int, deleted: bool) -> None:
        with transaction(self.path, writing=True) as connection:
            connection.execute("UPDATE dataset SET deleted = ? WHERE id = ?", (deleted, dataset))
            if not _vintages(connection, "NOT deleted"):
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


@dataclass(frozen=True)
class _Content:
    """Where to find a breakdown. Workspaces that hold the same one share its parsed form."""

    cache_key: str
    path: Path
    vintage: int


@memoise(megabytes=128)
def _parsed(content: _Content) -> Breakdown:
    with transaction(content.path) as connection:
        query = "SELECT content FROM vintage WHERE id = ?"
        return from_zip(connection.execute(query, (content.vintage,)).fetchone()[0])


def _vintages(connection: sqlite3.Connection, where: str, *values: object) -> list[Vintage]:
    rows = connection.execute(
        f"""SELECT vintage.id, dataset, at, title, digest, notices
            FROM vintage JOIN dataset ON dataset.id = vintage.dataset
            WHERE {where} ORDER BY dataset, vintage.id""",
        values,
    )
    return [
        Vintage(number, dataset, datetime.fromisoformat(at), title, digest, tuple(json.loads(said)))
        for number, dataset, at, title, digest, said in rows
    ]


def _add_vintage(
    connection: sqlite3.Connection, dataset: int, breakdown: Breakdown, notices: list[str]
) -> Vintage:
    connection.execute(
        "INSERT INTO vintage VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        (
            dataset,
            now(),
            breakdown.title,
            breakdown.cache_key,
            json.dumps(notices),
            to_zip(breakdown),
        ),
    )
    return _vintages(connection, "dataset = ?", dataset)[-1]


def _notes(connection: sqlite3.Connection, dataset: int) -> dict[str, Any]:
    rows = connection.execute("SELECT key, value FROM note WHERE dataset = ?", (dataset,))
    return {key: json.loads(value) for key, value in rows}
