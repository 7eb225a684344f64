"""Why a forecast changed: a chain of forecasts from one round to another, one cause a link."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import PartwiseError, ScenarioError
from partwise.measures import Measure
from partwise.memo import memoise
from partwise.outlook.outlook import forecast
from partwise.periods import parse_period, period_label
from partwise.rounds.paths import Paths, forecast_paths, require_comparable
from partwise.rounds.records import Grid, Revision
from partwise.rounds.round import Round
from partwise.rounds.surprise import largest_first
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import LONGEST_HORIZON, Scenario

UNEXPLAINED = "unexplained"
CAUSES = {
    "data": "New data",
    "revised data": "Revised data",
    "assumptions": "Assumptions",
    "judgement": "Judgement",
    "settings": "Other settings",
    "partwise": "Another release of Partwise",
    UNEXPLAINED: "Not separable",
}
_JUDGEMENT = ("views", "shocks", "outside", "reliability", "later_reliability", "anchor")


@dataclass(frozen=True, eq=False)
class Live:
    """A forecast that is not frozen, to stand where a round can."""

    breakdown: Breakdown
    scenario: Scenario

    @property
    def name(self) -> str:
        return f"{self.scenario.name}, now"

    @property
    def cache_key(self) -> tuple[str, str]:
        return self.breakdown.cache_key, self.scenario.cache_key

    @cached_property
    def _paths(self) -> Paths:
        return forecast_paths(forecast(self.breakdown, self.scenario))


Side: TypeAlias = Round | Live


def revision(
    old: Round,
    new: Round,
    *,
    period: str | pd.Period | None = None,
    approach: str | None = None,
) -> pd.DataFrame:
    """Why the headline's annual growth moved between two rounds. docs/rounds.md has the method.

    Args:
        old: From `freeze` or `Round.read`.
        new: Another round of the same breakdown.
        period: One that the earlier round forecast; by default a year after the later one's data.
        approach: Whose components to give; by default the first.

    Returns:
        A row for each cause: `data`, `revised data`, `assumptions`, `judgement`, `settings` and
        `partwise`. The first column is the headline's, in percentage points, and adds up to its
        change. The others are components, and add up to the first.

    Raises:
        PartwiseError: If the rounds are of different data, or do not both reach the period.

    Example:
        >>> view = pw.View(series="All items", period="2027-06", annual_growth=2.0)
        >>> later = pw.freeze(cpi, pw.Scenario(views=[view]))
        >>> pw.revision(pw.freeze(cpi), later, period="2027-06")["All items"].abs().idxmax()
        'judgement'
    """
    return revision_of(old, new, period, approach).parts.frame.T.rename_axis("cause")


def shared_periods(old: Side, new: Side) -> pd.PeriodIndex:
    """Those that one of the two forecast, and the other forecast or knew."""
    first, second = old._paths, new._paths
    require_comparable(first, second)
    both = first.levels.index[first.per_year :].intersection(second.levels.index[first.per_year :])
    periods = both[both > min(first.origin, second.origin)]
    if not len(periods):
        raise ScenarioError(
            f"'{old.name}' and '{new.name}' have no period in common. Choose rounds that are "
            "closer in time."
        )
    return periods


def usual_period(old: Side, new: Side) -> pd.Period:
    later = max(old._paths.origin, new._paths.origin)
    periods = shared_periods(old, new)
    return max(min(later + new._paths.per_year, periods[-1]), periods[0])


def revision_of(
    old: Side, new: Side, period: str | pd.Period | None = None, approach: str | None = None
) -> Revision:
    periods, headline = shared_periods(old, new), new._paths.headline
    label = period if isinstance(period, str) else period_label(period or usual_period(old, new))
    if (chosen := parse_period(label)) not in list(periods):
        raise ScenarioError(
            f"'{label}' is not a period that the two rounds share. Choose one from "
            f"{period_label(periods[0])} to {period_label(periods[-1])}."
        )
    approach = new._paths.approach(approach)
    measure: Measure = "annual_growth" if new._paths.has_rates.iloc[0] else "level"
    # Data arrive in one direction only, so the way back is the way forward with its sign changed.
    sign = -1 if new._paths.origin < old._paths.origin else 1
    links, notices = _chain(*(old, new)[::sign])

    def points(paths: Paths) -> pd.DataFrame:
        paths = paths.with_headline(headline)
        table = paths.points(measure, periods[0] - 1).reindex(periods)
        parts = table[list(paths.components(approach))]
        return pd.concat([paths.path(measure)[headline].reindex(periods), parts], axis=1)

    tables = [points(paths) for _, paths in links]
    names = list(dict.fromkeys(name for table in tables for name in table))
    values = np.array([table.reindex(columns=names, fill_value=0.0) for table in tables])
    causes = [cause for cause in CAUSES if cause != UNEXPLAINED or cause in dict(links)]
    moves = np.zeros((len(causes), len(periods), len(names)))
    for (cause, _), move in zip(links[1:], np.diff(values, axis=0), strict=True):
        moves[causes.index(cause)] += sign * move
    row = periods.get_loc(chosen)
    parts = pd.DataFrame(moves[:, row].T, names, causes)
    start, end = values[[0, -1], row, 0][::sign]
    return Revision(
        old=old.name,
        new=new.name,
        period=period_label(chosen),
        measure=measure,
        start=start,
        end=end,
        parts=Grid.of(largest_first(parts, causes, parts.abs().sum(axis=1))),
        over_time=Grid.of(pd.DataFrame(moves[..., 0].T, periods, causes)),
        notices=notices,
    )


@memoise
def _chain(old: Side, new: Side) -> tuple[list[tuple[str, Paths]], tuple[str, ...]]:
    """The two ends are the stored numbers, so the links add up whatever is computed between."""
    links, notices, missed = [("", old._paths)], [], ""
    last = min(old._paths.ahead[-1], new._paths.ahead[-1])
    for cause, inputs in _stages(old, new):
        try:
            paths = _reaching(last, *inputs())
            require_comparable(links[-1][1], paths)
        except PartwiseError as error:
            notices.append(
                f"The effect of '{CAUSES[cause]}' cannot be told from the next cause's. {error}"
            )
            missed = UNEXPLAINED if missed or cause != "revised data" else "data"
            continue
        links.append((missed or cause, paths))
        missed = ""
    links.append((UNEXPLAINED if missed else "partwise", new._paths))
    return links, tuple(dict.fromkeys(notices))


def _stages(old: Side, new: Side) -> Iterator[tuple[str, Callable[[], tuple[Breakdown, Scenario]]]]:
    def on(breakdown: Breakdown) -> tuple[Breakdown, Scenario]:
        if breakdown.cache_key == old.breakdown.cache_key:
            return breakdown, old.scenario
        carried = carry_over(old.scenario, breakdown, before=old.breakdown)[0]
        # If both use whatever groupings the data have, a new one is the data's doing.
        is_open = old.scenario.groupings is None and new.scenario.groupings is None
        return breakdown, carried.replace(groupings=None) if is_open else carried

    def keeping(*keys: str) -> tuple[Breakdown, Scenario]:
        carried = on(new.breakdown)[1]
        mixed = new.scenario.replace(**{key: getattr(carried, key) for key in keys})
        return new.breakdown, carry_over(mixed, new.breakdown)[0]

    yield "partwise", lambda: on(old.breakdown)
    yield "revised data", lambda: on(_cut_like(new.breakdown, old.breakdown))
    yield "data", lambda: on(new.breakdown)
    yield "settings", lambda: keeping("assumptions", *_JUDGEMENT)
    yield "assumptions", lambda: keeping(*_JUDGEMENT)
    yield "judgement", lambda: (new.breakdown, new.scenario)


def _reaching(last: pd.Period, breakdown: Breakdown, scenario: Scenario) -> Paths:
    outlook = forecast(breakdown, scenario)
    if (needed := last.ordinal - outlook.origin.ordinal) > len(outlook.level):
        outlook = forecast(breakdown, scenario.replace(horizon=min(needed, LONGEST_HORIZON)))
    return forecast_paths(outlook)


def _cut_like(new: Breakdown, old: Breakdown) -> Breakdown:
    """Today's figures for just the periods that the old data had."""
    if new.cache_key == old.cache_key or new.frequency != old.frequency:
        return new

    def cut(table: pd.DataFrame, was: pd.DataFrame) -> pd.DataFrame:
        ends = {name: values.last_valid_index() for name, values in was.items()}
        usual = ends[was.columns[0]]
        kept = {name: values.loc[: ends.get(name) or usual] for name, values in table.items()}
        return pd.concat(kept, axis=1).sort_index()

    changes: dict[str, Any] = {"series": cut(new.series, old.series), "drivers": {}}
    if new.nominal is not None:
        changes["nominal"] = cut(new.nominal, old.series if old.nominal is None else old.nominal)
    if new.weights is not None and old.weights is not None:
        earlier = new.weights.loc[: old.weights.index[-1]]
        changes["weights"] = earlier if len(earlier) else new.weights
    for name, values in new.drivers.items():
        if name in old.drivers:
            seen = values[values.index.end_time <= old.drivers[name].index[-1].end_time]
            changes["drivers"] |= {name: seen} if len(seen) else {}
    return replace(new, **changes)
