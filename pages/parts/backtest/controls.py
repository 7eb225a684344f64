"""What the Backtest page runs, and how it scores the result."""

from dataclasses import dataclass, replace

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept, kept_among
from partwise import Breakdown, Scenario
from partwise.breakdown import without_vintages
from partwise.evaluation import (
    CRISES,
    Plan,
    Record,
    Scores,
    Test,
    backtested,
    horizon_in_words,
    make_plan,
    spans_of,
    usable_origins,
)
from partwise.measures import measure_label
from partwise.models import MODELS
from partwise.periods import PERIOD_NOUN, period_label
from partwise.scenario import LONGEST_HORIZON, as_modelled
from partwise.workspace import with_releases

ALL_METHODS = "backtest_all_methods"
_FURTHER_MODELS = ("rw", "ao", "ar1")
_WINDOW_YEARS = (3, 5, 10, 15, 20)
_LEADS: dict[float | str, str] = {
    0: "Nothing past the origin",
    0.4: "The next 12 days",
    0.5: "Half of the next month",
    1: "The next month",
    2: "The next 2 months",
    3: "The next 3 months",
    "all": "Their whole true paths",
}
_OUTCOMES = {
    "latest": "The latest figures",
    "first": "The first release",
    "second": "The second release",
    "third": "The third release",
    "fifth": "The fifth release",
    "": "Off: today's figures throughout",
}
_TESTS: dict[Test, str] = {"diebold-mariano": "Diebold-Mariano", "clark-west": "Clark-West"}


@dataclass(frozen=True)
class Trial:
    """`scenario` is the open one without its judgement, at the window and horizon chosen here.

    `gathered` is the data with every vintage, and `breakdown` what is backtested.
    """

    gathered: Breakdown
    breakdown: Breakdown
    scenario: Scenario
    plan: Plan
    models: tuple[str, ...]
    all_methods: bool

    @property
    def whole_plan(self) -> Plan:
        """Leaving a span out changes no forecast, so it must not start a new run."""
        return replace(self.plan, leave_out=())


def choose_trial(desk: Desk) -> Trial:
    scenario = backtested(desk.scenario)
    gathered = with_releases(desk.workspace.datasets, desk.vintage)
    outcome = _outcome(gathered)
    breakdown = gathered if outcome else without_vintages(gathered)
    modelled = as_modelled(breakdown, scenario)
    usual = make_plan(breakdown, scenario)
    periods = [period_label(origin) for origin in usable_origins(modelled)]
    start, end = period_label(usual.origins[0]), period_label(usual.origins[-1])
    if len(periods) > 1:
        start, end = st.select_slider(
            "Origins",
            periods,
            (start, end),
            help="The dates to forecast from. Each forecast uses only the data up to its origin.",
            **kept(desk.key(f"backtest_origins_{periods[0]}_{periods[-1]}")),
        )
    left_out = _spans_left_out(desk, periods)
    lead = _lead(desk)
    all_methods = st.toggle(
        "Schemes and yardsticks too",
        help="Adds the four reliability schemes, top-down, MinT, averages of forecasts and free "
        "weights. It takes about three times as long.",
        **kept(ALL_METHODS),
    )
    with st.expander("Window, horizon and models"):
        scenario = _with_window_and_horizon(desk, scenario, modelled, usual.horizon)
        models = st.multiselect(
            "Models to compare with the scenario's",
            MODELS,
            _FURTHER_MODELS,
            format_func=lambda model: MODELS[model].label,
            help="Each gets a row under “Which method is best?”.",
            **kept("backtest_models"),
        )
    first = None if start == period_label(usual.origins[0]) else start
    plan = make_plan(
        breakdown, scenario, start=first, end=end, lead=lead, outcome=outcome or "latest"
    )
    plan = replace(plan, leave_out=spans_of(modelled, left_out))
    return Trial(gathered, breakdown, scenario, plan, tuple(models), all_methods)


def choose_scores(record: Record) -> tuple[Scores, int]:
    """The scores, and the horizon in focus."""
    frequency, year = record.breakdown.frequency, record.breakdown.periods_per_year
    horizons = range(1, record.plan.horizon + 1)
    horizon = st.selectbox(
        "Horizon",
        horizons,
        format_func=lambda horizon: horizon_in_words(horizon, frequency).capitalize(),
        width=190,
        label_visibility="collapsed",
        **kept_among(f"backtest_horizon_{frequency}", horizons, min(year, horizons[-1])),
    )
    measures = record.measures
    measure = st.segmented_control(
        "Measure",
        measures,
        required=True,
        format_func=lambda measure: measure_label(measure, frequency),
        label_visibility="collapsed",
        **kept_among(f"backtest_measure_{len(measures)}", measures, measures[0]),
    )
    labels = {method.name: method.label for method in record.compared}
    with st.popover("Benchmark", help="What errors are compared with, and by which test"):
        benchmark = st.selectbox(
            "Compare with",
            labels,
            format_func=labels.__getitem__,
            help="“Last year's average”, “Plain AR(1)” and “Last rate” forecast the headline "
            "directly, with no taming of outliers.",
            **kept_among("backtest_benchmark", [*labels], "ao" if "ao" in labels else "scenario"),
        )
        test = st.radio(
            "Test",
            _TESTS,
            format_func=_TESTS.__getitem__,
            captions=[
                "Do the two differ in accuracy?",
                "Does a larger model add to a benchmark that it contains, such as Plain AR(1)?",
            ],
            **kept("backtest_test"),
        )
    return Scores(record, measure, benchmark, test), horizon


def _outcome(breakdown: Breakdown) -> str:
    """Empty for today's figures throughout."""
    if not breakdown.vintages:
        return "latest"
    chosen: str = st.selectbox(
        "Data of the day, scored against",
        _OUTCOMES,
        format_func=_OUTCOMES.__getitem__,
        help="Each origin gets the first vintage that holds it.",
        **kept("backtest_outcome"),
    )
    return chosen


def _lead(desk: Desk) -> float | str:
    if not desk.breakdown.drivers:
        return 0
    lead: float | str = st.selectbox(
        "Lead: what is seen of the drivers",
        _LEADS,
        format_func=_LEADS.__getitem__,
        help="Markets are known before the figures come out. Part of a month needs daily or weekly "
        "drivers. The true paths show what perfect assumptions would have given.",
        **kept("backtest_lead"),
    )
    return lead


def _spans_left_out(desk: Desk, periods: list[str]) -> list[tuple[str, str]]:
    other = "Other"
    chosen = st.pills(
        "Leave out",
        [*CRISES, other],
        selection_mode="multi",
        format_func=lambda name: plain(name.rpartition(", ")[2]),
        help="Forecasts that run into these years are not scored.",
        **kept("backtest_left_out"),
    )
    spans = [CRISES[name] for name in chosen if name != other]
    if other in chosen and len(periods) > 1:
        first, last = st.select_slider(
            "Other span to leave out",
            periods,
            (periods[-2], periods[-1]),
            **kept(desk.key(f"backtest_span_{periods[0]}_{periods[-1]}")),
        )
        spans.append((first, last))
    return spans


def _with_window_and_horizon(
    desk: Desk, scenario: Scenario, modelled: Breakdown, usual_horizon: int
) -> Scenario:
    windows = {
        "As in the scenario": scenario.window,
        **{f"{years} years": years * modelled.periods_per_year for years in _WINDOW_YEARS},
        "All the data so far": "expanding",
    }
    window = st.selectbox(
        "Estimation window",
        windows,
        help="Trying another here leaves the scenario as it is.",
        **kept("backtest_window"),
    )
    horizon = st.number_input(
        f"Longest horizon, {PERIOD_NOUN[modelled.frequency]}s",
        1,
        LONGEST_HORIZON,
        usual_horizon,
        **kept(desk.key(f"backtest_longest_{usual_horizon}")),
    )
    return scenario.replace(window=windows[window], horizon=horizon)
