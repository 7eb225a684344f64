"""`ima`: growth is a drifting level plus noise, so its change is a first-order moving average."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.models.moving_average import (
    by_usable_rows,
    expected_next,
    sine_transform,
    wave_variances,
)
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample
from partwise.models.search import best_on_grid

# Denser towards -1, where the likelihood bends most and where most series lie.
_ANGLES = np.linspace(0, 0.95 * np.pi, 96)
_FEWEST_ROWS = 3


@dataclass(frozen=True, eq=False)
class ImaFit:
    """g(t) - g(t - 1) = e(t) + theta e(t - 1), where e has `variance`, fitted on `rows` changes.

    These are (series,). Row t of `expected`, (periods, series), is the forecast made after
    period t for every later period. It passes over rows that are not usable.
    """

    theta: Floats
    variance: Floats
    rows: Floats
    expected: Floats


class Ima(FittedModel):
    label = "Drifting trend (IMA)"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        expected = fit_ima(sample.growth, sample.usable).expected
        return np.repeat(expected[ends - 1, None], horizon, axis=1)


def fit_ima(growth: Floats, usable: Flags) -> ImaFit:
    """Exact maximum likelihood for each column of (periods, series), on its usable rows."""
    theta, variance, counts = np.zeros((3, growth.shape[1]))
    expected = np.empty(growth.shape)
    for rows, series in by_usable_rows(usable, _FEWEST_ROWS):
        own = growth[np.ix_(rows, series)]
        changes = np.diff(own, axis=0)
        squares = sine_transform(changes) ** 2
        count = len(squares)
        variances = wave_variances(-np.cos(_ANGLES), count)
        sums = np.maximum((1 / variances) @ squares, 1e-300)
        losses = count * np.log(sums) + np.log(variances).sum(axis=1, keepdims=True)
        theta[series] = -np.cos(best_on_grid(_ANGLES, losses))
        variance[series] = (squares.T / wave_variances(theta[series], count)).mean(axis=1)
        counts[series] = count
        latest = np.searchsorted(rows, np.arange(len(growth)), side="right") - 1
        trend = (own + expected_next(changes, theta[series]))[latest]
        expected[:, series] = np.where(latest[:, None] < 0, growth[:, series], trend)
    return ImaFit(theta, variance, counts, expected)
