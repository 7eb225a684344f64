"""A workspace's rounds, and which of them a forecast is measured against."""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.errors import PartwiseError, WorkspaceError
from partwise.memo import memoise
from partwise.periods import PERIODS_PER_YEAR, frequency_of
from partwise.rounds.accounts import Accounts, accounts_of
from partwise.rounds.causes import Live
from partwise.rounds.freezing import frozen_round
from partwise.rounds.records import About
from partwise.rounds.round import Round
from partwise.scenario.carry_over import carry_over
from partwise.scenario.setup import as_modelled
from partwise.workspace.database import transaction
from partwise.workspace.records import LATEST, Saved, select_saved
from partwise.workspace.round_rows import Held, add_file, add_round, round_names, select_rounds
from partwise.workspace.scenarios import add_scenario
from partwise.workspace.vintages import breakdown_of, select_vintages


@dataclass(frozen=True)
class Rounds:
    path: Path

    def of(self, dataset: int, *, deleted: bool = False) -> list[Held]:
        """By the end of their data, then the frozen after the kept, each in order of making."""
        with transaction(self.path) as connection:
            held = select_rounds(connection, "dataset = ? AND round.deleted = ?", dataset, deleted)
        return sorted(held, key=lambda one: (one.origin.end_time, one.making == "frozen"))

    def open(self, held: Held) -> Round:
        """One that still awaits its numbers gets them now, for good."""
        with transaction(self.path) as connection:
            query = "SELECT digest FROM round_file WHERE round = ?"
            if row := connection.execute(query, (held.id,)).fetchone():
                return _read(_File((row[0], held.name), connection, held))
            (saved,) = select_saved(connection, "change.id = ?", held.change)
            breakdown = _data_of(connection, saved)
        frozen = frozen_round(breakdown, saved.scenario, name=held.name, recomputed=True)
        with transaction(self.path, writing=True) as connection:
            add_file(connection, held.id, frozen)
        return self.open(held)

    def summaries(self, rounds: list[Held]) -> list[About]:
        """What scoring needs of each, without its arrays. One with no forecast is left out."""
        with transaction(self.path) as connection:
            query = "SELECT about FROM round_file WHERE round = ?"
            rows = [connection.execute(query, (held.id,)).fetchone() for held in rounds]
        found = []
        for held, row in zip(rounds, rows, strict=True):
            with suppress(PartwiseError):
                found.append(About.model_validate_json(row[0]) if row else self.open(held)._about)
        return found

    def settings(self, rounds: list[Held]) -> list[tuple[str, str]]:
        """The name of each, and its scenario's file."""
        with transaction(self.path) as connection:
            query = "SELECT settings FROM change WHERE id = ?"
            return [(h.name, connection.execute(query, (h.change,)).fetchone()[0]) for h in rounds]

    def freeze(self, saved: Saved, name: str, note: str = "") -> Held:
        """The scenario as it stands in `saved`, with its account of the rounds before."""
        with transaction(self.path) as connection:
            breakdown = _data_of(connection, saved)
            _require_free(connection, saved.dataset, name)
        accounts, surprise, revision = self.accounts(saved), None, None
        # An earlier round that cannot be compared is no reason not to freeze this one.
        with suppress(PartwiseError):
            surprise = accounts.surprise() if accounts.surprise else None
        with suppress(PartwiseError):
            revision = accounts.revision() if accounts.revision else None
        frozen = frozen_round(
            breakdown, saved.scenario, name=name, note=note, surprise=surprise, revision=revision
        )
        with transaction(self.path, writing=True) as connection:
            return add_round(connection, saved, frozen, "frozen")

    def rename(self, held: Held, name: str) -> None:
        """In this workspace's lists and exports. The file stays as it was frozen."""
        if name.strip() != held.name:
            with transaction(self.path, writing=True) as connection:
                _require_free(connection, held.dataset, name)
                connection.execute(
                    "UPDATE round SET name = ? WHERE id = ?", (name.strip(), held.id)
                )

    def set_deleted(self, held: Held, deleted: bool) -> None:
        with transaction(self.path, writing=True) as connection:
            connection.execute("UPDATE round SET deleted = ? WHERE id = ?", (deleted, held.id))

    def start_from(self, held: Held) -> tuple[Saved, list[str]]:
        """A new scenario with the round's settings, on today's data, and what that changed."""
        frozen = self.open(held)
        with transaction(self.path, writing=True) as connection:
            today = select_vintages(connection, "dataset = ?", held.dataset)[-1]
            scenario, notices = carry_over(
                frozen.scenario, breakdown_of(connection, today), before=frozen.breakdown
            )
            named, why = scenario.replace(name=f"From {held.name}"), f"Started from {held.name}"
            return add_scenario(connection, held.dataset, named, why), notices

    def series(self, saved: Saved) -> list[Held]:
        """One round for each origin up to today's, at the scenario's frequency: one that was
        frozen before one that was kept, this scenario's before another's, and then the latest.
        """
        if not (every := self.of(saved.dataset)):
            return []
        origin = self._origin(saved)
        alike = [h for h in every if h.origin.freqstr == origin.freqstr and h.origin <= origin]
        ranked = sorted(alike, key=lambda h: (h.making == "frozen", h.scenario == saved.id, h.id))
        return sorted({held.origin: held for held in ranked}.values(), key=lambda h: h.origin)

    def before_release(self, saved: Saved) -> Held | None:
        """The last round that did not know the latest period."""
        series = self.series(saved)
        if series and series[-1].origin == self._origin(saved):
            series.pop()
        return series[-1] if series else None

    def last_round(self, saved: Saved) -> Held | None:
        """What a meeting last saw: the last of the past year that was frozen on other data, or
        else the forecast from before the latest release.
        """
        if not (every := self.of(saved.dataset)):
            return None
        origin = self._origin(saved)
        year = PERIODS_PER_YEAR[frequency_of(origin)]
        with transaction(self.path) as connection:
            where = "dataset = ? AND vintage IN (SELECT id FROM vintage WHERE digest = "
            where += "(SELECT digest FROM vintage WHERE id = ?))"
            today = select_rounds(connection, where, saved.dataset, saved.vintage)
        earlier = [
            held
            for held in every
            if held not in today and held.origin.freqstr == origin.freqstr and held.origin <= origin
        ]
        return max(
            earlier,
            key=lambda held: (
                held.making == "frozen" and held.origin >= origin - year,
                held.origin,
                held.making == "frozen" or held.scenario == saved.id,
                held.id,
            ),
            default=None,
        )

    def accounts(self, saved: Saved) -> Accounts:
        """The latest surprise, and the revision since the last round."""
        with transaction(self.path) as connection:
            live = Live(_data_of(connection, saved), saved.scenario)
        scored, last = (
            None if held is None else partial(self.open, held)
            for held in (self.before_release(saved), self.last_round(saved))
        )
        return accounts_of(live, scored, last)

    def _origin(self, saved: Saved) -> pd.Period:
        with transaction(self.path) as connection:
            return prepare(as_modelled(_data_of(connection, saved), saved.scenario)).origin


def outgoing_rounds(path: Path, dataset: int) -> dict[int, Round | None]:
    """By change: the round of each scenario that a release is about to move, or None where
    there is nothing to keep. A tree can take minutes, so only the open scenario's is waited for.
    """
    with transaction(path) as connection:
        scenarios = select_saved(connection, f"dataset = ? AND NOT deleted AND {LATEST}", dataset)
        breakdown, held = _data_of(connection, scenarios[0]), _held_already(connection, dataset)
        last_open = connection.execute("SELECT scenario FROM last_open").fetchone()
    is_open = last_open[0] if last_open else scenarios[0].id
    rounds: dict[int, Round | None] = {}
    for saved in scenarios:
        if (saved.id, saved.settings) in held:
            rounds[saved.revision] = None
        elif saved.scenario.tree is None or saved.id == is_open:
            try:
                rounds[saved.revision] = frozen_round(breakdown, saved.scenario)
            except PartwiseError:
                rounds[saved.revision] = None
    return rounds


def _held_already(connection: sqlite3.Connection, dataset: int) -> set[tuple[int, str]]:
    """The scenarios and settings that have a round on today's very data."""
    rows = connection.execute(
        """SELECT scenario, settings FROM round JOIN change ON change.id = round.change
           JOIN vintage ON vintage.id = change.vintage
           WHERE dataset = :dataset AND NOT round.deleted AND digest =
               (SELECT digest FROM vintage WHERE dataset = :dataset ORDER BY id DESC LIMIT 1)""",
        {"dataset": dataset},
    )
    return {(scenario, settings) for scenario, settings in rows}


def _data_of(connection: sqlite3.Connection, saved: Saved) -> Breakdown:
    (vintage,) = select_vintages(connection, "vintage.id = ?", saved.vintage)
    return breakdown_of(connection, vintage)


def _require_free(connection: sqlite3.Connection, dataset: int, name: str) -> None:
    if not name.strip() or name.strip() in round_names(connection, dataset):
        raise WorkspaceError(f"The name '{name.strip()}' is empty or taken. Choose another.")


@dataclass(frozen=True)
class _File:
    cache_key: tuple[str, str]
    connection: sqlite3.Connection
    held: Held


@memoise
def _read(file: _File) -> Round:
    query = "SELECT content FROM round_file WHERE round = ?"
    content = file.connection.execute(query, (file.held.id,)).fetchone()[0]
    return Round(content, file.held.name)
