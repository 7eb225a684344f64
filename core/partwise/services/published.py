"""What a service publishes today, and which of a breakdown's series it continues."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from partwise.assembly.recipe import Weighting
from partwise.periods import period_label
from partwise.readers import FoundSeries

# Months after a period's end by which the next is overdue, by the first letter of its frequency.
_OVERDUE = {"D": 2, "M": 3, "Q": 7, "Y": 24}
# Limits of `unlikeness`: for the very same figures, under another name, and under the same name.
_SAME, _RENAMED, _REVISED = 1e-6, 0.25, 0.75
_COMPARED = 120


@dataclass(frozen=True, eq=False)
class Published:
    """By code, the headline first. `companions` are dated as a breakdown dates them."""

    levels: dict[str, pd.Series]
    names: Mapping[str, str]
    companions: dict[str, pd.Series] = field(default_factory=dict)
    weighting: Weighting = "sum"
    seasonally_adjusted: bool = False
    revised: tuple[FoundSeries, ...] = ()
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def stopped(what: str, values: pd.Series) -> tuple[str, ...]:
    """A warning, if any. A dataset that has been replaced keeps answering, frozen."""
    last = values.last_valid_index()
    behind = (pd.Period(date.today(), "M") - last.asfreq("M", how="end")).n
    if behind <= _OVERDUE[last.freqstr[0]]:
        return ()
    return (
        f"{what} seems to have stopped: it ends in {period_label(last)}, {behind} months ago. "
        "Look for a successor on the publisher's site.",
    )


def unlikeness(held: pd.Series, new: pd.Series) -> float:
    """The gap between their moves, as a share of those moves, whatever their bases."""
    if held.index.freq != new.index.freq:
        return np.inf
    both = pd.concat([held, new], axis=1, join="inner").dropna().to_numpy()[-_COMPARED:]
    if len(both) < 3:
        return np.inf
    moves = np.diff(both / np.maximum(np.abs(both).mean(axis=0), 1e-300), axis=0)
    return float(np.abs(moves[:, 0] - moves[:, 1]).mean() / (np.abs(moves).mean() + 1e-6))


def counterparts(held: Mapping[str, pd.Series], published: Published) -> dict[str, str]:
    """The code behind each held series. The figures decide, so a renamed one is still found."""
    pairs = []
    for name, values in held.items():
        for code, new in published.levels.items():
            gap, is_named = unlikeness(values, new), published.names[code] == name
            if gap <= (_REVISED if is_named else _RENAMED):
                pairs.append((gap > _SAME, not is_named, gap, name, code))
    found: dict[str, str] = {}
    for *_, name, code in sorted(pairs):
        if name not in found and code not in found.values():
            found[name] = code
    return found
