"""All that a meeting is shown: the scenarios, and the analyst's choices about showing them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError, listed
from partwise.evaluation.record import Record
from partwise.export.agenda import Agenda
from partwise.export.credit import PRODUCT, credit_line, last_period, one_line, warning_line
from partwise.export.key_series import core_food_and_energy
from partwise.export.wording import IF_THEY_HOLD
from partwise.fan.fan import COVERAGES, Fan
from partwise.fan.readings import Thresholds
from partwise.fan.steps import in_steps
from partwise.measures import Measure
from partwise.outlook.comparison import MOST_COMPARED
from partwise.outlook.outlook import Outlook
from partwise.periods import period_in_words
from partwise.plotting.chart import Target
from partwise.rounds.accounts import Accounts
from partwise.scenario.focus import measures_for, year_ahead
from partwise.scenario.setup import Setup, set_up


@dataclass(frozen=True, eq=False)
class Briefing:
    """The first of `outlooks` is the one presented; the others are compared with it.

    breakdown
        As it was loaded, whatever frequency the scenarios model it at.
    targets, thresholds, coverages
        For the fans of some series, the headline's probabilities, and every fan's bands. A target
        for longer steps than the forecast's is under its series and step.
    fan_step, fan_colour
        "quarter" or "year", and the colour of every fan. None leaves each its own.
    record
        A backtest of the first scenario's settings. Without one there is no track record.
    pits
        Where past outcomes fell in their fans, as `year_ahead_pits` gives it.
    what_if
        Whether the first scenario is a trial variation of the second.
    """

    breakdown: Breakdown
    outlooks: tuple[Outlook, ...]
    agenda: Agenda = field(default_factory=Agenda)
    targets: Mapping[str | tuple[str, str], Target] = field(default_factory=dict)
    thresholds: Thresholds | None = None
    coverages: Sequence[float] = COVERAGES
    fan_step: str | None = None
    fan_colour: str | None = None
    record: Record | None = None
    pits: pd.DataFrame | None = None
    what_if: bool = False
    notices: tuple[str, ...] = ()
    accounts: Accounts = field(default_factory=Accounts)

    def __post_init__(self) -> None:
        names = [outlook.scenario.name for outlook in self.outlooks]
        if not 1 <= len(names) <= MOST_COMPARED:
            raise ScenarioError(
                f"A report holds from 1 to {MOST_COMPARED} scenarios, not {len(names)}. Choose "
                "which to show."
            )
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ScenarioError(
                f"More than one scenario is called {listed(repeated)}. Give each its own name."
            )
        for other in self.outlooks:
            if other.origin.freqstr != self.outlook.origin.freqstr:
                raise ScenarioError(
                    f"'{names[0]}' and '{other.scenario.name}' are at different frequencies. "
                    "Make a report for each."
                )

    @property
    def outlook(self) -> Outlook:
        return self.outlooks[0]

    @cached_property
    def setup(self) -> Setup:
        return set_up(self.breakdown, self.outlook.scenario)

    @cached_property
    def fan(self) -> Fan:
        return self.outlook.fan()

    @cached_property
    def has_underlying(self) -> bool:
        """Whether enough components have annual rates for a trimmed mean."""
        try:
            self.outlook.underlying("annual_growth")
        except ScenarioError:
            return False
        return True

    @property
    def step(self) -> int:
        """The row of the forecast that titles speak of."""
        return year_ahead(self.setup)

    @property
    def period(self) -> pd.Period:
        return self.setup.periods[self.step]

    def measure_of(self, series: int = HEADLINE) -> Measure:
        """The analyst's if the series has it, or else the most usual that it has a history in."""
        own, history = measures_for(self.setup, series), self.setup.history
        if own[0] == "annual_growth" and len(history.periods) <= history.periods_per_year:
            own = own[1:]
        return self.agenda.measure if self.agenda.measure in own else own[0]

    def target_of(self, series: str, step: str | None) -> Target:
        """A target for an annual rate holds in any steps; one for a month's growth does not."""
        own = self.targets.get(series, Target())
        measure = self.measure_of(self.setup.hierarchy.index(series))
        if step is None or in_steps(self.setup, measure, step) == (measure, None):
            return own
        return self.targets.get((series, step), own if measure == "annual_growth" else Target())

    def key_series(self, outlook: Outlook) -> list[str]:
        """The headline, core, food, energy and a scenario's aggregates, if they have rates."""
        setup = set_up(self.breakdown, outlook.scenario)
        named = core_food_and_energy(setup.hierarchy.names[1:])
        names = dict.fromkeys([outlook.headline, *named, *outlook.scenario.aggregates])
        return [n for n in names if not setup.history.panel.additive[setup.hierarchy.index(n)]]

    def with_notices(self, notices: Iterable[str]) -> "Briefing":
        return replace(self, notices=(*self.notices, *notices))

    @property
    def warning(self) -> str:
        return warning_line(self.breakdown)

    @property
    def all_notices(self) -> tuple[str, ...]:
        """One that only a compared scenario has bears its name."""
        own = self.outlook.notices
        others = [
            f"{other.scenario.name}: {notice}"
            for other in self.outlooks[1:]
            for notice in other.notices
            if notice not in own
        ]
        return (*own, *others, *self.notices)

    @property
    def heading(self) -> str:
        return one_line(self.agenda.heading or self.breakdown.title)

    @property
    def byline(self) -> list[str]:
        """The lines under the heading on a cover."""
        data = f"Data to {period_in_words(last_period(self.breakdown))}"
        return [f"Scenario: {one_line(self.outlook.scenario.name)}", f"{data} · {PRODUCT}"]

    def credit(self, *, brief: bool = False) -> str:
        return credit_line(self.breakdown, self.outlook.scenario.name, brief=brief)

    def facts(self) -> list[tuple[str, str]]:
        """What a reader needs to place the forecast: a label and a text each."""
        first, last = map(period_in_words, self.setup.periods[[0, -1]])
        warnings, scenario = self.outlook.warnings, self.outlook.scenario
        facts = [
            *(("Warning", finding) for finding in warnings),
            ("Scenario", self.outlook.scenario.name),
            ("Scenario note", self.outlook.scenario.note),
            ("Compared with", "; ".join(other.scenario.name for other in self.outlooks[1:])),
            ("Assumptions", "; ".join(each.label for each in scenario.assumptions)),
            ("Anchor", scenario.anchor.label if scenario.anchor else ""),
            *(
                ("Aggregate", f"{name}: {'; '.join(members)}")
                for name, members in scenario.aggregates.items()
            ),
            ("Fan", IF_THEY_HOLD * scenario.risk.conditional),
            ("Forecast", first if first == last else f"{first} to {last}"),
            ("Data", self.breakdown.title),
            ("Data to", period_in_words(last_period(self.breakdown))),
            ("Source", self.breakdown.source or "Not stated"),
            ("Data notes", self.breakdown.notes),
            *(("Notice", notice) for notice in self.all_notices if notice not in warnings),
            ("Made with", PRODUCT),
        ]
        return [(label, one_line(text)) for label, text in facts if one_line(text)]
