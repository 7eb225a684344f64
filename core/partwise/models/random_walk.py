"""`rw`: the last growth rate continues."""

import numpy as np

from partwise.arrays import Floats
from partwise.models.sample import Sample


class RandomWalk:
    label = "Last rate continues"

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        return np.tile(sample.growth[-1], (horizon, 1))
