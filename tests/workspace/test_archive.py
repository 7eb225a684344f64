import io
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import partwise as pw
from partwise.errors import WorkspaceError
from partwise.workspace.archive import export_workspace, import_workspace
from partwise.workspace.workspace import open_workspace
from tests.command_line import partwise
from tests.made_up import national_accounts, with_series

DATA = Path(__file__).parents[1] / "data"
VIEW = pw.View(series="Total", period="2015-Q4", annual_growth=3, note="=1+1 物価")


def fill(workspace):
    """Two vintages, a note, a deleted scenario and a change that can be redone."""
    accounts, scenarios = national_accounts(), workspace.scenarios
    vintage = workspace.datasets.add(with_series(accounts, accounts.series[:-1]))
    workspace.datasets.update(vintage, accounts)
    workspace.datasets.set_note(vintage.dataset, "memo", {"kept": [1, 2]}, was=None)
    saved = scenarios.save(workspace.open_scenario(), pw.Scenario(views=[VIEW]), "Added a view")
    scenarios.undo(scenarios.save(saved, saved.scenario.replace(horizon=6), "Horizon"))
    scenarios.delete(scenarios.add(vintage.dataset, pw.Scenario(name="Dropped")))


def assert_whole(workspace, dataset):
    (saved,) = workspace.scenarios.of(dataset)
    older, newer = map(workspace.datasets.breakdown, workspace.datasets.vintages(dataset))
    assert (len(older.series), len(newer.series)) == (59, 60)
    np.testing.assert_allclose(newer.series, national_accounts().series, rtol=1e-13)
    assert saved.scenario.views == (VIEW,)
    assert len(workspace.scenarios.history(saved.id)) == 5
    assert workspace.scenarios.redo(saved).scenario.horizon == 6
    assert [gone.name for gone in workspace.scenarios.of(dataset, deleted=True)] == ["Dropped"]
    assert workspace.datasets.notes(dataset) == {"memo": {"kept": [1, 2]}}


def test_a_download_arrives_whole_beside_what_is_there(workspace):
    fill(workspace)
    other = open_workspace("other")
    other.open_scenario()
    (dataset,) = import_workspace(other, export_workspace(workspace))
    assert_whole(other, dataset)
    assert len(other.datasets.latest()) == 2


def test_its_files_give_the_same_numbers_on_the_command_line(workspace, tmp_path):
    fill(workspace)
    zipfile.ZipFile(io.BytesIO(export_workspace(workspace))).extractall(tmp_path)
    scenario = tmp_path / "scenarios" / "data-2-scenario-1.toml"
    printed = partwise("forecast", tmp_path / "data" / "2.zip", "--scenario", scenario).table
    expected = pw.forecast(national_accounts(), pw.Scenario(views=[VIEW])).table()
    np.testing.assert_allclose(printed["level"], expected["level"], rtol=1e-13)


def test_stored_samples_of_version_1_open_whole(workspace):
    (dataset,) = import_workspace(workspace, (DATA / "workspace-v1.zip").read_bytes())
    assert_whole(workspace, dataset)
    stored = open_workspace("stored")
    shutil.copy(DATA / "workspace-v1.sqlite", stored.path)
    assert_whole(stored, 1)


def altered(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            member = old.read(name)
            if name == "workspace.json":
                index = json.loads(member)
                change(index)
                member = json.dumps(index)
            new.writestr(name, member)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.update(version=3, breakdowns=7), "from a newer Partwise"),
        (lambda index: index.update(breakdowns=7), "damaged"),
        (
            lambda index: index["breakdowns"][0]["scenarios"][1]["changes"][0].update(vintage=9),
            "damaged",
        ),
    ],
)
def test_a_newer_or_damaged_download_adds_nothing(workspace, change, message):
    workspace.open_scenario()
    before = workspace.datasets.latest()
    with pytest.raises(WorkspaceError, match=message):
        import_workspace(workspace, altered((DATA / "workspace-v1.zip").read_bytes(), change))
    with pytest.raises(WorkspaceError, match="not a Partwise workspace"):
        import_workspace(workspace, b"PK")
    assert workspace.datasets.latest() == before
