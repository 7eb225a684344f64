"""Each component's growth, regressed on the drivers' changes over a few spans of lags."""

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.models.sample import Sample

# Within a span every lag has the same slope. By periods per year.
_SPANS = {12: ((0, 0), (1, 1), (2, 3), (4, 12)), 4: ((0, 0), (1, 1), (2, 4)), 1: ((0, 0), (1, 1))}
# A slope is multiplied by 1 - threshold / t^2, and dropped if that is negative. Quick pass-through
# is plain where it exists, and slow pass-through never is, so the last span has the lower bar.
_THRESHOLD, _LAST_THRESHOLD = 4.0, 2.0
_TREND_YEARS = 4
_MOST_ROUNDS = 400
_SETTLED = 1e-4


def fit_response(
    sample: Sample, changes: Floats, allowed: Flags, forced: Flags, units: Floats
) -> Floats:
    """Slopes by lag, (lags, drivers, components), for a sample of the components.

    `changes` is (periods, drivers), ends with the sample and may start earlier. `allowed` and
    `forced` are (drivers, components). `units` turn the components' levels into the headline's.
    """
    per_year, (drivers, count) = sample.periods_per_year, allowed.shape
    by_lag = spans_by_lag(per_year)
    early = np.vstack([np.zeros((len(by_lag) - 1, drivers)), changes])
    lags = np.lib.stride_tricks.sliding_window_view(early, len(by_lag), axis=0)[..., ::-1]
    regressors = (lags[-len(sample.growth) :] @ by_lag).reshape(len(sample.growth), -1)
    x = _without_trend(regressors, per_year)
    y = _without_trend(sample.growth, per_year) * sample.usable
    outer = (x[:, :, None] * x[:, None]).reshape(len(x), -1)
    grams, products = (sample.usable.T @ outer).reshape(count, x.shape[1], -1), y.T @ x

    def by_regressor(by_driver: Floats | Flags) -> Floats:
        return np.repeat(by_driver, by_lag.shape[1], axis=-1).astype(float)

    # Each driver works in one direction: that in which it has moved the headline.
    shares = units * np.where(sample.additive, 1.0, sample.last_levels)
    pulls = ratio(shares @ products, np.linalg.norm(x, axis=0)).reshape(drivers, -1).sum(axis=1)
    signs = by_regressor(np.where(pulls < 0, -1.0, 1.0) * allowed.T)
    free = signs != 0
    own = grams * free[:, None] * free[..., None]
    noise = _residual_variances(
        own, products * free, y, sample.usable.sum(axis=0) - free.sum(axis=1)
    )
    signs[np.isinf(noise)] = 0
    thresholds = [*[_THRESHOLD] * (by_lag.shape[1] - 1), _LAST_THRESHOLD]
    penalty = np.outer(np.nan_to_num(noise, posinf=0), np.tile(thresholds, drivers))
    slopes = _garrote(grams, products, signs, penalty).reshape(count, drivers, -1)
    # A link that the analyst asks for is estimated even if the data would have dropped it.
    if (dropped := forced.T & ~slopes.any(axis=-1)).any():
        slopes = _garrote(grams, products, signs, penalty * by_regressor(~dropped))
    response: Floats = np.einsum("ls,cds->ldc", by_lag, slopes.reshape(count, drivers, -1))
    return response


def spans_by_lag(per_year: int) -> Floats:
    """0/1 matrix, (lags from 0, spans)."""
    first, last = np.transpose(_SPANS[per_year])
    lags = np.arange(last[-1] + 1)[:, None]
    return np.where((first <= lags) & (lags <= last), 1.0, 0.0)


def _residual_variances(grams: Floats, products: Floats, y: Floats, freedom: Ints) -> Floats:
    """Of least squares on all that is allowed. Infinite where too few rows are left over."""
    slopes = np.einsum("ckl,cl->ck", np.linalg.pinv(grams, rcond=1e-10, hermitian=True), products)
    squares = (y**2).sum(axis=0)
    left = np.maximum(squares - (slopes * products).sum(axis=1), 1e-12 * squares)
    return ratio(left, np.maximum(freedom - 1, 0.0), np.inf)


def _without_trend(values: Floats, per_year: int) -> Floats:
    """Less a centred mean, so that a trend in both is not taken for pass-through."""
    reach, rows = max(2, _TREND_YEARS * per_year // 2), np.arange(len(values))
    first, last = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(values))
    totals = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
    detrended: Floats = values - (totals[last] - totals[first]) / (last - first)[:, None]
    return detrended


def _garrote(grams: Floats, products: Floats, signs: Floats, penalty: Floats) -> Floats:
    """Shrunk slopes, (components, regressors), each of its sign or 0.

    In each round a component refits the one slope that changes its fit most, given the others.
    So of two drivers that say the same, the better takes all, and their order does not matter.
    """
    sizes, each = np.einsum("ckk->ck", grams), np.arange(len(grams))
    slopes, left = np.zeros(products.shape), products.copy()
    tolerance = _SETTLED**2 * ratio(products**2, sizes).max(axis=1)
    for _ in range(_MOST_ROUNDS):
        own = left + sizes * slopes
        strong = (own * signs > 0) & (own**2 > penalty * sizes) & (sizes > 0)
        wanted = np.where(strong, ratio(own, sizes) - ratio(penalty, own), 0)
        moves = (wanted - slopes) ** 2 * sizes
        best = moves.argmax(axis=1)
        if (moves[each, best] <= tolerance).all():
            break
        left -= grams[each, best] * (wanted - slopes)[each, best, None]
        slopes[each, best] = wanted[each, best]
    return slopes
