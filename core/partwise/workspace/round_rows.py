"""The rows that list a workspace's rounds. Their files stand apart, so listing reads none."""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Literal

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.errors import PartwiseError
from partwise.periods import period_label
from partwise.rounds.freezing import usual_name
from partwise.rounds.records import period_of
from partwise.rounds.round import Round
from partwise.scenario.setup import as_modelled
from partwise.workspace.records import Saved, now, select_saved
from partwise.workspace.vintages import breakdown_of, is_release, select_vintages

# By the analyst; unasked, before a release; or later, from the data and settings of the day.
Making = Literal["frozen", "kept", "recomputed"]


@dataclass(frozen=True)
class Held:
    """A round in a workspace. `change` is the version of `scenario` that gave it."""

    id: int
    dataset: int
    scenario: int
    change: int
    name: str
    note: str
    at: datetime
    origin: pd.Period
    making: Making
    deleted: bool


def select_rounds(connection: sqlite3.Connection, where: str, *values: object) -> list[Held]:
    rows = connection.execute(
        f"""SELECT round.id, dataset, scenario, change, round.name, note, round.at, origin, making,
                   round.deleted
            FROM round JOIN change ON change.id = round.change
            JOIN scenario ON scenario.id = change.scenario WHERE {where} ORDER BY round.id""",
        values,
    )
    return [
        Held(
            **dict(
                row,
                at=datetime.fromisoformat(row["at"]),
                origin=period_of(row["origin"]),
                deleted=bool(row["deleted"]),
            )
        )
        for row in rows
    ]


def add_round(connection: sqlite3.Connection, saved: Saved, frozen: Round, making: Making) -> Held:
    number = _add_row(connection, saved, frozen.name, frozen.note, now(), frozen.origin, making)
    add_file(connection, number, frozen)
    return select_rounds(connection, "round.id = ?", number)[0]


def add_file(connection: sqlite3.Connection, number: int, frozen: Round) -> None:
    """The first file of a round is its only one."""
    connection.execute(
        "INSERT OR IGNORE INTO round_file VALUES (?, ?, ?, ?)",
        (number, frozen.cache_key, frozen._about.model_dump_json(), frozen.content),
    )


def add_awaited(connection: sqlite3.Connection, saved: Saved, breakdown: Breakdown) -> None:
    """A round whose numbers are computed when it is first opened."""
    with suppress(PartwiseError):  # Such a scenario had no forecast to keep.
        origin = prepare(as_modelled(breakdown, saved.scenario)).origin
        name = usual_name(saved.name, origin)
        _add_row(connection, saved, name, "", saved.at.isoformat(), origin, "recomputed")


def rounds_from_vintages(connection: sqlite3.Connection, dataset: int) -> None:
    """For work from before there were rounds: each scenario as each release found it."""
    for older, newer in pairwise(select_vintages(connection, "dataset = ?", dataset)):
        with suppress(PartwiseError):  # Data that cannot be read must not lock the workspace.
            before = breakdown_of(connection, older)
            if is_release(before, breakdown_of(connection, newer)):
                last = {s.id: s for s in select_saved(connection, "vintage = ?", older.id)}
                for saved in last.values():
                    if not saved.deleted:
                        add_awaited(connection, saved, before)


def round_names(connection: sqlite3.Connection, dataset: int) -> set[str]:
    rows = connection.execute(
        """SELECT round.name FROM round JOIN change ON change.id = round.change
           JOIN scenario ON scenario.id = change.scenario WHERE dataset = ?""",
        (dataset,),
    )
    return {name for (name,) in rows}


def _add_row(
    connection: sqlite3.Connection,
    saved: Saved,
    name: str,
    note: str,
    at: str,
    origin: pd.Period,
    making: Making,
) -> int:
    taken, free, count = round_names(connection, saved.dataset), name, 1
    while free in taken:
        count += 1
        free = f"{name} ({count})"
    added = connection.execute(
        "INSERT INTO round (change, name, note, at, origin, making) VALUES (?, ?, ?, ?, ?, ?)",
        (saved.revision, free, note, at, period_label(origin), making),
    )
    assert added.lastrowid is not None
    return added.lastrowid
