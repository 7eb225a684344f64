"""Fetch a breakdown or its drivers from a statistical service, and update what was fetched."""

from collections.abc import Callable

import streamlit as st

from pages.parts.data.sidebar import CHECK, DRIVERS, VIEW
from pages.parts.rounds.actions import open_release_day
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import show_answer
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept
from partwise.services import (
    AREAS,
    FRED,
    FRED_SERVICE,
    GDP,
    HICP,
    NAMED_SERIES,
    Access,
    Fetched,
    fetch_breakdown,
    fetch_drivers,
    fetch_update,
    services_of,
)

_KEY, _NEXT_VIEW = "fred_key", "data_view_next"


def turn_to_result() -> None:
    """Call this before the choice of view is drawn, after which it cannot be set."""
    if view := st.session_state.pop(_NEXT_VIEW, None):
        st.session_state[VIEW] = view


def show_update(desk: Desk) -> None:
    services = " and ".join(services_of(desk.breakdown))
    if not services or not st.button(
        f"Update from {services}", key="fetch_update", icon=":material/sync:"
    ):
        return
    if fetched := _fetch(services, lambda: fetch_update(desk.breakdown, _access())):
        if fetched.is_release:
            _tell(fetched, "info")
            open_release_day(desk, fetched.breakdown)
        elif fetched.breakdown is desk.breakdown:
            _tell(fetched, "info")
        elif desk.update_breakdown(fetched.breakdown):
            _tell(fetched, "success")
    st.rerun()


def show_fetch(desk: Desk) -> None:
    show_answer("Choose a country, and get its inflation or GDP with the official weights.")
    st.caption("Nothing is requested until you press a button, and then only by public codes.")
    left, right = st.columns([3, 2], gap="large")
    with left:
        _show_eurostat(desk)
    with right:
        _show_fred(desk)


def _show_eurostat(desk: Desk) -> None:
    area = st.pills(
        "**From Eurostat**",
        list(AREAS),
        format_func=AREAS.__getitem__,
        wrap=True,
        **kept("fetch_area"),
    )
    with st.container(horizontal=True):
        pressed = [
            source
            for source, label in ((HICP, "Fetch consumer prices"), (GDP, "Fetch GDP"))
            if st.button(label, type="primary", disabled=not area)
        ]
    if pressed and area:
        _open(desk, _fetch("Eurostat", lambda: fetch_breakdown(pressed[0], [area], _access())))


def _show_fred(desk: Desk) -> None:
    codes = st.multiselect(
        "**From FRED**",
        list(NAMED_SERIES.values()),
        accept_new_options=True,
        placeholder="Choose series, or type any code",
        key="fetch_codes",
    )
    if not Access().key(FRED_SERVICE):
        st.text_input(
            "Your key for FRED",
            type="password",
            autocomplete="off",
            help=f"Free on FRED's site, and never saved. Set {FRED_SERVICE.key_variable} to skip "
            "this.",
            **kept(_KEY),
        )
    vintages = st.checkbox("With vintages", help="The figures as they stood in each past month.")
    with st.container(horizontal=True):
        as_drivers = st.button(
            "Fetch as drivers", disabled=not codes, help=plain(f"Of {desk.breakdown.title}.")
        )
        as_components = st.button(
            "Fetch as a breakdown",
            disabled=not codes,
            help="The first series is the headline, and the others are its components.",
        )
    if as_components:
        made = _fetch("FRED", lambda: fetch_breakdown(FRED, codes, _access(), vintages=vintages))
        _open(desk, made)
    if as_drivers:
        fetched = _fetch(
            "FRED", lambda: fetch_drivers(desk.breakdown, codes, _access(), vintages=vintages)
        )
        if fetched and desk.update_breakdown(fetched.breakdown):
            _tell(fetched, "success")
            st.session_state[_NEXT_VIEW] = DRIVERS
        st.rerun()


def _access() -> Access:
    return Access(keys={FRED_SERVICE.name: st.session_state.get(_KEY, "")})


def _fetch(services: str, request: Callable[[], Fetched]) -> Fetched | None:
    with st.spinner(f"Asking {services}"), reported():
        return request()
    return None


def _open(desk: Desk, fetched: Fetched | None) -> None:
    if fetched and desk.add_breakdown(fetched.breakdown):
        saved = f"'{fetched.breakdown.title}' is saved. Its forecast is on the Scenario page."
        _tell(fetched, "success", saved)
        st.session_state[_NEXT_VIEW] = CHECK
    st.rerun()


def _tell(fetched: Fetched, kind: str, summary: str = "") -> None:
    say(" ".join([summary or fetched.summary, *fetched.notices]), kind)
    for warning in fetched.warnings:
        say(warning, "warning")
