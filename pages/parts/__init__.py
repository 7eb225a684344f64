"""Widgets and workspace state that the pages share."""

import threading

# Two threads that import the same libraries at once can each see the other's half-made modules.
for _thread in threading.enumerate():
    if _thread.name == "warm-up":
        _thread.join()
