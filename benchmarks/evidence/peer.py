"""What the peer is given at an origin, and its forecasts, which are kept on disk."""

import hashlib
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.baseline.reconciled import weightless
from partwise.breakdown.hierarchy import HEADLINE
from partwise.scenario.setup import Setup

PACKAGES = ("statsforecast", "hierarchicalforecast")
_SCRIPT = Path(__file__).with_name("ets_mint.py")
# The headline's level at the origin. MinT adds a fixed ridge, which would swamp small items at 100.
_HEADLINE_LEVEL = 1e4


@dataclass(frozen=True, eq=False)
class PeerForecast:
    """In the headline's units.

    `base` is its own AutoETS, `headline` the reconciled one and `deviation` that of its normal
    density, each (horizon,). `contributions` is (horizon, components).
    """

    base: Floats
    headline: Floats
    deviation: Floats
    contributions: Floats
    seconds: float


@dataclass(frozen=True)
class Peer:
    """`environment` has the packages; `cache` holds a file for each task ever solved."""

    environment: Path
    cache: Path

    @property
    def versions(self) -> dict[str, str]:
        folders = [str(folder) for folder in self.environment.glob("lib/*/site-packages")]
        installed = {found.name: found.version for found in distributions(path=folders)}
        return {name: installed[name] for name in PACKAGES if name in installed}

    def missing(self) -> list[str]:
        return [name for name in PACKAGES if name not in self.versions]

    def forecasts(self, setups: Sequence[Setup]) -> list[PeerForecast]:
        self.cache.mkdir(parents=True, exist_ok=True)
        versions, answers, waiting = repr(self.versions), [], []
        for setup in setups:
            task = task_of(setup)
            answers.append(self.cache / f"{setup.history.origin}-{digest(task, versions)}.npz")
            if not answers[-1].exists():
                waiting.append(answers[-1].with_suffix(".task.npz"))
                np.savez(waiting[-1], allow_pickle=False, **task)
        if waiting:
            python = self.environment / "bin" / "python"
            subprocess.run([python, "-P", _SCRIPT, *waiting], check=True)
        return [_read(path, setup) for path, setup in zip(answers, setups, strict=True)]


def task_of(setup: Setup) -> dict[str, np.ndarray]:
    """Only the series that have weight at the origin take part, each distinct sum once.

    past
        The estimation window in contribution units, (series, periods).
    members, approaches
        The components that each series sums, and the series of each approach: a summing matrix
        cannot hold two approaches, so each is reconciled with the headline on its own.
    """
    history, hierarchy = setup.history, setup.hierarchy
    members, kept = _members(setup)
    periods = len(history.periods) if (window := setup.estimation.window) is None else window + 1
    past = history.panel.levels[-periods:] * history.units * _scale(setup)
    approaches = hierarchy.approach_members @ members.T > 0
    return {
        "past": np.ascontiguousarray(past.T[kept]),
        "members": members[kept],
        "approaches": approaches[:, kept],
        "season": np.array(1 if history.seasonally_adjusted else history.periods_per_year),
        "horizon": np.array(setup.horizon),
    }


def digest(task: dict[str, np.ndarray], versions: str) -> str:
    """In single precision, so that another machine's rounding seldom changes it."""
    numbers = b"".join(array.astype(np.float32).tobytes() for array in task.values())
    return hashlib.sha256(versions.encode() + numbers).hexdigest()[:16]


def _members(setup: Setup) -> tuple[Floats, Flags]:
    """Every series' components, and which series are kept. The headline holds all approaches."""
    hierarchy = setup.hierarchy
    members = hierarchy.add_up(np.eye(len(hierarchy.components))).T
    members[HEADLINE] = 1
    members *= ~weightless(setup)
    kept = np.zeros(len(members), dtype=bool)
    kept[np.unique(members, axis=0, return_index=True)[1]] = True
    kept &= members.sum(axis=1) > 1
    kept[hierarchy.first_component :] = ~weightless(setup)
    return members, kept


def _scale(setup: Setup) -> float:
    return float(_HEADLINE_LEVEL / setup.history.panel.levels[-1, HEADLINE])


def _read(path: Path, setup: Setup) -> PeerForecast:
    scale, kept = _scale(setup), _members(setup)[1]
    with np.load(path) as answer:
        reconciled = np.zeros((setup.horizon, len(kept)))
        reconciled[:, kept] = answer["reconciled"].T / scale
        return PeerForecast(
            base=answer["base"][HEADLINE] / scale,
            headline=reconciled[:, HEADLINE],
            deviation=answer["deviation"] / scale,
            contributions=reconciled[:, setup.hierarchy.first_component :],
            seconds=float(answer["seconds"]),
        )
