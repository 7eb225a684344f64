"""A workspace's file on any system."""

import shutil
from pathlib import Path

import pytest

from partwise.workspace.database import transaction, workspaces_folder
from partwise.workspace.workspace import all_workspaces, open_workspace
from tests.command_line import partwise

STORED = Path(__file__).resolve().parents[1] / "data" / "workspace-v1.sqlite"


@pytest.mark.parametrize("name", ["con", "prn", "aux", "nul", "com1", "com9", "lpt1"])
def test_a_devices_name_is_stored_under_one_that_windows_allows(name):
    workspace = open_workspace(name)
    workspace.mark_open(1)
    assert workspace.path == workspaces_folder() / f"_{name}.sqlite"
    assert workspace.name == name
    assert all_workspaces() == [open_workspace(name)] == [workspace]


@pytest.mark.parametrize("name", ["mine", "console", "com10", "con-1"])
def test_other_names_are_stored_as_they_are(name):
    assert open_workspace(name).path == workspaces_folder() / f"{name}.sqlite"


def test_the_list_shows_the_name_that_opens_it():
    open_workspace("nul").open_scenario()
    assert set(partwise("workspaces").table["workspace"]) == {"nul"}


def test_a_workspace_stored_under_a_devices_name_still_opens():
    workspaces_folder().mkdir(parents=True)
    for name in ("con", "other"):
        shutil.copy(STORED, workspaces_folder() / f"{name}.sqlite")
    workspace = open_workspace("con")
    assert (workspace.name, workspace.path.name) == ("con", "con.sqlite")
    assert workspace.open_scenario() == open_workspace("other").open_scenario()


def test_a_commit_waits_for_the_disk():
    extra, on = 3, 1
    with transaction(open_workspace("mine").path, writing=True) as connection:
        assert connection.execute("PRAGMA synchronous").fetchone()[0] == extra
        assert connection.execute("PRAGMA fullfsync").fetchone()[0] == on
