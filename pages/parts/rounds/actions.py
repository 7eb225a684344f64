"""Freezing a round, loading a release and taking one back."""

import streamlit as st

from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import show_answer
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import clicked
from partwise import Breakdown, Scenario, load
from partwise.breakdown import example_scenario
from partwise.periods import period_in_words
from partwise.rounds import REPLAYED, next_release
from partwise.workspace import Saved

SECTION, CHOICES = "rounds_section", "rounds_choices"


def open_release_day(desk: Desk, release: Breakdown) -> None:
    """Load a release from any page, and land on its surprise. Not for use in a callback."""
    with st.spinner("Keeping the outgoing forecast"):
        loaded = desk.update_breakdown(release)
    if loaded:
        st.session_state[SECTION] = "Release day"
        st.switch_page("pages/rounds.py", query_params={"workspace": desk.workspace.name})
    st.rerun()


def choice_key(desk: Desk, name: str) -> str:
    """A widget key whose choice lapses with each release and each new round."""
    return f"{name}_{desk.vintage.id}_{desk.saved.id}_{st.session_state.get(CHOICES, 0)}"


def show_actions(desk: Desk) -> None:
    name, note = choice_key(desk, "round_name"), choice_key(desk, "round_note")
    usual = _usual_name(desk)

    def freeze(saved: Saved) -> Saved:
        chosen = st.session_state[name].strip() or usual
        held = desk.workspace.rounds.freeze(saved, chosen, st.session_state[note])
        say(f"'{held.name}' is frozen. Its numbers will not change.", "success")
        st.session_state[CHOICES] = st.session_state.get(CHOICES, 0) + 1
        st.session_state[SECTION] = "All rounds"
        return saved

    with st.form("freeze", border=False):
        st.text_input("Freeze this forecast as", placeholder=usual, max_chars=80, key=name)
        st.text_input("Note", placeholder="Optional", key=note)
        st.form_submit_button(
            "Freeze", icon=":material/ac_unit:", width="stretch", **clicked(desk.act, freeze)
        )
    if (release := next_release(desk.breakdown)) and st.button(
        f"Load {period_in_words(release.series.index[-1])}",
        key="next_release",
        type="primary",
        icon=":material/skip_next:",
        width="stretch",
    ):
        open_release_day(desk, release)
    if latest := desk.workspace.datasets.latest_release(desk.saved.dataset):
        with st.popover("Take the release back", type="tertiary", key=choice_key(desk, "back")):
            st.write(
                f"The data and every scenario return to how they stood before the release loaded "
                f"on {latest.at.day} {latest.at:%B %Y}. Undo brings back a scenario's later edits. "
                "Rounds stay."
            )
            st.button("Take it back", key="take_back", on_click=_take_back, args=(desk,))


def show_welcome(desk: Desk) -> None:
    show_answer("No round has been frozen yet")
    st.write(
        f"A round keeps the numbers of **{plain(desk.saved.name)}** as a meeting saw them. Freeze "
        "one in the sidebar. When the next release is loaded, this page says what surprised you, "
        "why the forecast changed, and in time whether judgement helped."
    )
    if next_release(desk.breakdown) is None:
        st.button(
            "Try it on US inflation in 2022",
            icon=":material/play_arrow:",
            help="Opens that example beside your data, and loads its next release.",
            on_click=_try_example,
            args=(desk,),
        )


def _usual_name(desk: Desk) -> str:
    rounds, dataset = desk.workspace.rounds, desk.saved.dataset
    taken = {held.name for gone in (False, True) for held in rounds.of(dataset, deleted=gone)}
    name = f"{period_in_words(desk.breakdown.series.iloc[:, 0].last_valid_index())} round"
    names = [name, *(f"{name} {number}" for number in range(2, len(taken) + 2))]
    return next(free for free in names if free not in taken)


def _take_back(desk: Desk) -> None:
    with reported():
        desk.workspace.datasets.take_back(desk.vintage)
        say("The release is taken back.", "success")


def _try_example(desk: Desk) -> None:
    with reported():
        workspace, june = desk.workspace, load(REPLAYED)
        vintage, july = workspace.datasets.add(june), next_release(june)
        scenario = Scenario.from_toml(example_scenario(REPLAYED) or "")
        desk.open_scenario(workspace.scenarios.add(vintage.dataset, scenario).id)
        workspace.datasets.update(vintage, july or june)
