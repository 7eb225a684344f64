"""What the Fan charts page is looking at: a series, a measure, a period and a rival fan."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from pages.parts.fan.settings import coverages_of, show_target, usable_methods
from pages.parts.rounds.choices import newest_first
from pages.parts.shared.desk import Desk
from pages.parts.shared.focus import choose_series_in_focus, choose_years, years_shown
from pages.parts.shared.widgets import kept_among, show_popover
from partwise import Fan, Scenario
from partwise.density import METHODS
from partwise.fan import bands_of
from partwise.measures import Measure, measure_label
from partwise.periods import period_in_words
from partwise.plotting import Bands
from partwise.scenario import fan_measures, usual_period
from partwise.workspace import Held

_ALONE = "No comparison"


@dataclass(frozen=True, eq=False)
class FanFocus:
    """`rival` is the name and settings of a fan to lay over this one; or else a `round`."""

    fan: Fan
    bands: Bands
    period: pd.Period
    years: int | None
    rival: tuple[str, Scenario] | None
    round: Held | None

    @property
    def series(self) -> str:
        return self.bands.series

    @property
    def measure(self) -> Measure:
        return self.bands.measure


def choose_fan_focus(desk: Desk, fan: Fan) -> FanFocus:
    """A row of controls."""
    setup = desk.setup
    frequency = setup.breakdown.frequency
    name = choose_series_in_focus(desk, width=200)
    measures = fan_measures(setup, setup.hierarchy.index(name))
    measure: Measure = st.selectbox(
        "Measure",
        measures,
        width=190,
        format_func=lambda measure: measure_label(measure, frequency),
        label_visibility="collapsed",
        **kept_among(f"fan_measure_{len(measures)}", measures, measures[0]),
    )
    period_place = st.container(width=165)
    rivals = _rivals(desk)
    rounds = {f"Round: {name}": held for name, held in newest_first(desk).items()}
    rival = st.selectbox(
        "Compare with",
        [_ALONE, *rivals, *rounds],
        width=250,
        label_visibility="collapsed",
        **kept_among(desk.key("fan_rival"), [_ALONE, *rivals, *rounds], _ALONE),
    )

    def show_history_and_target() -> None:
        choose_years(desk)
        show_target(desk, name, measure)

    show_popover("History and target", show_history_and_target, key="fan_history")
    years = years_shown(desk)
    bands = bands_of(fan, name, measure, coverages=coverages_of(desk), years=years)
    ahead = bands.table().index
    periods = {period_in_words(period): period for period in ahead}
    usual = period_in_words(usual_period(setup, ahead))
    period = period_place.selectbox(
        "Period in focus",
        periods,
        label_visibility="collapsed",
        **kept_among(desk.key(f"fan_period_{ahead.freqstr[0]}"), [*periods], usual),
    )
    return FanFocus(fan, bands, periods[period], years, rivals.get(rival), rounds.get(rival))


def _rivals(desk: Desk) -> dict[str, tuple[str, Scenario]]:
    scenario = desk.scenario
    others = [saved.scenario for saved in desk.scenarios if saved.id != desk.saved.id]
    rivals = {f"Scenario: {other.name}": (other.name, other) for other in others}
    for name in usable_methods(desk):
        label, alone = METHODS[name].label, scenario.fan.replace(methods=[name])
        rivals[f"Method: {label}"] = (label, scenario.replace(fan=alone))
    return rivals
