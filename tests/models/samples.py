"""Growth rates with known properties, as the models see them."""

import numpy as np
from scipy.signal import lfilter

from partwise.models.sample import Roles, Sample


def arma(seed, periods, series=1, *, ar=(), ma=(), mean=0.0):
    noise = np.random.default_rng(seed).normal(size=(periods + 100, series))
    return mean + lfilter([1, *ma], [1, *(-np.array(ar))], noise, axis=0)[100:]


def sample_from(growth, *, usable=None, per_year=4, robust=False):
    """Column 0 stands as the headline, and the others as its components."""
    count = growth.shape[1]
    components = np.arange(min(1, count - 1), count)
    return Sample(
        growth=growth,
        unclipped=growth,
        usable=np.ones(growth.shape, dtype=bool) if usable is None else usable,
        seasons=np.zeros((per_year, count)),
        last_levels=np.ones(count),
        additive=np.zeros(count, dtype=bool),
        robust=robust,
        roles=Roles(tuple(map(str, range(count))), components, (components,), np.array([], int)),
    )
