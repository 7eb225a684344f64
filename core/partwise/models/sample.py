"""What a model sees: growth rates without seasons or outliers, and the way back to levels."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.breakdown.cleaning import Panel, join_panels
from partwise.breakdown.effects import padded
from partwise.breakdown.history import History
from partwise.errors import ScenarioError
from partwise.memo import memoise_briefly
from partwise.models.outliers import outlier_limits, tame
from partwise.models.seasonality import seasonal_pattern

DEFAULT_WINDOW_YEARS = 10
_FEWEST_ROWS = 3


@dataclass(frozen=True)
class Estimation:
    """`window` counts growth rates; None takes them all. `leave_out` holds inclusive spans."""

    window: int | None
    robust: bool = True
    leave_out: tuple[tuple[pd.Period, pd.Period], ...] = ()


@dataclass(frozen=True, eq=False)
class Roles:
    """Column numbers in a sample. The headline is column 0.

    Each of `partitions` sums to the headline: an approach's components, or one of its groupings.
    """

    names: tuple[str, ...]
    components: Ints
    partitions: tuple[Ints, ...]
    indicators: Ints


@dataclass(frozen=True, eq=False)
class Sample:
    """The estimation window, (periods, series), with no missing values.

    growth
        Log differences, or plain ones for `additive` series; seasonally adjusted, and with
        outliers tamed if `robust`. `unclipped` is the same before taming.
    usable
        False where a rate rests on a filled value or is left out. Such a rate may start a
        forecast but should not be fitted.
    seasons
        The seasonal part of growth in the next year, (periods per year, series).
    driven
        The growth that drivers add in the next periods, (steps, series). What they explain of the
        past is taken out of `growth`.
    """

    growth: Floats
    unclipped: Floats
    usable: Flags
    seasons: Floats
    last_levels: Floats
    additive: Flags
    robust: bool
    roles: Roles
    driven: Floats | None = None

    @property
    def periods_per_year(self) -> int:
        return len(self.seasons)

    def first(self, rows: int) -> "Sample":
        """The first rows alone, for a model to forecast growth from; not for `to_levels`."""
        return replace(
            self,
            growth=self.growth[:rows],
            unclipped=self.unclipped[:rows],
            usable=self.usable[:rows],
        )

    def known_growth(self, horizon: int) -> Floats:
        """What seasons and drivers add, (horizon, series)."""
        seasons = self.seasons[np.arange(horizon) % self.periods_per_year]
        return seasons if self.driven is None else seasons + padded(self.driven, horizon)

    def to_levels(self, growth: Floats, series: Ints | slice = slice(None)) -> Floats:
        """Forecast growth of `series`, (..., horizon, series), as levels with the known growth."""
        change = np.cumsum(growth + self.known_growth(growth.shape[-2])[:, series], axis=-2)
        last, additive = self.last_levels[series], self.additive[series]
        with np.errstate(over="ignore"):
            return np.where(additive, last + change, last * np.exp(np.where(additive, 0, change)))


@memoise_briefly
def sample_of(history: History, estimation: Estimation) -> Sample:
    """The hierarchy's series in their order, then the indicators."""
    hierarchy = history.hierarchy
    count = len(hierarchy.names)
    roles = Roles(
        names=(*hierarchy.names, *history.indicator_names),
        components=np.arange(hierarchy.first_component, count),
        partitions=tuple(
            hierarchy.partition(approach, grouping)
            for approach in range(len(hierarchy.approaches))
            for grouping in (None, *hierarchy.groupings_in(approach))
        ),
        indicators=count + np.arange(len(history.indicator_names)),
    )
    panel = join_panels(history.panel, history.indicators)
    adjusted, effects = history.seasonally_adjusted, history.effects
    if effects is None:
        return make_sample(panel, roles, estimation, seasonally_adjusted=adjusted)
    past, ahead = (
        np.pad(growth, ((0, 0), (0, len(roles.indicators))))
        for growth in (effects.past, effects.ahead)
    )
    sample = make_sample(panel, roles, estimation, seasonally_adjusted=adjusted, explained=past)
    return replace(sample, driven=ahead)


@memoise_briefly
def plain_headline(history: History, estimation: Estimation) -> Sample:
    """What a yardstick sees: the headline alone, with no drivers and no outliers tamed."""
    nothing = np.array([], dtype=int)
    return make_sample(
        history.panel.take(slice(1)),
        Roles(history.hierarchy.names[:1], nothing, (), nothing),
        replace(estimation, robust=False),
        seasonally_adjusted=history.seasonally_adjusted,
    )


def make_sample(
    panel: Panel,
    roles: Roles,
    estimation: Estimation,
    *,
    seasonally_adjusted: bool,
    explained: Floats | float = 0.0,
) -> Sample:
    per_year = panel.periods_per_year
    scaled = np.where(
        panel.additive, panel.levels, np.log(np.abs(np.where(panel.additive, 1.0, panel.levels)))
    )
    growth: Floats = np.diff(scaled, axis=0) - explained
    kept = _kept_rows(panel.periods[1:], estimation)
    usable = panel.observed[1:] & panel.observed[:-1] & kept[:, None]
    seasons: Floats = np.zeros((per_year, growth.shape[1]))
    if not seasonally_adjusted:
        seasons = seasonal_pattern(growth, usable, per_year)
        growth = _evened_over_gaps(growth - seasons[np.arange(-len(growth), 0) % per_year], panel)
    window = slice(-estimation.window if estimation.window else None, None)
    growth, usable, kept = growth[window], usable[window], kept[window]
    if kept.sum() < _FEWEST_ROWS:
        raise ScenarioError(
            f"Only {kept.sum()} periods are left to estimate on, and {_FEWEST_ROWS} are needed. "
            "Lengthen the window or leave out fewer periods."
        )
    tamed = growth
    if estimation.robust:
        tamed = _tamed(growth, kept, panel.started[:-1][window], per_year)
    return Sample(
        tamed, growth, usable, seasons, panel.levels[-1], panel.additive, estimation.robust, roles
    )


def _kept_rows(periods: pd.PeriodIndex, estimation: Estimation) -> Flags:
    kept = np.ones(len(periods), dtype=bool)
    for first, last in estimation.leave_out:
        kept &= (periods < first) | (periods > last)
    return kept


def _evened_over_gaps(adjusted: Floats, panel: Panel) -> Floats:
    """Interpolation knew no seasons, so share each gap's adjusted growth out evenly."""
    for column in np.flatnonzero(panel.gaps.any(axis=0)):
        anchors = np.flatnonzero(~panel.gaps[:, column])
        path = np.concatenate([[0], np.cumsum(adjusted[:, column])])
        adjusted[:, column] = np.diff(np.interp(np.arange(len(path)), anchors, path[anchors]))
    return adjusted


def _tamed(growth: Floats, kept: Flags, started: Flags, per_year: int) -> Floats:
    lower, upper = outlier_limits(growth[kept])
    for column in np.flatnonzero(~started[0]):
        own = growth[kept & started[:, column], column]
        if len(own) >= _FEWEST_ROWS:
            lower[column], upper[column] = outlier_limits(own)
    return tame(growth, lower, upper, per_year)
