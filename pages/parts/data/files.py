"""Taking in uploads and pasted cells, and asking what a file leaves in doubt."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.data.pointing import open_pointer, show_pointer
from pages.parts.data.tray import Tray
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, show_popover
from partwise.assembly import Intake, take_in
from partwise.readers import (
    FIRST_MONTHS,
    MAX_BYTES,
    MAX_COMPONENTS,
    MAX_PERIODS,
    MEGABYTE,
    AmbiguityError,
    File,
    LayoutError,
)

_LIMITS = (
    "CSV, Excel, OpenDocument, JSON-stat, PC-Axis, Parquet or Stata files, zipped or not. Up to "
    f"{MAX_BYTES // MEGABYTE} MB unpacked, {MAX_COMPONENTS:,} components and {MAX_PERIODS:,} "
    "periods. Files stay on the machine that runs Partwise."
)
_OPTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "dates": ("Order in dates", {"day-first": "Day first", "month-first": "Month first"}),
    "duplicates": ("A repeated period", {"first": "Keep the first", "last": "Keep the last"}),
    "dash": ("A lone dash means", {"missing": "Missing", "zero": "Zero"}),
    "frequency": (
        "Dates stand for",
        {"monthly": "Months", "quarterly": "Quarters", "annual": "Years"},
    ),
    "year_starts": ("A financial year starts in", FIRST_MONTHS),
    "financial_year": (
        "Financial year 2024",
        {"start": "Starts in 2024", "end": "Ends in 2024", "calendar": "Is the calendar year"},
    ),
    "siblings": (
        "Twelve or four doubtful series",
        {"periods": "Are months or quarters", "series": "Are separate series"},
    ),
    "encoding": (
        "Text encoding",
        {
            "cp1252": "Western",
            "mac_roman": "Western (Mac)",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp1255": "Hebrew",
            "cp1256": "Arabic",
            "cp1257": "Baltic",
            "cp874": "Thai",
            "gb18030": "Chinese",
            "big5": "Chinese (traditional)",
            "cp932": "Japanese",
            "cp949": "Korean",
        },
    ),
}


def show_files(tray: Tray, key: str, invitation: str) -> Intake | None:
    """The place to drop files, and what they hold; None while there are none."""
    if not tray.files:
        st.subheader(invitation, anchor=False)
        _show_inputs(tray, key)
        return None
    if tray.intake is None:
        with st.spinner("Reading…"):
            files = list(tray.files.values())
            tray.intake = take_in(files, tray.options, as_downloads=tray.as_downloads)
    intake = tray.intake
    with st.container(horizontal=True, vertical_alignment="center"):
        count = len(tray.files)
        with st.popover(
            f"{count} file{'s' * (count > 1)}", icon=":material/upload_file:", key=f"{key}_files"
        ):
            _show_list(tray, key)
            _show_inputs(tray, key)
        show = partial(_show_options, tray, key)
        show_popover("How to read them", show, icon=":material/tune:", key=f"{key}_options")
        if intake.notices:
            count = len(intake.notices)
            with st.popover(f"{count} note{'s' * (count > 1)} on reading", icon=":material/info:"):
                st.markdown("\n".join(f"- {plain(notice)}" for notice in intake.notices[:60]))
        st.button("Start again", type="tertiary", icon=":material/close:", on_click=tray.empty)
    _show_errors(tray, intake, key)
    if not show_pointer(tray, key, intake.refused):
        _show_doubts(tray, intake, key)
    return intake


def _show_inputs(tray: Tray, key: str) -> None:
    uploads, cells = f"{key}_uploads_{tray.edition}", f"{key}_cells"

    def take_uploads() -> None:
        files = dict(tray.files)
        for upload in st.session_state[uploads]:
            file, name = File(upload.name, upload.getvalue()), upload.name
            while name in files and files[name].content != file.content:
                name = f"another {name}"  # Offices give every download the same name.
            files[name] = File(name, file.content)
        tray.change(files=files)

    def take_cells() -> None:
        if text := st.session_state[cells].strip("\r\n"):
            name = f"Pasted cells {tray.edition + 1}" if tray.files else "Pasted cells"
            tray.change(files=tray.files | {name: File.pasted(text, name)})

    st.file_uploader("Files", accept_multiple_files=True, key=uploads, on_change=take_uploads)
    st.caption(_LIMITS)
    with st.form(f"{key}_paste", clear_on_submit=True, border=False):
        st.text_area(
            "Or paste cells from a spreadsheet",
            key=cells,
            placeholder="period\tAll items\tFood\tEnergy\n2024-01\t120.1\t124.3\t131.0",
        )
        st.form_submit_button("Read the pasted cells", on_click=take_cells)


def _show_list(tray: Tray, key: str) -> None:
    def remove(name: str) -> None:
        tray.change(files={other: file for other, file in tray.files.items() if other != name})

    with st.container(gap="xxsmall"):
        for name in tray.files:
            st.button(
                plain(name),
                key=f"{key}_remove_{name}",
                icon=":material/delete:",
                type="tertiary",
                on_click=remove,
                args=(name,),
            )


def _show_options(tray: Tray, key: str) -> None:
    def show(option: str, label: str, choices: dict[str, str]) -> None:
        st.selectbox(
            label,
            list(choices),
            index=None,
            format_func=choices.__getitem__,
            placeholder="Work it out",
            **bound(
                f"{key}_{option}", getattr(tray.options, option), lambda v: tray.answer(option, v)
            ),
        )

    def point() -> None:
        open_pointer(tray, key)
        st.session_state[f"{key}_options"] = False

    st.button("Point at the periods and labels", icon=":material/ads_click:", on_click=point)
    columns = st.columns(2, width=520)
    for number, (option, (label, choices)) in enumerate(_OPTIONS.items()):
        with columns[number % 2]:
            show(option, label, choices)


def _show_doubts(tray: Tray, intake: Intake, key: str) -> None:
    """The first, since a workbook of fifty sheets has many. All are among the notes."""
    for doubt in intake.doubts[:1]:
        more = f" The notes have {len(intake.doubts) - 1} more." * (len(intake.doubts) > 1)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(plain(doubt.cause + more))
            st.button("Show the sheet", on_click=open_pointer, args=(tray, key, doubt))


def _show_errors(tray: Tray, intake: Intake, key: str) -> None:
    questions = {question.option: question for question in intake.questions[::-1]}
    for number, error in enumerate([*intake.errors, *questions.values()]):
        if isinstance(error, LayoutError) and intake.refused:
            st.warning(plain(f"{error.cause} Point at the periods below."))
            continue
        show_read_error(error, f"{key}_answer_{number}", tray.answer)


def show_read_error(error: Exception, key: str, answer: Callable[[str, Any], None]) -> None:
    """An ambiguity comes with a button for each reading, which calls `answer(option, choice)`."""
    if not isinstance(error, AmbiguityError):
        st.error(plain(error))
        return
    st.warning(plain(f"{error.cause} Which is it?"), icon=":material/help:")
    with st.container(horizontal=True):
        for choice, meaning in error.choices.items():
            st.button(
                plain(meaning), key=f"{key}_{choice}", on_click=answer, args=(error.option, choice)
            )
