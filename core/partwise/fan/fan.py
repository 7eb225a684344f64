"""The uncertainty around a scenario's forecast, as labelled tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.arrays import Floats, Ints
from partwise.density.draws import draws_of
from partwise.errors import ScenarioError
from partwise.fan.backcast import with_margins
from partwise.fan.charts import fan_chart
from partwise.fan.draws import ProjectionDraws
from partwise.judgement.projection import Projection
from partwise.measures import Measure, as_measure, express, is_rate
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency, frequency_of
from partwise.plotting.chart import Bands, Target
from partwise.plotting.figure import chart_figure
from partwise.plotting.style import as_colour, series_colours
from partwise.scenario.tables import series_after_history

COVERAGES = (30.0, 60.0, 90.0)
NINE_BANDS = tuple(map(float, range(10, 100, 10)))


@dataclass(frozen=True, eq=False)
class Fan:
    """Simulated futures around a scenario's path. In each, the parts add up to the whole.

    The methods take `series`, the name of the headline, a group or a component, and `measure`,
    one of `level`, `growth`, `annualised_growth`, `annual_growth`, `year_average` and
    `year_average_growth`. Rates are in percent and worked out draw by draw. Results have a row for
    each forecast period, or with `by="quarter"` or `"year"` for the average of each whole one.
    The densities follow Cobb (2018, chapter 4).

    Attributes:
        warnings: The faults in the data that may spoil it.

    Example:
        >>> fan = pw.forecast(pw.load("us-cpi")).fan()
        >>> fan.warnings
        ()
    """

    _draws: ProjectionDraws = field(repr=False)
    warnings: tuple[str, ...] = ()

    def draws(
        self, series: str, *, measure: str = "annual_growth", by: str | None = None
    ) -> pd.DataFrame:
        """The simulated futures of one series.

        Returns:
            A column for each draw. A column is the same future for every series.

        Example:
            >>> fan.draws("Shelter", measure="level").shape
            (24, 2000)
        """
        values, periods = self._values(series, measure, by)
        return pd.DataFrame(values, periods, pd.RangeIndex(values.shape[1], name="draw"))

    def mean(
        self, series: str, *, measure: str = "annual_growth", by: str | None = None
    ) -> pd.Series:
        """The mean of the draws.

        Returns:
            A value for each period. The mean level is the scenario's path, unless risks are skewed.

        Example:
            >>> gap = fan.mean("Shelter", measure="level") - outlook.level["Shelter"]
            >>> bool(gap.abs().max() < 1e-6)
            True
        """
        values, periods = self._values(series, measure, by)
        return pd.Series(values.mean(axis=1), periods, name="mean")

    def quantiles(
        self,
        series: str,
        percents: Sequence[float] = (5, 50, 95),
        *,
        measure: str = "annual_growth",
        by: str | None = None,
    ) -> pd.DataFrame:
        """The values that the outcome stays below with given probabilities.

        Args:
            percents: The probabilities, each above 0 and below 100.

        Returns:
            A column for each of `percents`.

        Example:
            >>> list(fan.quantiles("All items", [10, 90]).columns)
            [10, 90]
        """
        for percent in percents:
            if not 0 < percent < 100:
                raise ScenarioError(
                    f"{percent:g} is not a quantile. Give percentages above 0 and below 100."
                )
        return _quantile_table(*self._values(series, measure, by), percents)

    def probability(
        self,
        series: str,
        *,
        above: float | None = None,
        below: float | None = None,
        measure: str = "annual_growth",
        by: str | None = None,
    ) -> pd.Series:
        """The chance of a value above one threshold, below the other, or between the two.

        Args:
            above: The lower threshold, in the measure's units.
            below: The upper one. Give at least one of the two.

        Returns:
            The share of draws, from 0 to 1, for each period.

        Example:
            >>> float(fan.probability("All items", above=-50, below=50).min())
            1.0
        """
        if above is None and below is None:
            raise ScenarioError("Give a threshold: above, below or both.")
        low, high = -math.inf if above is None else above, math.inf if below is None else below
        if not low < high:
            raise ScenarioError(
                f"No value is above {low:g} and below {high:g}. Make the first the lower one."
            )
        values, periods = self._values(series, measure, by)
        inside = ((values > low) & (values < high)).mean(axis=1)
        return pd.Series(inside, periods, name="probability")

    def bands(
        self,
        series: str,
        coverages: Sequence[float] = COVERAGES,
        *,
        measure: str = "annual_growth",
        by: str | None = None,
    ) -> pd.DataFrame:
        """The central bands of a fan chart, with equal probability left on each side.

        Args:
            coverages: The chance, in percent, that each band holds the outcome.

        Returns:
            Columns from the lowest edge to the highest, with the scenario's path in the middle.

        Example:
            >>> list(fan.bands("All items", [90]).columns)
            ['90% band, low', 'Forecast', '90% band, high']
        """
        return bands_of(self, series, as_measure(measure), by=by, coverages=coverages).table()

    def plot(
        self,
        series: str,
        coverages: Sequence[float] = COVERAGES,
        *,
        measure: str = "annual_growth",
        by: str | None = None,
        years: int | None = 5,
        colour: str | None = None,
        target: float | None = None,
    ) -> go.Figure:
        """The fan chart of one series.

        Args:
            coverages: As for `bands`.
            years: How much history to show before the origin's year; None shows all.
            colour: Such as "#B3261E"; by default the series' own.
            target: A value to mark with a line, in the measure's units.

        Returns:
            A Plotly figure, which a notebook displays.

        Example:
            >>> fan.plot("Shelter").layout.title.text
            'Shelter'
            >>> nine = range(10, 100, 10)
            >>> report = fan.plot("All items", nine, by="quarter", colour="#B3261E", target=2)
        """
        bands = bands_of(self, series, as_measure(measure), by=by, coverages=coverages, years=years)
        colours = series_colours(self._draws.projection.setup.hierarchy)
        chart = fan_chart(bands, colours[bands.series] if colour is None else as_colour(colour))
        return chart_figure(chart.with_target(Target(target)))

    def _values(
        self, name: str, measure_name: str, by: str | None, steps: Ints | None = None
    ) -> tuple[Floats, pd.PeriodIndex]:
        setup, measure = self._draws.projection.setup, as_measure(measure_name)
        history, series = setup.history, setup.hierarchy.index(name)
        if is_rate(measure) and history.panel.additive[series]:
            raise ScenarioError(
                f"'{name}' reaches zero or nets one part against another, so it has no growth "
                "rate. Ask for its level."
            )
        ahead = self._draws.levels(series, steps)
        # Growth between calendar years reaches back two years at most.
        recent = slice(-2 * history.periods_per_year, None)
        past = np.where(history.panel.started[:, series], history.panel.levels[:, series], np.nan)
        levels = np.hstack([np.tile(past[recent], (ahead.shape[1], 1)), ahead.T])
        periods = history.periods[recent].append(setup.periods)
        values, periods = express(levels[..., None], periods, measure, by)
        rows = (periods >= setup.periods[0].asfreq(periods.freq)) & ~np.isnan(values[0, :, 0])
        if not rows.any():
            raise ScenarioError(
                f"The history and forecast of '{name}' are too short for that measure. Lengthen "
                "the horizon or choose another measure."
            )
        return values[:, rows, 0].T, periods[rows].rename("period")


def fan_of(projection: Projection) -> Fan:
    """Quick once the draws are cached. A fan holds large arrays, so do not keep many."""
    setup, scenario = projection.modelled.setup, projection.setup.scenario
    driver_risk = setup.history.effects is None or not scenario.risk.conditional
    draws = draws_of(
        setup.history, setup.estimation, scenario.fan, setup.horizon, scenario.seed, driver_risk
    )
    return Fan(ProjectionDraws(projection, draws))


def quantiles_in(
    fan: Fan, series: str, percents: Sequence[float], measure: Measure, periods: Sequence[pd.Period]
) -> pd.DataFrame:
    """`Fan.quantiles` for some periods of one frequency, from no more steps than they need."""
    wanted = pd.PeriodIndex(periods)
    frequency = frequency_of(wanted)
    lag = PERIODS_PER_YEAR[frequency] if measure == "annual_growth" else int(is_rate(measure))
    ahead = fan._draws.projection.setup.periods.asfreq(wanted.freq)
    steps = np.flatnonzero(ahead.isin(wanted) | ahead.isin(wanted - lag))
    table = _quantile_table(*fan._values(series, measure, PERIOD_NOUN[frequency], steps), percents)
    return table.loc[wanted]


def _quantile_table(
    values: Floats, periods: pd.PeriodIndex, percents: Sequence[float]
) -> pd.DataFrame:
    table = np.percentile(np.sort(values, axis=1), percents, axis=1).T
    return pd.DataFrame(table, periods, pd.Index(percents, name="percent"))


def bands_of(
    fan: Fan,
    series: str,
    measure: Measure,
    *,
    coverages: Sequence[float] = COVERAGES,
    years: int | None = 5,
    by: str | None = None,
) -> Bands:
    """Central bands, with equal probability left on each side, after `years` of history."""
    widest_first = sorted({float(coverage) for coverage in coverages}, reverse=True)
    if not widest_first or not all(0 < coverage < 100 for coverage in widest_first):
        raise ScenarioError("Give at least one band, each above 0% and below 100%.")
    percents = [50 + side * coverage / 2 for side in (-1, 1) for coverage in widest_first]
    edges = fan.quantiles(series, percents, measure=measure, by=by)
    projection = fan._draws.projection
    setup = projection.setup
    whole = series_after_history(
        setup, projection.levels, setup.hierarchy.index(series), measure, by
    )
    first_year = None if years is None else setup.history.origin.year - years
    frequency = frequency_of(edges.index if by else setup.history.origin)
    conditional = setup.scenario.risk.conditional
    bands = joined_bands(whole, edges, widest_first, first_year, measure, frequency, conditional)
    return with_margins(bands, setup.breakdown)


def joined_bands(
    whole: pd.Series,
    edges: pd.DataFrame,
    widest_first: Sequence[float],
    first_year: int | None,
    measure: Measure,
    frequency: Frequency,
    conditional: bool,
) -> Bands:
    """`whole` runs through history and forecast. `edges` holds the lower ones, then the upper."""
    history = whole[whole.index < edges.index[0]].dropna()
    if first_year is not None:
        history = history[history.index.year >= first_year]
    path = whole.loc[history.index[-1:].append(edges.index)]
    joined, count = edges.reindex(path.index).to_numpy(copy=True), len(widest_first)
    if len(history):
        joined[0] = history.iloc[-1]
    return Bands(
        series=str(whole.name),
        measure=measure,
        frequency=frequency,
        history=history,
        path=path,
        lower=pd.DataFrame(joined[:, :count], path.index, widest_first),
        upper=pd.DataFrame(joined[:, count:], path.index, widest_first),
        conditional=conditional,
    )
