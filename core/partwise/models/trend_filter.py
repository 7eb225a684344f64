"""The Kalman filter of a mean, a trend that fades and short-lived noise, in many settings at once.

    g(t) = m + s(t) + e(t)
    s(t) = phi s(t - 1) + v(t)
    e(t) = a e(t - 1) + u(t) + theta u(t - 1)

The variances of s and e sum to one. The state is s and x, the part of e that is known a period
before. The gains depend on which rows are usable but not on the data, so series share them.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.memo import memoise

HALF_LIFE_YEARS = (0.25, 0.75, 2.5, 8.0)
TREND_SHARES = (0.0, 0.1, 0.25, 0.45, 0.7, 0.95)
# Pairs of a and theta, by what becomes of a jump in the level.
NOISES = (
    (0.0, -0.8),  # Most of it is undone at once, as with a bad harvest.
    (0.5, -0.95),  # It unwinds over a few periods, as with stocks.
    (0.0, -0.3),
    (0.0, 0.0),  # It stays.
    (0.25, 0.0),
    (0.5, 0.0),  # It carries on for a little, as with fuel prices.
)
_ROUNDING = 1e-12
_ROWS_AT_ONCE = 10


@dataclass(frozen=True, eq=False)
class Gains:
    """What the filter does at each row, for each candidate setting.

    decay
        phi and a, (2, candidates).
    steps
        The share of a surprise that goes to each state, (rows, 2, candidates).
    precisions
        One over a surprise's variance, (rows, candidates). Both are 0 at a row that is not usable.
    repeats
        How many settings of the grid a candidate stands for.
    """

    decay: Floats
    steps: Floats
    precisions: Floats
    repeats: Floats

    @cached_property
    def log_precision(self) -> Floats:
        """Of all the surprises together."""
        logs: Floats = np.log(np.where(self.precisions > 0, self.precisions, 1.0)).sum(axis=0)
        return logs


@dataclass(frozen=True, eq=False)
class Filtered:
    """Each candidate's probability, and its estimate of the mean with that estimate's variance.

    These are (candidates, series). At a mean of m the states are `states - m * mean_states`, which
    are (ends, 2, candidates, series) and (ends, 2, candidates).
    """

    probabilities: Floats
    means: Floats
    mean_variances: Floats
    decay: Floats
    states: Floats
    mean_states: Floats

    def forecasts(self, means: Floats, horizon: int) -> Floats:
        """The average over candidates at the given `means`, (ends, horizon, series)."""
        states = self.probabilities * (self.states - self.mean_states[..., None] * means)
        fading = self.decay.ravel() ** np.arange(horizon)[:, None]
        passing = fading @ states.reshape(len(states), self.decay.size, -1)
        forecasts: Floats = (self.probabilities * means).sum(axis=0) + passing
        return forecasts


def filter_trend(values: Floats, rows: Ints, ends: Ints, per_year: int) -> Filtered:
    """Filter the usable `rows` of (periods, series), and keep the states before each of `ends`.

    Probabilities are marginal likelihoods, with the mean and the overall variance integrated out.
    """
    key = (tuple((rows - rows[0]).tolist()), len(values) - int(rows[0]), per_year)
    gains, stops = _gains(*key), ends - rows[0]
    # The filter is linear, so a column of ones shows what a mean does to every surprise.
    table = np.column_stack([values, np.ones(len(values))])[rows[0] :]
    edges = sorted({*range(0, len(table), _ROWS_AT_ONCE), *stops[stops > 0].tolist(), len(table)})
    shape = (len(gains.repeats), table.shape[1])
    states = np.zeros((len(ends), 2, *shape))
    with_ones, squares = np.zeros((2, *shape))
    state: Floats = np.zeros((shape[0], 2, shape[1]))
    for (start, stop), block in zip(pairwise(edges), _blocks(*key, tuple(edges)), strict=True):
        inputs = np.empty((shape[0], block.shape[-1], shape[1]))
        inputs[:, :2], inputs[:, 2:] = state, table[start:stop]
        outputs = block @ inputs
        state, surprises = outputs[:, :2], outputs[:, 2:]
        with_ones += (surprises[:, None, :, -1] @ surprises)[:, 0]
        squares += np.einsum("crs,crs->cs", surprises, surprises)
        states[stops == stop] = state.swapaxes(0, 1)

    cross, information = with_ones[:, :-1], with_ones[:, -1:]
    squares = np.maximum(squares[:, :-1] - cross**2 / information, _ROUNDING)
    freedom = len(rows) - 1
    logs = gains.log_precision[:, None] - np.log(information)
    evidence = (logs - freedom * np.log(squares)) / 2
    odds = gains.repeats[:, None] * np.exp(evidence - evidence.max(axis=0))
    return Filtered(
        probabilities=odds / odds.sum(axis=0),
        means=cross / information,
        mean_variances=squares / freedom / information,
        decay=gains.decay,
        states=states[..., :-1],
        mean_states=states[..., -1],
    )


@memoise
def _blocks(
    rows: tuple[int, ...], periods: int, per_year: int, edges: tuple[int, ...]
) -> list[Floats]:
    """The filter between each two edges, as a matrix for each candidate. It takes the states and
    the rows to the next states and the surprises over their standard deviations.
    """
    gains, blocks = _gains(rows, periods, per_year), []
    for start, stop in pairwise(edges):
        inputs = np.eye(2 + stop - start)
        state, surprises = np.repeat(inputs[:2, :, None], len(gains.repeats), axis=2), []
        for row, value in enumerate(inputs[2:], start):
            surprise = value[:, None] - state[0] - state[1]
            state = gains.decay[:, None] * state + gains.steps[row, :, None] * surprise
            surprises.append(surprise * np.sqrt(gains.precisions[row]))
        blocks.append(np.array([*state, *surprises]).transpose(2, 0, 1).copy())
    return blocks


@memoise
def _gains(rows: tuple[int, ...], periods: int, per_year: int) -> Gains:
    # Without a trend, its half-life makes no difference.
    grid = [
        (0.5 ** (1 / (half_life * per_year)) if share else 0.0, share, *noise)
        for half_life, share, noise in product(HALF_LIFE_YEARS, TREND_SHARES, NOISES)
    ]
    settings, repeats = np.unique(grid, axis=0, return_counts=True)
    phi, share, a, theta = settings.T
    carried = a + theta
    shock = (1 - share) / (1 + carried**2 / (1 - a**2))
    trend, known, both = share, 1 - share - shock, np.zeros(len(share))
    steps, precisions = np.zeros((periods, 2, len(share))), np.zeros((periods, len(share)))
    usable = set(rows)
    for row in range(periods):
        with_trend, with_known = phi * (trend + both), a * (known + both) + carried * shock
        if row in usable:
            precisions[row] = 1 / (trend + known + 2 * both + shock)
        steps[row] = to_trend, to_known = with_trend * precisions[row], with_known * precisions[row]
        trend = phi**2 * trend + (1 - phi**2) * share - to_trend * with_trend
        known = a**2 * known + carried**2 * shock - to_known * with_known
        both = phi * a * both - to_trend * with_known
    return Gains(np.array([phi, a]), steps, precisions, repeats.astype(float))
