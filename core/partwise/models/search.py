"""The minimum of a smooth loss, from its values on a grid."""

import numpy as np

from partwise.arrays import Floats, ratio


def best_on_grid(grid: Floats, losses: Floats) -> Floats:
    """Where (grid, ...) losses are least: the vertex of a parabola through the best three points.

    The grid is evenly spaced. A minimum at either end stays there.
    """
    best = losses.argmin(axis=0)
    middle = np.clip(best, 1, len(grid) - 2)
    below, at, above = (np.take_along_axis(losses, (middle + k)[None], 0)[0] for k in (-1, 0, 1))
    shift = np.where(best == middle, ratio(below - above, 2 * (below - 2 * at + above)), 0)
    vertex: Floats = grid[best] + shift * (grid[1] - grid[0])
    return vertex
