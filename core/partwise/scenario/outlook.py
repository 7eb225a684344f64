"""A scenario's forecast, as labelled tables."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from partwise.assembly.health import serious_findings
from partwise.breakdown.definition import Breakdown
from partwise.errors import listed
from partwise.measures import as_measure
from partwise.memo import memoise
from partwise.scenario.contributions import contributions_to
from partwise.scenario.fan import Fan, fan_of
from partwise.scenario.ingredients import reversal_notice
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import set_up
from partwise.scenario.summary import year_ahead
from partwise.scenario.tables import after_history, forecast_rows, long_table
from partwise.scenario.workings import Workings, work_out


@dataclass(frozen=True, eq=False)
class Outlook:
    """A forecast in which the parts add up. Tables have a row for each forecast period and a
    column for the headline, each group and each component. Rates are in percent.

    `warnings` are the faults in the data that may spoil it. They also come first in `notices`.
    """

    scenario: Scenario
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    _workings: Workings = field(repr=False)

    @property
    def headline(self) -> str:
        return self._workings.setup.hierarchy.headline

    @property
    def origin(self) -> pd.Period:
        """The last period that is complete in the data."""
        return self._workings.setup.history.origin

    @property
    def preliminary(self) -> pd.DataFrame:
        """Levels before reconciliation."""
        setup, levels = self._workings.setup, self._workings.baseline.preliminary
        return forecast_rows(setup, after_history(setup, levels, "level"))

    @property
    def level(self) -> pd.DataFrame:
        return self.path("level")

    @property
    def growth(self) -> pd.DataFrame:
        return self.path("growth")

    @property
    def annual_growth(self) -> pd.DataFrame:
        return self.path("annual_growth")

    @property
    def contribution(self) -> pd.DataFrame:
        """To the headline's `growth`, in percentage points."""
        return forecast_rows(self._workings.setup, contributions_to(self._workings, "growth"))

    def path(self, measure: str = "level", *, history: bool = False) -> pd.DataFrame:
        """Every series in one of `level`, `growth`, `annualised_growth`, `annual_growth`,
        `year_average` and `year_average_growth`; with `history`, from the first period on.
        """
        setup = self._workings.setup
        table = after_history(setup, self._workings.levels, as_measure(measure))
        return table if history else forecast_rows(setup, table)

    def fan(self) -> Fan:
        """The uncertainty around this forecast. The same seed gives the same fan."""
        return replace(fan_of(self._workings), warnings=self.warnings)

    def table(self) -> pd.DataFrame:
        """One row for each period and series, as `partwise forecast` prints."""
        measures = ("preliminary", "level", "growth", "annual_growth", "contribution")
        tables = {name: getattr(self, name) for name in measures}
        return long_table(self._workings.setup, tables, self._workings.judged.discrepancy)


def forecast(breakdown: Breakdown, scenario: Scenario | None = None) -> Outlook:
    """Forecast every series, reconcile by reliability, then apply views and shocks.

    Models are fitted once for given data and estimation settings, so trying other
    reliabilities, views or shocks is quick.
    """
    return _forecast(breakdown, scenario or Scenario())


def workings_of(outlook: Outlook) -> Workings:
    return outlook._workings


@memoise(megabytes=48)
def _forecast(breakdown: Breakdown, scenario: Scenario) -> Outlook:
    workings = work_out(set_up(breakdown, scenario))
    warnings = serious_findings(breakdown)
    notices = (*workings.setup.history.notices, *_notices(workings), *workings.judged.notices)
    return Outlook(scenario, tuple(dict.fromkeys([*warnings, *notices])), warnings, workings)


def _notices(workings: Workings) -> list[str]:
    setup, notices = workings.setup, []
    if (held := workings.baseline.held.any(axis=0) & ~setup.history.components.additive).any():
        notices.append(
            f"{listed(np.array(setup.hierarchy.components)[held])} would have changed sign and "
            "is held just short of zero; the other components take up the rest."
        )
    idle = [
        name
        for name in setup.scenario.reliability
        if setup.hierarchy.index(name) not in setup.places
    ]
    if idle:
        notices.append(
            f"The reliability of {listed(idle)} has no effect while its grouping is not in use."
        )
    if reversal := reversal_notice(
        workings, dict.fromkeys([year_ahead(setup), 0, setup.horizon - 1])
    ):
        notices.append(reversal)
    if len(setup.history.periods) < setup.history.periods_per_year:
        notices.append("The history is under a year long, so some year-on-year rates are empty.")
    return notices
