"""Bring the open breakdown up to date from a newer download."""

import streamlit as st

from pages.parts.data.drivers import offer_spare_files, show_spare_files
from pages.parts.data.files import show_files
from pages.parts.data.health import show_problems
from pages.parts.data.sidebar import RECIPE, back_to_overview
from pages.parts.data.tray import Tray, open_tray
from pages.parts.data.unfinished import new_release
from pages.parts.shared.desk import Desk, say
from pages.parts.shared.show import errors_shown, show_answer, show_chart, show_notices
from pages.parts.shared.text import plain
from partwise.assembly import Recipe, Update, examine, replacement, with_release
from partwise.charts import identity_figure, release_figure


def show_release(desk: Desk) -> None:
    with errors_shown():
        stored = desk.recall(RECIPE)
        recipe = None if stored is None else Recipe.from_json(stored)
        tray = open_tray(new_release(desk), recipe.options if recipe else None)
        intake = show_files(tray, "release", "Drop the newer download: the set-up is remembered.")
        show_spare_files(desk, tray, recipe)
        if intake is None:
            how = "as when it was made" if recipe else "by name"
            st.caption(
                f"The series of {plain(desk.breakdown.title)} are matched {how}. The files may "
                "hold only the latest periods, or only some series. Scenarios carry over."
            )
        elif intake.breakdown is not None:
            _show_change(desk, tray, replacement(desk.breakdown, intake.breakdown))
        elif intake.series:
            _show_change(desk, tray, with_release(desk.breakdown, recipe, intake.series))


def _show_change(desk: Desk, tray: Tray, change: Update) -> None:
    def accept() -> None:
        if desk.update_breakdown(change.breakdown):
            if change.recipe is not None:
                desk.remember(RECIPE, change.recipe.changed(options=tray.options).to_json())
            say(f"Updated. {change.summary}", "success")
            back_to_overview()
            stored = desk.recall(RECIPE)
            offer_spare_files(desk, tray, None if stored is None else Recipe.from_json(stored))
            options = tray.options
            tray.empty()
            tray.options = options

    health = examine(change.breakdown)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show_answer(change.summary)
        st.button(
            "Update the breakdown",
            type="primary",
            icon=":material/check:",
            disabled=change.breakdown.cache_key == desk.breakdown.cache_key,
            on_click=accept,
        )
    show_notices([health.verdict, *change.notices])
    show_problems(health)
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(release_figure(desk.breakdown, change.breakdown), key="release")
    with right:
        show_chart(identity_figure(health.check), key="identity_error")
