"""A workspace: one analyst's breakdowns, scenarios and rounds."""

from dataclasses import dataclass
from pathlib import Path

from partwise.breakdown.files import EXAMPLES, load
from partwise.evaluation.store import ResultStore
from partwise.workspace.database import transaction, workspace_files, workspace_name, workspace_path
from partwise.workspace.datasets import Datasets
from partwise.workspace.kept_results import drop_results_of_deleted_workspaces, store_beside
from partwise.workspace.records import LATEST, Saved, select_saved
from partwise.workspace.rounds import Rounds
from partwise.workspace.scenarios import Scenarios


@dataclass(frozen=True)
class Workspace:
    path: Path

    @property
    def name(self) -> str:
        return workspace_name(self.path)

    @property
    def datasets(self) -> Datasets:
        return Datasets(self.path)

    @property
    def scenarios(self) -> Scenarios:
        return Scenarios(self.path)

    @property
    def rounds(self) -> Rounds:
        return Rounds(self.path)

    @property
    def results(self) -> ResultStore:
        return store_beside(self.path)

    def open_scenario(self, wanted: int | None = None) -> Saved:
        """The scenario asked for, or else the one last opened; if that is deleted, its nearest.

        An empty workspace starts with the first example.
        """
        with transaction(self.path) as connection:
            if wanted is None:
                row = connection.execute("SELECT scenario FROM last_open").fetchone()
                wanted = row and row[0]
            kept = "dataset IN (SELECT id FROM dataset WHERE NOT deleted)"
            every = select_saved(connection, f"{kept} AND {LATEST}")
        if not every:
            self.datasets.add(load(EXAMPLES[0]), only_if_empty=True)
            return self.open_scenario()
        dataset = next((saved.dataset for saved in every if saved.id == wanted), None)
        return min(every, key=lambda s: (s.deleted, s.id != wanted, s.dataset != dataset))

    def mark_open(self, scenario: int) -> None:
        with transaction(self.path, writing=True) as connection:
            connection.execute("INSERT OR REPLACE INTO last_open VALUES (1, ?)", (scenario,))


def open_workspace(name: str) -> Workspace:
    drop_results_of_deleted_workspaces()
    return Workspace(workspace_path(name))


def all_workspaces() -> list[Workspace]:
    """Most recently changed first."""
    paths = workspace_files()
    return [Workspace(path) for path in sorted(paths, key=lambda p: -p.stat().st_mtime)]
