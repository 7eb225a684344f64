"""What a workspace hands out, and the rows behind it."""

import sqlite3
from dataclasses import dataclass
from datetime import UTC, datetime

from partwise.errors import WorkspaceError
from partwise.scenario.settings import Scenario


class ConflictError(WorkspaceError):
    """What was to be changed has been changed elsewhere since it was read."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} was changed in another tab, so your last change was not saved. The page now "
            "shows the newer version: make your change again if you still want it."
        )


@dataclass(frozen=True)
class Vintage:
    """One loading of a breakdown's data. `notices` say what it did to the scenarios."""

    id: int
    dataset: int
    at: datetime
    title: str
    digest: str
    notices: tuple[str, ...]


@dataclass(frozen=True)
class Saved:
    """A scenario as one change left it. The change's number is its `revision`."""

    id: int
    dataset: int
    revision: int
    vintage: int
    at: datetime
    description: str
    name: str
    settings: str
    undo_to: int | None
    redo_to: int | None
    deleted: bool

    @property
    def scenario(self) -> Scenario:
        return Scenario.from_toml(self.settings).replace(name=self.name)


_SAVED = """
    SELECT scenario.id, dataset, change.id AS revision, vintage, at, description, name, settings,
           undo_to, redo_to, deleted
    FROM change JOIN scenario ON scenario.id = change.scenario
"""
LATEST = "change.id = (SELECT max(id) FROM change AS own WHERE own.scenario = scenario.id)"


def select_saved(connection: sqlite3.Connection, where: str, *values: object) -> list[Saved]:
    rows = connection.execute(f"{_SAVED} WHERE {where} ORDER BY scenario.id, change.id", values)
    return [
        Saved(**dict(row, at=datetime.fromisoformat(row["at"]), deleted=bool(row["deleted"])))
        for row in rows
    ]


def add_change(
    connection: sqlite3.Connection,
    scenario: int,
    description: str,
    settings: str,
    undo_to: int | None = None,
    redo_to: int | None = None,
) -> Saved:
    connection.execute(
        """INSERT INTO change (scenario, vintage, at, description, settings, undo_to, redo_to)
           SELECT :scenario, max(vintage.id), :at, :description, :settings, :undo_to, :redo_to
           FROM vintage JOIN scenario USING (dataset) WHERE scenario.id = :scenario""",
        {
            "scenario": scenario,
            "at": now(),
            "description": description,
            "settings": settings,
            "undo_to": undo_to,
            "redo_to": redo_to,
        },
    )
    return select_saved(connection, f"scenario.id = ? AND {LATEST}", scenario)[0]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
