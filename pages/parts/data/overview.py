"""The open breakdown: whether it adds up, and its structure, weights and series."""

import streamlit as st

from pages.parts.data.health import show_identity_and_structure, show_notes, show_problems
from pages.parts.data.table import SHARE, renew_table, show_members
from pages.parts.data.unfinished import new_structure
from pages.parts.shared.desk import Desk, reported, take_messages
from pages.parts.shared.show import errors_shown, show_answer, show_chart, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept
from partwise import Breakdown
from partwise.assembly import (
    Change,
    Diagnosis,
    Recipe,
    examine,
    mended,
    recipe_of,
    remade,
    shares_of,
)
from partwise.charts import basket_figure, series_figure
from partwise.periods import period_in_words

_EDITS, _OUTCOME = "structure_edits", "structure_outcome"
_MOST_LINES = 12


def show_overview(desk: Desk) -> None:
    breakdown = desk.breakdown

    def mend(approach: str, diagnosis: Diagnosis) -> None:
        _save(desk, mended(recipe_of(breakdown), approach, diagnosis))

    def answer(change: Change) -> None:
        with reported():
            desk.update_breakdown(change(breakdown))

    with errors_shown():
        health = examine(breakdown)
        show_answer(health.verdict)
        span = f"{period_in_words(health.check.first)} to {period_in_words(health.check.last)}"
        adjusted = "seasonally adjusted" if breakdown.seasonally_adjusted else "not adjusted"
        source = f" Source: {breakdown.source}" if breakdown.source else ""
        st.caption(plain(f"{breakdown.frequency.capitalize()}, {span}, {adjusted}.{source}"))
        show_problems(health, mend, answer)
        show_identity_and_structure(breakdown, health)
        names = ["Health check", "Structure", "Weights", "Series"]
        first = st.session_state.setdefault("first_data_tab", names[new_structure(desk).is_open])
        notes, structure, weights, series = st.tabs(
            names, default=first, key="data_tab", on_change="rerun"
        )
        if notes.open:
            with notes:
                show_notes(health)
                if breakdown.notes:
                    st.caption(plain(breakdown.notes))
        for tab, show in ((structure, _structure), (weights, _weights), (series, _series)):
            if tab.open:
                with tab:
                    show(desk, breakdown)


def _save(desk: Desk, recipe: Recipe) -> None:
    with reported():
        if desk.update_breakdown(remade(desk.breakdown, recipe)):
            _discard(desk)


def _discard(desk: Desk) -> None:
    st.session_state.pop(desk.key(_EDITS), None)
    new_structure(desk).end()
    renew_table("members")


def _edits(desk: Desk) -> Recipe | None:
    """Those not yet saved, unless the data have changed since they were made."""
    key = desk.key(_EDITS)
    if key not in st.session_state and (kept := new_structure(desk).recall()):
        st.session_state[key] = None, None
        with reported():
            st.session_state[key] = kept[0].get("vintage"), Recipe.from_json(kept[0].get("recipe"))
    vintage, recipe = st.session_state.get(key, (desk.vintage.id, None))
    if vintage != desk.vintage.id:
        _discard(desk)
        st.info("Your unsaved changes to the structure were for earlier data, and are dropped.")
        return None
    return recipe if isinstance(recipe, Recipe) else None


def _structure(desk: Desk, breakdown: Breakdown) -> None:
    """Edits wait for a click, since half a new sub-aggregation is no use to a scenario."""
    saved = recipe_of(breakdown)
    recipe = _edits(desk) or saved

    def keep(edited: Recipe) -> None:
        st.session_state[desk.key(_EDITS)] = desk.vintage.id, edited
        if edited == saved:
            new_structure(desk).end()
        else:
            state = {"vintage": desk.vintage.id, "recipe": edited.model_dump(mode="json")}
            new_structure(desk).keep(state)

    def save() -> None:
        _save(desk, recipe)
        # The button stands below a long table, from where the top of the page is out of sight.
        st.session_state[_OUTCOME] = take_messages()

    shares = shares_of(breakdown).iloc[-1].reindex([member.name for member in recipe.members])
    show_members(recipe, keep, key="members", facts=shares.reset_index(drop=True).to_frame(SHARE))
    with st.container():
        for kind, message in st.session_state.pop(_OUTCOME, []):
            getattr(st, kind)(plain(message))
    with st.container(horizontal=True):
        is_same = recipe == saved
        st.button("Save changes", type="primary", disabled=is_same, on_click=save)
        st.button("Discard", disabled=is_same, on_click=_discard, args=(desk,))


def _weights(desk: Desk, breakdown: Breakdown) -> None:
    approaches = breakdown.hierarchy.approaches
    approach = approaches[0]
    if len(approaches) > 1:
        approach = st.selectbox("Approach", approaches, width=280, **kept(desk.key("weights_of")))
    show_chart(basket_figure(breakdown, approach), key="weights")
    given = breakdown.nominal if breakdown.weights is None else breakdown.weights
    if given is not None:
        by_prices = "Weights as loaded, by the period whose prices they are at."
        st.caption("Current-price values." if breakdown.weights is None else by_prices)
        show_table(given.iloc[::-1], key="weights_as_loaded")


def _series(desk: Desk, breakdown: Breakdown) -> None:
    names = list(breakdown.series.columns)
    key = desk.key(f"series_shown_{desk.vintage.id}")
    shown = st.multiselect("Series", names, names[:4], max_selections=_MOST_LINES, **kept(key))
    show_chart(series_figure(breakdown, shown), key="series")
    show_table(breakdown.series.iloc[::-1], key="series_as_loaded")
