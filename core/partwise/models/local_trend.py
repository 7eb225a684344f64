"""`recent`: the headline's rate of the last year continues, and each part's own soon fades to it.

The other models draw growth back to the window's mean, and tame what is far from its median.
Both mislead when inflation has moved to another level, up or down, for good. So here outliers are
judged against their own years.
"""

from dataclasses import replace

import numpy as np

from partwise.arrays import Floats, medians
from partwise.breakdown.hierarchy import HEADLINE
from partwise.models.last_year import LastYear
from partwise.models.outliers import OUTLIER_LIMIT, robust_scale, tame
from partwise.models.sample import Sample

_FEWEST_ON_A_SIDE = 4
_ROUNDING = 1e-12
# A part that has outrun the rest, as fuel does, is no likelier to do so again.
_HALF_LIFE_YEARS = 0.25


class LocalTrend:
    label = "Last year's trend continues"

    def forecast(self, sample: Sample, horizon: int) -> Floats:
        if sample.robust:
            sample = replace(
                sample, growth=_locally_tamed(sample.unclipped, sample.periods_per_year)
            )
        rates = LastYear().forecast(sample, horizon)
        # Differences and indicators have units of their own, and a fixed price stays fixed.
        fades = ~sample.additive & ~sample.additive[HEADLINE]
        fades &= np.ptp(sample.unclipped, axis=0) > _ROUNDING
        fades[sample.roles.indicators] = False
        years = np.arange(1, horizon + 1)[:, None] / sample.periods_per_year
        gone = fades * (1 - 0.5 ** (years / _HALF_LIFE_YEARS))
        faded: Floats = rates + gone * (rates[:, [HEADLINE]] - rates)
        return faded


def _locally_tamed(growth: Floats, per_year: int) -> Floats:
    """The last rows, tamed within limits from the year on either side of each."""
    side = max(_FEWEST_ON_A_SIDE, per_year)
    # Twice what is used, so that a run of outliers is seen whole.
    rows = min(len(growth), 2 * side + 1)
    mirrored = np.pad(growth, ((side, side), (0, 0)), mode="reflect")[-rows - 2 * side :]
    around = np.lib.stride_tricks.sliding_window_view(mirrored, 2 * side + 1, axis=0)
    around = np.moveaxis(around, -1, 0)
    centres = medians(around)
    usual = robust_scale(growth - medians(growth))
    reach = OUTLIER_LIMIT * np.maximum(robust_scale(around - centres), usual)
    return tame(growth[-rows:], centres - reach, centres + reach, per_year)
