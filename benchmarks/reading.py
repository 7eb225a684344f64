"""CPU time and peak memory of loading files of 2,000 components by 1,200 months.

python -m benchmarks.reading
"""

import gzip
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from partwise.breakdown.files import load
from partwise.readers import read
from partwise.readers.limits import LimitError


def write_files(folder: Path) -> list[Path]:
    periods = pd.period_range("1925-01", periods=1200, freq="M", name="period")
    levels = 100 * np.exp(np.random.default_rng(0).normal(0.002, 0.01, (1200, 2000)).cumsum(axis=0))
    paths = [folder / name for name in ("long.csv", "series.csv", "bomb.gz")]
    with paths[0].open("w") as long:
        long.write("DATAFLOW,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
        labels = list(map(str, periods))
        for number, column in enumerate(levels.T):
            rows = zip(labels, column.tolist(), strict=True)
            long.writelines(f"ESTAT:PRC(1.0),M,I15,X{number},DE,{p},{v:.2f},\n" for p, v in rows)
    table = pd.DataFrame(levels, periods).add_prefix("Part ")
    table.insert(0, "Total", levels.sum(axis=1))
    table.round(4).to_csv(paths[1])
    paths[2].write_bytes(gzip.compress(b"0" * 10**8) * 20)
    return paths


def measure(path: Path) -> str:
    start = time.process_time()
    with suppress(LimitError):
        load(path) if path.name == "series.csv" else read(path)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return f"{path.name}: {path.stat().st_size / 1e6:.0f} MB, {seconds:.1f} s, peak {peak:.0f} MB"


if __name__ == "__main__":
    # A process for each step, so that each peak is its own.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        for line in pool.map(measure, pool.submit(write_files, Path(folder)).result()):
            print(line)
