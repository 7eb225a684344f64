"""A whole workspace as one zip: `workspace.json`, then each vintage, scenario and round."""

import io
import json
import sqlite3
import zipfile
import zlib
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from partwise.breakdown.files import from_zip
from partwise.errors import WorkspaceError
from partwise.periods import period_label
from partwise.rounds.round import Round, verify
from partwise.scenario.settings import Scenario
from partwise.settings import PeriodLabel
from partwise.workspace.database import refuse_newer, transaction
from partwise.workspace.records import LATEST, select_saved
from partwise.workspace.round_rows import Making, add_file, rounds_from_vintages, select_rounds
from partwise.workspace.workspace import Workspace

FORMAT_VERSION = 2
_INDEX = "workspace.json"
_LARGEST_UNPACKED = 1024 * 2**20


class _Vintage(BaseModel):
    id: int
    at: datetime
    notices: list[str]
    taken_back: bool = False


class _Change(BaseModel):
    id: int
    vintage: int
    at: datetime
    description: str
    settings: str
    undo_to: int | None
    redo_to: int | None


class _Scenario(BaseModel):
    name: str = Field(min_length=1)
    deleted: bool
    changes: list[_Change] = Field(min_length=1)


class _Round(BaseModel):
    id: int
    change: int
    name: str = Field(min_length=1)
    note: str
    at: datetime
    origin: PeriodLabel
    making: Making
    deleted: bool
    computed: bool


class _Dataset(BaseModel):
    deleted: bool
    vintages: list[_Vintage] = Field(min_length=1)
    scenarios: list[_Scenario] = Field(min_length=1)
    notes: dict[str, Any]
    rounds: list[_Round] = []


class _Index(BaseModel):
    version: int
    breakdowns: list[_Dataset] = Field(min_length=1)


def export_workspace(workspace: Workspace) -> bytes:
    buffer = io.BytesIO()
    with (
        transaction(workspace.path) as connection,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        rows = connection.execute("SELECT * FROM dataset").fetchall()
        datasets = [_exported(connection, archive, row) for row in rows]
        index = _Index(version=FORMAT_VERSION, breakdowns=datasets)
        archive.writestr(_INDEX, index.model_dump_json(indent=1))
    return buffer.getvalue()


def import_workspace(workspace: Workspace, content: bytes) -> list[int]:
    """Add an archive's breakdowns beside the others, all or none. Returns their numbers."""
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            transaction(workspace.path, writing=True) as connection,
        ):
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise WorkspaceError("The workspace unpacks to over 1 GB. Upload a smaller one.")
            index = json.loads(archive.read(_INDEX))
            refuse_newer(index["version"], FORMAT_VERSION, "The uploaded workspace")
            datasets = _Index.model_validate(index).breakdowns
            numbers = [_imported(connection, archive, dataset) for dataset in datasets]
            for number in numbers if index["version"] == 1 else ():
                rounds_from_vintages(connection, number)
            kept = [n for n, dataset in zip(numbers, datasets, strict=True) if not dataset.deleted]
            if not kept:
                raise KeyError(_INDEX)
            return kept
    except _DAMAGED as error:
        raise WorkspaceError(
            "This is not a Partwise workspace, or it is damaged. Download it again; a breakdown "
            "on its own goes on the Data page."
        ) from error


_DAMAGED = (
    EOFError,
    KeyError,
    RuntimeError,
    TypeError,
    UnicodeDecodeError,
    ValidationError,
    json.JSONDecodeError,
    zipfile.BadZipFile,
    zlib.error,
)


def _data_file(vintage: int) -> str:
    return f"data/{vintage}.zip"


def _round_file(number: int) -> str:
    return f"rounds/{number}.zip"


def _exported(connection: sqlite3.Connection, archive: zipfile.ZipFile, dataset: Any) -> _Dataset:
    def rows(table: str, owner: str, number: int) -> list[Any]:
        query = f"SELECT * FROM {table} WHERE {owner} = ? ORDER BY rowid"
        return connection.execute(query, (number,)).fetchall()

    vintages, scenarios = rows("vintage", "dataset", dataset["id"]), []
    for vintage in vintages:
        archive.writestr(_data_file(vintage["id"]), vintage["content"])
    for saved in select_saved(connection, f"dataset = ? AND {LATEST}", dataset["id"]):
        changes = [_Change(**change) for change in rows("change", "scenario", saved.id)]
        scenarios.append(_Scenario(name=saved.name, deleted=saved.deleted, changes=changes))
        if not saved.deleted:
            # For people and scripts: the name says which data the scenario goes with.
            name = f"scenarios/data-{vintages[-1]['id']}-scenario-{saved.id}.toml"
            archive.writestr(name, saved.scenario.to_toml())
    rounds = []
    for held in select_rounds(connection, "dataset = ?", dataset["id"]):
        files = rows("round_file", "round", held.id)
        for file in files:
            archive.writestr(_round_file(held.id), file["content"], zipfile.ZIP_STORED)
        listed = vars(held) | {"origin": period_label(held.origin), "computed": bool(files)}
        rounds.append(_Round(**listed))
    return _Dataset(
        rounds=rounds,
        deleted=dataset["deleted"],
        vintages=[
            _Vintage(
                id=row["id"],
                at=row["at"],
                notices=json.loads(row["notices"]),
                taken_back=bool(rows("taken_back", "vintage", row["id"])),
            )
            for row in vintages
        ],
        scenarios=scenarios,
        notes={r["key"]: json.loads(r["value"]) for r in rows("note", "dataset", dataset["id"])},
    )


def _imported(connection: sqlite3.Connection, archive: zipfile.ZipFile, dataset: _Dataset) -> int:
    def insert(table: str, **values: object) -> int:
        query = f"INSERT INTO {table} ({', '.join(values)}) VALUES (:{', :'.join(values)})"
        return connection.execute(query, values).lastrowid or 0

    if all(scenario.deleted for scenario in dataset.scenarios):
        raise KeyError("scenarios")
    number, vintages = insert("dataset", deleted=dataset.deleted), {}
    for vintage in dataset.vintages:
        content = archive.read(_data_file(vintage.id))
        breakdown = from_zip(content)
        vintages[vintage.id] = insert(
            "vintage",
            dataset=number,
            at=vintage.at.isoformat(),
            title=breakdown.title,
            digest=breakdown.cache_key,
            notices=json.dumps(vintage.notices),
            content=content,
        )
        if vintage.taken_back:
            insert("taken_back", vintage=vintages[vintage.id])
    changes: dict[int | None, int | None] = {}
    for scenario in dataset.scenarios:
        owner = insert("scenario", dataset=number, name=scenario.name, deleted=scenario.deleted)
        own: dict[int | None, int | None] = {None: None}
        for change in scenario.changes:
            Scenario.from_toml(change.settings)
            changes[change.id] = own[change.id] = insert(
                "change",
                scenario=owner,
                vintage=vintages[change.vintage],
                at=change.at.isoformat(),
                description=change.description,
                settings=change.settings,
                undo_to=own[change.undo_to],
                redo_to=own[change.redo_to],
            )
    for held in dataset.rounds:
        row = held.model_dump(mode="json", exclude={"id", "computed"})
        added = insert("round", **row | {"change": changes[held.change]})
        if held.computed:
            frozen = Round(archive.read(_round_file(held.id)))
            verify(frozen)
            add_file(connection, added, frozen)
    for key, value in dataset.notes.items():
        insert("note", dataset=number, key=key, value=json.dumps(value))
    return number
