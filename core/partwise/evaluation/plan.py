"""Which forecasts a backtest makes, and the published values that they are scored against."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, Ints
from partwise.baseline.past import clear_of
from partwise.baseline.reconciled import weightless
from partwise.breakdown.as_published import Releases, as_published, releases_of, without_vintages
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import FEWEST_PERIODS, possible_origins
from partwise.errors import DataError, ScenarioError
from partwise.evaluation.outcomes import Outcome, outcome_in_words, outcome_named, truth_of
from partwise.periods import PERIOD_FORMS, parse_period, period_label
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import DEFAULT_HORIZON_YEARS, Setup, as_modelled, set_up, span_of

HISTORY_YEARS = 10
# With vintages for so long, origins by default start with them.
_REAL_TIME_YEARS = 5
_LONGEST_LEAD = 1440
CRISES = {"Financial crisis, 2008-09": ("2008", "2009"), "Pandemic, 2020-21": ("2020", "2021")}


@dataclass(frozen=True)
class Plan:
    """`leave_out` holds inclusive spans. They change what is scored, not any forecast.

    Each origin sees the drivers dated up to `lead` months after it. `outcome` is the release
    that scores a forecast, if the data have vintages.
    """

    origins: tuple[pd.Period, ...]
    horizon: int
    leave_out: tuple[tuple[pd.Period, pd.Period], ...] = ()
    notices: tuple[str, ...] = ()
    lead: float = 0.0
    outcome: Outcome = "latest"

    @property
    def ordinals(self) -> Ints:
        return np.array([origin.ordinal for origin in self.origins], dtype=int)

    @property
    def scored(self) -> Flags:
        """(origins, horizon): False where a forecast runs into, or through, a span left out."""
        origins = self.ordinals[:, None]
        return clear_of(self.leave_out, origins, origins + np.arange(1, self.horizon + 1))


def make_plan(
    breakdown: Breakdown,
    scenario: Scenario,
    *,
    start: str | pd.Period | None = None,
    end: str | pd.Period | None = None,
    leave_out: Sequence[tuple[str, str]] = (),
    lead: float | str = 0.0,
    outcome: int | str = "latest",
) -> Plan:
    """Every possible origin from `start` to `end`, at the scenario's frequency and horizon.

    By default origins start once there are ten years of history, or half way through data
    that are too short for that.
    """
    given, breakdown = breakdown, as_modelled(breakdown, scenario)
    usable = usable_origins(breakdown)
    first, notices = _first_origin(breakdown, usable) if start is None else (usable[0], [])
    if start is not None:
        first = _bound(breakdown, start, "start")
    last = usable[-1] if end is None else _bound(breakdown, end, "end")
    origins = usable[(usable >= first) & (usable <= last)]
    if not len(origins):
        raise ScenarioError(
            f"There is no origin from {period_label(first)} to {period_label(last)}. Choose a "
            f"start and an end between {period_label(usable[0])} and {period_label(usable[-1])}."
        )
    if breakdown.weights is not None and origins[0] < (basket := breakdown.weights.index[0]):
        notices.append(
            f"Origins before {period_label(basket)} use the first basket's weights, carried back: "
            "nobody knew them at the time."
        )
    notices += _vintage_notices(given, origins, outcome_named(outcome))
    return Plan(
        origins=tuple(origins),
        horizon=scenario.horizon or DEFAULT_HORIZON_YEARS * breakdown.periods_per_year,
        leave_out=spans_of(breakdown, leave_out),
        notices=(*notices, *_lead_notices(breakdown, months_of_lead(lead))),
        lead=months_of_lead(lead),
        outcome=outcome_named(outcome),
    )


def plan_on_todays_figures(
    breakdown: Breakdown,
    scenario: Scenario,
    *,
    start: str | pd.Period | None = None,
    end: str | pd.Period | None = None,
) -> Plan:
    """For a backtest that reads no vintages, and must say so where the data have them."""
    plan = make_plan(without_vintages(breakdown), scenario, start=start, end=end)
    if not breakdown.vintages:
        return plan
    notice = "Every origin has today's figures: this backtest does not use the vintages."
    return replace(plan, notices=(*plan.notices, notice))


def months_of_lead(lead: float | str) -> float:
    with suppress(ValueError):
        months = math.inf if lead == "all" else float(lead)
        if 0 <= months <= _LONGEST_LEAD or months == math.inf:
            return months
    raise ScenarioError(f"'{lead}' is not a lead. Write a number of months from 0, or all.")


def _lead_notices(breakdown: Breakdown, lead: float) -> list[str]:
    if not lead:
        return []
    if not breakdown.drivers:
        return ["The lead changes nothing, since the breakdown has no drivers."]
    if lead == math.inf:
        return ["Every origin is given the drivers' true paths, which nobody knew at the time."]
    return [f"Every origin sees the drivers up to {lead:g} month{'s' * (lead != 1)} after it."]


def _vintage_notices(breakdown: Breakdown, origins: pd.PeriodIndex, outcome: Outcome) -> list[str]:
    notices = []
    if (releases := releases_of(breakdown)) is not None:
        notices.append(
            "Each origin has the first vintage that holds it, and is scored against "
            f"{outcome_in_words(outcome)}."
        )
        first = _first_in_real_time(releases).asfreq(origins.freq)
        if origins[0] < first:
            notices.append(
                f"The first vintage is of {releases.months[0]}, so origins before "
                f"{period_label(first)} see revisions made until then."
            )
    elif "series" in breakdown.vintages:
        notices.append(
            "No earlier vintage has all the components, so every origin has today's figures. "
            "Load the vintages of each."
        )
    elif outcome != "latest":
        notices.append("The outcome is today's figures, since the series have no vintages.")
    if "series" in breakdown.vintages and breakdown.nominal is not None:
        lacking = "Current prices have no vintages, so every origin's weights are today's."
        notices += [lacking] * ("nominal" not in breakdown.vintages)
    if "drivers" in breakdown.vintages:
        notices.append("Drivers come from their first vintage that holds the month of the lead.")
    return notices


def _first_in_real_time(releases: Releases) -> pd.Period:
    return releases.periods[np.flatnonzero(releases.complete[0]).max(initial=0)]


def usable_origins(breakdown: Breakdown) -> pd.PeriodIndex:
    """The possible origins with enough history to fit on, and a published headline after them."""
    possible = possible_origins(breakdown)
    last_outcome = breakdown.series[breakdown.headline].last_valid_index()
    usable = possible[FEWEST_PERIODS - 1 :]
    if (releases := releases_of(breakdown)) is not None:
        usable = releases.periods[releases.complete.any(axis=0)]
    usable = usable[usable < last_outcome]
    if not len(usable):
        raise DataError(
            f"'{breakdown.headline}' has only {len(possible)} complete periods, and a backtest "
            f"needs {FEWEST_PERIODS + 1}. Load a longer history."
        )
    return usable


def spans_of(
    breakdown: Breakdown, spans: Sequence[tuple[str, str]]
) -> tuple[tuple[pd.Period, pd.Period], ...]:
    for span in spans:
        for label in span:
            _bound(breakdown, label, "start")
    return tuple(span_of(breakdown, *span) for span in spans)


def headline_outcomes(breakdown: Breakdown, plan: Plan) -> Floats:
    """The published headline, (origins, horizon); NaN where there is none.

    `breakdown` is at the plan's frequency: see `as_modelled`.
    """
    published = breakdown.series[breakdown.headline].to_numpy(float)
    rows = plan.ordinals - breakdown.series.index[0].ordinal
    padded = np.concatenate([published, np.full(plan.horizon, np.nan)])
    outcomes: Floats = padded[rows[:, None] + np.arange(1, plan.horizon + 1)]
    return outcomes


def set_up_then(breakdown: Breakdown, scenario: Scenario, origin: pd.Period, lead: float) -> Setup:
    """With the data as they were published at the time, as far as vintages tell."""
    return set_up(as_published(breakdown, origin, lead), scenario, origin, lead=lead)


def outcomes_after(
    setup: Setup, given: Breakdown | None = None, outcome: Outcome = "latest"
) -> Floats:
    """What was published after a setup's origin, (horizon, series); NaN where nothing was.

    A group is the sum of its published members at the origin's weights, as its forecast is.
    `given` is the breakdown with its vintages, if the setup has only one of them.
    """
    hierarchy, history = setup.hierarchy, setup.history
    truth = truth_of(given or setup.breakdown, history.periods.freqstr, outcome)
    published = truth.after(history.origin, setup.horizon)
    contributions = published[:, 1:] * history.component_units
    missing = np.isnan(contributions) & ~weightless(setup)
    outcomes = hierarchy.add_up(np.nan_to_num(contributions)) / history.units
    outcomes[hierarchy.add_up(missing.astype(float)) > 0] = np.nan
    outcomes[:, HEADLINE] = published[:, 0]
    outcomes[:, hierarchy.first_component :] = published[:, 1:]
    return outcomes


def _first_origin(breakdown: Breakdown, usable: pd.PeriodIndex) -> tuple[pd.Period, list[str]]:
    first = possible_origins(breakdown)[0] + HISTORY_YEARS * breakdown.periods_per_year
    if (releases := releases_of(breakdown)) is not None:
        first = usable[0] + (HISTORY_YEARS * breakdown.periods_per_year - FEWEST_PERIODS + 1)
        real_time = _first_in_real_time(releases)
        if real_time + _REAL_TIME_YEARS * breakdown.periods_per_year <= usable[-1]:
            first = max(first, real_time)
    if first <= usable[-1]:
        return first, []
    first = usable[len(usable) // 2]
    return first, [
        f"The data are too short to give any origin {HISTORY_YEARS} years of history, so origins "
        f"start half way through them, in {period_label(first)}."
    ]


def _bound(breakdown: Breakdown, label: str | pd.Period, side: str) -> pd.Period:
    period = label if isinstance(label, pd.Period) else parse_period(str(label))
    if period is None:
        raise ScenarioError(f"'{label}' is not a period. Write {PERIOD_FORMS}.")
    return period.asfreq(breakdown.series.index.freq, how=side)
