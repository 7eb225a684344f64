"""A backtest with densities whose origins are kept on disk: first, a month later, and again."""

import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

import partwise as pw
from benchmarks.speed.figures import Figure
from partwise.memo import clear_caches


def kept_results(breakdowns: Path) -> Iterator[Figure]:
    today = pw.load(breakdowns / "uk-cpi")
    series = today.series.iloc[:-1]
    assert today.weights is not None
    earlier = replace(today, series=series, weights=today.weights.loc[: series.index[-1]])
    with tempfile.TemporaryDirectory() as folder:
        first, _ = _timed(earlier, folder)
        later, kept = _timed(today, folder)
        again, _ = _timed(today, folder)
    same = "identical to" if kept.equals(_timed(today, None)[1]) else "DIFFERENT from"
    yield Figure("The first run, uk-cpi", first, " s")
    beside = f"{later / first:.0%} of the first; {same} a run from nothing"
    yield Figure("After a new month", later, " s", beside)
    yield Figure("After a restart", again, " s")


def _timed(breakdown: pw.Breakdown, folder: str | None) -> tuple[float, pd.DataFrame]:
    clear_caches()
    started = time.process_time()
    table = pw.backtest(breakdown, density=True, jobs=1, keep=folder).table()
    return time.process_time() - started, table
