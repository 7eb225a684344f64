"""Saved data and scenarios."""

from partwise.workspace.archive import export_workspace, import_workspace
from partwise.workspace.database import new_workspace_name
from partwise.workspace.records import Saved, Vintage
from partwise.workspace.releases import with_releases
from partwise.workspace.round_rows import Held
from partwise.workspace.unfinished import Unfinished
from partwise.workspace.workspace import Workspace, open_workspace
