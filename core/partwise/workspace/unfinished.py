"""Work on data that is not yet a breakdown, kept in a folder beside the workspace's database."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from partwise.errors import WorkspaceError
from partwise.readers import File
from partwise.workspace.workspace import Workspace

_VERSION = 1
_STATE = "state.json"


@dataclass(frozen=True)
class Unfinished:
    """Each task has its state and any uploaded files. It is removed when the task ends."""

    workspace: Workspace

    @property
    def folder(self) -> Path:
        return self.workspace.path.with_suffix(".unfinished")

    def tasks(self) -> list[str]:
        return sorted(path.parent.name for path in self.folder.glob(f"*/{_STATE}"))

    def keep(self, task: str, state: dict[str, Any], files: Sequence[File] = ()) -> None:
        """Files are written once, under their digests. The state goes last, so it names only
        files that are whole.
        """
        folder = self.folder / task
        digests = [hashlib.sha256(file.content).hexdigest() for file in files]
        listing = [[file.name, digest] for file, digest in zip(files, digests, strict=True)]
        record = {"version": _VERSION, "files": listing, "state": state}
        try:
            self.folder.mkdir(mode=0o700, exist_ok=True)
            folder.mkdir(exist_ok=True)
            for file, digest in zip(files, digests, strict=True):
                if not (folder / digest).exists():
                    _write(folder / digest, file.content)
            _write(folder / _STATE, json.dumps(record).encode())
            for path in folder.iterdir():
                if path.name not in (_STATE, *digests) and path.suffix != ".part":
                    path.unlink(missing_ok=True)
        except OSError as error:
            raise WorkspaceError(
                f"This set-up cannot be kept on the disk: {error.strerror}. It will be lost if the "
                "page is refreshed."
            ) from None

    def recall(self, task: str) -> tuple[dict[str, Any], list[File]] | None:
        folder = self.folder / task
        if not (folder / _STATE).exists():
            return None
        try:
            record = json.loads((folder / _STATE).read_bytes())
            if record["version"] == _VERSION:
                files = [File(name, (folder / own).read_bytes()) for name, own in record["files"]]
                return dict(record["state"]), files
        except (OSError, ValueError, KeyError, TypeError):
            pass
        self.end(task)
        raise WorkspaceError("An unfinished set-up could not be read back. Start it again.")

    def end(self, task: str) -> None:
        shutil.rmtree(self.folder / task, ignore_errors=True)
        with suppress(OSError):  # It stays while it holds another task.
            self.folder.rmdir()


def _write(path: Path, content: bytes) -> None:
    handle, partial = tempfile.mkstemp(".part", dir=path.parent)
    with os.fdopen(handle, "wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    Path(partial).replace(path)
