"""The speed of dynamic grouping: `python benchmarks/grouping.py [FOLDER OF BREAKDOWNS]`."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import partwise as pw
from partwise.baseline.tree import parts_of
from partwise.evaluation.grouping import backtest_grouping
from partwise.evaluation.plan import make_plan
from partwise.evaluation.runner import Control
from partwise.grouping.clustering import tree_of
from partwise.memo import clear_caches
from partwise.scenario.setup import set_up

BREAKDOWNS = Path(__file__).resolve().parents[2] / "shared" / "breakdowns"
ORIGINS = 60


def measure(breakdowns: Path = BREAKDOWNS) -> pd.DataFrame:
    """Seconds from a loaded breakdown and empty caches, in one process."""
    pce, cpi = pw.load(breakdowns / "us-pce-200"), pw.load(breakdowns / "uk-cpi")
    quarterly = pw.Scenario(frequency="quarterly")
    plan = make_plan(cpi, quarterly, start=make_plan(cpi, quarterly).origins[-ORIGINS])

    def tree() -> None:
        tree_of(parts_of(set_up(pce, pw.Scenario())), "pearson")

    def pairings() -> None:
        result = backtest_grouping(cpi, quarterly, plan, control=Control(jobs=1))
        if len(result.plan.origins) != ORIGINS:
            raise RuntimeError(f"Some origins failed: {result.failures}")

    rows = [
        ("Pearson tree, us-pce-200", *_timed(tree)),
        (f"31 pairings with AR(1), quarterly uk-cpi, {ORIGINS} origins", *_timed(pairings)),
    ]
    return pd.DataFrame(rows, columns=["work", "seconds", "cpu_seconds"])


def _timed(work: Callable[[], None]) -> tuple[float, float]:
    clear_caches()
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


if __name__ == "__main__":
    print(measure(*map(Path, sys.argv[1:2])).round(2).to_string(index=False))
