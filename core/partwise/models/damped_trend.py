"""`damped`: growth is a long-run mean, plus a trend that fades, plus short-lived noise.

Ten years of data say little about how long the trend lasts, how much of the variance it has or
what the noise is like. So nothing is picked: the forecasts of a grid of all three are averaged by
their marginal likelihood. A volatile series' mean is as unsure, so it borrows from the rest.
"""

import numpy as np

from partwise.arrays import Flags, Floats, Ints, medians, ratio
from partwise.models.factor import standardised
from partwise.models.moving_average import by_usable_rows
from partwise.models.outliers import robust_scale
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample
from partwise.models.trend_filter import Filtered, filter_trend

_FEWEST_ROWS = 3
# The filter's arrays for this many series stay within the processor's cache.
_SERIES_AT_ONCE = 48


class DampedTrend(FittedModel):
    label = "Trend that fades"

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        growth = sample.growth
        centres, scales, standard = growth.mean(axis=0), growth.std(axis=0), standardised(growth)
        scales = scales * standard.any(axis=0)
        fits: list[tuple[Ints, Filtered]] = []
        for rows, alike in by_usable_rows(sample.usable, _FEWEST_ROWS):
            for series in np.array_split(alike, -(-len(alike) // _SERIES_AT_ONCE)):
                fit = filter_trend(standard[:, series], rows, ends, sample.periods_per_year)
                fits.append((series, fit))

        means = centres.copy()
        for series, fit in fits:
            means[series] += scales[series] * (fit.probabilities * fit.means).sum(axis=0)
        usual, spread = _usual_means(means, sample.additive, sample.roles.components)
        paths = np.empty((len(ends), horizon, growth.shape[1]))
        for series, fit in fits:
            towards = ratio((usual - centres)[series], scales[series])
            shrunk = _shrunk(fit, towards, ratio(spread[series], scales[series]))
            paths[..., series] = fit.forecasts(shrunk, horizon)
        forecasts: Floats = centres + scales * paths
        return forecasts


def _usual_means(means: Floats, additive: Flags, components: Ints) -> tuple[Floats, Floats]:
    """The centre and spread of the components' mean growth, as a prior for each series.

    Differences have units of their own, so they can only be drawn towards no drift.
    """
    peers = means[components[~additive[components]]]
    if not len(peers):
        return np.where(additive, 0.0, means), np.zeros(len(means))
    centre = medians(peers)
    return np.where(additive, 0.0, centre), np.where(additive, 0.0, robust_scale(peers - centre))


def _shrunk(fit: Filtered, usual: Floats, spread: Floats) -> Floats:
    """Empirical Bayes. A mean that is clearly unlike the others widens its own prior, and stays."""
    gaps = fit.means - usual
    prior = np.maximum(spread**2, gaps**2 - fit.mean_variances)
    shrunk: Floats = usual + gaps * prior / (prior + fit.mean_variances)
    return shrunk
