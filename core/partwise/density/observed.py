"""What a density method sees: growth rates without units, in an order of their own."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.models.outliers import OUTLIER_LIMIT, outlier_limits
from partwise.models.sample import Estimation, Sample, sample_of

_FEWEST_ROWS = 3
# Growth that varies less than this, relative to the level, is rounding.
_ROUNDING = 1e-12
# Untamed paths may explode, but not overflow.
_UNTAMED_REACH = 1e3
# A seasonal pattern needs three years; ten, with recent ones counting more, are worth eight.
_SEASONAL_YEARS = (3, 8)


@dataclass(frozen=True, eq=False)
class Block:
    """Series that are modelled together. Growth is `mean + scale * values`, (periods, series).

    tamed
        The values with outliers tamed, which serve as lags. `reach` is the furthest that a
        simulated lag may lie from its expected value.
    shares
        How much the headline's growth moves with each value.
    left_over
        The part of the headline's growth that these series do not account for, (periods,).
    seasonal_error
        The variance that estimated seasons add to a forecast, as a share of the window's.
    """

    values: Floats
    tamed: Floats
    mean: Floats
    scale: Floats
    reach: float
    shares: Floats
    left_over: Floats
    seasonal_error: float


@dataclass(frozen=True, eq=False)
class Observed:
    """`order` lists the components by name, as `components` holds them.

    `counted` is false in the periods that are filled or left out, and `outlying` is how many
    times the usual variance a period is given: 1 unless the headline is an outlier.
    """

    sample: Sample
    headline: Block
    components: Block
    order: Ints
    counted: Flags
    outlying: Floats

    @property
    def periods_per_year(self) -> int:
        return self.sample.periods_per_year


def observe(history: History, estimation: Estimation) -> Observed:
    sample, hierarchy = sample_of(history, estimation), history.hierarchy
    rows = len(sample.growth)
    order = np.array(sorted(range(len(hierarchy.signs)), key=hierarchy.components.__getitem__))
    counted = _counted(sample)

    # With several approaches, the bottom-up headline is the mean of their totals.
    weights = history.weights[-rows - 1 : -1, order] / len(hierarchy.approaches)
    columns = hierarchy.first_component + order
    levels, total = history.panel.levels[-rows - 1 :, columns], history.panel.levels[-rows - 1 :, 0]
    base = np.ones(rows) if sample.additive[HEADLINE] else total[:-1]
    shares = weights * np.where(sample.additive[columns], 1.0, levels[:-1]) / base[:, None]
    left_over = (np.diff(total) - (weights * np.diff(levels, axis=0)).sum(axis=1)) / base

    headline = _headline_block(sample)
    components = _block(sample, columns, counted, shares, left_over)
    return Observed(sample, headline, components, order, counted, _outlying(headline, counted))


def observe_headline(sample: Sample) -> Observed:
    """As its own only component."""
    block, counted = _headline_block(sample), _counted(sample)
    return Observed(sample, block, block, np.array([HEADLINE]), counted, np.ones(len(counted)))


def lagged(values: Floats, lags: int) -> Floats:
    """Regressors for each period and the next, (periods + 1, lags x series), newest lag first.

    Lags from before the window are 0, which is the mean.
    """
    padded = np.vstack([np.zeros((lags, values.shape[1])), values])
    return np.hstack([padded[lags - lag : len(padded) - lag + 1] for lag in range(1, lags + 1)])


def _counted(sample: Sample) -> Flags:
    counted = sample.usable[:, HEADLINE]
    return counted if counted.sum() >= _FEWEST_ROWS else np.ones(len(counted), dtype=bool)


def _headline_block(sample: Sample) -> Block:
    rows = len(sample.growth)
    return _block(
        sample, np.array([HEADLINE]), _counted(sample), np.ones((rows, 1)), np.zeros(rows)
    )


def _block(
    sample: Sample, columns: Ints, counted: Flags, shares: Floats, left_over: Floats
) -> Block:
    tamed = sample.growth[:, columns]
    mean, scale = tamed[counted].mean(axis=0), tamed[counted].std(axis=0)
    size = np.where(sample.additive[columns], np.abs(sample.last_levels[columns]), 1.0)
    scale = np.where(scale > _ROUNDING * size, scale, 0.0)
    return Block(
        values=ratio(sample.unclipped[:, columns] - mean, scale),
        tamed=ratio(tamed - mean, scale),
        mean=mean,
        scale=scale,
        reach=OUTLIER_LIMIT if sample.robust else _UNTAMED_REACH,
        shares=shares * scale,
        left_over=left_over,
        seasonal_error=_seasonal_error(sample, columns, shares[-1] * scale),
    )


def _seasonal_error(sample: Sample, columns: Ints, shares: Floats) -> float:
    """A pattern fitted on n years takes 1/n of the noise out of the past and adds it to the future.

    It applies as far as the headline's variance comes from series that have a pattern.
    """
    years = np.clip(len(sample.growth) / sample.periods_per_year, *_SEASONAL_YEARS)
    seasonal = sample.seasons[:, columns].any(axis=0)
    return float(2 / (years - 1) * ratio(shares**2 @ seasonal, shares @ shares))


def _outlying(headline: Block, counted: Flags) -> Floats:
    """Enough variance that an outlier counts as if it stood at its limit."""
    lower, upper = outlier_limits(headline.values[counted])
    excess = ratio(2 * headline.values - lower - upper, upper - lower, 1.0)
    return np.where(headline.values == headline.tamed, 1.0, np.maximum(excess**2, 1.0))[:, 0]
