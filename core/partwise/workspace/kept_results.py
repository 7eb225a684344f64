"""Where backtests keep their results: beside their workspace, and no longer than it."""

import shutil
from pathlib import Path

from partwise.evaluation.store import ResultStore
from partwise.workspace.database import workspaces_folder

_SUFFIX = ".backtests"


def store_beside(workspace_file: Path) -> ResultStore:
    return ResultStore(workspace_file.with_suffix(_SUFFIX))


def store_of_commands() -> ResultStore:
    return ResultStore(workspaces_folder().with_name("backtests"))


def drop_results(workspace_file: Path) -> None:
    shutil.rmtree(store_beside(workspace_file).folder, ignore_errors=True)


def drop_results_of_deleted_workspaces() -> None:
    for folder in workspaces_folder().glob(f"*{_SUFFIX}"):
        if not (workspace_file := folder.with_suffix(".sqlite")).exists():
            drop_results(workspace_file)
