"""Array types and the few helpers that every kernel shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def ratio(numerator: Floats, denominator: Floats, otherwise: float = 0.0) -> Floats:
    """Divide, giving `otherwise` wherever the denominator is zero."""
    result = np.full(np.broadcast(numerator, denominator).shape, otherwise, dtype=float)
    np.divide(numerator, denominator, out=result, where=denominator != 0)
    return result


def medians(values: Floats) -> Floats:
    """Over axis 0, of values without NaN. A full sort is several times quicker than `np.median`."""
    count, ordered = len(values), np.sort(values, axis=0)
    middle: Floats = (ordered[(count - 1) // 2] + ordered[count // 2]) / 2
    return middle


def crosses_zero(levels: Floats) -> Flags:
    """Which columns of (periods, series) touch or cross zero. Missing values are passed over."""
    crossing: Flags = np.any(levels <= 0, axis=0) & np.any(levels >= 0, axis=0)
    return crossing


def on_side(values: Floats, sides: Floats) -> Floats:
    """Zero in place of what lies on the wrong side of it. A side is 1, -1, or 0 for either."""
    return np.where(values * sides < 0, 0.0, values)


def throughout(flags: Flags, span: int) -> Flags:
    """Whether each run of `span` rows is all true: (periods, series) -> (runs, series)."""
    runs = np.lib.stride_tricks.sliding_window_view(flags, span, axis=0)
    return np.asarray(runs.all(axis=-1))
