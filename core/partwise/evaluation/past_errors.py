"""A fan from a backtest's own errors, horizon by horizon, with no model of their distribution."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.baseline.past import typical_sizes
from partwise.errors import ScenarioError
from partwise.evaluation.origin import RECONCILED
from partwise.evaluation.record import Record
from partwise.fan.fan import Fan
from partwise.judgement.projection import Projection
from partwise.measures import express, is_rate
from partwise.periods import PERIOD_NOUN, period_in_words
from partwise.plotting.chart import Bands
from partwise.scenario.setup import Setup
from partwise.scenario.tables import series_after_history

ERRORS = "Past errors"


@dataclass(frozen=True, eq=False)
class ErrorFan:
    """`counts` is the number of errors behind each period that has a spread. `cut_short` is
    whether later periods are left out for want of errors.
    """

    bands: Bands
    counts: pd.Series
    origins: pd.PeriodIndex
    cut_short: bool

    def table(self) -> pd.DataFrame:
        table = self.bands.table()
        return table.assign(**{ERRORS: self.counts.reindex(table.index, fill_value=0)})

    @property
    def basis(self) -> str:
        """What the fan rests on, in sentences."""
        first, last = (
            f"{count} for {period_in_words(period)}"
            for period, count in self.counts.iloc[[0, -1]].items()
        )
        return (
            "Each band held that share of these settings' errors as far ahead, in forecasts made "
            f"from {period_in_words(self.origins[0])} on. Errors behind it: "
            f"{first if first == last else f'from {first} to {last}'}. They overlap in time, so "
            "they count for fewer." + " Later periods have too few." * self.cut_short
        )


def error_fan(record: Record, fan: Fan, like: Bands) -> ErrorFan:
    """Around the path of `like`, which are bands of `fan`, and in their measure and steps.

    A band of c% reaches as far to each side as the c% quantile of the absolute errors. That is
    taken at rank c% of n + 1, which a further error of the same kind stays within c% of the time.
    """
    projection = fan._draws.projection
    setup, widest = projection.setup, like.coverages[0]
    _require_record(record, setup, like.series)
    # Horizons count from the series' own last published period.
    published = int(projection.known[:, setup.hierarchy.index(like.series)].cumprod().sum())
    ahead = like.table().index
    last_known = setup.history.origin + published
    is_open = ahead.asfreq(last_known.freq, how="end") > last_known
    sizes = _errors(record, projection, like, last_known).reindex(ahead).abs()
    counts, fewest = sizes.count(axis=1), math.ceil(widest / (100 - widest) - 1e-9)
    kept = ((counts >= fewest) | ~is_open).cummin()
    if not (kept & is_open).any():
        raise ScenarioError(
            f"A {widest:g}% band needs {fewest} past errors of '{like.series}' in a period that is "
            f"not yet published, and there are {max(counts[is_open], default=0)}. Choose narrower "
            "bands or shorter steps, or backtest over more periods."
        )
    counts, path = counts[kept & is_open], like.path.loc[: ahead[kept][-1]]
    reach = pd.DataFrame(0.0, path.index, like.lower.columns)
    reach.loc[counts.index] = np.nanpercentile(
        sizes.loc[counts.index], like.coverages, axis=1, method="weibull"
    ).T
    bands = replace(
        like,
        path=path,
        lower=reach.rsub(path, axis=0),
        upper=reach.add(path, axis=0),
        conditional=False,
        margins=None,
    )
    return ErrorFan(bands, counts, record.origins, cut_short=not kept.all())


def _require_record(record: Record, setup: Setup, series: str) -> None:
    if series in setup.scenario.aggregates:
        raise ScenarioError(
            f"'{series}' is for reporting only, so it has no past forecasts. Choose the headline, "
            "a group or a component."
        )
    tested = record.breakdown
    if series not in tested.hierarchy.names or tested.frequency != setup.breakdown.frequency:
        raise ScenarioError(
            f"The backtest has no {setup.breakdown.frequency} forecasts of '{series}'. Backtest "
            "the same data and settings."
        )


def _errors(
    record: Record, projection: Projection, like: Bands, last_known: pd.Period
) -> pd.DataFrame:
    """Periods by origins. Each past forecast is dated as if it were today's, so that its quarters
    and years hold as many published periods as today's do.
    """
    setup = projection.setup
    panel, series = setup.history.panel, setup.hierarchy.index(like.series)
    relative = record.series_errors[:, RECONCILED, :, record.breakdown.hierarchy.index(like.series)]
    relative = np.where(record.counted, relative.astype(float) / 100, np.nan)
    reach = 2 * setup.history.periods_per_year  # Growth between calendar years needs no more.
    relative = np.pad(relative, ((0, 0), (reach, 0)))
    steps = np.arange(1 - reach, record.plan.horizon + 1)
    periods = pd.period_range(last_known + int(steps[0]), periods=len(steps))
    by = PERIOD_NOUN[like.frequency]

    def in_measure(levels: Floats) -> pd.DataFrame:
        values, dated = express(levels[..., None], periods, like.measure, by)
        return pd.DataFrame(values[..., 0].T, dated)

    if not is_rate(like.measure):
        size = typical_sizes(setup)[series] if panel.additive[series] else panel.levels[-1, series]
        return in_measure(relative * abs(size))
    levels = series_after_history(setup, projection.levels, series, "level").loc[:last_known]
    wanted = record.origins.asi8[:, None] + steps
    outcomes = levels.set_axis(levels.index.asi8).reindex(wanted.ravel())
    actual = outcomes.to_numpy().reshape(wanted.shape)
    return in_measure(actual + relative * np.abs(actual[:, [reach - 1]])) - in_measure(actual)
