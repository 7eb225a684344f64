"""What the Present page and its downloads show, gathered from the desk."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.parts.fan.records import past_fans, past_forecasts
from pages.parts.fan.settings import colour_of, coverages_of, step_of, target_of, thresholds_of
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from partwise import Outlook, PartwiseError
from partwise.export import AGENDA_KEY, BANDS_RECORD, Agenda, Briefing, fan_series, needs_record
from partwise.fan import fan_steps, in_steps
from partwise.outlook import MOST_COMPARED
from partwise.plotting import Target
from partwise.workspace import Saved


def agenda_of(desk: Desk) -> Agenda:
    try:
        return Agenda.from_stored(desk.recall(AGENDA_KEY))
    except PartwiseError as error:
        st.toast(plain(error))
        return Agenda()


def save_agenda(desk: Desk, **changes: Any) -> None:
    desk.remember(AGENDA_KEY, agenda_of(desk).replace(**changes).stored())


def comparable(desk: Desk) -> list[Saved]:
    """The other scenarios at the open one's frequency."""
    others = (saved for saved in desk.scenarios if saved.id != desk.saved.id)
    return [saved for saved in others if saved.scenario.frequency == desk.scenario.frequency]


def compared(desk: Desk, agenda: Agenda) -> list[Saved]:
    chosen = [s for s in comparable(desk) if agenda.compared is None or s.id in agenda.compared]
    return chosen[: MOST_COMPARED - 1]


def briefing_of(desk: Desk, trial: Outlook | None) -> Briefing:
    """A `trial` is presented in place of the open scenario, which is then compared with it."""
    agenda, notices = agenda_of(desk), []
    outlooks = [desk.outlook] if trial is None else [trial, desk.outlook]
    for saved in compared(desk, agenda):
        if len(outlooks) == MOST_COMPARED or saved.name == outlooks[0].scenario.name:
            continue
        try:
            with st.sidebar:  # The slide fills the page, so a tree's progress stands beside it.
                outlook = desk.outlook_of(saved)
        except PartwiseError as error:
            notices.append(f"'{saved.name}' has no forecast and is left out. {error}")
            continue
        if outlook is None:
            notices.append(f"'{saved.name}' is left out: its tree has not been forecast yet.")
        else:
            outlooks.append(outlook)
    briefing = Briefing(desk.breakdown, tuple(outlooks), agenda, what_if=trial is not None)
    hierarchy = briefing.setup.hierarchy
    return replace(
        briefing.with_notices(notices),
        targets=_targets(desk, briefing),
        thresholds=thresholds_of(desk, hierarchy.headline, briefing.measure_of()),
        coverages=coverages_of(desk),
        fan_step=step_of(desk),
        fan_colour=colour_of(desk),
        accounts=desk.workspace.rounds.accounts(desk.saved),
    )


def _targets(desk: Desk, briefing: Briefing) -> dict[str | tuple[str, str], Target]:
    setup, targets = briefing.setup, dict[str | tuple[str, str], Target]()
    for name in fan_series(briefing):
        measure = briefing.measure_of(setup.hierarchy.index(name))
        targets[name] = target_of(desk, name, measure)
        for step in fan_steps(setup)[1:]:
            targets[name, step] = target_of(desk, name, *in_steps(setup, measure, step))
    return targets


def with_records(desk: Desk, briefing: Briefing, topics: Collection[str]) -> Briefing:
    """With the backtests that these slides rest on. Until one has run, its progress shows here."""
    if any(map(needs_record, topics)):
        briefing = replace(briefing, record=past_forecasts(desk, "Working out the track record"))
    return replace(briefing, pits=past_fans(desk)) if BANDS_RECORD in topics else briefing
