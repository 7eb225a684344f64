"""What a breakdown's drivers explain, in the terms that models and fans work in."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats


@dataclass(frozen=True, eq=False)
class DriverEffects:
    """Growth is in logs, or in differences for a series that reaches zero.

    response
        Each component's growth after a change of one in a driver, (lags from 0, drivers,
        components).
    past, ahead
        The growth of every series that drivers explain: (periods - 1, series) up to the origin, and
        (steps, series) after it, if they stay flat after their last values. Later steps have none.
    changes
        The drivers' own changes in the estimation window, (periods, drivers).
    spreads
        How much of a usual change is still open in the first steps, (steps, drivers). In later
        ones all of it is.
    """

    names: tuple[str, ...]
    response: Floats
    past: Floats
    ahead: Floats
    changes: Floats
    spreads: Floats


def responses_to(changes: Floats, response: Floats) -> Floats:
    """The growth, (periods, ..., components), that `changes`, (periods, ..., drivers), cause."""
    growth = np.zeros((*changes.shape[:-1], response.shape[-1]))
    for lag, slopes in enumerate(response[: len(changes)]):
        growth[lag:] += changes[: len(changes) - lag] @ slopes
    return growth


def padded(values: Floats, steps: int, rest: float = 0.0) -> Floats:
    """Cut or lengthened to so many rows."""
    return np.vstack(
        [values[:steps], np.full((max(0, steps - len(values)), values.shape[1]), rest)]
    )
