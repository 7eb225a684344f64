"""From downloaded files to a new breakdown. Nothing is stored until the analyst accepts it."""

from collections.abc import Callable

import streamlit as st

from pages.parts.data.choice import choose_series
from pages.parts.data.drivers import offer_spare_files
from pages.parts.data.files import show_files
from pages.parts.data.health import show_identity_and_structure, show_notes, show_problems
from pages.parts.data.sidebar import RECIPE, back_to_overview
from pages.parts.data.table import renew_table, show_members
from pages.parts.data.tray import Tray, open_tray
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import errors_shown, show_answer, show_chart
from pages.parts.shared.widgets import bound
from partwise import Breakdown, DataError
from partwise.assembly import (
    Change,
    Diagnosis,
    Draft,
    Intake,
    Recipe,
    Weighting,
    examine,
    mended,
    numbered,
    recipe_of,
    remade,
    start_draft,
    with_headline,
)
from partwise.charts import identity_figure

_DRAFT, _CHOICE = "draft", "draft_choice"
_WEIGHTINGS: dict[Weighting, str] = {
    "sum": "They simply add up",
    "weights": "With basket weights from a file",
    "nominal": "With current-price values from a file",
    "typed": "With weights that I type",
    "estimated": "With estimated weights",
}


def show_builder(desk: Desk) -> None:
    tray = open_tray("new_breakdown_tray")
    intake = show_files(
        tray, "new", "Drop the files as you downloaded them, or a breakdown in Partwise's format."
    )
    if intake is None:
        st.session_state.pop(_DRAFT, None)
        st.session_state.pop(_CHOICE, None)
    elif intake.breakdown is not None:
        _show_ready_made(desk, tray, intake, intake.breakdown)
    elif intake.shelves:
        _show_draft(desk, tray, intake)
    elif not intake.errors:
        st.error("These files have periods but not a single value. Download them again.")
    if intake and intake.is_own_format:
        st.button(
            "Pick series from these files instead",
            type="tertiary",
            on_click=lambda: tray.change(as_downloads=True),
        )


def _show_verdict(breakdown: Breakdown, accept: Callable[[], None]) -> None:
    verdict = examine(breakdown).verdict
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show_answer(verdict)
        st.button("Use this breakdown", type="primary", icon=":material/check:", on_click=accept)


def _accept(desk: Desk, tray: Tray, breakdown: Breakdown, recipe: Recipe | None) -> None:
    if desk.add_breakdown(breakdown):
        if recipe is not None:
            desk.remember(RECIPE, recipe.changed(options=tray.options).to_json())
        say(f"'{breakdown.title}' is saved. Its forecast is on the Scenario page.", "success")
        back_to_overview()
        offer_spare_files(desk, tray, recipe)
        tray.empty()


def _show_ready_made(desk: Desk, tray: Tray, intake: Intake, breakdown: Breakdown) -> None:
    def mend(approach: str, diagnosis: Diagnosis) -> None:
        with reported():
            intake.breakdown = remade(breakdown, mended(recipe_of(breakdown), approach, diagnosis))

    def answer(change: Change) -> None:
        with reported():
            intake.breakdown = change(breakdown)

    with errors_shown():
        _show_verdict(breakdown, lambda: _accept(desk, tray, breakdown, None))
        health = examine(breakdown)
        show_problems(health, mend, answer)
        show_identity_and_structure(breakdown, health)
        show_notes(health)


def _show_draft(desk: Desk, tray: Tray, intake: Intake) -> None:
    top = st.container()
    left, right = st.columns([2, 3], gap="medium")
    with left.container(gap="xsmall"):
        choice, row = choose_series(intake.shelves, tray.edition)
        with top, errors_shown():
            if not choice.tables[0]:
                raise DataError("No series passes all these filters. Clear one of them.")
            if st.session_state.get(_CHOICE) != choice:
                _replace(start_draft(choice.tables, intake.shelves, depth=choice.depth))
                st.session_state[_CHOICE] = choice
        if st.session_state.get(_CHOICE) != choice:
            return
        draft: Draft = st.session_state[_DRAFT]
        with row:
            _show_headline(draft)
        _show_weighting(draft)

    def mend(approach: str, diagnosis: Diagnosis) -> None:
        _replace(draft.following(mended(draft.recipe, approach, diagnosis)))

    with top, errors_shown():
        breakdown = draft.breakdown
        _show_verdict(breakdown, lambda: _accept(desk, tray, breakdown, draft.recipe))
        health = examine(breakdown)
        with right:
            show_problems(health, mend)
            show_chart(identity_figure(health.check, height=250), key="identity_error")
            show_notes(health)
    show_members(
        draft.recipe, _follow, key="draft_members", facts=draft.facts, companions=draft.companions
    )


def _follow(recipe: Recipe) -> None:
    st.session_state[_DRAFT] = st.session_state[_DRAFT].following(recipe)


def _replace(draft: Draft) -> None:
    st.session_state[_DRAFT] = draft
    renew_table("draft_members")


def _show_headline(draft: Draft) -> None:
    names = numbered([member.name for member in draft.recipe.members])

    def choose(name: str | None) -> None:
        if name is not None:
            _replace(draft.following(with_headline(draft.recipe, names.index(name))))

    st.selectbox(
        "Headline",
        names,
        placeholder="Choose one",
        **bound(
            "draft_headline",
            None if draft.headline is None else names[draft.headline],
            choose,
        ),
    )


def _show_weighting(draft: Draft) -> None:
    recipe = draft.recipe
    st.selectbox(
        "How the components make the headline",
        list(_WEIGHTINGS),
        format_func=_WEIGHTINGS.__getitem__,
        help="Amounts add up. Price indices need basket weights, and chain-linked series their "
        "current-price values: Partwise then takes the link with the smallest identity error.",
        **bound("weighting", recipe.weighting, lambda way: _replace(draft.weighted_by(way))),
    )
    if recipe.weighting in ("weights", "nominal"):
        st.multiselect(
            "Taken from",
            list(draft.offers),
            placeholder="Choose a table" if draft.offers else "Add the file that holds them",
            help="Matched to the series by label or code. Correct any match in the table below.",
            **bound("taken_from", list(draft.attached), lambda n: _replace(draft.attaching(n))),
        )
    with st.container(horizontal=True):
        _period_choice(
            "First period", draft, "start", draft.periods[0], "Earlier data are left out."
        )
        if recipe.weighting == "typed":
            meaning = (
                "Weights for a year's basket are usually at the prices of the December before."
            )
            _period_choice("At the prices of", draft, "weights_period", draft.periods[-1], meaning)
        if recipe.weighting == "weights" and draft.has_dated_weights:
            meanings = {0: "Their prices' period", 1: "The first period they apply to"}
            st.selectbox(
                "Weights are dated by",
                list(meanings),
                format_func=meanings.__getitem__,
                **bound(
                    "lag", recipe.weights_lag, lambda n: _follow(recipe.changed(weights_lag=n))
                ),
            )


def _period_choice(label: str, draft: Draft, setting: str, usual: str, meaning: str) -> None:
    recipe = draft.recipe
    chosen = getattr(recipe, setting)
    st.selectbox(
        label,
        draft.periods,
        help=meaning,
        **bound(
            f"draft_{setting}",
            chosen if chosen in draft.periods else usual,
            lambda period: _follow(recipe.changed(**{setting: period})),
        ),
    )
