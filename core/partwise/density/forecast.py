"""What a density method is asked for, and what it gives."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from partwise.arrays import Floats
from partwise.density.settings import Selection


@dataclass(frozen=True, eq=False)
class Request:
    """`draws` is a multiple of `DRAW_MULTIPLE`. `seed` is the method's own."""

    horizon: int
    draws: int
    selection: Selection
    seed: tuple[int, ...]

    def random(self) -> np.random.Generator:
        """A new generator at the start of the method's stream."""
        return np.random.default_rng(self.seed)


@dataclass(frozen=True, eq=False)
class OneStepForecasts:
    """One-step forecasts of the headline's growth in the counted periods of the window.

    Each is a mixture of Student t densities. All are (parts, periods): `errors` is the outcome
    less a part's centre, and `weights` sum to one over the parts.
    """

    errors: Floats
    scales: Floats
    freedom: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Density:
    """`steps` are simulated growth rates without seasons, (draws, series) for each period. They may
    be drawn as they are read, and so only once.

    `probabilities` are those of the variants that a filter chooses among, by kind.
    """

    steps: Iterable[Floats]
    record: OneStepForecasts
    probabilities: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def growth(self) -> Floats:
        """All the steps, (horizon, draws, series)."""
        return np.array([step.copy() for step in self.steps])


# Draws come in mirrored pairs, and a filter shares them among this many slots.
SLOTS = 20
DRAW_MULTIPLE = 2 * SLOTS


def single_record(errors: Floats, scales: Floats, freedom: Floats) -> OneStepForecasts:
    """A record of plain Student t forecasts, from three arrays of (periods,)."""
    return OneStepForecasts(errors[None], scales[None], freedom[None], np.ones((1, len(errors))))


def seed_for(name: str, seed: int) -> tuple[int, int]:
    """Each method has its own stream, so adding one to a pool leaves the others' draws alone."""
    return seed, zlib.crc32(name.encode())
