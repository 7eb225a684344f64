"""The exact algebra of a first-order moving average, u(t) = e(t) + theta e(t - 1).

Its covariance is tridiagonal, and the same sine waves diagonalise it for every theta. One
transform of the data therefore gives the likelihood on a whole grid of thetas.
"""

from collections.abc import Iterator

import numpy as np

from partwise.arrays import Flags, Floats, Ints


def sine_transform(values: Floats) -> Floats:
    """The orthonormal transform over axis 0."""
    from scipy.fft import dst

    waves: Floats = dst(values, type=1, axis=0, norm="ortho")
    return waves


def wave_variances(theta: Floats, rows: int) -> Floats:
    """The variance of each transformed row over that of e, (thetas, rows)."""
    cosines = np.cos(np.pi * np.arange(1, rows + 1) / (rows + 1))
    return 1 + theta[:, None] ** 2 + 2 * theta[:, None] * cosines


def expected_next(values: Floats, theta: Floats) -> Floats:
    """Row t is the best forecast of u(t) from the rows before it; (periods + 1, series)."""
    expected = np.zeros((len(values) + 1, values.shape[1]))
    unconditional = 1 + theta**2
    gain = np.zeros(len(theta))
    for row, value in enumerate(values):
        gain = theta / (unconditional - theta * gain)
        expected[row + 1] = gain * (value - expected[row])
    return expected


def by_usable_rows(usable: Flags, fewest: int) -> Iterator[tuple[Ints, Ints]]:
    """Rows and the series that can use just those. A series with too few rows takes them all."""
    usable = usable | (usable.sum(axis=0) < fewest)
    series: dict[bytes, list[int]] = {}
    for column, pattern in enumerate(usable.T):
        series.setdefault(pattern.tobytes(), []).append(column)
    for columns in series.values():
        yield np.flatnonzero(usable[:, columns[0]]), np.array(columns)
