"""Many typed cells at once, from the pasted text to the sheet that shows them."""

import statistics
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import partwise as pw
from benchmarks.speed.figures import Figure
from partwise.worksheet import Sheet, read_edit, sheet_for_grid

REPEATS = 5


def typed_cells(breakdowns: Path) -> Iterator[Figure]:
    large = breakdowns / "us-pce-200"
    for source, rows, columns in (("us-cpi", 10, 20), (large, 10, 20), (large, 100, 2)):
        sheet = Sheet(pw.forecast(pw.load(source)), "annual_growth")
        sheet_for_grid(sheet)
        runs = [_paste(sheet, rows, columns, seed) for seed in range(REPEATS)]
        seconds, misses = zip(*runs, strict=True)
        work = f"{rows} components by {columns} months, {Path(source).name}"
        yield Figure(work, statistics.median(seconds), " s", f"met to {max(misses):.0e} points")


def _paste(sheet: Sheet, rows: int, columns: int, seed: int) -> tuple[float, float]:
    """The seconds that it takes, and the largest miss."""
    forecast = partial(pw.forecast, sheet.setup.breakdown)
    names = list(sheet.setup.hierarchy.components[:rows])
    rates = sheet.outlook.annual_growth[names].iloc[2 : 2 + columns].T
    rates = (rates + np.random.default_rng(seed).normal(0, 0.3, rates.shape)).round(2)
    paste = {"text": rates.to_csv(sep="\t"), "rows": [], "columns": [], "selected": (1, 1)}
    started = time.perf_counter()
    scenario = read_edit(sheet, {"paste": paste}).applied(sheet.outlook.scenario, forecast)
    sheet_for_grid(Sheet(forecast(scenario), sheet.measure))
    seconds = time.perf_counter() - started
    met = forecast(scenario).annual_growth.loc[rates.columns, names].T
    return seconds, float(np.abs(met - rates).max(axis=None))
