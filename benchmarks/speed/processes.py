"""Time and memory of a process with all its workers."""

import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil

_MEGABYTE = 1e6


def resident_megabytes(pid: int) -> float:
    """Shared libraries count once for each process, so this errs on the high side."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
    return total / _MEGABYTE


class PeakMemory:
    """Samples a process tree twenty times a second while the block runs."""

    def __init__(self, pid: int) -> None:
        self.megabytes = 0.0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, args=(pid,))

    def _watch(self, pid: int) -> None:
        while not self._done.wait(0.05):
            self.megabytes = max(self.megabytes, resident_megabytes(pid))

    def __enter__(self) -> "PeakMemory":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()


def run_measured(command: Sequence[object]) -> tuple[float, float]:
    """Seconds and peak megabytes of a command that must succeed."""
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    with PeakMemory(process.pid) as peak:
        _, errors = process.communicate()
    if process.returncode:
        raise RuntimeError(f"{command} failed:\n{errors}")
    return time.perf_counter() - started, peak.megabytes
