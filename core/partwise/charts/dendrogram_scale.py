"""Where a tree's merges stand along the dendrogram's axis."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from partwise.arrays import Floats
from partwise.grouping.tree import Tree

# Log odds against a merge, and the probability of the merge.
_ODDS_TICKS = {-20.72: "≈100%", -4.595: "99%", 0.0: "50%", 4.595: "1%", 20.72: "≈0%"}
_ODDS_UNIT = 5.0


@dataclass(frozen=True, eq=False)
class Scale:
    """The positions of the rows' ends and of the merges that are drawn, with the axis's ticks."""

    title: str
    leaves: float
    merges: Floats
    ticks: dict[str, Any] = field(default_factory=dict)

    @property
    def span(self) -> float:
        return float(self.merges.max() - self.leaves) or 1.0

    def place_of(self, groups: int) -> tuple[float, bool]:
        """Where to mark a cut, and whether a line there would leave exactly its groups."""
        count = len(self.merges) + 1 - groups
        if count < 0:
            return self.leaves, False
        made, rest = self.merges[:count].max(initial=self.leaves), self.merges[count:]
        if not len(rest):
            return made + 0.03 * self.span, True
        return (made + rest.min()) / 2, bool(rest.min() > made)


def by_height(tree: Tree, rows: int) -> Scale:
    """For the last `rows` - 1 merges."""
    heights, scores = tree.heights[1 - rows :], tree.scores[1 - rows :]
    if tree.measure == "bayesian":
        # Probabilities crowd at 0 and 1, so the axis follows the odds.
        merges, ticks = (np.arcsinh(np.array(v) / _ODDS_UNIT) for v in (scores, [*_ODDS_TICKS]))
        leaves = float(min(merges.min() - 0.06 * max(np.ptp(merges), 1), 0))
        labelled = {"tickvals": ticks, "ticktext": [*_ODDS_TICKS.values()]}
        return Scale("Probability of belonging together", leaves, merges, labelled)
    if tree.measure in ("factor", "persistence"):
        # Most merges of these lie very near zero.
        roots = np.linspace(0, np.sqrt(heights.max()) or 1.0, 5)
        values = sorted({float(f"{root**2:.1g}") for root in roots})
        labelled = {"tickvals": np.sqrt(values), "ticktext": [f"{value:g}" for value in values]}
        return Scale("Dissimilarity (square-root scale)", 0.0, np.sqrt(heights), labelled)
    leaves = max(0.0, float(heights.min() - 0.08 * max(float(np.ptp(heights)), 0.1)))
    return Scale("Dissimilarity", leaves, heights)


def by_order(rows: int) -> Scale:
    made = np.unique(np.linspace(0, rows - 1, 7).round().astype(int))
    ticks = {"tickvals": made + 0.5, "ticktext": [str(rows - count) for count in made]}
    return Scale("Number of groups", 0.0, np.arange(1.0, rows), ticks)
