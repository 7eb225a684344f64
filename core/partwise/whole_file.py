"""Writing a file whole or not at all, so that a full disk does not cost the last good one."""

import os
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    partial = path.parent / f".partwise-{os.getpid()}.partial"
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
