"""All that a view, a shock, a reliability or an assumption changes. It reruns without the page."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.data.warnings import other_notices
from pages.parts.scenario.charts import show_charts
from pages.parts.scenario.compare import show_comparison
from pages.parts.scenario.drivers import show_drivers
from pages.parts.scenario.focus import Focus
from pages.parts.scenario.history import show_history
from pages.parts.scenario.judgement import show_judgement, show_sensitivity
from pages.parts.scenario.links import show_links
from pages.parts.scenario.nowcast import has_indicators, show_nowcast
from pages.parts.scenario.outside import show_outside
from pages.parts.scenario.reading import show_reading
from pages.parts.scenario.worksheet import show_worksheet
from pages.parts.shared.desk import Desk, read_desk
from pages.parts.shared.sections import show_footer, show_sections
from pages.parts.shared.show import errors_shown, show_answer
from pages.parts.shared.text import plain
from pages.parts.shared.together import sent_together
from partwise import PartwiseError
from partwise.outlook import base_effect_sentence, implausible_views, outlook_sentence

_SECTION, _QUICK_SECTIONS = "scenario_section", ("Worksheet", "Views and shocks")
# Settings that no control outside the results shows.
_OWN = {"views", "shocks", "assumptions", "reliability", "later_reliability"}


def show_results(desk: Desk, focus: Focus, answer: DeltaGenerator) -> None:
    """`answer` is the place for the sentence that the page leads with."""
    is_alone = False

    @st.fragment
    def results() -> None:
        current = _desk_now(desk, focus) if is_alone else desk
        if current is None:
            st.rerun()
        is_quick = is_alone and st.session_state.get(_SECTION) in _QUICK_SECTIONS
        with errors_shown():
            _show(current, focus, answer, at_once=is_quick)

    try:
        results()
    finally:
        is_alone = True


def _desk_now(drawn: Desk, focus: Focus) -> Desk | None:
    """None if the rest of the page, which shows the `drawn` desk, is out of date."""
    try:
        desk = read_desk(drawn.workspace)
        if (
            desk.has_messages
            or (drawn.has_messages and desk.saved != drawn.saved)
            or st.session_state.get(desk.key("series")) != focus.series
            or _around(desk) != _around(drawn)
        ):
            return None
        desk.check(desk.scenario)
    except PartwiseError:  # The whole page reports it, and offers a way back.
        return None
    return desk


def _around(desk: Desk) -> tuple[object, ...]:
    saved = desk.saved
    steps = saved.undo_to is None, saved.redo_to is None
    return saved.id, desk.vintage, steps, [each for each in desk.scenario if each[0] not in _OWN]


def _show(desk: Desk, focus: Focus, answer: DeltaGenerator, *, at_once: bool) -> None:
    outlook, has_drivers = desk.outlook, bool(desk.breakdown.drivers)
    with sent_together() if at_once else nullcontext():
        with answer:
            remarks = _show_answer(desk, focus)
        main, panel = st.columns([73, 27], gap="xsmall") if has_drivers else (st.container(), None)
        parts = [
            (main.container(key="charts"), partial(show_charts, narrow=has_drivers)),
            (main, partial(show_sections, _SECTION, _sections(desk))),
        ]
        # The browser renders at the first pause, so the longest message should not be the last.
        for place, show in reversed(parts) if at_once else parts:
            with place:
                show(desk, focus)
    if panel is not None:
        with panel:
            show_drivers(desk, focus, height=540)
    show_footer(desk, other_notices(desk, outlook.notices))
    # Last, as it needs a second fan and no chart should wait for that.
    with remarks, errors_shown():
        for warning in implausible_views(outlook):
            st.warning(plain(warning))


def _show_answer(desk: Desk, focus: Focus) -> DeltaGenerator:
    """Returns the place for remarks on it."""
    outlook = desk.outlook
    show_answer(
        outlook_sentence(outlook, focus.series, focus.measure, focus.shown_period, focus.by)
    )
    remark = focus.measure == "annual_growth" and base_effect_sentence(outlook, focus.series)
    remarks = st.container(key="remarks", gap="xxsmall")
    remarks.caption(plain(remark or ""))
    return remarks


def _sections(desk: Desk) -> dict[str, Callable[..., None]]:
    return {
        "Worksheet": show_worksheet,
        "Views and shocks": show_judgement,
        **({"Nowcast": show_nowcast} if has_indicators(desk) else {}),
        "Behind the rate": show_reading,
        **({"Pass-through": show_links} if desk.breakdown.drivers else {}),
        "Sensitivity": show_sensitivity,
        "Outside forecasts": show_outside,
        "Compare": show_comparison,
        "History": show_history,
    }
