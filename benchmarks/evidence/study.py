"""What every section is measured with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import pandas as pd

import partwise as pw
from benchmarks.evidence.peer import Peer
from partwise.breakdown.files import EXAMPLES
from partwise.evaluation.runner import Control, Failure, run_origins

Result = TypeVar("Result")

PRICES = ("us-cpi", "us-pce", "us-pce-200", "uk-cpi", "uk-cpi-85", "france-hicp")
REAL_GDP = ("us-gdp", "euro-area-gdp", "france-gdp", "germany-gdp", "italy-gdp", "uk-gdp")
BREAKDOWNS = (*PRICES, *REAL_GDP, "australia-gdp")
# These came after the models were chosen. The peer is not run on them.
LATER = (
    "canada-cpi",
    "euro-area-hicp",
    "euro-area-hicp-2026",
    "germany-hicp",
    "japan-cpi",
    "switzerland-cpi",
    "turkey-cpi",
)
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Study:
    """`folder` holds the breakdowns that are not bundled."""

    folder: Path
    peer: Peer
    control: Control

    def load(self, name: str) -> pw.Breakdown:
        return pw.load(name if name in EXAMPLES else self.folder / name)

    def missing(self) -> list[str]:
        names = (*BREAKDOWNS, *LATER)
        return [n for n in names if n not in EXAMPLES and not (self.folder / n).is_dir()]

    def at_origins(
        self, job: Callable[[pd.Period], Result], origins: Sequence[pd.Period]
    ) -> tuple[Result, ...]:
        run = run_origins(job, origins, self.control)
        refuse(run.failures)
        return run.results


def refuse(failures: Sequence[Failure]) -> None:
    """The page names its origins, so none may drop out unseen."""
    if failures:
        raise RuntimeError(f"{len(failures)} forecasts failed. The first: {failures[0]}")
