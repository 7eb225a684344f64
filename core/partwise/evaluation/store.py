"""Each origin's result on disk, so that a restart or a new month repeats no work."""

import hashlib
import io
import os
import pickle
import secrets
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LIMIT_MEGABYTES = 200
# The folder may be one that the user has other files in.
_SUFFIX = ".partwise-origin"
_CHECK_BYTES = hashlib.sha256().digest_size
# All that results are made of. A file that asks for anything else is not ours, and must not run.
_BUILDING_BLOCKS = {
    ("numpy", "dtype"),
    ("numpy", "ndarray"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "scalar"),
    ("partwise.evaluation.density", "FanScores"),
    ("partwise.evaluation.origin", "Scored"),
}


class _ResultReader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in _BUILDING_BLOCKS:
            raise pickle.UnpicklingError(f"{module}.{name} is no part of a result")
        return super().find_class(module, name)


@dataclass(frozen=True)
class ResultStore:
    """One file for each result. A full or read-only disk costs time and nothing else."""

    folder: Path
    limit_bytes: int = LIMIT_MEGABYTES * 2**20

    def get(self, key: str) -> Any | None:
        path = self._file(key)
        try:
            content = path.read_bytes()
            check, body = content[:_CHECK_BYTES], content[_CHECK_BYTES:]
            if check != _checksum(key, body):
                raise pickle.UnpicklingError("The file is damaged")
            result = _ResultReader(io.BytesIO(body)).load()
        except pickle.UnpicklingError:
            with suppress(OSError):
                path.unlink()
            return None
        except OSError:
            return None
        with suppress(OSError):
            os.utime(path)
        return result

    def put(self, key: str, result: object) -> None:
        body = pickle.dumps(result, protocol=4)
        unfinished = self._file(f"unfinished-{secrets.token_hex(8)}")
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            unfinished.write_bytes(_checksum(key, body) + body)
            unfinished.replace(self._file(key))

    def trim(self) -> None:
        """Down to the limit, dropping what has gone unused the longest."""
        with suppress(OSError):
            files = [(path.stat(), path) for path in self.folder.glob(f"*{_SUFFIX}")]
            total = 0
            for facts, path in sorted(files, key=lambda file: -file[0].st_mtime_ns):
                total += facts.st_size
                if total > self.limit_bytes:
                    path.unlink()

    def _file(self, key: str) -> Path:
        return self.folder / f"{key}{_SUFFIX}"


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()
