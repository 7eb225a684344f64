"""Pointing at the periods and labels of a sheet that could not be read, or was read wrongly."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from pages.parts.data.tray import Tray
from pages.parts.shared.text import plain
from partwise import DataError
from partwise.assembly import Trouble
from partwise.readers import AmbiguityError, Layout, LayoutError, Preview, Previews, outline

_TINTS = {"labels": "rgba(255, 170, 0, 0.22)", "periods": "rgba(28, 131, 225, 0.22)"}
_ROW_HEIGHT = 26


@dataclass
class _Pointer:
    """`marks` counts the selections taken, so that the preview starts each one unselected."""

    edition: int
    upload: str
    sheet: str = ""
    marks: int = 0
    previews: dict[str, Previews] = field(default_factory=dict)


def open_pointer(tray: Tray, key: str, trouble: Trouble | None = None) -> None:
    upload, sheet = (trouble.upload, trouble.sheet) if trouble else (next(iter(tray.files)), "")
    st.session_state[f"{key}_pointer"] = _Pointer(tray.edition, upload, sheet)


def show_pointer(tray: Tray, key: str, refused: list[Trouble]) -> bool:
    """Opens by itself on a file that was refused. Says whether it is open."""
    pointer: _Pointer | None = st.session_state.get(f"{key}_pointer")
    if pointer is None or pointer.edition != tray.edition:
        if not refused:
            st.session_state.pop(f"{key}_pointer", None)
            return False
        open_pointer(tray, key, refused[0])
        pointer = st.session_state[f"{key}_pointer"]
    assert pointer is not None
    with st.container(border=True):
        try:
            _show_sheet(tray, key, pointer, may_close=not refused)
        except DataError as error:
            st.error(plain(error))
            st.button("Close", on_click=st.session_state.pop, args=(f"{key}_pointer",))
    return True


def _chosen_sheet(tray: Tray, key: str, pointer: _Pointer) -> Preview:
    def choose(label: str, names: list[str], usual: str) -> str:
        index = names.index(usual) if usual in names else 0
        if len(names) == 1:
            return names[0]
        return st.selectbox(label, names, index, key=f"{key}_{label}_{id(pointer)}", width=320)

    with st.container(horizontal=True):
        upload = choose("File", list(tray.files), pointer.upload)
        if upload not in pointer.previews:
            pointer.previews = {upload: Previews(tray.files[upload], tray.options)}
        previews = pointer.previews[upload]
        if not previews.names:
            raise DataError(f"{upload} has no sheet that can be opened.")
        return previews[choose("Sheet", previews.names, pointer.sheet)]


def _show_sheet(tray: Tray, key: str, pointer: _Pointer, *, may_close: bool) -> None:
    preview = _chosen_sheet(tray, key, pointer)
    saved = preview.layout_in(tray.options)
    own = f"{key}_point_{tray.edition}_{preview.grid.where}"
    for name in ("periods", "labels", "first_period"):
        st.session_state.setdefault(f"{own}_{name}", getattr(saved, name, ""))
    left, right = st.columns([3, 2])
    with left:
        _show_cells(preview, own, pointer)
    with right:
        with st.container(horizontal=True, wrap=False):
            layout = Layout(
                periods=st.text_input(":blue[■] Periods in", key=f"{own}_periods"),
                labels=st.text_input(":orange[■] Labels in", key=f"{own}_labels"),
                first_period=st.text_input(
                    "Count from",
                    key=f"{own}_first_period",
                    help="Only where the periods cannot be read: the first of them, such as "
                    "2020-01 or 2020-Q1. The others are counted on from it.",
                ),
            )
        is_read = _show_result(tray, preview, layout)

        def apply(chosen: Layout | None) -> None:
            tray.change(options=preview.pointed(tray.options, chosen))

        with st.container(horizontal=True):
            st.button(
                "Read it this way",
                type="primary",
                disabled=not is_read,
                on_click=apply,
                args=(layout,),
            )
            if saved:
                st.button("Work it out instead", on_click=apply, args=(None,))
            if may_close:
                st.button("Close", on_click=st.session_state.pop, args=(f"{key}_pointer",))


def _show_cells(preview: Preview, own: str, pointer: _Pointer) -> None:
    cells = preview.cells
    styles = cells.map(lambda _: "")
    for name, tint in _TINTS.items():
        marks = preview.marked(st.session_state[f"{own}_{name}"])
        styles = styles.mask(marks, f"background-color: {tint}")
    selection = st.dataframe(
        cells.style.apply(lambda _: styles, axis=None),
        key=f"{own}_cells_{pointer.marks}",
        on_select="rerun",
        selection_mode=["multi-row", "multi-column"],
        hide_index=False,
        column_config={name: {"width": _width(cells[name])} for name in cells},
        height=330,
        row_height=_ROW_HEIGHT,
    )["selection"]
    lines = ", ".join([*selection["columns"], *map(str, cells.index[selection["rows"]])])

    def take(name: str) -> None:
        st.session_state[f"{own}_{name}"] = lines
        pointer.marks += 1

    with st.container(horizontal=True, vertical_alignment="center"):
        for name in ("periods", "labels"):
            st.button(f"These are the {name}", disabled=not lines, on_click=take, args=(name,))


def _width(texts: pd.Series) -> int:
    """By the usual cell, as a title would make its column fill the preview."""
    return int(min(max(7 * texts.str.len().quantile(0.9) + 20, 95), 220))


def _show_result(tray: Tray, preview: Preview, layout: Layout) -> bool:
    """Whether the layout gives series, or a question that the page will then ask."""
    if not layout.periods.strip():
        st.caption(
            "Click the letter of the column, or tick the row, that holds the periods. If years "
            "and months stand apart, choose both. Labels are worked out unless you point at them."
        )
        return False
    try:
        reading = preview.read(preview.pointed(tray.options, layout))
    except AmbiguityError as question:
        st.info(plain(f"{question.cause} You will be asked."))
        return True
    except LayoutError as error:
        st.warning(plain(f"{error.cause} If the periods are there, give the one to count from."))
        return False
    except DataError as error:
        st.warning(plain(error))
        return False
    st.markdown(f"**{len(reading.series):,} series**")
    st.dataframe(outline(reading), hide_index=True, row_height=_ROW_HEIGHT, height=150)
    for notice in reading.notices[:3]:
        st.caption(plain(notice))
    return True
