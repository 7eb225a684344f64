"""Backtests and large breakdowns, each as a command in a fresh process."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks import grouping
from benchmarks.speed.figures import Figure
from benchmarks.speed.processes import run_measured
from partwise.breakdown.files import to_zip

PARTWISE = (sys.executable, "-m", "partwise")
SIZES = (250, 500, 1000, 2000)


def backtests(breakdowns: Path) -> Iterator[Figure]:
    for source in ("us-cpi", breakdowns / "us-pce-200"):
        seconds, megabytes = run_measured([*PARTWISE, "backtest", source, "--density"])
        work = f"Default backtest with densities, {Path(source).name}"
        yield Figure(work, seconds, " s")
    yield Figure("Peak memory of that backtest, with its workers", megabytes, " MB")
    for row in grouping.measure(breakdowns).itertuples():
        yield Figure(row.work, row.seconds, " s")


def scaling(_: Path) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            path = Path(folder) / f"{size}.zip"
            path.write_bytes(to_zip(synthetic(size)))
            seconds, megabytes = run_measured([*PARTWISE, "fan", path])
            work = f"Forecast and fan, {size:,} components"
            yield Figure(work, seconds, " s", beside=f"peak memory {megabytes:,.0f} MB")


def synthetic(components: int, months: int = 300) -> pw.Breakdown:
    """Unadjusted prices with a common cycle, in 12 divisions and in classes of ten."""
    rng = np.random.default_rng(components)
    common = np.convolve(rng.normal(0, 0.001, months + 11), np.ones(12) / 4, "valid")
    seasons = rng.normal(0, 0.003, (12, components))
    growth = 0.002 + common[:, None] + (seasons - seasons.mean(axis=0))[np.arange(months) % 12]
    levels = 100 * np.exp(np.cumsum(growth + rng.normal(0, 0.005, growth.shape), axis=0))
    names = [f"Item {number}" for number in range(components)]
    series = pd.DataFrame(levels, pd.period_range("2000-01", periods=months, freq="M"), names)
    shares = rng.lognormal(size=components)
    series.insert(0, "All items", levels / levels[11] @ shares * 100 / shares.sum())
    classes = np.arange(components) // 10
    structure = pd.DataFrame(
        {
            "series": names,
            "Division": [f"Division {number % 12}" for number in classes],
            "Class": [f"Class {number}" for number in classes],
        }
    )
    return pw.Breakdown(series, structure, weights=pd.DataFrame([shares], ["2001"], names))
