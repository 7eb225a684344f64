"""statsforecast's AutoETS, reconciled by hierarchicalforecast's MinT.

It runs in the peers' environment, and knows nothing of Partwise: `python ets_mint.py TASK...`.
Beside each NAME.task.npz it writes NAME.npz. peer.py describes both.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
from hierarchicalforecast.methods import MinTrace
from scipy.stats import norm
from statsforecast.models import AutoETS

BAND = 90
BAND_WIDTH = 2 * norm.ppf(0.5 + BAND / 200)


def solve(task: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    past, horizon = task["past"], int(task["horizon"])
    model = AutoETS(season_length=int(task["season"]))
    fits = [model.forecast(series, horizon, level=[BAND], fitted=True) for series in past]
    base, fitted, upper, lower = (
        np.array([fit[key] for fit in fits])
        for key in ("mean", "fitted", f"hi-{BAND}", f"lo-{BAND}")
    )
    reconciled, deviations = np.zeros(base.shape), []
    for rows in task["approaches"]:
        summing = task["members"][rows]
        result = MinTrace("mint_shrink").fit_predict(
            S=summing[:, summing[1:].any(axis=0)],
            y_hat=base[rows],
            y_insample=past[rows],
            y_hat_insample=fitted[rows],
            sigmah=(upper - lower)[rows] / BAND_WIDTH,
            level=[BAND],
            intervals_method="normality",
        )
        reconciled[rows] += result["mean"]
        deviations.append(np.ptp(result["quantiles"][0], axis=-1) / BAND_WIDTH)
    return {
        "base": base,
        "reconciled": reconciled / task["approaches"].sum(axis=0)[:, None],
        "deviation": np.mean(deviations, axis=0),
    }


def main(tasks: list[Path]) -> None:
    # AutoETS tries models that overflow, and discards them.
    warnings.simplefilter("ignore", RuntimeWarning)
    for task in tasks:
        started = time.process_time()
        answer = solve(dict(np.load(task)))
        partial = task.with_suffix(".partial.npz")
        np.savez(partial, seconds=time.process_time() - started, **answer)
        partial.replace(task.with_name(task.name.replace(".task", "")))
        task.unlink()


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
