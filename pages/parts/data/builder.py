"""From downloaded files to a new breakdown. It stays a draft until the analyst accepts it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.parts.data.choice import show_depth, show_proposals, show_tables
from pages.parts.data.drivers import offer_spare_files
from pages.parts.data.files import show_files
from pages.parts.data.health import show_identity_and_structure, show_notes, show_problems
from pages.parts.data.sidebar import RECIPE, back_to_overview
from pages.parts.data.table import renew_table, show_members
from pages.parts.data.tray import Tray, open_tray
from pages.parts.data.unfinished import new_breakdown
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.show import errors_shown, show_answer, show_chart
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound
from partwise import Breakdown
from partwise.assembly import (
    Change,
    Choice,
    Diagnosis,
    Draft,
    Recipe,
    Shelf,
    Weighting,
    by_promise,
    draft_of,
    examine,
    mended,
    numbered,
    recipe_of,
    remade,
    shortlist,
    with_headline,
)
from partwise.breakdown import to_zip
from partwise.charts import identity_figure
from partwise.readers import File, ReadOptions

_WEIGHTINGS: dict[Weighting, str] = {
    "sum": "They simply add up",
    "weights": "With basket weights from a file",
    "nominal": "With current-price values from a file",
    "typed": "With weights that I type",
    "estimated": "With estimated weights",
}


def show_builder(desk: Desk) -> None:
    tray = open_tray(new_breakdown(desk))
    intake = show_files(
        tray, "new", "Drop the files as you downloaded them, or a breakdown in Partwise's format."
    )
    if tray.lists:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                plain(f"Parents and children are taken from {', '.join(tray.lists)}."),
                width="content",
            )
            st.button("Do without", type="tertiary", on_click=lambda: tray.change(lists={}))
    if intake is None:
        return
    if intake.breakdown is not None:
        _show_ready_made(desk, tray, intake.breakdown)
    elif intake.shelves:
        _show_draft(desk, tray, intake.shelves)
    elif not intake.errors:
        st.error("These files have periods but not a single value. Download them again.")
    if intake.is_own_format:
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


def _show_ready_made(desk: Desk, tray: Tray, breakdown: Breakdown) -> None:
    def keep(changed: Breakdown) -> None:
        file = File("Mended breakdown.zip", to_zip(changed))
        tray.change(files={file.name: file}, options=ReadOptions())

    def mend(approach: str, diagnosis: Diagnosis) -> None:
        with reported():
            keep(remade(breakdown, mended(recipe_of(breakdown), approach, diagnosis)))

    def answer(change: Change) -> None:
        with reported():
            keep(change(breakdown))

    with errors_shown():
        _show_verdict(breakdown, lambda: _accept(desk, tray, breakdown, None))
        health = examine(breakdown)
        show_problems(health, mend, answer)
        show_identity_and_structure(breakdown, health)
        show_notes(health)


def _show_draft(desk: Desk, tray: Tray, shelves: list[Shelf]) -> None:
    if tray.proposals is None:
        with st.spinner("Looking for what adds up…"):
            tray.proposals = shortlist(shelves, tray.parents)
    if tray.choice is None or tray.choice.table not in {shelf.name for shelf in shelves}:
        first = tray.proposals[0].shelf if tray.proposals else by_promise(shelves)[0]
        tray.choice = Choice(table=first.name, way=tray.proposals[0].way if tray.proposals else 0)
    choice, top = tray.choice, st.container()
    left, right = st.columns([2, 3], gap="medium")
    if tray.draft is None:
        with top, errors_shown():
            tray.draft = _started(tray, choice, shelves)
    draft = tray.draft
    with right:
        show_proposals(tray.proposals, choice, tray.choose)
    with left.container(gap="xsmall"):
        show_tables(shelves, choice, tray.choose)
        if draft is None:
            return
        with st.container(horizontal=True, wrap=False):
            _show_headline(tray, draft)
            show_depth(draft.counts, choice, tray.choose)
        _show_weighting(tray, draft)

    def mend(approach: str, diagnosis: Diagnosis) -> None:
        _replace(tray, draft.following(mended(draft.recipe, approach, diagnosis)))

    with top, errors_shown():
        if draft.headline is None:
            show_answer("No series here is the total of others. Which is the headline?")
            st.caption("Choose it below, try another table, or add the file that holds the total.")
        else:
            breakdown = draft.breakdown
            _show_verdict(breakdown, lambda: _accept(desk, tray, breakdown, draft.recipe))
            health = examine(breakdown)
            show_problems(health, mend)
            with right:
                show_chart(identity_figure(health.check, height=250), key="identity_error")
                show_notes(health)
    show_members(
        draft.recipe,
        partial(_follow, tray),
        key="draft_members",
        facts=draft.facts,
        companions=draft.companions,
    )


def _started(tray: Tray, choice: Choice, shelves: list[Shelf]) -> Draft:
    renew_table("draft_members")
    studied = [p.study for p in tray.proposals or () if p.shelf.name == choice.table]
    if studied and not choice.picked and not choice.further:
        draft = draft_of(studied[:1], shelves, depth=choice.depth, way=choice.way)
    else:
        draft = choice.draft(shelves, tray.parents)
    resumed, tray.resumed = tray.resumed, None
    with errors_shown():
        if resumed:
            return draft.resuming(*resumed)
    return draft


def _follow(tray: Tray, recipe: Recipe) -> None:
    if tray.draft is not None:
        tray.edit(tray.draft.following(recipe))


def _replace(tray: Tray, draft: Draft) -> None:
    tray.edit(draft)
    renew_table("draft_members")


def _show_headline(tray: Tray, draft: Draft) -> None:
    names = numbered([member.name for member in draft.recipe.members])

    def choose(name: str | None) -> None:
        if name is not None:
            _replace(tray, draft.following(with_headline(draft.recipe, names.index(name))))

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


def _show_weighting(tray: Tray, draft: Draft) -> None:
    recipe = draft.recipe
    st.selectbox(
        "How the components make the headline",
        list(_WEIGHTINGS),
        format_func=_WEIGHTINGS.__getitem__,
        help="Amounts add up. Price indices need basket weights, and chain-linked series their "
        "current-price values: Partwise then takes the link with the smallest identity error.",
        **bound("weighting", recipe.weighting, lambda way: _replace(tray, draft.weighted_by(way))),
    )
    if recipe.weighting in ("weights", "nominal"):
        st.multiselect(
            "Taken from",
            list(draft.offers),
            placeholder="Choose a table" if draft.offers else "Add the file that holds them",
            help="Matched to the series by label or code. Correct any match in the table below.",
            **bound(
                "taken_from", list(draft.attached), lambda n: _replace(tray, draft.attaching(n))
            ),
        )
    with st.container(horizontal=True):
        _period_choice(
            tray, "First period", draft, "start", draft.periods[0], "Earlier data are left out."
        )
        if recipe.weighting == "typed":
            meaning = (
                "Weights for a year's basket are usually at the prices of the December before."
            )
            _period_choice(
                tray, "At the prices of", draft, "weights_period", draft.periods[-1], meaning
            )
        if recipe.weighting == "weights" and draft.has_dated_weights:
            meanings = {0: "Their prices' period", 1: "The first period they apply to"}
            st.selectbox(
                "Weights are dated by",
                list(meanings),
                format_func=meanings.__getitem__,
                **bound(
                    "lag",
                    recipe.weights_lag,
                    lambda n: _follow(tray, recipe.changed(weights_lag=n)),
                ),
            )


def _period_choice(
    tray: Tray, label: str, draft: Draft, setting: str, usual: str, meaning: str
) -> None:
    recipe = draft.recipe
    chosen = getattr(recipe, setting)
    st.selectbox(
        label,
        draft.periods,
        help=meaning,
        **bound(
            f"draft_{setting}",
            chosen if chosen in draft.periods else usual,
            lambda period: _follow(tray, recipe.changed(**{setting: period})),
        ),
    )
