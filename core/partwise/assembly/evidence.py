"""Tests on the numbers: is a series the signed sum, or the weighted mean, of some others?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from partwise.arrays import Floats, ratio

# Chain-linked volumes miss their total by this share of its level, and of its moves.
_CLOSE_LEVEL, _CLOSE_MOVES = 0.02, 0.25
# A gap as small as this is inventories or a discrepancy, which a residual can stand for.
_NEAR_LEVEL = 0.05
# Weights that are renewed each year leave this share of an index's moves unexplained.
_CLOSE_MEAN, _NEAR_MEAN = 0.3, 0.5
_SPARE_STEPS, _STEPS_OF_A_BASKET = 5, 4
_CONSTRAINT = 1e3


class Grade(IntEnum):
    EXACT = 0  # To rounding.
    CLOSE = 1  # As chain-linked series do.
    NEAR = 2  # But for something small.
    UNTESTED = 3
    NONE = 4


@dataclass(frozen=True)
class Fit:
    """`parts` gives each part's sign. `shares` are a mean's estimated weights."""

    grade: Grade
    error: float
    parts: dict[int, int]
    shares: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Evidence:
    """Recent `levels`, (periods, series), and the `amounts` that should add up, if any.

    Amounts are the levels themselves, their current-price values, or their weights (`is_basket`).
    `hinted_signs` are those that the labels suggest.
    """

    levels: Floats
    amounts: Floats | None
    hinted_signs: Sequence[int]
    is_basket: bool = False

    @cached_property
    def sizes(self) -> Floats:
        table = np.abs(self.levels if self.amounts is None else self.amounts)
        return ratio(np.nansum(table, axis=0), np.isfinite(table).sum(axis=0).astype(float))

    @cached_property
    def moves(self) -> Floats:
        """Changes as shares of the latest level, which steady weights combine linearly."""
        last = len(self.levels) - 1 - np.isfinite(self.levels)[::-1].argmax(axis=0)
        latest = self.levels[last, np.arange(len(last))]
        return ratio(np.diff(self.levels, axis=0), latest, np.nan)

    @cached_property
    def growth(self) -> Floats:
        return ratio(np.diff(self.levels, axis=0), self.levels[:-1], np.nan)

    @cached_property
    def _rounding(self) -> list[float]:
        """Each series' own, unless it has too few figures to show it."""
        table = self.levels if self.amounts is None else self.amounts
        if len(table) < _SPARE_STEPS:
            return [_last_place(table)] * table.shape[1]
        return [_last_place(column) for column in table.T]

    @cached_property
    def _noise(self) -> Floats:
        """What rounding adds to each series' moves."""
        largest = np.nanmax(np.abs(self.levels), axis=0, initial=0)
        return ratio(np.full_like(largest, 0.4 * _last_place(self.levels)), largest)

    def with_basket_total(self, total: int) -> "Evidence":
        """Where the total has no weight, but the others make one or more whole baskets."""
        if self.amounts is None or not self.is_basket or self.sizes[total] or not self.sizes.any():
            return self
        basket = 10 ** np.floor(np.log10(1.01 * self.sizes.sum()))
        times = self.sizes.sum() / basket
        if abs(times - round(times)) > 0.01:
            return self
        amounts = self.amounts.copy()
        amounts[:, total] = basket
        return replace(self, amounts=amounts)

    def fit(self, total: int, parts: Sequence[int], *, signed: bool = True) -> Fit:
        if self.amounts is None:
            return self.mean(total, parts)
        block = _complete(self.amounts[:, [total, *parts]])
        hinted = np.array([self.hinted_signs[part] for part in parts], dtype=float)
        if not len(block):
            return Fit(Grade.UNTESTED, np.inf, dict(zip(parts, map(int, hinted), strict=True)))
        trials = np.ones((1, len(parts)))
        if signed and not self.is_basket:
            both = np.vstack([block, 4 * np.diff(block, axis=0)])
            free = np.linalg.lstsq(both[:, 1:], both[:, 0], rcond=None)[0]
            flips = hinted * (1 - 2 * np.eye(len(parts)))
            trials = np.vstack([hinted, trials, np.where(free < 0, -1, 1), flips])
        gaps = block[:, :1] - block[:, 1:] @ trials.T
        errors = _rms(gaps) + (4 * _rms(np.diff(gaps, axis=0)) if len(block) > 1 else 0)
        # The first trials are the likelier, so a later one has to be clearly better.
        best = int(np.argmax(errors <= 1.5 * errors.min() + 1e-12))
        signs = dict(zip(parts, map(int, trials[best]), strict=True))
        grade = self._grade(block, gaps[:, best], self._rounding[total])
        # With a free choice of signs, some set of lines comes near any total.
        is_chance = grade == Grade.NEAR and (trials[best] < 0).sum() > max((hinted < 0).sum(), 1)
        return Fit(Grade.NONE if is_chance else grade, float(errors[best]), signs)

    def _grade(self, block: Floats, gap: Floats, rounding: float) -> Grade:
        size, miss = np.abs(block).mean(axis=0).max(), _rms(gap)
        if miss <= min(0.75 * rounding * block.shape[1] ** 0.5, 0.1 * size) + 1e-4 * size:
            return Grade.EXACT
        is_steady = self.is_basket or len(gap) < 3
        is_steady = is_steady or bool(
            _rms(np.diff(gap)) < _CLOSE_MOVES * _rms(np.diff(block[:, 0]))
        )
        if miss < _CLOSE_LEVEL * size and is_steady:
            return Grade.CLOSE
        return Grade.NEAR if miss < _NEAR_LEVEL * size else Grade.NONE

    def mean(self, total: int, parts: Sequence[int]) -> Fit:
        """By least squares, with weights that are not negative and add up to one.

        Either the quantities or the shares of spending may be what is steady.
        """
        columns = [total, *parts]
        fits = (
            self._mean(total, parts, _complete(m[:, columns])) for m in (self.moves, self.growth)
        )
        return min(fits, key=lambda fit: fit.error)

    def _mean(self, total: int, parts: Sequence[int], block: Floats) -> Fit:
        from scipy.optimize import nnls

        signs = dict.fromkeys(parts, 1)
        spare = len(block) - len(parts) + 1
        if spare < _SPARE_STEPS:
            return Fit(Grade.UNTESTED, np.inf, signs)
        scale = np.linalg.norm(block[:, 0]) or 1.0
        design = np.vstack([block / scale, np.full(block.shape[1], _CONSTRAINT)])
        shares = nnls(design[:, 1:], design[:, 0], maxiter=50 * block.shape[1])[0]
        error = float(np.linalg.norm(block[:, 0] - block[:, 1:] @ shares) / spare**0.5)
        # Each model has its own units, so errors are compared as shares of the total's moves.
        grade = self._mean_grade(total, block[:, 0], error)
        return Fit(grade, error / (float(block[:, 0].std()) or 1.0), signs, tuple(shares))

    def _mean_grade(self, total: int, moves: Floats, error: float) -> Grade:
        spread, noise = float(np.std(moves)), self._noise[total]
        if error <= max(_CLOSE_MEAN * spread, min(2 * noise, _NEAR_MEAN * spread), 1e-12):
            return Grade.CLOSE
        return Grade.NEAR if error < max(_NEAR_MEAN * spread, 3 * noise) else Grade.NONE

    def moves_with(self, total: int, parts: Sequence[int]) -> bool:
        """Weights can add up by chance. The indices must then agree as well."""
        assert self.amounts is not None
        weights = np.nan_to_num(self.sizes[list(parts)])
        block = _complete(self.moves[:, [total, *parts]])[-_STEPS_OF_A_BASKET:]
        if len(block) < 2:
            return True
        error = float(_rms(block[:, 0] - block[:, 1:] @ ratio(weights, weights.sum())))
        return bool(error < max(_NEAR_MEAN * _rms(block[:, 0]), 3 * self._noise[total]))

    def are_same(self, one: int, other: int) -> bool:
        block = _complete(self.moves[:, [one, other]])
        return bool(len(block) and _rms(block[:, 0] - block[:, 1]) <= 2 * self._noise[one] + 1e-12)

    def doubt(self, total: int, parts: Sequence[int], fit: Fit) -> Floats:
        """The standard errors of a mean's estimated weights."""
        block = _complete(self.moves[:, [total, *parts]])
        inverse = np.linalg.pinv(block[:, 1:].T @ block[:, 1:])
        errors: Floats = fit.error * block[:, 0].std() * np.sqrt(np.abs(np.diag(inverse)))
        return errors

    def explained(self, series: int, others: Sequence[int]) -> float:
        """The share of a series' moves that others account for, allowing for their number."""
        block = _complete(self.moves[:, [series, *others]])
        spare = len(block) - len(others) - 1
        if spare < _SPARE_STEPS or not block[:, 0].std():
            return 0.0
        block = block - block.mean(axis=0)
        rest = (
            block[:, 0] - block[:, 1:] @ np.linalg.lstsq(block[:, 1:], block[:, 0], rcond=None)[0]
        )
        return float(1 - (rest @ rest / spare) / block[:, 0].var(ddof=1))


def _complete(block: Floats) -> Floats:
    rows: Floats = block[np.isfinite(block).all(axis=1)]
    return rows


def _rms(values: Floats) -> Floats:
    size: Floats = np.sqrt(np.mean(values**2, axis=0))
    return size


def _last_place(table: Floats) -> float:
    """The unit that most figures are rounded to, or 0 if they are given in full."""
    known = table[np.isfinite(table)][-2000:]
    for places in range(5 if known.size else 0):
        if np.mean(np.abs(known - known.round(places)) < 1e-9) > 0.9:
            return 10.0**-places
    return 0.0
