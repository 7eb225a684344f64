"""`common`: what the components share and what is each series' own, each forecast by `damped`.

A surge that is lost in the noise of any one component can be plain in all of them together.
"""

from dataclasses import replace

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.models.damped_trend import DampedTrend
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample

_ROUNDING = 1e-9


class CommonTrend(FittedModel):
    label = "Shared and own trends"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        counted = sample.usable & sample.usable[:, [HEADLINE]]
        centred = _centred(sample.growth, counted)
        factor = shared_factor(centred, sample.roles.components)
        regressors = _centred(np.broadcast_to(factor[:, None], counted.shape), counted)
        loadings = ratio((regressors * centred).sum(axis=0), (regressors**2).sum(axis=0))
        parts = replace(
            sample,
            growth=np.column_stack([sample.growth - np.outer(factor, loadings), factor]),
            usable=np.column_stack([counted, counted[:, HEADLINE]]),
            additive=np.append(sample.additive, True),
        )
        paths = DampedTrend().paths(parts, horizon, ends)
        return paths[..., :-1] + paths[..., -1:] * loadings


def shared_factor(centred: Floats, components: Ints) -> Floats:
    """The standardised components, each weighed by its correlation with the headline.

    This is the first factor of partial least squares. The first principal component would follow
    whichever family of items is listed in most detail.
    """
    standard = ratio(centred, np.linalg.norm(centred, axis=0))
    parts = standard[:, components]
    factor: Floats = parts @ (standard[:, HEADLINE] @ parts)
    return factor


def _centred(values: Floats, counted: Flags) -> Floats:
    """Less each column's mean; 0 where not counted, and in a column that varies by rounding."""
    means = ratio((values * counted).sum(axis=0), counted.sum(axis=0))
    centred = (values - means) * counted
    varied: Floats = centred * (np.abs(centred).max(axis=0) > _ROUNDING * np.abs(means))
    return varied
