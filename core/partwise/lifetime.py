"""Tie a process' life to that of the one it works for."""

import os
import threading
import time
from contextlib import suppress

import psutil

_WATCH_SECONDS = 0.25


def end_with(owner: int) -> None:
    """End this process as soon as the process with the id `owner` has ended, however it did."""
    threading.Thread(target=_watch, args=(owner,), name="end-with-owner", daemon=True).start()


def _watch(owner: int) -> None:
    # A killed process can tell no one, and stays a zombie until its own parent asks after it.
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(owner)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
