import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import partwise as pw
from partwise.errors import WorkspaceError
from partwise.workspace.records import ConflictError
from partwise.workspace.workspace import open_workspace
from tests.command_line import partwise
from tests.made_up import with_series


def with_horizons(workspace, *horizons):
    saved = workspace.open_scenario()
    for horizon in horizons:
        saved = workspace.scenarios.save(saved, pw.Scenario(horizon=horizon), f"Horizon {horizon}")
    return saved


def test_a_new_workspace_opens_on_us_cpi(workspace):
    saved = workspace.open_scenario()
    (vintage,) = workspace.datasets.latest()
    assert saved.scenario == pw.Scenario()
    assert workspace.datasets.breakdown(vintage).cache_key == pw.load("us-cpi").cache_key


def test_undo_and_redo_walk_the_changes_and_history_keeps_them_all(workspace):
    scenarios, saved, seen = workspace.scenarios, with_horizons(workspace, 1, 2, 3), []
    for step in ("undo", "undo", "redo", "undo", "undo", "redo", "redo", "redo", "undo"):
        saved = getattr(scenarios, step)(saved)
        seen.append(saved.scenario.horizon)
    assert seen == [2, 1, 2, 1, None, 1, 2, 3, 2]
    saved = scenarios.save(saved, pw.Scenario(horizon=9), "Horizon 9")
    with pytest.raises(WorkspaceError, match="nothing to redo"):
        scenarios.redo(saved)
    history = scenarios.history(saved.id)
    assert [past.description for past in history[:5]] == [
        "Created",
        "Horizon 1",
        "Horizon 2",
        "Horizon 3",
        "Undo",
    ]
    assert len(history) == 14


def test_rename_duplicate_delete_and_restore(workspace):
    scenarios = workspace.scenarios
    first = scenarios.rename(with_horizons(workspace, 5), "Oil")
    with pytest.raises(WorkspaceError, match="only scenario"):
        scenarios.delete(first)
    copy = scenarios.add(first.dataset, first.scenario)
    assert (copy.name, copy.scenario.horizon) == ("Oil 2", 5)
    with pytest.raises(WorkspaceError, match="taken"):
        scenarios.rename(copy, " Oil ")
    gone = scenarios.delete(copy)
    assert workspace.open_scenario(copy.id).id == first.id
    scenarios.restore(gone)
    assert [saved.name for saved in scenarios.of(first.dataset)] == ["Oil", "Oil 2"]
    assert scenarios.undo(first).scenario == pw.Scenario(name="Oil")


def test_of_many_tabs_that_saw_one_version_only_one_saves(workspace):
    seen = workspace.open_scenario()

    def attempt(horizon):
        try:
            return workspace.scenarios.save(seen, pw.Scenario(horizon=horizon), "x").scenario
        except ConflictError:
            return None

    with ThreadPoolExecutor(8) as tabs:
        saved = [scenario for scenario in tabs.map(attempt, range(1, 9)) if scenario]
    assert saved == [workspace.open_scenario().scenario]


def test_notes_are_not_overwritten_unseen(workspace):
    dataset = workspace.open_scenario().dataset
    workspace.datasets.set_note(dataset, "slides", {"a": 1}, was=None)
    with pytest.raises(ConflictError):
        workspace.datasets.set_note(dataset, "slides", {"a": 2}, was=None)
    assert workspace.datasets.notes(dataset) == {"slides": {"a": 1}}


def test_workspaces_are_apart_and_can_be_listed(workspace):
    with_horizons(workspace, 7)
    assert open_workspace("yours").open_scenario().scenario.horizon is None
    assert set(partwise("workspaces").table["workspace"]) == {"mine", "yours"}


@pytest.mark.parametrize("name", ["../mine", "Mine", "", "a/b", 'a"b', "a\n"])
def test_a_name_cannot_leave_the_folder(name):
    with pytest.raises(WorkspaceError, match="not a workspace name"):
        open_workspace(name)


WRITER = """
import partwise as pw
from partwise.workspace.workspace import open_workspace
workspace = open_workspace("mine")
saved = workspace.open_scenario()
for seed in range(saved.scenario.seed + 1, 10_000):
    saved = workspace.scenarios.save(saved, pw.Scenario(seed=seed, note="x" * 300_000), "x")
    print(seed, flush=True)
"""


def test_a_kill_while_writing_loses_nothing_that_was_reported_saved(workspace):
    for reports in (2, 5, 9):
        with subprocess.Popen([sys.executable, "-c", WRITER], stdout=subprocess.PIPE) as writer:
            reported = [writer.stdout.readline() for _ in range(reports)]
            journal = workspace.path.with_name("mine.sqlite-journal")
            while not journal.exists() and writer.poll() is None:
                pass
            writer.kill()
            last = int([*reported, *writer.stdout][-1])
        assert workspace.open_scenario().scenario.seed in (last, last + 1)
    with closing(sqlite3.connect(workspace.path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_a_newer_or_damaged_file_is_refused_and_left_alone(workspace):
    workspace.open_scenario()
    with closing(sqlite3.connect(workspace.path)) as connection:
        connection.execute("PRAGMA user_version = 3")
    with pytest.raises(WorkspaceError, match=r"version 3, from a newer Partwise.*Upgrade"):
        workspace.open_scenario()
    workspace.path.write_bytes(b"not a database" * 20)
    with pytest.raises(WorkspaceError, match="cannot be used"):
        workspace.open_scenario()
    assert workspace.path.read_bytes() == b"not a database" * 20


def test_new_data_carry_scenarios_over_by_name(workspace):
    cpi = pw.load("us-cpi")
    vintage = workspace.datasets.add(with_series(cpi, cpi.series[:-1]))
    views = [pw.View(series="Shelter", period=p, growth=0.1) for p in ("2026-08", "2026-09")]
    scenario = pw.Scenario(views=views, reliability={"Apparel": 2, "Education": 3})
    workspace.scenarios.save(workspace.open_scenario(), scenario, "x")
    renamed = pw.Breakdown(
        cpi.series.rename(columns={"Education": "Schooling"}),
        cpi.structure.replace({"Education": "Schooling"}).iloc[::-1],
        weights=cpi.weights.rename(columns={"Education": "Schooling"}),
    )
    retired, dropped = workspace.datasets.update(vintage, renamed).notices
    assert "in 2026-08' is retired" in retired
    assert "'Education' are dropped" in dropped
    saved = workspace.open_scenario()
    assert saved.scenario == pw.Scenario(views=views[1:], reliability={"Apparel": 2})
    earlier = workspace.rounds.open(workspace.rounds.before_release(saved))
    assert (str(earlier.breakdown.series.index[-1]), earlier.scenario) == ("2026-07", scenario)
    with pytest.raises(ConflictError):
        workspace.datasets.update(vintage, cpi)


def test_a_failed_load_leaves_the_workspace_as_it_was(workspace):
    workspace.open_scenario()
    cpi, before = pw.load("us-cpi"), workspace.datasets.latest()
    with pytest.raises(pw.DataError):
        workspace.datasets.update(before[0], with_series(cpi, cpi.series[-2:]))
    assert workspace.datasets.latest() == before
