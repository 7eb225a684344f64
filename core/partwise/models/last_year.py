"""`ao`: the mean growth of the last year continues (Atkeson and Ohanian)."""

import numpy as np

from partwise.arrays import Floats
from partwise.models.sample import Sample


class LastYear:
    label = "Last year's average continues"

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        return np.tile(sample.growth[-sample.periods_per_year :].mean(axis=0), (horizon, 1))
