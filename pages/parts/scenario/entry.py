"""The dialogs in which a view or a shock is entered.

Dismissing one reruns the whole page, and not the results alone, so that the next does not open with
what this one held.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.parts.scenario.focus import Focus, scale_label
from pages.parts.shared.desk import Desk, take_messages
from pages.parts.shared.show import errors_shown
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import reliability_slider
from partwise import Scenario, Shock, View
from partwise.measures import in_words, measure_label
from partwise.periods import PERIOD_NOUN, Frequency, frequency_of, period_in_words, period_label
from partwise.scenario import (
    VIEW_MEASURES,
    judged_series,
    measures_by,
    scales_of,
    series_less,
    view_periods,
    with_entry,
    with_views_changed,
)

_TRUST_HELP = "Certain is met exactly. ×1 meets the models half way."
_UNITS = {"percent": "Percent", "amount": "Amount, in the series' units"}


@st.dialog("A view", on_dismiss=st.rerun)
def enter_view(desk: Desk, focus: Focus, place: int | None = None) -> None:
    setup, old = desk.setup, None if place is None else desk.scenario.views[place]
    wanted, names = old.series if old else focus.series, judged_series(setup.hierarchy)
    names = list(dict.fromkeys([*names, wanted])) if old else names
    series = st.selectbox(
        "Series", names, names.index(wanted) if wanted in names else 0, key="entry_series"
    )
    start, scales = pd.Period(old.period) if old else focus.shown_period, scales_of(setup)
    finer: list[Frequency] = [] if setup.monthly_data is None else ["monthly"]
    frequency: Frequency = st.segmented_control(
        "On",
        dict.fromkeys([*finer, *scales, frequency_of(start)]),
        default=frequency_of(start),
        required=True,
        format_func=scale_label,
        help="A view on a quarter or a year of shorter periods is on its average level.",
        key="entry_scale",
    )
    own = old if frequency == frequency_of(start) else None
    periods = view_periods(setup, frequency)
    usual = start.asfreq(periods[0].freq) if periods else start
    period, until = _span(
        periods,
        own.period
        if own
        else period_label(usual if usual in periods or not periods else periods[-1]),
        own.until if own else None,
        ("In", "Each period until"),
        {None: "Only that one", "end": "The end of the forecast"},
    )
    number, by = setup.hierarchy.index(series), scales.get(frequency)
    measures = [m for m in measures_by(setup, number, by) if m in VIEW_MEASURES]
    measures += (
        [own.measure] if own and own.series == series and own.measure not in measures else []
    )
    wanted = old.measure if old else focus.measure.replace("annualised_", "")
    measure = st.segmented_control(
        "As",
        measures,
        default=wanted if wanted in measures else measures[0],
        required=True,
        format_func=lambda measure: measure_label(measure, frequency),
    )
    now = (
        desk.outlook.path(measure, by=by)[desk.setup.hierarchy.names[number]]
        .rename(period_label)
        .get(period)
    )
    value = st.number_input(
        "Level" if measure == "level" else "Rate, %",
        value=old.value if old else None,
        step=0.1,
        format="%g",
        placeholder=None if now is None else f"The scenario now has {in_words(now, measure)}",
        key="view_value",
    )
    trust = reliability_slider(
        "Reliability", old.reliability if old else "certain", help=_TRUST_HELP
    )
    entry = {"series": series, "period": period, "until": until, measure: value}
    _save(desk, place, value, partial(View, reliability=trust, note=_note(old), **entry))


@st.dialog("Several views", on_dismiss=st.rerun)
def enter_path(desk: Desk, series: str, views: Sequence[View]) -> None:
    """Only what the analyst changes is set on all of them."""
    st.caption(f"The {len(views)} views on {plain(series)}. The worksheet holds their values.")
    changes: dict[str, object] = {}
    mixed = len({view.reliability for view in views}) > 1
    if not mixed or st.checkbox("Give them one reliability"):
        changes["reliability"] = reliability_slider(
            "Reliability", views[0].reliability, help=_TRUST_HELP
        )
    shared = views[0] if len({view.note for view in views}) == 1 else None
    if (note := _note(shared)) or shared:
        changes["note"] = note
    if st.button("Save", type="primary", key="save_entry"):
        save_and_close(
            desk,
            f"Changed the views on {series}",
            lambda s: with_views_changed(s, views, **changes),
        )


@st.dialog("A shock", on_dismiss=st.rerun)
def enter_shock(desk: Desk, focus: Focus, place: int | None = None) -> None:
    setup, old = desk.setup, None if place is None else desk.scenario.shocks[place]
    hierarchy = setup.hierarchy
    in_focus = [name for name in judged_series(hierarchy)[1:] if name == focus.series]
    series, less = choose_members(desk, old.names if old else in_focus)
    frequency = "monthly" if setup.monthly_data is not None else setup.breakdown.frequency
    periods = view_periods(setup, frequency)
    if setup.monthly_data is not None:
        periods = [*setup.periods, *periods]
    period, until = _span(
        periods,
        old.period if old else period_label(periods[0]),
        old.until if old else None,
        ("From", "Until"),
        {None: "It lasts"},
    )
    no_rates = any(setup.history.panel.additive[hierarchy.index(name)] for name in series)
    units = ["amount"] if no_rates else list(_UNITS)
    unit = st.segmented_control(
        "As",
        units,
        default="amount" if old and old.percent is None else units[0],
        required=True,
        format_func=_UNITS.__getitem__,
    )
    first, second, third = st.columns(3)
    value = first.number_input(
        "Size",
        value=old.value if old else None,
        step=1.0,
        format="%g",
        placeholder="2 or -2",
        help="Each series' level changes by this much, and is exactly back after any end. It "
        "passes in full to the headline.",
        key="shock_size",
    )
    share = second.number_input(
        "Share hit",
        0.0,
        1.0,
        old.share if old else 1.0,
        0.1,
        "%g",
        help="The part of each series that it applies to: 0.6 if a tax covers 60% of it.",
        key="shock_share",
    )
    over = third.number_input(
        f"Over, {PERIOD_NOUN[frequency_of(pd.Period(period))]}s",
        1,
        120,
        old.over if old else 1,
        help="It is phased in by so many equal steps.",
        key="shock_over",
    )
    note = _note(old)

    def build() -> Shock:
        names = series_less(hierarchy, series, less)
        entry = {"period": period, "until": until, "share": share, "over": over, unit: value}
        hit = (
            old.series
            if old and tuple(names) == old.names
            else names[0]
            if len(names) == 1
            else names
        )
        return Shock(series=hit, note=note, **entry)

    _save(desk, place, value if series else None, build)


def choose_members(desk: Desk, chosen: Sequence[str]) -> tuple[list[str], list[str]]:
    """Some series, and parts of them to leave out."""
    names = judged_series(desk.setup.hierarchy)
    options = dict.fromkeys([*names, *chosen])
    shared: dict[str, Any] = {"wrap": True, "select_all": False}
    series = st.multiselect(
        "Series", options, chosen, key="entry_series", placeholder="One or several", **shared
    )
    return series, st.multiselect(
        "Less", names[1:], key="entry_less", placeholder="Nothing", **shared
    )


def save_and_close(desk: Desk, description: str, change: Callable[[Scenario], Scenario]) -> None:
    if desk.edit(description, change):
        st.rerun()
    for _, message in take_messages():
        st.error(plain(message))


def _span(
    periods: Sequence[pd.Period],
    period: str,
    until: str | None,
    labels: tuple[str, str],
    open_ends: dict[str | None, str],
) -> tuple[str, str | None]:
    """An entry keeps its own dates, though they lie outside the forecast."""
    own = [pd.Period(label) for label in (period, until) if label and label not in open_ends]
    every = sorted({*periods, *own}, key=lambda each: (each.freqstr, each.ordinal))
    starts = {period_in_words(each): period_label(each) for each in every}
    ends = {words: label for label, words in open_ends.items()} | starts
    first, second = st.columns(2)
    start = first.selectbox(labels[0], starts, [*starts.values()].index(period), key="entry_period")
    end = second.selectbox(labels[1], ends, [*ends.values()].index(until), key="entry_until")
    return starts[start], ends[end]


def _note(old: View | Shock | None) -> str:
    note = old.note if old else ""
    # A field of one line would drop the breaks in a note from a file.
    field = st.text_area if "\n" in note else st.text_input
    return field("Note", note, placeholder="Why, for the record", key="entry_note")


def _save(
    desk: Desk, place: int | None, value: float | None, build: Callable[[], View | Shock]
) -> None:
    if not st.button("Save", type="primary", key="save_entry"):
        return
    if value is None:
        st.error("Choose a series and enter a value first.")
        return
    with errors_shown():
        entry = build()
        verb = "Added" if place is None else "Changed"
        description = f"{verb} {type(entry).__name__.lower()}: {entry.label}"
        save_and_close(desk, description, lambda scenario: with_entry(scenario, entry, place))
