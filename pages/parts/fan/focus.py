"""What the Fan charts page is looking at: a series, a measure, a period and a rival fan."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from pages.parts.fan.settings import choose_step, coverages_of, show_target, usable_methods
from pages.parts.rounds.choices import newest_first
from pages.parts.shared.desk import Desk
from pages.parts.shared.focus import choose_series_in_focus, choose_years, years_shown
from pages.parts.shared.widgets import kept_among, show_popover
from partwise import Fan, Scenario
from partwise.density import METHODS
from partwise.fan import bands_of, in_steps, measures_in_steps
from partwise.measures import Measure, measure_label
from partwise.periods import period_in_words
from partwise.plotting import Bands
from partwise.scenario import usual_period
from partwise.workspace import Held

_ALONE, _PAST_ERRORS = "No comparison", "Past errors"


@dataclass(frozen=True, eq=False)
class FanFocus:
    """`rival` is the name and settings of a fan to lay over this one; or else a `round`; or
    `past_errors` sets their fan beside it. `by` is "quarter" for a monthly fan in those steps.
    """

    fan: Fan
    bands: Bands
    period: pd.Period
    years: int | None
    rival: tuple[str, Scenario] | None
    round: Held | None
    past_errors: bool
    by: str | None

    @property
    def series(self) -> str:
        return self.bands.series

    @property
    def measure(self) -> Measure:
        return self.bands.measure


def choose_fan_focus(desk: Desk, fan: Fan) -> FanFocus:
    """A row of controls."""
    setup = desk.setup
    name = choose_series_in_focus(desk, width=170)
    step = choose_step(desk)
    _, by = in_steps(setup, "level", step)
    frequency = "quarterly" if by else setup.breakdown.frequency
    measures = measures_in_steps(setup, setup.hierarchy.index(name), step)
    measure: Measure = st.selectbox(
        "Measure",
        measures,
        width=160,
        format_func=lambda measure: measure_label(measure, frequency),
        label_visibility="collapsed",
        **kept_among(f"fan_measure_{step}_{len(measures)}", measures, measures[0]),
    )
    period_place = st.container(width=150)
    rivals = _rivals(desk, name)
    # A round keeps its quantiles, not the draws that would give those of quarters.
    rounds = {} if by else {f"Round: {name}": held for name, held in newest_first(desk).items()}
    others = [_ALONE, _PAST_ERRORS, *rivals, *rounds]
    rival = st.selectbox(
        "Compare with",
        others,
        width=175,
        label_visibility="collapsed",
        **kept_among(desk.key("fan_rival"), others, _ALONE),
    )

    def show_history_and_target() -> None:
        choose_years(desk)
        show_target(desk, name, measure, by)

    show_popover("History and target", show_history_and_target, key="fan_history")
    years = years_shown(desk)
    bands = bands_of(fan, name, measure, coverages=coverages_of(desk), years=years, by=by)
    ahead = bands.table().index
    periods = {period_in_words(period): period for period in ahead}
    usual = period_in_words(usual_period(setup, ahead))
    period = period_place.selectbox(
        "Period in focus",
        periods,
        label_visibility="collapsed",
        **kept_among(desk.key(f"fan_period_{ahead.freqstr[0]}"), [*periods], usual),
    )
    compared = rivals.get(rival), rounds.get(rival), rival == _PAST_ERRORS
    return FanFocus(fan, bands, periods[period], years, *compared, by)


def _rivals(desk: Desk, series: str) -> dict[str, tuple[str, Scenario]]:
    scenario = desk.scenario
    others = [saved.scenario for saved in desk.scenarios if saved.id != desk.saved.id]
    if series in scenario.aggregates:  # Each is compared on the same members.
        others = [
            other.replace(aggregates={series: scenario.aggregates[series]}) for other in others
        ]
    rivals = {f"Scenario: {other.name}": (other.name, other) for other in others}
    for name in usable_methods(desk):
        label, alone = METHODS[name].label, scenario.fan.replace(methods=[name])
        rivals[f"Method: {label}"] = (label, scenario.replace(fan=alone))
    return rivals
