"""The deck, the workbook and the HTML file, and the template that the deck follows."""

import base64
from functools import partial

import streamlit as st

from pages.parts.present.briefing import with_records
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import show_popover
from partwise import DataError
from partwise.export import (
    MEDIA_TYPES,
    Briefing,
    Format,
    export,
    file_stem,
    is_ready,
    needs_record,
    outdated_titles,
    shown_topics,
    topics_of,
)

_TEMPLATE = "template-v1"
# Every page reads a breakdown's notes on every run, so a larger template would slow them all.
_LARGEST_KEPT = 2 * 2**20
_BUTTONS: dict[Format, tuple[str, str, str]] = {
    "pptx": ("PowerPoint", "slideshow", "The slides, with charts that can be edited."),
    "xlsx": ("Excel", "table", "Paths, contributions, quantiles, settings and judgement."),
    "html": ("HTML", "language", "The slides in one file that works offline."),
}


def show_downloads(desk: Desk, briefing: Briefing, in_view: str) -> None:
    show = partial(_downloads, desk, briefing, in_view)
    show_popover("Export", show, icon=":material/download:", key="export", inside=420)


def _downloads(desk: Desk, briefing: Briefing, in_view: str) -> None:
    buttons, template = st.container(horizontal=True, gap="xsmall"), None
    if waiting := [key for key in shown_topics(briefing) if not is_ready(briefing, key)]:
        # The slide in view already shows the progress of its own backtest.
        others = [
            k for k in waiting if k != in_view and not (needs_record(k) and needs_record(in_view))
        ]
        with st.container(gap="xsmall"), errors_shown():
            briefing = with_records(desk, briefing, others)
            labels = [topics_of(briefing)[k].label for k in waiting if not is_ready(briefing, k)]
            if labels:
                st.caption(
                    f"A file downloaded now leaves out the {' and the '.join(labels).lower()}."
                )
    if briefing.what_if:
        st.info(f"The files will present {plain(briefing.outlook.scenario.name)}.")
    for title in outdated_titles(briefing):
        st.warning(f"The numbers have changed since you wrote the title “{plain(title)}”.")
    with errors_shown():
        template = _choose_template(desk)
    stem = file_stem(briefing.heading, briefing.outlook.scenario.name)
    for kind, (label, icon, tooltip) in _BUTTONS.items():
        buttons.download_button(
            label,
            partial(_content, briefing, kind, template),
            file_name=f"{stem}.{kind}",
            mime=MEDIA_TYPES[kind],
            key=f"download_{kind}",
            icon=f":material/{icon}:",
            help=tooltip,
            on_click="ignore",
            width="stretch",
        )


def _content(briefing: Briefing, kind: Format, template: bytes | None) -> bytes:
    return export(briefing, kind, template=template).content


def _choose_template(desk: Desk) -> bytes | None:
    for_now = st.session_state.get(_TEMPLATE)
    held = for_now or desk.recall(_TEMPLATE)
    if not held:
        st.file_uploader(
            "Your institution's PowerPoint template",
            type=["pptx", "potx"],
            help="The deck takes its layouts, fonts and colours. Its own slides are left out.",
            key="template_file",
            on_change=_take_template,
            args=(desk,),
        )
        if problem := st.session_state.pop("template_problem", None):
            raise DataError(problem)
        return None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        name = held.get("name", "") if isinstance(held, dict) else ""
        st.markdown(f"Template: {plain(name)}", width="stretch")
        st.button("Remove", key="remove_template", type="tertiary", on_click=_forget, args=(desk,))
    if for_now:
        st.caption("It is over 2 MB, so it is kept only until this tab is closed or refreshed.")
    return template_of(desk)


def template_of(desk: Desk) -> bytes | None:
    if not (held := st.session_state.get(_TEMPLATE) or desk.recall(_TEMPLATE)):
        return None
    try:
        return base64.b64decode(held["content"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise DataError("The saved template cannot be read. Remove it and add it again.") from None


def _take_template(desk: Desk) -> None:
    from partwise.export import open_template, saved

    if (file := st.session_state["template_file"]) is None:
        return
    try:
        content = saved(open_template(file.getvalue(), f"'{file.name}'"))
    except DataError as error:
        st.session_state["template_problem"] = str(error)
        return
    held = {"name": file.name, "content": base64.b64encode(content).decode()}
    if len(content) > _LARGEST_KEPT:
        st.session_state[_TEMPLATE] = held
    else:
        desk.remember(_TEMPLATE, held)


def _forget(desk: Desk) -> None:
    if st.session_state.pop(_TEMPLATE, None) is None:
        desk.remember(_TEMPLATE, {})
