"""What every model offers."""

from typing import Protocol

from partwise.arrays import Floats
from partwise.models.sample import Sample


class Model(Protocol):
    @property
    def label(self) -> str:
        """The model's name in the analyst's words."""

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        """Growth of every column of the sample, (horizon, series)."""
