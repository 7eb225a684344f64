"""Whether a breakdown adds up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import errors_by_link, prepare
from partwise.breakdown.weights import Link
from partwise.errors import DataError
from partwise.periods import Frequency, period_label


@dataclass(frozen=True)
class ApproachCheck:
    components: int
    link: Link
    rms_error: float


@dataclass(frozen=True, eq=False)
class Check:
    """The state of a breakdown, as `check` returns it.

    Attributes:
        frequency: "monthly", "quarterly" or "annual".
        first: The first period of the usable history.
        last: The last complete period, from which forecasts start.
        approaches: By name, each one's number of `components`, its `link` and its `rms_error`.
        identity_error: Each step's error in percentage points: periods by approaches.
        notices: Every finding of the health check, and what was assumed in reading the files.

    Example:
        >>> result = pw.check(cpi)
        >>> result.frequency, [approach.components for approach in result.approaches.values()]
        ('monthly', [21])
    """

    frequency: Frequency
    first: pd.Period
    last: pd.Period
    approaches: dict[str, ApproachCheck]
    identity_error: pd.DataFrame
    notices: tuple[str, ...]


def check(breakdown: Breakdown, *, since: pd.Period | str | None = None) -> Check:
    """How closely each approach reproduces the headline, over the steps ending `since` or later."""
    history, by_link = prepare(breakdown), errors_by_link(breakdown)
    hierarchy = history.hierarchy
    links = dict(zip(hierarchy.approaches, history.links, strict=True))
    errors = pd.DataFrame({name: by_link[link][name] for name, link in links.items()}).loc[since:]
    if errors.isna().all().any():
        raise DataError(
            "No step has published values at both ends to check. The data end in "
            f"{period_label(history.origin)}; check a longer span."
        )
    counts = dict(zip(links, hierarchy.approach_members.sum(axis=1), strict=True))
    return Check(
        frequency=breakdown.frequency,
        first=history.periods[0],
        last=history.origin,
        approaches={
            name: ApproachCheck(int(counts[name]), link, float(np.sqrt((errors[name] ** 2).mean())))
            for name, link in links.items()
        },
        identity_error=errors,
        notices=history.notices,
    )
