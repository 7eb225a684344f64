"""The peers' side of each race. It runs in their own environment, on the files in a folder."""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import bvar
import numpy as np
import pandas as pd
from hierarchicalforecast.core import HierarchicalReconciliation
from hierarchicalforecast.methods import MinTrace
from statsmodels.tsa.ar_model import AutoReg

Work = Callable[[], Any]


def rolling_ar1(given: Any) -> Work:
    growth, window, steps = given["growth"], int(given["window"]), int(given["steps"])
    return lambda: [
        np.transpose(
            [AutoReg(series, 1).fit().forecast(steps) for series in growth[end - window : end].T]
        )
        for end in given["ends"]
    ]


def shrunk_mint(given: Any) -> Work:
    names, summing = given["names"].tolist(), given["summing"]
    totals = len(names) - summing.shape[1]
    matrix = pd.DataFrame(summing, columns=names[totals:]).copy()
    matrix.insert(0, "unique_id", names)
    tags = {"totals": np.array(names[:totals]), "components": np.array(names[totals:])}

    def long(**columns: Any) -> pd.DataFrame:
        periods = len(next(iter(columns.values())))
        labels = {"unique_id": np.repeat(names, periods), "ds": np.tile(range(periods), len(names))}
        return pd.DataFrame(labels | {name: values.T.ravel() for name, values in columns.items()})

    tables = [
        (long(base=forecasts), long(y=errors, base=0 * errors))
        for forecasts, errors in zip(given["forecasts"], given["residuals"], strict=True)
    ]

    def work() -> list[Any]:
        reconciler = HierarchicalReconciliation([MinTrace("mint_shrink")])
        results = [
            reconciler.reconcile(Y_hat_df=ahead, S_df=matrix, tags=tags, Y_df=fitted)
            for ahead, fitted in tables
        ]
        return [table.iloc[:, -1].to_numpy().reshape(len(names), -1).T for table in results]

    return work


def bayesian_var(given: Any) -> Work:
    periods = pd.period_range("1960Q1", periods=len(given["var_data"]), freq="Q")
    data, draws, steps = (
        pd.DataFrame(given["var_data"], periods),
        int(given["draws"]),
        int(given["var_steps"]),
    )

    def work() -> Any:
        prior = bvar.NaturalConjugate(soc=False, sur=False)
        model = bvar.BVAR(
            int(given["lags"]), prior, stationary=True, optimisation_method="none", random_state=0
        )
        model.optimise_hyperparameters(data)
        model.sample(data, N_draws=draws, progressbar=False)
        model.recursive_forecast(steps, N_draws=draws)
        return model.forecast_unconditional[:, -steps:]

    return work


def main(folder: Path) -> None:
    given, seconds = dict(np.load(folder / "given.npz")), {}
    for race, runs in ((rolling_ar1, 1), (shrunk_mint, 3), (bayesian_var, 3)):
        work, times = race(given), []
        for _ in range(runs):
            started = time.perf_counter()
            result = work()
            times.append(time.perf_counter() - started)
        seconds[race.__name__] = min(times)
        np.save(folder / f"{race.__name__}.npy", np.array(result))
    versions = {name: version(name) for name in ("statsmodels", "hierarchicalforecast", "bvar")}
    (folder / "peers.json").write_text(json.dumps({"seconds": seconds, "versions": versions}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
