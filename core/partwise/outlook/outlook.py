"""A scenario's forecast and what explains it, as labelled tables."""

from dataclasses import dataclass, field, replace
from typing import TypeAlias

import pandas as pd
import plotly.graph_objects as go

from partwise.assembly.health import serious_findings
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError, suggestion
from partwise.fan.fan import Fan, fan_of
from partwise.judgement.pipeline import project
from partwise.judgement.projection import Projection
from partwise.measures import Measure, as_measure
from partwise.memo import memoise_briefly
from partwise.outlook.base_effects import base_effects, yearly_carry_over
from partwise.outlook.charts import outlook_chart
from partwise.outlook.contributions import contributions_to, stacked
from partwise.outlook.drivers import USUAL_RISE, driver_table, pass_through_table
from partwise.outlook.notices import notices_of
from partwise.outlook.nowcast import nowcast_table
from partwise.outlook.rivals import headline_shares, rival_paths
from partwise.outlook.sensitivity import sensitivity
from partwise.outlook.stages import before_and_after
from partwise.outlook.underlying import USUAL_THRESHOLD, USUAL_TRIM, component_rates, underlying
from partwise.outlook.waterfall import waterfall
from partwise.periods import parse_period, period_label
from partwise.plotting.figure import chart_figure
from partwise.scenario.focus import chosen_measure, measures_for, splits_of, year_ahead
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup, set_up
from partwise.scenario.tables import after_history, forecast_rows, long_table

When: TypeAlias = str | pd.Period | None


@dataclass(frozen=True, eq=False)
class Outlook:
    """A forecast in which the parts add up, as `forecast` returns it.

    Tables have a row for each forecast period and a column for the headline, each group and each
    component, unless they say otherwise. Rates are in percent. Where a method takes them:

    - `series` names the headline (the default), a group or a component;
    - `measure` is `level`, `growth`, `annualised_growth` or `annual_growth`. It defaults to the
      most usual that the series has, which is `annual_growth` unless it reaches zero;
    - `period` is one of the forecast's, such as "2027-06". It defaults to a year ahead;
    - `by` is "quarter" or "year", for the averages of whole ones, published periods included.

    Attributes:
        scenario: The settings that gave it.
        notices: All that was assumed, filled in or passed over, in sentences.
        warnings: The faults in the data that may spoil it. They also come first in `notices`.

    Example:
        >>> outlook = pw.forecast(pw.load("us-cpi"))
        >>> outlook.headline, str(outlook.origin)
        ('All items', '2026-08')
    """

    scenario: Scenario
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    _projection: Projection = field(repr=False)

    @property
    def headline(self) -> str:
        """The name of the series that the others add up to."""
        return self._setup.hierarchy.headline

    @property
    def origin(self) -> pd.Period:
        """The last period that is complete in the data."""
        return self._setup.history.origin

    @property
    def preliminary(self) -> pd.DataFrame:
        """Levels before reconciliation."""
        levels = self._projection.baseline.preliminary
        return forecast_rows(self._setup, after_history(self._setup, levels, "level"))

    @property
    def level(self) -> pd.DataFrame:
        """Levels, each in its series' units."""
        return self.path("level")

    @property
    def growth(self) -> pd.DataFrame:
        """Growth on the period before, not annualised."""
        return self.path("growth")

    @property
    def annual_growth(self) -> pd.DataFrame:
        """Growth on a year earlier."""
        return self.path("annual_growth")

    @property
    def contribution(self) -> pd.DataFrame:
        """What every series adds to the headline's `growth`, in percentage points."""
        return forecast_rows(self._setup, contributions_to(self._projection, "growth"))

    def path(
        self, measure: str = "level", *, history: bool = False, by: str | None = None
    ) -> pd.DataFrame:
        """Every series in one measure.

        Args:
            measure: One of the four by period, or `year_average` or `year_average_growth`.
            history: Whether to start at the first period of the data.

        Returns:
            Periods, or whole calendar years, by series. A series that reaches zero has no rates.

        Example:
            >>> [str(year) for year in outlook.path("year_average_growth").index]
            ['2026', '2027']
        """
        return self._rows(
            after_history(self._setup, self._projection.levels, as_measure(measure), by), history
        )

    def table(self, *, by: str | None = None) -> pd.DataFrame:
        """The whole forecast in long form, as `partwise forecast` prints it.

        Returns:
            A row for each period and series. A group has one in each grouping that it stands in.

        Example:
            >>> list(outlook.table().columns[:5])
            ['period', 'series', 'kind', 'approach', 'grouping']
        """
        setup, projection = self._setup, self._projection
        tables = {
            "preliminary": after_history(setup, projection.baseline.preliminary, "level", by),
            **{name: self.path(name, by=by) for name in ("level", "growth", "annual_growth")},
            "contribution": contributions_to(projection, "growth", by=by),
        }
        tables = {name: forecast_rows(setup, table) for name, table in tables.items()}
        if tables["level"].empty:
            raise ScenarioError(f"The forecast completes no {by}. Lengthen the horizon.")
        return long_table(setup, tables, projection.discrepancy, by)

    def fan(self) -> Fan:
        """The uncertainty around this forecast (Cobb 2018, chapter 4).

        Returns:
            A `Fan`. The same `seed` in the scenario gives the same one.

        Example:
            >>> outlook.fan().quantiles("All items").shape
            (24, 3)
        """
        return replace(fan_of(self._projection), warnings=self.warnings)

    def contributions(
        self,
        measure: str | None = None,
        *,
        split: str | None = None,
        history: bool = False,
        by: str | None = None,
    ) -> pd.DataFrame:
        """What each part adds to the headline: its weighted steps over the headline's start.

        Args:
            measure: For a rate, parts are in percentage points. For `level` they are the change
                since the origin, in the headline's units.
            split: A grouping, or "All components"; by default the first grouping. With several
                approaches, write "Approach: grouping".
            history: Whether to start as early as the data allow.

        Returns:
            Periods by the headline and then the parts, which add up to it. What the data leave
            over is a last column, `Discrepancy`.

        Example:
            >>> table = outlook.contributions(split="Food, energy and core")
            >>> bool((table.iloc[:, 1:].sum(axis=1) - table["All items"]).abs().max() < 1e-9)
            True
        """
        splits = splits_of(self._setup.hierarchy)
        if split is not None and split not in splits:
            raise ScenarioError(f"There is no split '{split}'. {suggestion(split, splits)}")
        parts = splits[split or next(iter(splits))]
        table = contributions_to(self._projection, self._measure(measure), by=by)
        table = self._rows(table[table.iloc[:, HEADLINE].notna()], history)
        return pd.concat([table.iloc[:, HEADLINE], stacked(table, parts, len(parts))], axis=1)

    def rivals(self, measure: str | None = None, *, history: bool = False) -> pd.DataFrame:
        """The forecasts of the headline that were reconciled (Cobb 2018, chapter 2).

        Args:
            measure: As for `path`.
            history: Whether to start at the first period of the data.

        Returns:
            Periods by the direct forecast, the bottom-up one and that of each grouping in use.

        Example:
            >>> list(outlook.rivals().columns[:3])
            ['Direct', 'Bottom-up', 'By Major group']
        """
        chosen = self._measure(None) if measure is None else as_measure(measure)
        return self._rows(rival_paths(self._projection, chosen), history)

    def shares(self, *, period: When = None) -> pd.Series:
        """How much of the reconciled headline each of the `rivals` supplies.

        A share is the part of a small rise in that forecast which reaches the headline.

        Returns:
            Percentages that sum to 100. Very unequal reliabilities can make one negative.

        Example:
            >>> outlook.shares().round().tolist()
            [20.0, 20.0, 20.0, 20.0, 20.0]
        """
        return 100 * headline_shares(self._projection, self._step(period))

    def stages(self, *, measure: str | None = None, period: When = None) -> pd.DataFrame:
        """Every series in one period, at each stage of the forecast.

        Returns:
            A row for each series: its `kind`; its `weight` in the headline, in percent; its
            `latest` value; its forecast `before` reconciliation, `reconciled`, and in the
            `scenario` after judgement; and its `contribution` to the headline.

        Example:
            >>> round(float(outlook.stages().loc["All items", "weight"]))
            100
        """
        return before_and_after(self._projection, self._measure(measure), self._step(period))

    def waterfall(
        self, series: str | None = None, *, measure: str | None = None, period: When = None
    ) -> pd.DataFrame:
        """The steps from the models alone to this scenario, for one series in one period.

        Within a stage, an entry gets the mean of what it adds when the entries join in one fixed
        order and in the reverse. So the steps add up, whatever the order of entry.

        Returns:
            A row for the models' baseline, each step and the scenario, with the step's `change`
            and the `value` reached.

        Example:
            >>> oil = pw.Shock(series="Motor fuel", period="2026-10", percent=20)
            >>> list(pw.forecast(cpi, pw.Scenario(shocks=[oil])).waterfall().index)
            ["Models' baseline", 'Shock: Motor fuel +20% from 2026-10', 'This scenario']
        """
        number = self._number(series)
        return waterfall(
            self._projection, self._measure(measure, number), self._step(period), number
        )

    def sensitivity(self, *, measure: str | None = None, period: When = None) -> pd.DataFrame:
        """How far the headline moves, before views and shocks, with each series' reliability.

        Returns:
            A row for each series, the most influential first, with the headline's move when it is
            trusted four times `less` and four times `more`.

        Example:
            >>> list(outlook.sensitivity().columns)
            ['less', 'more']
        """
        return sensitivity(self._projection, self._measure(measure), self._step(period))

    def base_effects(self, series: str | None = None, *, history: bool = False) -> pd.DataFrame:
        """Why the annual rate moves: the period that drops out of it, or the one that comes in.

        A base effect is the move that there would be if the new period grew as usual: by the mean
        of the last ten years, at that time of year unless the data are adjusted.

        Args:
            history: Whether to start as early as the data allow.

        Returns:
            For each period the `annual_growth`, and its `change` in points, which is the
            `base_effect` plus what is `new`.

        Example:
            >>> str(outlook.base_effects()["base_effect"].idxmin())
            '2027-03'
        """
        return self._rows(base_effects(self._projection, self._number(series)), history)

    def carry_over(self, series: str | None = None) -> pd.DataFrame:
        """How much of each calendar year's growth is there already when it is forecast.

        Returns:
            For each year, the `carry_over`, which is its growth if the level stays where it is at
            the origin or, for a later year, at the end of the year before; and its `growth`.

        Example:
            >>> [str(year) for year in outlook.carry_over().index]
            ['2026', '2027']
        """
        return yearly_carry_over(self._projection, self._number(series))

    def underlying(
        self,
        measure: str | None = None,
        *,
        trim: float = USUAL_TRIM,
        above: float = USUAL_THRESHOLD,
        history: bool = False,
    ) -> pd.DataFrame:
        """Underlying growth, from the spread of the components' rates (Bryan and Cecchetti 1994).

        It is as fine as the breakdown, so with few components it differs from an office's own.

        Args:
            trim: The percentage of the basket that is cut from each end.
            above: A threshold, in the measure's units.
            history: Whether to start as early as the data allow.

        Returns:
            For each period the `trimmed_mean`, the `weighted_median`, and the percentage of the
            basket whose rate is above the threshold, `share_above`.

        Example:
            >>> float(outlook.underlying(above=-50)["share_above"].round().min())
            100.0
        """
        rates, shares = component_rates(self._projection, self._measure(measure))
        return self._rows(underlying(rates, shares, trim, above), history)

    def drivers(self, *, history: bool = False) -> pd.DataFrame:
        """The path of each of the breakdown's drivers, as this scenario assumes it.

        Args:
            history: Whether to start at the first period of the data.

        Returns:
            Periods by drivers: their means, in their own units. A period that is partly seen is
            completed with the last value.

        Example:
            >>> oil = pw.Assumption(driver="Brent", values={"2023-06": 60})
            >>> cheap = pw.forecast(pw.load("us-cpi-2022"), pw.Scenario(assumptions=[oil]))
            >>> round(float(cheap.drivers().loc["2023-12", "Brent"]), 6)
            60.0
        """
        return self._rows(driver_table(self._setup), history)

    def pass_through(self, driver: str, *, rise: float = USUAL_RISE) -> pd.DataFrame:
        """How every series responds to a lasting rise in a driver. docs/drivers.md has the method.

        Args:
            driver: Its name in the breakdown.
            rise: In percent, or in its own units for a driver that reaches zero.

        Returns:
            The periods since the rise, from 1, by series: the change in each level, in percent.
            For a series that reaches zero it is in that series' units.

        Example:
            >>> response = pw.forecast(pw.load("us-cpi-2022")).pass_through("Brent")
            >>> response.loc[2].idxmax()
            'Motor fuel'
        """
        return pass_through_table(self._setup, driver, rise)

    def nowcast(self, series: str | None = None, *, measure: str = "growth") -> pd.DataFrame:
        """What each monthly indicator adds to the next quarters. docs/nowcast.md has the method.

        Args:
            series: By default the headline.
            measure: `growth` or `annualised_growth`.

        Returns:
            A column for each of two quarters. The usual growth and a row for each indicator add
            up to the nowcast; that and the last row but one add up to the forecast.

        Raises:
            ScenarioError: If the breakdown has no indicators.

        Example:
            >>> gdp = pw.load("us-gdp")
            >>> prices = pw.Breakdown(
            ...     gdp.series, gdp.structure, nominal=gdp.nominal, drivers=cpi.series[["Apparel"]]
            ... )
            >>> list(pw.forecast(prices).nowcast().index[1:3])
            ['Apparel', 'The nowcast']
        """
        return nowcast_table(self._projection, series or self.headline, as_measure(measure))

    def plot(
        self,
        series: str | None = None,
        *,
        measure: str | None = None,
        years: int | None = 3,
        by: str | None = None,
    ) -> go.Figure:
        """The Scenario page's chart: the fan, among the forecasts that went into it.

        Args:
            years: How much history to show before the origin's year; None shows all.

        Returns:
            A Plotly figure, which a notebook displays.

        Example:
            >>> outlook.plot("Core").layout.title.text
            'Core'
        """
        name = self.headline if series is None else series
        chosen = self._measure(measure, self._setup.hierarchy.index(name))
        return chart_figure(outlook_chart(self._projection, name, chosen, years, by), height=480)

    @property
    def _setup(self) -> Setup:
        return self._projection.setup

    def _number(self, series: str | None) -> int:
        return HEADLINE if series is None else self._setup.hierarchy.index(series)

    def _rows(self, table: pd.DataFrame, history: bool) -> pd.DataFrame:
        return table if history else forecast_rows(self._setup, table)

    def _measure(self, name: str | None, series: int = HEADLINE) -> Measure:
        return chosen_measure(self._setup, series, name, measures_for(self._setup, series))

    def _step(self, period: When) -> int:
        setup = self._setup
        if period is None:
            return year_ahead(setup)
        label = period if isinstance(period, str) else period_label(period)
        parsed, periods = parse_period(label), list(setup.periods)
        if parsed not in periods:
            first, last = period_label(periods[0]), period_label(periods[-1])
            raise ScenarioError(
                f"'{label}' is not forecast. Choose a period from {first} to {last}."
            )
        return periods.index(parsed)


def forecast(breakdown: Breakdown, scenario: Scenario | None = None) -> Outlook:
    """Forecast every series, reconcile by reliability, then apply views and shocks.

    Reconciliation follows Cobb (2018, chapter 2). Models are fitted once for given data and
    estimation settings, so trying other reliabilities, views or shocks is quick.

    Args:
        breakdown: The data, from `load` or `Breakdown`.
        scenario: The settings and judgement. The default has none of the latter.

    Returns:
        An `Outlook`.

    Raises:
        ScenarioError: If a setting does not fit the data, or certainties clash.
        DataError: If the data are too short.

    Example:
        >>> view = pw.View(series="Core", period="2027-06", annual_growth=2.0)
        >>> outlook = pw.forecast(pw.load("us-cpi"), pw.Scenario(views=[view]))
        >>> round(float(outlook.annual_growth.loc["2027-06", "Core"]), 6)
        2.0
    """
    return _forecast(breakdown, scenario or Scenario())


@memoise_briefly
def _forecast(breakdown: Breakdown, scenario: Scenario) -> Outlook:
    projection = project(set_up(breakdown, scenario))
    warnings = serious_findings(breakdown)
    notices = (*projection.setup.history.notices, *notices_of(projection), *projection.notices)
    return Outlook(scenario, tuple(dict.fromkeys([*warnings, *notices])), warnings, projection)
