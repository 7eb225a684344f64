"""How long a workspace with many rounds takes to open, beside one with one or none.

    python -m benchmarks.rounds [ROUNDS [COMPONENTS]]

One round is computed and stored under each origin, which costs as much to list and to read.
Each figure is the least of three visits: in seconds on the clock, and in seconds of processor
time of the server and the browser, which a busy machine distorts less.
"""

import os
import sys
import tempfile
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil

import partwise as pw
from partwise.workspace import open_workspace
from partwise.workspace.database import transaction
from partwise.workspace.round_rows import add_round
from tests.browser.driver import Server, chromium, new_page, visit

_MONTHS, _VISITS = 240, 3
_WORKSPACES = ("empty", "single", "full")


def made_up(components: int) -> pw.Breakdown:
    rng = np.random.default_rng(0)
    levels = 100 * np.exp(rng.normal(0.002, 0.005, (_MONTHS, components)).cumsum(axis=0))
    table = pd.DataFrame(levels, pd.period_range("2006-01", periods=_MONTHS, freq="M"))
    table = table.add_prefix("Item ")
    return pw.Breakdown(pd.concat([table.sum(axis=1).rename("Total"), table], axis=1))


def fill(rounds: int, components: int) -> None:
    breakdown = made_up(components)
    for name in _WORKSPACES:
        open_workspace(name).datasets.add(breakdown)
    earlier = pw.Breakdown(breakdown.series[:-1])
    pw.forecast(earlier).fan()
    start = time.perf_counter()
    frozen = pw.freeze(earlier)
    print(f"Freezing: {time.perf_counter() - start:.1f} s, {len(frozen.content) / 1e6:.1f} MB")
    for name, count in {"single": 1, "full": rounds}.items():
        workspace = open_workspace(name)
        saved = workspace.open_scenario()
        with transaction(workspace.path, writing=True) as connection:
            for back in range(count):
                held = add_round(connection, saved, frozen, "kept")
                origin = str(frozen.origin - back)
                connection.execute("UPDATE round SET origin = ? WHERE id = ?", (origin, held.id))


def processor_seconds() -> dict[int, float]:
    used = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            used[process.pid] = sum(process.cpu_times()[:2])
    return used


def main(rounds: int = 120, components: int = 200) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["PARTWISE_HOME"] = home
        fill(rounds, components)
        with Server(home) as server, chromium() as browser:

            def seconds(address: str, workspace: str) -> tuple[float, float]:
                page = new_page(browser)
                before, start = processor_seconds(), time.perf_counter()
                visit(page, f"{server.url}/{address}?workspace={workspace}")
                taken = time.perf_counter() - start
                used = sum(now - before.get(pid, 0) for pid, now in processor_seconds().items())
                page.context.close()
                return taken, used

            seconds("", "empty")  # All have the same data, so all find the models fitted.
            print("page", "time", *_WORKSPACES, sep=",")
            for address in ("", "rounds", "present"):
                visits = [[seconds(address, name) for name in _WORKSPACES] for _ in range(_VISITS)]
                for kind, row in zip(("clock", "processor"), np.min(visits, 0).T, strict=True):
                    print(f"/{address}", kind, *(f"{s:.1f}" for s in row), sep=",", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
