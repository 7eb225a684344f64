"""Moving draws onto given totals, in proportion, so that none collapses towards zero."""

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio

# A fall is linear down to this share of the level, and ever slower below it.
_KNEE = 0.5
_MOST_ROUNDS = 200
_SETTLED = 1e-13
_STEEPEST = 1e60


def growth_factor(change: Floats) -> Floats:
    """1 + change, except that it bends smoothly at a half and never reaches zero."""
    linear = change >= -_KNEE
    return np.where(linear, 1 + change, _KNEE**2 / np.where(linear, 1.0, -change))


def adding_up_to(
    totals: Floats, draws: Floats, path: Floats, sizes: Floats, signed: Flags
) -> Floats:
    """Draws, (draws, parts), that sum to `totals`. A part with a size of 0 is known, and stays.

    A part takes a gap by its share in the variance of the sum. A `signed` one takes it in
    proportion to its level in that draw, and so keeps its sign. Each part's mean is its `path`,
    moved likewise if the mean total is not the sum of the paths.
    """
    sums = draws.sum(axis=1)
    covariances = np.maximum((sums - sums.mean()) @ (draws - draws.mean(axis=0)), 0)
    sizes = sizes * ~(signed & (path == 0))
    covariances *= sizes > 0
    # Sizes decide only where nothing else can move.
    shares = ratio(covariances, covariances.sum()) + 1e-15 * ratio(sizes, sizes.sum())
    if not shares.any():
        return draws
    slopes = ratio(shares / shares.sum(), np.where(signed, path, 1.0))
    centre = _Tilt(path[None], slopes, signed)
    centre.meet(totals.mean(keepdims=True))
    tilt, means = _Tilt(draws, slopes, signed), centre.result()[0]
    for _ in range(_MOST_ROUNDS):
        tilt.meet(totals)
        found = tilt.means()
        if np.abs(means - found).max() <= _SETTLED * np.abs(means).sum():
            break
        tilt.scales *= np.where(signed, ratio(means, found, 1.0), 1.0)
        tilt.shifts += np.where(signed, 0.0, means - found)
    else:
        tilt.meet(totals)
    result = tilt.result()
    # A total may be out of reach of parts that keep their signs. Adding up comes first.
    gaps = totals - result.sum(axis=1)
    unmet = np.abs(gaps) > 100 * _SETTLED * np.abs(result).sum(axis=1) + _SETTLED * sizes.sum()
    result[unmet] += np.outer(gaps[unmet], shares / shares.sum())
    return result


class _Tilt:
    """Under a draw's tilt t, a signed part is scale x level x growth_factor(t slope), and any
    other is level + shift + t slope. Few draws pass the knee, so the rest need only products of
    a matrix and a vector.
    """

    def __init__(self, draws: Floats, slopes: Floats, signed: Flags) -> None:
        self.draws, self.signed = draws, signed
        self.relative, self.absolute = slopes * signed, slopes * ~signed
        self.scales, self.shifts = np.ones(len(slopes)), np.zeros(len(slopes))
        self.tilts: Floats = np.zeros(len(draws))

    def meet(self, totals: Floats) -> None:
        """Newton's method from the linear solution, which never overshoots."""
        start = self.draws @ self.scales + self.shifts.sum()
        rate = self.draws @ (self.scales * self.relative) + self.absolute.sum()
        self.tilts = ratio(totals - start, rate)
        rows = self._bent()
        for _ in range(_MOST_ROUNDS):
            if not len(rows):
                break
            levels = self.draws[rows] * self.scales
            changes = np.outer(self.tilts[rows], self.relative)
            parts = self._parts(rows)
            gaps = totals[rows] - parts.sum(axis=1)
            bend = (_KNEE / np.maximum(-changes, _KNEE)) ** 2
            step = ratio(gaps, (levels * bend) @ self.relative + self.absolute.sum())
            self.tilts[rows] = np.clip(self.tilts[rows] + step, -_STEEPEST, _STEEPEST)
            rows = rows[np.abs(gaps) > _SETTLED * np.abs(parts).sum(axis=1)]

    def means(self) -> Floats:
        rows, linear = self._bent(), np.ones(len(self.draws))
        linear[rows] = 0
        tilts = linear * self.tilts
        levels, tilted = np.stack([linear, tilts]) @ self.draws
        total = self.scales * (levels + self.relative * tilted) + self._parts(rows).sum(axis=0)
        total += self.shifts * linear.sum() + self.absolute * tilts.sum()
        means: Floats = total / len(self.draws)
        return means

    def result(self) -> Floats:
        result = np.outer(self.tilts, self.scales * self.relative)
        result += self.scales
        result *= self.draws
        loose, bent = ~self.signed, self._bent()
        result[:, loose] += self.shifts[loose] + np.outer(self.tilts, self.absolute[loose])
        result[bent] = self._parts(bent)
        return result

    def _bent(self) -> Ints:
        lowest = np.minimum(self.tilts * self.relative.min(), self.tilts * self.relative.max())
        return np.flatnonzero(lowest < -_KNEE)

    def _parts(self, rows: Ints) -> Floats:
        tilts = self.tilts[rows, None]
        factors = self.scales * growth_factor(tilts * self.relative)
        parts: Floats = self.draws[rows] * factors + self.shifts + tilts * self.absolute
        return parts
