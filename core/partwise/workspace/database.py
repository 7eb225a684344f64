"""One SQLite file for each workspace, in the user's data folder."""

import os
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from partwise.errors import WorkspaceError
from partwise.workspace.round_rows import rounds_from_vintages

FORMAT_VERSION = 2
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
# Windows takes these for devices, whatever the extension.
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]")
_DEVICE_MARK = "_"  # No name starts with it.

# Vintages and changes are only ever added to, and deleting is a flag: nothing saved is lost.
_SCHEMA = (
    "CREATE TABLE dataset (id INTEGER PRIMARY KEY, deleted INTEGER NOT NULL DEFAULT 0)",
    """CREATE TABLE vintage (
        id INTEGER PRIMARY KEY, dataset INTEGER NOT NULL REFERENCES dataset, at TEXT NOT NULL,
        title TEXT NOT NULL, digest TEXT NOT NULL, notices TEXT NOT NULL, content BLOB NOT NULL)""",
    """CREATE TABLE scenario (
        id INTEGER PRIMARY KEY, dataset INTEGER NOT NULL REFERENCES dataset, name TEXT NOT NULL,
        deleted INTEGER NOT NULL DEFAULT 0)""",
    """CREATE TABLE change (
        id INTEGER PRIMARY KEY, scenario INTEGER NOT NULL REFERENCES scenario,
        vintage INTEGER NOT NULL REFERENCES vintage, at TEXT NOT NULL, description TEXT NOT NULL,
        settings TEXT NOT NULL, undo_to INTEGER REFERENCES change,
        redo_to INTEGER REFERENCES change)""",
    "CREATE INDEX change_by_scenario ON change (scenario, id)",
    """CREATE TABLE note (
        dataset INTEGER NOT NULL REFERENCES dataset, key TEXT NOT NULL, value TEXT NOT NULL,
        PRIMARY KEY (dataset, key))""",
    "CREATE TABLE last_open (id INTEGER PRIMARY KEY CHECK (id = 1), scenario INTEGER NOT NULL)",
)
_ADDED_IN_VERSION_2 = (
    """CREATE TABLE round (
        id INTEGER PRIMARY KEY, change INTEGER NOT NULL REFERENCES change, name TEXT NOT NULL,
        note TEXT NOT NULL, at TEXT NOT NULL, origin TEXT NOT NULL, making TEXT NOT NULL,
        deleted INTEGER NOT NULL DEFAULT 0)""",
    """CREATE TABLE round_file (
        round INTEGER PRIMARY KEY REFERENCES round, digest TEXT NOT NULL, about TEXT NOT NULL,
        content BLOB NOT NULL)""",
    "CREATE TABLE taken_back (vintage INTEGER PRIMARY KEY REFERENCES vintage)",
)


def workspaces_folder() -> Path:
    home = os.environ.get("PARTWISE_HOME") or platformdirs.user_data_dir("partwise", False)
    return Path(home) / "workspaces"


def new_workspace_name() -> str:
    """Long enough that it cannot be guessed: the name is the only key to a workspace."""
    return secrets.token_hex(12)


def workspace_path(name: str) -> Path:
    if not _NAME.fullmatch(name):
        raise WorkspaceError(
            f"'{name}' is not a workspace name. Use up to 64 lower-case letters, digits and "
            "hyphens, or take the name out of the address."
        )
    plain = workspaces_folder() / f"{name}.sqlite"
    # A file stored under a device's name stays in use. Only a listing tells it from the device.
    if _DEVICE.fullmatch(name) and plain not in workspace_files():
        return plain.with_stem(_DEVICE_MARK + name)
    return plain


def workspace_name(path: Path) -> str:
    return path.stem.removeprefix(_DEVICE_MARK)


def workspace_files() -> list[Path]:
    return list(workspaces_folder().glob("*.sqlite"))


@contextmanager
def transaction(path: Path, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, and on the disk by the time the block ends."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as connection:
            connection.row_factory = sqlite3.Row
            connection.execute("PRAGMA foreign_keys = ON")
            # A commit is the journal's removal, and only EXTRA waits for that to reach the disk.
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("PRAGMA fullfsync = ON")  # On macOS, past the drive's own cache.
            _bring_to_current_format(connection, path)
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            yield connection
            connection.execute("COMMIT")
    except (sqlite3.Error, OSError) as error:
        raise WorkspaceError(
            f"The workspace file {path} cannot be used: {error}. Nothing was changed. Check "
            "that the disk has room and the file may be written, or restore it from a backup."
        ) from error


def refuse_newer(version: int, readable: int, what: str) -> None:
    if version > readable:
        raise WorkspaceError(
            f"{what} has format version {version}, from a newer Partwise; this one reads up to "
            f"version {readable}. Upgrade Partwise to open it."
        )


def _bring_to_current_format(connection: sqlite3.Connection, path: Path) -> None:
    """In one transaction, so that a crash leaves the older format whole."""

    def version() -> int:
        found = int(connection.execute("PRAGMA user_version").fetchone()[0])
        refuse_newer(found, FORMAT_VERSION, "The workspace")
        return found

    if version() == FORMAT_VERSION:
        return
    connection.execute("BEGIN IMMEDIATE")
    if (found := version()) < FORMAT_VERSION:  # Another tab may have been first.
        if found:
            _keep_original(path, found)
        for statement in (*(() if found else _SCHEMA), *_ADDED_IN_VERSION_2):
            connection.execute(statement)
        for (dataset,) in connection.execute("SELECT id FROM dataset").fetchall():
            rounds_from_vintages(connection, dataset)
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    connection.execute("COMMIT")


def _keep_original(path: Path, version: int) -> None:
    """Through SQLite, since closing a plain handle on the file would release our lock."""
    kept = path.with_name(f"{path.name}.v{version}")
    partial = kept.with_name(f"{kept.name}.partial")
    for left_over in (partial, partial.with_name(f"{partial.name}-journal")):
        left_over.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(partial)) as copy:
        source.backup(copy)
    shutil.copymode(path, partial)
    partial.replace(kept)
