"""What every model offers."""

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.models.sample import Sample


class Model(Protocol):
    @property
    def label(self) -> str:
        """The model's name in the analyst's words."""

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        """Growth of every column of the sample, (horizon, series)."""


class FittedModel(ABC):
    """A model that can also run its fit from earlier periods, which shows how well it fits."""

    @abstractmethod
    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        """Fit on the whole sample, and forecast from its first `ends` rows.

        The result is growth, (ends, horizon, series).
        """

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        path: Floats = self.paths(sample, horizon, np.array([len(sample.growth)]))[0]
        return path


def fitted_paths(model: Model, sample: Sample, horizon: int, ends: Ints) -> Floats:
    """`FittedModel.paths` for any model. One that lacks it forecasts from each shorter sample."""
    if isinstance(model, FittedModel):
        return model.paths(sample, horizon, ends)
    return np.stack([model.forecast(sample.first(end), horizon) for end in ends])
