"""Forecasts from past origins beside what came to pass, as labelled tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from partwise.assembly.health import serious_findings
from partwise.breakdown.definition import Breakdown
from partwise.errors import ScenarioError
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import Record, run_backtest
from partwise.evaluation.runner import Control
from partwise.evaluation.scores import Scores
from partwise.measures import as_measure
from partwise.scenario.entries import Risk
from partwise.scenario.settings import Scenario

_ACCURACY = ["outcomes", "rmse", "relative", "p_value", "bias"]


@dataclass(frozen=True, eq=False)
class Backtest:
    """Forecasts of the headline that have an outcome and that every method made."""

    scenario: Scenario
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    _record: Record = field(repr=False)

    def table(self) -> pd.DataFrame:
        """One row for each origin, horizon and method, as `partwise backtest` prints."""
        record = self._record
        rows, steps = np.nonzero(record.counted)
        methods = np.flatnonzero(record.standing[0])
        rows, steps = np.repeat(rows, len(methods)), np.repeat(steps, len(methods))
        methods = np.resize(methods, len(rows))
        origins = record.origins[rows]
        table = pd.DataFrame(
            {
                "origin": origins,
                "period": origins + (steps + 1),
                "horizon": steps + 1,
                "method": np.array([method.name for method in record.methods])[methods],
                "forecast": record.headlines[rows, methods, steps],
                "actual": record.outcomes[rows, steps],
            }
        )
        if record.fans is None:
            return table.assign(pit=np.nan, crps=np.nan)
        return table.merge(record.fans.table(), how="left", on=["origin", "horizon", "method"])

    def accuracy(self, measure: str = "level", *, benchmark: str = "ao") -> pd.DataFrame:
        """A row for each horizon and method.

        `rmse` and `bias` (forecast less outcome) are in percent of the origin's level, or in
        percentage points of `growth`, `annualised_growth` or `annual_growth`. `relative` is the
        RMSE over the benchmark's, and `p_value` that of the Diebold-Mariano test against it.
        """
        scores = Scores(self._record, as_measure(measure), benchmark)
        horizons = range(1, self._record.plan.horizon + 1)
        return pd.concat({h: scores.accuracy(h)[_ACCURACY] for h in horizons}, names=["horizon"])


def backtest(
    breakdown: Breakdown,
    scenario: Scenario | None = None,
    *,
    start: str | pd.Period | None = None,
    end: str | pd.Period | None = None,
    leave_out: Sequence[tuple[str, str]] = (),
    all_methods: bool = False,
    density: bool = False,
    jobs: int | None = None,
) -> Backtest:
    """Forecast from every origin between `start` and `end`, each with the data of its day.

    Origins start by default once there are ten years of history. Forecasts that run into a span
    of `leave_out` are not scored. `all_methods` adds the schemes, yardsticks, averages and free
    weights, and `density` scores the fans. `jobs` is the number of processes: by default all
    cores, or the active joblib backend.
    """
    if jobs is not None and jobs < 1:
        raise ScenarioError(f"{jobs} is not a number of jobs. Write 1 or more.")
    scenario = scenario or Scenario()
    plan = make_plan(breakdown, scenario, start=start, end=end, leave_out=leave_out)
    record = run_backtest(
        breakdown, scenario, plan, all_methods=all_methods, density=density, control=Control(jobs)
    )
    warnings = serious_findings(breakdown)
    notices = (*warnings, *record.notices, *judgement_notices(scenario, fans=density))
    return Backtest(scenario, notices, warnings, record)


def track_record(
    breakdown: Breakdown, scenario: Scenario, measure: str, control: Control | None = None
) -> Scores:
    """The scenario and the simple benchmarks over the default origins, scored in a measure."""
    record = run_backtest(breakdown, scenario, make_plan(breakdown, scenario), control=control)
    return Scores(record, as_measure(measure))


def judgement_notices(scenario: Scenario, *, fans: bool = False) -> list[str]:
    notices = []
    if scenario.views or scenario.shocks or scenario.outside:
        notices.append("Views, shocks and outside forecasts are of today, and are not backtested.")
    if scenario.reliability or scenario.model_reliability:
        notices.append(
            "Your reliabilities are applied at every origin. If you chose them with this history "
            "in mind, the backtest flatters them."
        )
    if fans and scenario.risk != Risk():
        notices.append(
            "Your width and balance of risks are applied to the fan at every origin. They are of "
            "today: remove the risk settings to score the fans that the models gave."
        )
    if scenario.own_groupings:
        notices.append(
            "Your own groupings are used at every origin. If they were cut from today's data, "
            "the backtest flatters them."
        )
    return notices
