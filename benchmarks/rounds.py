"""How long a workspace with many rounds takes to open, beside one with none.

    python -m benchmarks.rounds [ROUNDS [COMPONENTS]]

One round is computed and stored under each origin, which costs as much to list and to read.
Each figure is the quickest of five visits.
"""

import os
import sys
import tempfile
import time

import numpy as np
import pandas as pd

import partwise as pw
from partwise.workspace import open_workspace
from partwise.workspace.database import transaction
from partwise.workspace.round_rows import add_round
from tests.browser.driver import Server, chromium, new_page, visit

_MONTHS, _VISITS = 240, 5


def made_up(components: int) -> pw.Breakdown:
    rng = np.random.default_rng(0)
    levels = 100 * np.exp(rng.normal(0.002, 0.005, (_MONTHS, components)).cumsum(axis=0))
    table = pd.DataFrame(levels, pd.period_range("2006-01", periods=_MONTHS, freq="M"))
    table = table.add_prefix("Item ")
    return pw.Breakdown(pd.concat([table.sum(axis=1).rename("Total"), table], axis=1))


def fill(rounds: int, components: int) -> None:
    breakdown = made_up(components)
    for name in ("empty", "full"):
        open_workspace(name).datasets.add(breakdown)
    earlier = pw.Breakdown(breakdown.series[:-1])
    pw.forecast(earlier).fan()
    start = time.perf_counter()
    frozen = pw.freeze(earlier)
    print(f"Freezing: {time.perf_counter() - start:.1f} s, {len(frozen.content) / 1e6:.1f} MB")
    full = open_workspace("full")
    saved = full.open_scenario()
    with transaction(full.path, writing=True) as connection:
        for back in range(rounds):
            held = add_round(connection, saved, frozen, "kept")
            origin = str(frozen.origin - back)
            connection.execute("UPDATE round SET origin = ? WHERE id = ?", (origin, held.id))


def main(rounds: int = 120, components: int = 200) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["PARTWISE_HOME"] = home
        fill(rounds, components)
        with Server(home) as server, chromium() as browser:

            def seconds(address: str, workspace: str) -> float:
                page, start = new_page(browser), time.perf_counter()
                visit(page, f"{server.url}/{address}?workspace={workspace}")
                taken = time.perf_counter() - start
                page.context.close()
                return taken

            seconds("", "empty")  # Both have the same data, so both find the models fitted.
            print("page,empty,full")
            for address in ("", "rounds", "present"):
                pairs = [[seconds(address, n) for n in ("empty", "full")] for _ in range(_VISITS)]
                empty, full = map(min, zip(*pairs, strict=True))
                print(f"/{address},{empty:.2f},{full:.2f}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
