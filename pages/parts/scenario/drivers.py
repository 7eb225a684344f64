"""The panel beside the charts: each driver's history, and the path that is assumed for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import errors_shown, show_chart
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, show_popover
from partwise.outlook import (
    assumed_in_words,
    currency_move,
    last_seen,
    pass_through_sentence,
    small_driver_figure,
    tie_in_words,
)
from partwise.periods import period_label
from partwise.scenario import (
    assumptions_on,
    held_flat,
    open_periods,
    pasted_points,
    points_of,
    with_assumption_note,
    with_change,
    with_conversion,
    with_point,
    with_points,
)

_FLAT, _CHANGE, _POINTS, _CURVE = "Flat", "%", "Points", "Curve"
_MOST_POINTS, _IN_VIEW = 4, 2
_QUOTES = {False: "Home currency for one foreign unit", True: "Foreign currency for one home unit"}


@dataclass(frozen=True)
class _Row:
    """A number and its period. `usual` is the period until one is saved."""

    key: str
    label: str
    preposition: str
    periods: list[str]
    usual: str
    save: Callable[[str, float | None], None]

    def show(self, period: str | None, value: float | None) -> None:
        when = f"{self.key}_period" if period else f"{self.key}_first_period"
        options = sorted({*self.periods, period or self.usual}, key=lambda p: pd.Period(p).end_time)
        with st.container(horizontal=True, gap="xxsmall", wrap=False):
            st.number_input(
                self.label,
                value=None,
                step=1.0,
                format="%g",
                placeholder=self.label,
                label_visibility="collapsed",
                **bound(
                    f"{self.key}_value", value, lambda new: self.save(st.session_state[when], new)
                ),
            )
            st.selectbox(
                self.preposition.capitalize(),
                options,
                0 if period else options.index(self.usual),
                format_func=lambda label: f"{self.preposition} {label}",
                label_visibility="collapsed",
                width=132,
                **bound(when, period, lambda new: self.save(new, value))
                if period
                else {"key": when},
            )


def show_drivers(desk: Desk, focus: Focus, height: int) -> None:
    with st.container(height=height, border=False, gap="xsmall", key="drivers"):
        if below := list(desk.breakdown.drivers)[_IN_VIEW:]:
            st.caption(f":material/south: Scroll for {plain(', '.join(below))}")
        for place, driver in enumerate(desk.breakdown.drivers):
            with st.container(gap="xxsmall", key=f"driver_{place}"), errors_shown():
                _show_driver(desk, focus, driver, f"driver_{place}")


def _show_driver(desk: Desk, focus: Focus, driver: str, key: str) -> None:
    scenario = desk.scenario
    st.markdown(
        f"**{plain(driver)}** :gray[:small[{last_seen(desk.breakdown.drivers[driver])}]]",
        help=plain(pass_through_sentence(desk.setup, driver)),
    )
    show_chart(
        small_driver_figure(desk.outlook, driver, focus.years),
        key=f"{key}_chart",
        config={"displayModeBar": False},
        alt=f"{driver}: history and assumed path",
    )
    periods = [period_label(period) for period in open_periods(desk.setup, driver)]
    with st.container(horizontal=True, gap="xxsmall", wrap=False, vertical_alignment="center"):
        form = _choose_form(desk, driver, key) if periods else None
        show_popover(
            "Tie" if len(desk.breakdown.drivers) > 1 else "Note",
            partial(_show_more, desk, driver, key),
            key=f"{key}_more",
            inside=320,
            type="tertiary",
        )
    if form is None:
        st.caption("Its data cover the whole forecast.")
    elif form == _CHANGE:
        _show_change(desk, driver, periods, key)
    elif form == _POINTS:
        _show_points(desk, driver, periods, period_label(focus.period), key)
    elif form == _CURVE:
        _show_curve(desk, driver, key)
    is_hidden = len(assumptions_on(scenario, driver)) > 1 or form != _saved_form(desk, driver)
    remarks = (
        f"Now: {assumed_in_words(scenario, driver)}." * (is_hidden or form == _CURVE),
        f"{tie}." if (tie := tie_in_words(scenario, driver)) else "",
        currency_move(scenario, driver),
        "The nowcast projects it. A path here adds its gap to flat."
        * (driver in desk.setup.driver_use.indicators),
    )
    if any(remarks):
        st.caption(plain(" ".join(filter(None, remarks))))


def _saved_form(desk: Desk, driver: str) -> str:
    if points := points_of(desk.scenario, driver):
        return _POINTS if len(points) <= _MOST_POINTS else _CURVE
    return _CHANGE if assumptions_on(desk.scenario, driver) else _FLAT


def _choose_form(desk: Desk, driver: str, key: str) -> str:
    """Only Flat changes the scenario at once. The others wait for a value."""
    saved = _saved_form(desk, driver)
    key = f"{key}_form_{desk.saved.id}_{saved}"

    def choose() -> None:
        if st.session_state[key] == _FLAT:
            desk.edit(f"Held {driver} flat", lambda scenario: held_flat(scenario, driver))

    has_percent = desk.setup.driver_paths().in_logs(driver)
    return st.segmented_control(
        f"Path of {plain(driver)}",
        [form for form in (_FLAT, _CHANGE, _POINTS, _CURVE) if has_percent or form != _CHANGE],
        default=saved,
        required=True,
        label_visibility="collapsed",
        key=key,
        on_change=choose,
    )


def _show_change(desk: Desk, driver: str, periods: list[str], key: str) -> None:
    def save(period: str, percent: float | None) -> None:
        what = f"{driver} {percent:+g}% from {period}" if percent else f"no change in {driver}"
        desk.edit(f"Assumed {what}", lambda s: with_change(s, driver, period, percent))

    old = next((each for each in assumptions_on(desk.scenario, driver) if not each.values), None)
    period, percent = (old.period, old.percent) if old else (None, None)
    _Row(f"{key}_change", "Change, %", "from", periods, periods[0], save).show(period, percent)


def _show_points(desk: Desk, driver: str, periods: list[str], usual: str, key: str) -> None:
    def save(old: str | None, period: str, value: float | None) -> None:
        what = f"no value of {driver} for" if value is None else f"{driver} at {value:g} by"
        desk.edit(f"Assumed {what} {period}", lambda s: with_point(s, driver, old, period, value))

    points = points_of(desk.scenario, driver)
    for place, (period, value) in enumerate(points.items()):
        row = _Row(f"{key}_point_{place}", "Level", "by", periods, period, partial(save, period))
        row.show(period, value)
    if free := [period for period in periods if period not in points]:
        label, first = "Another" if points else "Level", usual if usual in free else free[-1]
        row = _Row(f"{key}_new_{len(points)}", label, "by", free, first, partial(save, None))
        row.show(None, None)


def _show_curve(desk: Desk, driver: str, key: str) -> None:
    def save() -> None:
        text = st.session_state[key]
        if not text.strip():
            return
        with reported():
            points, notices = pasted_points(desk.setup, driver, text)
            if desk.edit(f"Pasted a curve for {driver}", lambda s: with_points(s, driver, points)):
                for notice in notices:
                    say(notice, "info")

    saved = "\n".join(f"{p}\t{v:.10g}" for p, v in points_of(desk.scenario, driver).items())
    # Not `bound`, so that a curve which is refused stays there to be corrected.
    key = f"{key}_curve_{hash(saved)}"
    st.text_area(
        f"Futures curve of {plain(driver)}",
        saved,
        height=84,
        placeholder="Paste a curve, then click outside:\nMar 27   81.5\nJun 27   79.8",
        label_visibility="collapsed",
        key=key,
        on_change=save,
    )


def _show_more(desk: Desk, driver: str, key: str) -> None:
    def tie(rate: str | None, inverted: bool) -> None:
        what = f"Tied {driver} to {rate}" if rate else f"Untied {driver}"
        desk.edit(what, lambda scenario: with_conversion(scenario, driver, rate, inverted))

    def note(text: str) -> None:
        desk.edit(f"Note on {driver}", lambda s: with_assumption_note(s, driver, text))

    ties = {tie.price: tie for tie in desk.scenario.conversions}
    old, is_rate = ties.get(driver), any(tie.rate == driver for tie in ties.values())
    rates = [name for name in desk.breakdown.drivers if name != driver and name not in ties]
    if rates and not is_rate:
        st.radio(
            "A price in foreign currency? Convert it with",
            ["", *rates],
            format_func=lambda name: plain(name) or "Nothing",
            help="Components then respond to the price in home currency.",
            **bound(
                f"{key}_rate",
                old.rate if old else "",
                lambda rate: tie(rate or None, bool(old and old.inverted)),
            ),
        )
    if old:
        st.radio(
            "That rate gives",
            _QUOTES,
            format_func=_QUOTES.__getitem__,
            **bound(f"{key}_quote", old.inverted, tie, old.rate),
        )
    own = assumptions_on(desk.scenario, driver)
    st.text_input(
        "Note on the assumption",
        placeholder="Why, for the record" if own else "Assume a path first",
        disabled=not own,
        **bound(f"{key}_note", own[0].note if own else "", note),
    )
