"""The worksheet: every series by period, where typing over a cell makes a view."""

from functools import cache
from typing import Any

import streamlit as st
from pydantic_core import to_json

from pages.parts.assets import asset_text
from pages.parts.scenario.aggregates import enter_aggregate
from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_csv_button
from partwise import Scenario
from partwise.worksheet import LAYERS, RefusedError, Sheet, read_edit, sheet_for_grid, sheet_table

_KEY, _ANSWER, _LAYER, _AGGREGATE = "worksheet", "sheet_answer", "sheet_layer", "sheet_aggregate"


def show_worksheet(desk: Desk, focus: Focus) -> None:
    sheet, layer = (
        Sheet(desk.outlook, focus.measure, focus.by),
        st.session_state.get(_LAYER, "scenario"),
    )
    data = {
        **sheet_for_grid(sheet, focus.split, layer),
        **st.session_state.get(_ANSWER, {"answered": 0, "refusals": []}),
        "place": f"{desk.workspace.name}/{desk.saved.dataset}",
        "view": {"scenario": desk.saved.id, "measure": focus.measure, "by": focus.by},
        "series": focus.series,
        "layer": layer,
        "layers": list(LAYERS.items()),
    }
    _component()(key=_KEY, data=to_json(data), on_requests_change=lambda: _answer(desk))
    show_csv_button(lambda: sheet_table(sheet, layer), _KEY)
    if _AGGREGATE in st.session_state:
        enter_aggregate(desk, st.session_state.pop(_AGGREGATE))


def _answer(desk: Desk) -> None:
    """The grid repeats a request until it has seen the answer."""
    answer = st.session_state.setdefault(_ANSWER, {"answered": 0, "refusals": []})
    requests = st.session_state[_KEY]["requests"] or []
    unseen = {request["id"] for request in requests}
    answer["refusals"] = [refusal for refusal in answer["refusals"] if refusal["id"] in unseen]
    for request in requests:
        if request["id"] <= answer["answered"]:
            continue
        if "layer" in request:
            st.session_state[_LAYER] = request["layer"]
        elif "chart" in request:
            st.session_state[desk.key("series")] = request["chart"]
        elif "aggregate" in request:
            st.session_state[_AGGREGATE] = request["aggregate"]
        elif "step" in request:
            scenarios = desk.workspace.scenarios
            desk.act(scenarios.undo if request["step"] == "undo" else scenarios.redo)
        elif refusal := _write(desk, request):
            answer["refusals"].append(
                {
                    "id": request["id"],
                    "message": str(refusal),
                    "cells": refusal.cells,
                    "faults": list(refusal.faults.items()),
                }
            )
        answer["answered"] = request["id"]


def _write(desk: Desk, request: dict[str, Any]) -> RefusedError | None:
    view, refusals = request["view"], []
    try:
        edit = read_edit(Sheet(desk.outlook, view["measure"], view["by"]), request)
    except RefusedError as refusal:
        return refusal

    def change(scenario: Scenario) -> Scenario:
        try:
            return edit.applied(scenario, desk.check)
        except RefusedError as refusal:
            refusals.append(refusal)
            return scenario

    if view["scenario"] != desk.saved.id:
        return RefusedError("Another scenario had been opened meanwhile.", edit.cells)
    if not desk.edit(edit.description, change):
        return RefusedError("It could not be saved: see the top of the page.", edit.cells)
    return refusals[0] if refusals else None


@cache
def _component() -> Any:
    js, css = asset_text("worksheet.js"), asset_text("worksheet.css")
    return st.components.v2.component("partwise_worksheet", js=js, css=css, isolate_styles=False)
