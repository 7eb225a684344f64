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
from partwise.workspace.kept_results import drop_results
from partwise.workspace.records import (
    LATEST,
    ConflictError,
    Saved,
    Vintage,
    add_change,
    select_saved,
)
from partwise.workspace.round_rows import add_awaited, add_round
from partwise.workspace.rounds import outgoing_rounds
from partwise.workspace.scenarios import add_scenario
from partwise.workspace.vintages import (
    STANDING,
    add_vintage,
    breakdown_of,
    is_release,
    latest_release,
    select_vintages,
)


@dataclass(frozen=True)
class Datasets:
    path: Path

    def latest(self, *, deleted: bool = False) -> list[Vintage]:
        """The newest vintage of each breakdown."""
        newest = "vintage.id IN (SELECT max(id) FROM vintage GROUP BY dataset)"
        with transaction(self.path) as connection:
            return select_vintages(connection, f"deleted = ? AND {newest}", deleted)

    def vintages(self, dataset: int) -> list[Vintage]:
        """Oldest first, without any that was taken back."""
        with transaction(self.path) as connection:
            return select_vintages(connection, f"dataset = ? AND {STANDING}", dataset)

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
        """Store a release or an edit of the same breakdown, and carry its scenarios over.

        A release first keeps each outgoing forecast as a round.
        """
        prepare(breakdown)
        before = self.breakdown(vintage)
        released = is_release(before, breakdown)
        outgoing = outgoing_rounds(self.path, vintage.dataset) if released else {}
        with transaction(self.path, writing=True) as connection:
            if select_vintages(connection, "dataset = ?", vintage.dataset)[-1].id != vintage.id:
                raise ConflictError(f"'{vintage.title}'")
            scenarios = select_saved(connection, f"dataset = ? AND {LATEST}", vintage.dataset)
            for saved in scenarios:
                if frozen := outgoing.get(saved.revision):
                    add_round(connection, saved, frozen, "kept")
                elif released and not saved.deleted and saved.revision not in outgoing:
                    add_awaited(connection, saved, before)
            carried = [(s, *carry_over(s.scenario, breakdown, before=before)) for s in scenarios]
            newer = add_vintage(connection, vintage.dataset, breakdown, _named_notices(carried))
            to = "new data" if released else "the edited breakdown"
            for saved, scenario, own in carried:
                description = " ".join([f"Carried over to {to}.", *own])
                steps = () if released else (saved.undo_to, saved.redo_to)
                add_change(connection, saved.id, description, scenario.to_toml(), *steps)
            return newer

    def latest_release(self, dataset: int) -> Vintage | None:
        with transaction(self.path) as connection:
            sides = latest_release(connection, dataset)
            return sides[1] if sides else None

    def take_back(self, vintage: Vintage) -> Vintage:
        """Return to the data before the latest release, and to the scenarios as it found them.

        Undo then brings back a scenario's later edits. Rounds stay.
        """
        with transaction(self.path, writing=True) as connection:
            dataset = vintage.dataset
            if select_vintages(connection, "dataset = ?", dataset)[-1].id != vintage.id:
                raise ConflictError(f"'{vintage.title}'")
            if (sides := latest_release(connection, dataset)) is None:
                raise WorkspaceError("There is no release to take back.")
            older, release = sides
            breakdown, today = breakdown_of(connection, older), breakdown_of(connection, vintage)
            found = {s.id: s for s in select_saved(connection, "vintage = ?", older.id)}
            scenarios = select_saved(connection, f"dataset = ? AND {LATEST}", dataset)
            connection.execute(
                "INSERT OR IGNORE INTO taken_back SELECT id FROM vintage "
                "WHERE dataset = ? AND id >= ?",
                (dataset, release.id),
            )
            restored = add_vintage(connection, dataset, breakdown, [])
            for saved in scenarios:
                if (then := found.get(saved.id)) is None:
                    settings = carry_over(saved.scenario, breakdown, before=today)[0].to_toml()
                    undo_to = saved.undo_to
                else:
                    settings = then.settings
                    undo_to = then.undo_to if saved.undo_to is None else saved.revision
                add_change(connection, saved.id, "The release was taken back.", settings, undo_to)
            return restored

    def set_deleted(self, dataset: int, deleted: bool) -> None:
        with transaction(self.path, writing=True) as connection:
            connection.execute("UPDATE dataset SET deleted = ? WHERE id = ?", (deleted, dataset))
            if not select_vintages(connection, "NOT deleted"):
                raise WorkspaceError("This is the only breakdown. Load another first.")
        if deleted:
            drop_results(self.path)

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
