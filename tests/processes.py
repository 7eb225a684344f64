"""Watch the processes that a test's own process has started."""

import time
from contextlib import contextmanager, suppress

import psutil

PROMPT_SECONDS = 15


def until(condition, seconds):
    """Whether the condition came to hold. Another process' children send no event to wait on."""
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return bool(condition())


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def workers_of(pid):
    children = psutil.Process(pid).children(recursive=True)
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


@contextmanager
def family_of(pid):
    """A process and its descendants. Any that a failed test leaves are killed."""
    head = psutil.Process(pid)
    family = [head, *head.children(recursive=True)]
    try:
        yield family
    finally:
        for process in alive(family):
            with suppress(psutil.NoSuchProcess):
                process.kill()


def survivors(family):
    until(lambda: not alive(family), PROMPT_SECONDS)
    return [process.cmdline() for process in alive(family)]
