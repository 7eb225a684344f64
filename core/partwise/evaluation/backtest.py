"""Forecasts from past origins beside what came to pass, as labelled tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.assembly.health import serious_findings
from partwise.breakdown.definition import Breakdown
from partwise.errors import ScenarioError
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.past_errors import error_fan
from partwise.evaluation.plan import make_plan
from partwise.evaluation.plot import paths_figure
from partwise.evaluation.record import Record, run_backtest
from partwise.evaluation.rival_files import read_rivals, rival_named
from partwise.evaluation.rivals import beside
from partwise.evaluation.runner import Control
from partwise.evaluation.scores import Scores
from partwise.evaluation.store import ResultStore
from partwise.fan.fan import COVERAGES, Fan, bands_of
from partwise.measures import as_measure
from partwise.readers.unpack import File
from partwise.scenario.entries import Risk
from partwise.scenario.settings import Scenario

_ACCURACY = ["outcomes", "rmse", "relative", "p_value", "bias"]


@dataclass(frozen=True, eq=False)
class Backtest:
    """Past forecasts of the headline that have an outcome and that every method made.

    The methods take `measure`. With `level`, errors are in percent of the origin's level; with
    `growth`, `annualised_growth` or `annual_growth`, in percentage points.

    Attributes:
        scenario: The settings that were tested.
        notices: What was left out or may flatter the result, in sentences.
        warnings: The faults in the data that may spoil it. They also come first in `notices`.

    Example:
        >>> past.scenario.models
        ('ar1',)
    """

    scenario: Scenario
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    _record: Record = field(repr=False)

    def table(self) -> pd.DataFrame:
        """Every forecast beside its outcome, as `partwise backtest` prints them.

        Returns:
            A row for each origin, horizon and method. `pit` and `crps` need `density=True`.

        Example:
            >>> list(past.table().columns[:6])
            ['origin', 'period', 'horizon', 'method', 'forecast', 'actual']
        """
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
        """Each method's errors, and whether it beats a benchmark (Diebold and Mariano 1995).

        Args:
            benchmark: The name of a method in `table`.

        Returns:
            A row for each horizon and method: the number of `outcomes`, the `rmse`, the RMSE
            `relative` to the benchmark's, the test's `p_value`, and the `bias` (forecast less
            outcome).

        Example:
            >>> float(past.accuracy("growth").loc[(1, "ao"), "relative"])
            1.0
        """
        scores = Scores(self._record, as_measure(measure), benchmark)
        horizons = range(1, self._record.plan.horizon + 1)
        return pd.concat({h: scores.accuracy(h)[_ACCURACY] for h in horizons}, names=["horizon"])

    def tests(self, measure: str = "level", *, benchmark: str = "ao") -> pd.DataFrame:
        """Whether each method was efficient, whether its lead was steady, and if it could be best.

        The tests are Mincer and Zarnowitz's (1969), Giacomini and Rossi's (2010), and the model
        confidence set of Hansen, Lunde and Nason (2011).

        Args:
            benchmark: The method that the fluctuation test compares with.

        Returns:
            A row for each horizon and method: the `slope` of outcomes on forecasts, and the
            p-values `efficiency`, `fluctuation` and `confidence_set`. The methods with a
            `confidence_set` of 0.1 or more hold the best with 90% confidence.

        Example:
            >>> float(past.tests("growth").loc[1, "confidence_set"].max())
            1.0
        """
        scores, rows = Scores(self._record, as_measure(measure), benchmark), {}
        for horizon in range(1, self._record.plan.horizon + 1):
            for method, p_value in scores.confidence_set(horizon).items():
                fit, steady = (
                    scores.efficiency(horizon, method),
                    scores.fluctuation(horizon, method),
                )
                rows[horizon, method] = (fit.slope, fit.p_value, steady.p_value, p_value)
        index = pd.MultiIndex.from_tuples(rows, names=["horizon", "method"])
        columns = ["slope", "efficiency", "fluctuation", "confidence_set"]
        return pd.DataFrame(list(rows.values()), index, columns)

    def beside(
        self,
        rival: str | Path | pd.DataFrame,
        *,
        variable: str | None = None,
        delay: int | None = None,
    ) -> pd.DataFrame:
        """The scenario beside a record of published forecasts, in that record's own measure.

        Args:
            rival: A file or a table of `origin`, `target`, `variable`, `measure` and `value`, as
                in docs/backtests.md.
            variable: The one that is the headline, if there are several.
            delay: How many months before each round its data end. By default 2, or 1 for monthly
                data and rounds that are dated to the day.

        Returns:
            A row for each horizon, from 1 for the period under way: both sides' `rmse` and `bias`,
            the p-values of the tests, and `mean_rmse`, of the mean of the two forecasts.
            `attrs["notices"]` says what each side knew.

        Example:
            >>> import pandas as pd
            >>> months = [f"{month}" for month in past.paths().index + 1]
            >>> flat = {"target": months, "measure": "growth", "value": 0.2}
            >>> record = pd.DataFrame({"origin": [f"{month}-20" for month in months], **flat})
            >>> list(past.beside(record).columns[:4])
            ['outcomes', 'rmse', 'rival_rmse', 'relative']
        """
        if isinstance(rival, pd.DataFrame):
            file = File("the rival.csv", rival.to_csv(index=False).encode())
        else:
            file = File.at(Path(rival))
        rivalry = beside(self._record, rival_named(read_rivals(file), variable), delay)
        table = rivalry.accuracy.copy()
        table.attrs["notices"] = rivalry.notices
        return table

    def bands(
        self,
        fan: Fan,
        series: str,
        coverages: Sequence[float] = COVERAGES,
        *,
        measure: str = "annual_growth",
        by: str | None = None,
    ) -> pd.DataFrame:
        """Bands as wide as this backtest's errors, to set beside the model's `fan.bands`.

        The arguments after `fan` are that method's. docs/fans.md says how the bands are made.

        Args:
            fan: Of today's forecast, whose path the bands lie around.

        Returns:
            The columns of `Fan.bands`, and the number of `Past errors` behind each period. Periods
            beyond the backtest's horizon, or with too few errors, are left out.

        Example:
            >>> counts = past.bands(fan, "All items")["Past errors"]
            >>> counts.tolist() == past.accuracy().xs("scenario", level=1)["outcomes"].tolist()
            True
        """
        like = bands_of(fan, series, as_measure(measure), coverages=coverages, by=by)
        return error_fan(self._record, fan, like).table()

    def paths(self, measure: str = "level", *, method: str = SCENARIO) -> pd.DataFrame:
        """One method's past forecasts of the headline.

        Args:
            method: Its name in `table`.

        Returns:
            Origins by horizons. Horizon 0 is what was published at the origin.

        Example:
            >>> list(past.paths("annual_growth").columns)
            [0, 1, 2]
        """
        return Scores(self._record, as_measure(measure)).paths(method)

    def plot(self, measure: str = "level", *, method: str = SCENARIO) -> go.Figure:
        """The same `paths`, growing out of the outcome.

        Returns:
            A Plotly figure, which a notebook displays.

        Example:
            >>> past.plot("annual_growth").layout.title.text
            'Past forecasts and the outcome'
        """
        return paths_figure(Scores(self._record, as_measure(measure)), method)


def backtest(
    breakdown: Breakdown,
    scenario: Scenario | None = None,
    *,
    start: str | pd.Period | None = None,
    end: str | pd.Period | None = None,
    leave_out: Sequence[tuple[str, str]] = (),
    lead: float | str = 0.0,
    outcome: int | str = "latest",
    all_methods: bool = False,
    density: bool = False,
    jobs: int | None = None,
    keep: str | Path | None = None,
) -> Backtest:
    """Forecast from every origin between `start` and `end`, each with the data of its day.

    Args:
        breakdown: The data.
        scenario: The settings to test. Its views, shocks and outside forecasts are left out.
        start: The first origin. By default, the first with ten years of history.
        end: The last origin.
        leave_out: Pairs of a first and a last period. Forecasts that run into them are not scored.
        lead: Each origin sees the drivers dated up to so many months after it. 0.4 is about the
            twelfth day, and "all" gives their true paths.
        outcome: With vintages, the release that is the truth: "first", "latest" or its number.
        all_methods: Whether to add the schemes, yardsticks, averages and free weights.
        density: Whether to score the fans too.
        jobs: The number of processes. By default all cores, or the active joblib backend.
        keep: A folder in which each origin's result is kept, and looked for the next time.

    Returns:
        A `Backtest`.

    Example:
        >>> quick = pw.Scenario(models=["ar1"], horizon=2)
        >>> past = pw.backtest(pw.load("us-cpi"), quick, start="2024", end="2024", jobs=1)
        >>> past.table()["origin"].nunique()
        12
    """
    if jobs is not None and jobs < 1:
        raise ScenarioError(f"{jobs} is not a number of jobs. Write 1 or more.")
    scenario = scenario or Scenario()
    plan = make_plan(
        breakdown, scenario, start=start, end=end, leave_out=leave_out, lead=lead, outcome=outcome
    )
    control = Control(jobs, store=None if keep is None else ResultStore(Path(keep)))
    record = run_backtest(
        breakdown, scenario, plan, all_methods=all_methods, density=density, control=control
    )
    warnings = serious_findings(breakdown)
    notices = (*warnings, *record.notices, *judgement_notices(scenario, fans=density))
    return Backtest(scenario, notices, warnings, record)


def judgement_notices(scenario: Scenario, *, fans: bool = False) -> list[str]:
    notices = []
    if scenario.views or scenario.shocks or scenario.outside:
        notices.append("Views, shocks and outside forecasts are of today, and are not backtested.")
    if scenario.assumptions:
        notices.append(
            "Assumptions are of today. Past origins hold the drivers flat after the lead."
        )
    if scenario.anchor or scenario.pass_through:
        notices.append(
            "Your anchor and links to drivers are applied at every origin. If you chose them with "
            "this history in mind, the backtest flatters them."
        )
    if scenario.reliability or scenario.later_reliability or scenario.model_reliability:
        notices.append(
            "Your reliabilities are applied at every origin. If you chose them with this history "
            "in mind, the backtest flatters them."
        )
    if fans and scenario.risk.replace(conditional=False) != Risk():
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
