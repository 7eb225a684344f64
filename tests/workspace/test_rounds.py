"""Rounds in a workspace, taking a release back, and the migration that brought them."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import partwise as pw
from partwise.errors import WorkspaceError
from partwise.memo import clear_caches
from partwise.workspace.archive import export_workspace, import_workspace
from partwise.workspace.workspace import all_workspaces, open_workspace
from tests.rounds.cases import QUICK, RELEASES, until
from tests.workspace.test_archive import assert_whole

DATA = Path(__file__).parents[1] / "data"
AFTER = RELEASES["plain"][1]
VIEW = pw.View(series="Fuel", period="2011-Q1", growth=5, note="Duty")


def start(workspace):
    workspace.datasets.add(until(AFTER, 44))
    return workspace.scenarios.save(workspace.open_scenario(), QUICK.replace(views=[VIEW]), "View")


def release(workspace, count):
    workspace.datasets.update(workspace.datasets.latest()[0], until(AFTER, count))
    return workspace.open_scenario()


def listed(workspace, dataset=1):
    return [(held.name, held.making) for held in workspace.rounds.of(dataset)]


def fill(workspace):
    """What the samples of version 2 hold."""
    held = workspace.rounds.freeze(start(workspace), "December", "As shown")
    release(workspace, 45)
    release(workspace, 46)
    workspace.datasets.take_back(workspace.datasets.latest()[0])
    return held


def test_a_frozen_round_is_identical_whatever_follows(workspace):
    held = workspace.rounds.freeze(start(workspace), "FINAL", "As shown")
    frozen = workspace.rounds.open(held)
    shown = pw.forecast(until(AFTER, 44), workspace.open_scenario().scenario).level
    saved = workspace.scenarios.save(release(workspace, 45), QUICK.replace(window=12), "Edit")
    workspace.scenarios.rename(saved, "Other")
    workspace.rounds.rename(held, "December")
    other = open_workspace("other")
    other.open_scenario()
    (dataset,) = import_workspace(other, export_workspace(workspace))
    clear_caches()
    for place, number in ((open_workspace("mine"), 1), (other, dataset)):
        (again,) = map(place.rounds.open, place.rounds.of(number))
        assert (again.content, again.name, again.note) == (frozen.content, "December", "As shown")
        assert again.path().equals(shown)


def test_a_release_keeps_every_outgoing_forecast(workspace):
    saved = start(workspace)
    workspace.scenarios.add(1, QUICK.replace(name="Plain"))
    workspace.scenarios.add(1, QUICK.replace(name="Broken", views=[VIEW, VIEW.resized(1)]))
    today = release(workspace, 45)
    assert listed(workspace) == [(f"{n}, data to 2010 Q4", "kept") for n in ("Baseline", "Plain")]
    kept = workspace.rounds.open(workspace.rounds.before_release(today))
    assert kept.scenario == saved.scenario
    assert kept.path("growth")["Fuel"].iloc[0] == pytest.approx(5)


def test_the_surprise_is_against_the_last_forecast_and_the_revision_against_the_last_round(
    workspace,
):
    workspace.rounds.freeze(start(workspace), "December")
    release(workspace, 45)
    held = workspace.rounds.freeze(release(workspace, 46), "June")
    about = workspace.rounds.open(held)._about
    assert about.surprise.against == "Baseline, data to 2011 Q1"
    assert about.revision.old == "December"
    assert workspace.rounds.last_round(workspace.open_scenario()).name == "December"
    with pytest.raises(WorkspaceError, match="taken"):
        workspace.rounds.freeze(workspace.open_scenario(), "June ")


def test_a_release_can_be_taken_back(workspace):
    saved, datasets = start(workspace), workspace.datasets
    assert release(workspace, 45).scenario.views == ()
    workspace.scenarios.save(workspace.open_scenario(), QUICK.replace(window=12), "Edit")
    restored = datasets.take_back(datasets.latest()[0])
    assert datasets.breakdown(restored).cache_key == until(AFTER, 44).cache_key
    assert workspace.open_scenario().scenario == saved.scenario
    assert workspace.scenarios.carried_over(saved) == (saved.scenario, [])
    with pytest.raises(WorkspaceError, match="no release"):
        datasets.take_back(restored)
    undone = workspace.scenarios.undo(workspace.open_scenario())
    assert undone.scenario.window == 12
    workspace.scenarios.redo(undone)
    release(workspace, 45)
    assert len(listed(workspace)) == 1


def test_a_scenario_starts_from_a_round(workspace):
    held = workspace.rounds.freeze(start(workspace), "December")
    release(workspace, 45)
    saved, (notice,) = workspace.rounds.start_from(held)
    assert saved.scenario == QUICK.replace(name="From December")
    assert "retired" in notice


def stored(name, version):
    workspace = open_workspace(name)
    workspace.path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(DATA / f"workspace-v{version}.sqlite", workspace.path)
    return workspace


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0], list(connection.iterdump())


def assert_migrated(workspace):
    assert listed(workspace) == [("Baseline, data to 2014 Q3", "recomputed")]
    assert_whole(workspace, 1)


def test_version_1_becomes_rounds_and_its_original_is_kept(workspace):
    old = stored("old", 1)
    import_workspace(workspace, (DATA / "workspace-v1.zip").read_bytes())
    for place in (old, workspace):
        assert_migrated(place)
    assert dump(old.path.with_name("old.sqlite.v1")) == dump(DATA / "workspace-v1.sqlite")
    assert len(all_workspaces()) == 2
    other = open_workspace("other")
    import_workspace(other, export_workspace(old))  # Before its round has numbers.
    frozen = other.rounds.open(other.rounds.of(1)[0])
    assert frozen._about.recomputed
    assert frozen.path().equals(pw.forecast(frozen.breakdown).level)


_KILLED = """
import os, sys
from partwise.workspace import database, open_workspace
def die(connection, dataset):
    connection.execute("PRAGMA cache_size = 1")  # So that changes reach the file before a commit.
    rounds(connection, dataset)
    connection.execute("INSERT INTO round_file VALUES (1, '', '', zeroblob(9999999))")
    os._exit(9)
rounds, database.rounds_from_vintages = database.rounds_from_vintages, die
open_workspace("old").open_scenario()
"""


def test_the_migration_survives_a_kill_half_way():
    old = stored("old", 1)
    assert subprocess.run([sys.executable, "-c", _KILLED], check=False).returncode == 9
    assert old.path.with_name("old.sqlite-journal").exists()
    old.path.with_name("old.sqlite.v1.partial").write_bytes(b"half a copy")
    assert_migrated(old)
    assert dump(old.path.with_name("old.sqlite.v1")) == dump(DATA / "workspace-v1.sqlite")


def test_stored_samples_of_version_2_open_whole(workspace):
    import_workspace(workspace, (DATA / "workspace-v2.zip").read_bytes())
    for place in (workspace, stored("stored", 2)):
        assert listed(place) == [("December", "frozen"), ("Baseline, data to 2011 Q1", "kept")]
        frozen = place.rounds.open(place.rounds.of(1)[0])
        assert frozen == pw.Round.read(DATA / "round-v1.zip")
        assert place.datasets.latest_release(1).id == 2
