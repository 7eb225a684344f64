"""`partwise workspaces`."""

import pandas as pd

from partwise.commands.common import print_notices, print_table
from partwise.errors import WorkspaceError
from partwise.workspace.workspace import all_workspaces


def workspaces() -> None:
    """List the saved workspaces. Open one by adding ?workspace=NAME to the dashboard's address."""
    rows = []
    for workspace in all_workspaces():
        try:
            for vintage in workspace.datasets.latest():
                rows += [
                    (workspace.name, vintage.title, saved.name, saved.at.isoformat())
                    for saved in workspace.scenarios.of(vintage.dataset)
                ]
        except WorkspaceError as error:
            print_notices([f"{workspace.name}: {error}"])
    print_table(pd.DataFrame(rows, columns=["workspace", "breakdown", "scenario", "changed"]))
