"""Three races against other libraries, on the same work, with the answers compared."""

import json
import subprocess
import tempfile
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks.speed.figures import CHECKOUT, Figure
from partwise.models.autoregression import fit_ar, iterate
from partwise.models.minnesota import fit_bvar
from partwise.reconcile.yardsticks import minimum_trace_table

PEERS = CHECKOUT / ".venv-peers" / "bin" / "python"
ORIGINS, WINDOW, STEPS = 60, 120, 4
Given = dict[str, Any]
Work = Callable[[], Any]


def races(breakdowns: Path) -> Iterator[Figure]:
    given = _given(breakdowns)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savez(folder / "given.npz", **given)
        subprocess.run([PEERS, "-P", Path(__file__).with_name("peer_side.py"), folder], check=True)
        report = json.loads((folder / "peers.json").read_text())
        for race, peer, work, compare in _RACES:
            ours = race(given)
            seconds = min(timeit.repeat(ours, number=1, repeat=3))
            agreement = compare(np.array(ours()), np.load(folder / f"{race.__name__}.npy"))
            theirs = report["seconds"][race.__name__]
            beside = f"{seconds:.3f} s against {theirs:.2f} s for {peer} {report['versions'][peer]}"
            yield Figure(work, theirs / seconds, "×", f"{beside}; {agreement}")


def rolling_ar1(given: Given) -> Work:
    windows = [given["growth"][end - WINDOW : end] for end in given["ends"]]
    usable = np.ones(windows[0].shape, dtype=bool)
    return lambda: [iterate(fit_ar(window, usable, 1), window, STEPS) for window in windows]


def shrunk_mint(given: Given) -> Work:
    names = given["names"]
    summing = pd.DataFrame(given["summing"], names, names[-given["summing"].shape[1] :])
    tables = [
        (pd.DataFrame(forecasts, columns=names), pd.DataFrame(errors, columns=names))
        for forecasts, errors in zip(given["forecasts"], given["residuals"], strict=True)
    ]
    return lambda: [minimum_trace_table(ahead, summing, errors) for ahead, errors in tables]


def bayesian_var(given: Given) -> Work:
    def work() -> Any:
        posterior = fit_bvar(given["var_data"], lags=given["lags"], tightness=0.2)
        return posterior.paths(given["var_steps"], given["draws"], np.random.default_rng(0))

    return work


def _given(breakdowns: Path) -> Given:
    """Real growth rates in percent; for MinT, AR(1) forecasts of their plain sums."""
    fine, coarse = pw.load(breakdowns / "us-pce-200"), pw.load(breakdowns / "us-pce")
    hierarchy = fine.hierarchy
    growth = 100 * np.diff(np.log(fine.series[list(hierarchy.components)].to_numpy()), axis=0)
    summing = hierarchy.add_up(np.eye(growth.shape[1])).T
    ends, forecasts, residuals = np.arange(-ORIGINS, 0) + len(growth), [], []
    for end in ends:
        window = growth[end - WINDOW : end] @ summing.T
        # The peer refuses residuals that average zero, so the last year stays out of the fit.
        fit = fit_ar(window[:-12], np.ones(window[:-12].shape, dtype=bool), 1)
        forecasts.append(iterate(fit, window, STEPS))
        residuals.append(window[1:] - fit.intercept - fit.slopes[:, 0] * window[:-1])
    return {
        "growth": growth,
        "ends": ends,
        "window": WINDOW,
        "steps": STEPS,
        "names": np.array(hierarchy.names),
        "summing": summing,
        "forecasts": np.array(forecasts),
        "residuals": np.array(residuals),
        "var_data": 100 * np.diff(np.log(coarse.series.to_numpy()[-121:, 1:13]), axis=0),
        "lags": 4,
        "var_steps": 8,
        "draws": 5000,
    }


def _equal(ours: Any, theirs: Any) -> str:
    gap = np.abs(ours - theirs).max()
    if not gap <= 1e-8:
        raise RuntimeError(f"The forecasts differ by {gap:.1e}, so the work is not the same.")
    return f"forecasts agree to {gap:.0e}"


def _close(ours: Any, theirs: Any) -> str:
    return (
        f"results agree to {np.abs(ours - theirs).max() / np.abs(theirs).max():.0e} of the largest"
    )


def _as_wide(ours: Any, theirs: Any) -> str:
    if ours.shape != theirs.shape:
        raise RuntimeError(f"The paths are {ours.shape} and {theirs.shape}: not the same work.")
    return f"our paths are {np.median(ours.std(axis=0) / theirs.std(axis=0)):.2f} times as wide"


_RACES = (
    (rolling_ar1, "statsmodels", "Rolling AR(1): 200 series, 60 origins, 4 steps", _equal),
    (shrunk_mint, "hierarchicalforecast", "Shrunk MinT: 200 components, 60 origins", _close),
    (bayesian_var, "bvar", "BVAR: 12 series, 4 lags, 5,000 paths of 8 steps", _as_wide),
)
