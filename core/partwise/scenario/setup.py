"""A scenario's settings, resolved against one breakdown."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints
from partwise.breakdown.definition import Breakdown, with_groupings
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.breakdown.history import History, prepare, with_latest_prices
from partwise.breakdown.quarterly import to_quarterly
from partwise.breakdown.reported import with_reported
from partwise.drivers.pass_through import DriverUse, paths_around, with_drivers
from partwise.drivers.paths import DriverPaths, require_driver
from partwise.errors import ScenarioError, suggestion
from partwise.memo import memoise
from partwise.models.registry import DEFAULT_POOL, FOR_PRICES
from partwise.models.sample import DEFAULT_WINDOW_YEARS, Estimation
from partwise.nowcast.fit import Nowcasts, fit_nowcasts
from partwise.nowcast.settings import Nowcast
from partwise.periods import PERIODS_PER_YEAR, frequency_of, parse_period, period_label
from partwise.reconcile.layout import Layout, layout_of
from partwise.scenario.nowcasting import assumption_notices, indicators_of
from partwise.scenario.settings import Scenario
from partwise.settings import reliability_number

DEFAULT_HORIZON_YEARS = 2


@dataclass(frozen=True, eq=False)
class Setup:
    """`breakdown` is at the scenario's frequency and has its own groupings.

    `places` holds the number of the series at each place of `layout`. `monthly_data` is the
    breakdown as it was given, if today's forecast is of its quarterly means. `begun` then holds
    the levels, (steps, series), of the first quarters, as their published months imply them.
    `unreported` is the history without the scenario's aggregates, if it has any.
    """

    breakdown: Breakdown
    scenario: Scenario
    history: History
    estimation: Estimation
    driver_use: DriverUse
    horizon: int
    groupings: tuple[str, ...]
    layout: Layout
    places: Ints
    monthly_data: Breakdown | None = None
    begun: Floats | None = None
    unreported: History | None = None
    nowcasts: Nowcasts | None = None

    @property
    def nowcast(self) -> Nowcast:
        return self.scenario.nowcast or Nowcast()

    @property
    def hierarchy(self) -> Hierarchy:
        return self.history.hierarchy

    @property
    def pool(self) -> tuple[str, ...]:
        return tuple(pool_of(self.breakdown, self.scenario))

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return self.history.ahead(self.horizon)

    def driver_paths(self) -> DriverPaths:
        return paths_around(self.breakdown, self.history, self.driver_use, self.horizon)

    def under(self, scenario: Scenario) -> "Setup":
        """For a scenario that models the same data in the same way."""
        groupings = _groupings(self.hierarchy, scenario)
        layout, places = layout_of(self.hierarchy, groupings)
        return replace(self, scenario=scenario, groupings=groupings, layout=layout, places=places)

    def step_of(self, label: str, owner: str) -> int:
        """A period's row in the forecast: 0 for the first, negative if it is history."""
        period, origin = parse_period(label), self.history.origin
        assert period is not None
        if frequency_of(period) != frequency_of(origin):
            raise ScenarioError(
                f"{owner}: {label} is {frequency_of(period)}, but the data are "
                f"{frequency_of(origin)}. Write the period like {period_label(origin + 1)}."
            )
        return int(period.ordinal - origin.ordinal) - 1

    def steps_of(self, label: str, owner: str) -> range:
        """The rows of a period that may be longer than the data's."""
        period, origin = pd.Period(label), self.history.origin
        if PERIODS_PER_YEAR[frequency_of(period)] > self.history.periods_per_year:
            self.step_of(label, owner)
        first, last = (period.asfreq(origin.freq, how=side).ordinal for side in ("start", "end"))
        return range(first - origin.ordinal - 1, last - origin.ordinal)

    @property
    def modelled(self) -> "Setup":
        """Without the aggregates for reporting, as models and reconcilers must see it."""
        if self.unreported is None:
            return self
        return replace(self, history=self.unreported, unreported=None).under(self.scenario)

    @property
    def near_term(self) -> int:
        return self.scenario.near_term or max(1, self.history.periods_per_year // 2)

    @property
    def later_shares(self) -> Floats:
        """How far each step has gone over to the later reliabilities, (horizon,)."""
        return np.clip((np.arange(self.horizon) + 1) / self.near_term - 1, 0, 1)

    def series_of(self, name: str, owner: str) -> int:
        try:
            return self.hierarchy.index(name)
        except ScenarioError as error:
            if name in self.scenario.aggregates:
                raise ScenarioError(
                    f"{owner}: '{name}' is for reporting only. Name its members instead."
                ) from None
            raise ScenarioError(f"{owner}: {error}") from None

    def analysts_reliabilities(self, *, later: bool = False) -> Floats:
        """What the analyst set for each series; 1 where nothing is set."""
        chosen: dict[int, float] = {}
        given = self.scenario.later_reliability if later else self.scenario.reliability
        for name, value in given.items():
            number = reliability_number(value)
            if chosen.setdefault(self.series_of(name, "Reliability"), number) != number:
                raise ScenarioError(
                    f"Reliability: '{name}' is set twice, under two names. Keep one."
                )
        others = self.analysts_reliabilities() if later else np.ones(len(self.hierarchy.names))
        return np.array([chosen.get(series, other) for series, other in enumerate(others)])


def set_up(
    breakdown: Breakdown,
    scenario: Scenario,
    until: pd.Period | None = None,
    *,
    lead: float = 0.0,
    horizon: int | None = None,
) -> Setup:
    """`until` cuts the data off there, as a backtest does, and the drivers `lead` months later."""
    given, breakdown = breakdown, as_modelled(breakdown, scenario)
    history = prepare(breakdown, until)
    if scenario.update_weights and breakdown.nominal is not None:
        history = with_latest_prices(breakdown, history)
    estimation = estimation_of(breakdown, scenario)
    horizon = horizon or scenario.horizon or DEFAULT_HORIZON_YEARS * breakdown.periods_per_year
    use = _driver_use(breakdown, scenario, math.inf if until is None else lead)
    use, nowcasts = replace(use, indicators=indicators_of(given, scenario)), None
    if breakdown.drivers:
        history = with_drivers(breakdown, history, estimation, use, horizon)
    if names := use.indicators:
        method = (scenario.nowcast or Nowcast()).method
        nowcasts, notices = fit_nowcasts(breakdown, history, estimation, names, method, use.lead)
        notices = (*history.notices, *notices, *assumption_notices(scenario, names))
        history = replace(history, notices=notices)
    unreported = history if scenario.aggregates else None
    if scenario.aggregates:
        history = with_reported(breakdown, history, tuple(scenario.aggregates.items()))
    groupings = _groupings(history.hierarchy, scenario)
    layout, places = layout_of(history.hierarchy, groupings)
    return Setup(
        breakdown=breakdown,
        scenario=scenario,
        history=history,
        estimation=estimation,
        driver_use=use,
        horizon=horizon,
        groupings=groupings,
        layout=layout,
        places=places,
        unreported=unreported,
        nowcasts=nowcasts,
        monthly_data=given if until is None and given.frequency != breakdown.frequency else None,
    )


def as_modelled(breakdown: Breakdown, scenario: Scenario) -> Breakdown:
    """The breakdown at the scenario's frequency, with the scenario's own groupings."""
    if scenario.frequency == "quarterly":
        breakdown = to_quarterly(breakdown)
    if not scenario.own_groupings:
        return breakdown
    own = tuple((name, tuple(groups.items())) for name, groups in scenario.own_groupings.items())
    return _regrouped(breakdown, own)


def estimation_of(breakdown: Breakdown, scenario: Scenario) -> Estimation:
    window = scenario.window or DEFAULT_WINDOW_YEARS * breakdown.periods_per_year
    return Estimation(
        window=None if window == "expanding" else window,
        robust=scenario.robust,
        leave_out=tuple(span_of(breakdown, *span) for span in scenario.leave_out),
    )


def span_of(breakdown: Breakdown, first: str, last: str) -> tuple[pd.Period, pd.Period]:
    """An inclusive span at the data's frequency: 2020 to 2021 covers both years whole."""
    start, end = parse_period(first), parse_period(last)
    assert start is not None and end is not None  # noqa: PT018
    frequency = breakdown.series.index.freq
    start, end = start.asfreq(frequency, how="start"), end.asfreq(frequency, how="end")
    if end < start:
        raise ScenarioError(f"The span from {first} to {last} ends before it starts. Swap them.")
    return start, end


@memoise
def _regrouped(
    breakdown: Breakdown, own: tuple[tuple[str, tuple[tuple[str, tuple[str, ...]], ...]], ...]
) -> Breakdown:
    return with_groupings(breakdown, {name: dict(groups) for name, groups in own})


def _driver_use(breakdown: Breakdown, scenario: Scenario, lead: float) -> DriverUse:
    """A component takes the links of the smallest series that names it."""
    hierarchy = breakdown.hierarchy
    links: dict[int, tuple[str, ...]] = {}
    chosen = (
        {hierarchy.headline: ()} if scenario.pass_through == () else dict(scenario.pass_through)
    )
    for assumption in scenario.assumptions:
        require_driver(breakdown.drivers, assumption.driver, f"Assumption '{assumption.label}'")
    for tie in scenario.conversions:
        for name in (tie.price, tie.rate):
            require_driver(breakdown.drivers, name, "Conversion")
    members = {}
    for name, drivers in chosen.items():
        for driver in drivers:
            require_driver(breakdown.drivers, driver, f"Pass-through to '{name}'")
        series = hierarchy.index(name)
        everything = np.arange(len(hierarchy.components))
        members[name] = everything if series == HEADLINE else hierarchy.members_of(series)
    for name in sorted(chosen, key=lambda name: (-len(members[name]), name)):
        links |= dict.fromkeys(members[name].tolist(), tuple(sorted(chosen[name])))
    return DriverUse(lead, tuple(sorted(links.items())), scenario.conversions)


def _groupings(hierarchy: Hierarchy, scenario: Scenario) -> tuple[str, ...]:
    for name in scenario.groupings or ():
        if name not in hierarchy.groupings:
            raise ScenarioError(
                f"There is no grouping '{name}'. {suggestion(name, hierarchy.groupings)}"
            )
    if scenario.method == "joint":
        return ()
    chosen = scenario.groupings
    return tuple(name for name in hierarchy.groupings if chosen is None or name in chosen)


def pool_of(breakdown: Breakdown, scenario: Scenario) -> dict[str, float]:
    """The models in use and their reliabilities: those named, or the default for such data."""
    chosen = scenario.model_reliability
    if scenario.models:
        return {model: chosen.get(model, 1.0) for model in scenario.models}
    # Whoever ignored every default model did not mean to trust one that joined them later.
    is_prices = breakdown.kind == "prices" and chosen != dict.fromkeys(DEFAULT_POOL, 0)
    usual = dict.fromkeys(DEFAULT_POOL, 1.0) | (FOR_PRICES if is_prices else {})
    return {model: chosen.get(model, reliability) for model, reliability in usual.items()}
