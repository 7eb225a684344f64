"""One source of forecasts: a model, a colleague, or a further forecast of the headline."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE


@dataclass(frozen=True, eq=False)
class Source:
    """`levels` is (horizon, series), NaN where the source says nothing.

    `reliability` broadcasts to it, and 1 counts as much as one of the models.
    """

    name: str
    levels: Floats
    reliability: Floats


def headline_source(name: str, path: Floats, reliability: float, series: int) -> Source:
    levels = np.full((len(path), series), np.nan)
    levels[:, HEADLINE] = path
    return Source(name, levels, np.array(reliability))
