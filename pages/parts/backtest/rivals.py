"""Published forecasts beside the scenario. The records are kept with the breakdown."""

from typing import Any

import streamlit as st

from pages.parts.backtest.sections import number
from pages.parts.shared.desk import Desk, reported
from pages.parts.shared.show import show_chart, show_notices, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, kept_among
from partwise.charts import fluctuation_figure, rivalry_figure
from partwise.evaluation import (
    LONGEST_DELAY,
    Record,
    Rivalry,
    as_text,
    beside,
    read_rivals,
    usual_delay,
)
from partwise.readers import File

_NOTE = "rivals"
_TEMPLATE = "origin,target,variable,measure,value\n2024-02-15,2024-Q1,cpi,annual_growth,3.1\n"


def show_rivals(desk: Desk, record: Record) -> None:
    held: dict[str, dict[str, Any]] = desk.recall(_NOTE, {})
    if not held:
        st.markdown(
            "**Set your scenario beside your institution's past forecasts, or a survey's.**"
        )
        _show_upload(desk, held)
        return
    controls = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    with controls:
        names = list(held)
        name = st.selectbox(
            "Forecaster", names, width=200, **kept_among(desk.key("rival"), names, names[-1])
        )
        rivals = {
            r.variable: r for r in read_rivals(File(f"{name}.csv", held[name]["text"].encode()))
        }
        variable = held[name].get("variable") if len(rivals) > 1 else next(iter(rivals))

        def save(key: str, value: object) -> None:
            desk.remember(_NOTE, held | {name: held[name] | {key: value}})

        if len(rivals) > 1:
            st.selectbox(
                "Variable",
                rivals,
                index=None,
                width=200,
                **bound(desk.key(f"rival_variable_{name}"), variable, save, "variable"),
            )
        if variable is not None:
            delay = held[name].get("delay") or usual_delay(
                rivals[variable], record.breakdown.frequency
            )
            st.selectbox(
                "Their data end",
                range(1, LONGEST_DELAY + 1),
                format_func=lambda months: f"{months} month{'s' * (months > 1)} before",
                width=170,
                help="Before the month of each round. Your scenario gets the same periods.",
                **bound(desk.key(f"rival_delay_{name}"), delay, save, "delay"),
            )
        target = st.container(width=190)
        with st.popover("Add another"):
            _show_upload(desk, held)
        others = {other: own for other, own in held.items() if other != name}
        st.button("Remove", type="tertiary", **clicked(desk.remember, _NOTE, others))
    if variable is None:
        st.info(plain(f"Choose the variable that is {record.breakdown.headline}."))
        return
    rivalry = beside(record, rivals[variable], delay)
    horizons = rivalry.accuracy.index.to_list()
    horizon = target.selectbox(
        "Target",
        horizons,
        format_func=lambda horizon: rivalry.in_words(horizon).capitalize(),
        **kept_among(f"rival_horizon_{rivalry.frequency}", horizons, horizons[0]),
    )
    _show_rivalry(rivalry, horizon)


def _show_rivalry(rivalry: Rivalry, horizon: int) -> None:
    st.markdown(f"**{plain(rivalry.verdict(horizon))}**")
    knew, *notices = rivalry.notices
    st.caption(plain(knew))
    if rivalry.mismatch:
        st.warning(plain(rivalry.mismatch))
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(rivalry_figure(rivalry, horizon), key="rival_paths")
    with right:
        if (test := rivalry.fluctuation(horizon)).window:
            figure = fluctuation_figure(test, rivalry.at(horizon)["origin"], rivalry.rival.name)
            show_chart(figure, key="rival_fluctuation")
        else:
            st.caption("There are too few rounds to test whether the lead changed over time.")
    efficient = (
        "Mincer-Zarnowitz p-value: small if the forecasts are biased, too bold or too timid."
    )
    show_table(
        rivalry.accuracy.rename(lambda horizon: rivalry.in_words(horizon).capitalize()),
        key="rival_scores",
        column_config={
            "_index": "Target",
            "outcomes": number("Rounds", form="%d"),
            "rmse": number("Your error", "Root mean square, in their measure."),
            "rival_rmse": number("Theirs"),
            "relative": number("Relative", "Yours over theirs."),
            "p_value": number("p-value", "Diebold-Mariano: small if they differ.", "%.3f"),
            "fluctuation_p_value": number("At any time", "The fluctuation test's p-value.", "%.3f"),
            "mean_rmse": number("Mean of both", "The error of the mean of the two forecasts."),
            "bias": number("Your bias", "Mean of forecast less outcome.", "%+.2f"),
            "rival_bias": number("Their bias", form="%+.2f"),
            "efficiency_p_value": number("Yours efficient", efficient, "%.3f"),
            "rival_efficiency_p_value": number("Theirs efficient", efficient, "%.3f"),
        },
    )
    show_notices(notice for notice in notices if notice != rivalry.mismatch)


def _show_upload(desk: Desk, held: dict[str, dict[str, Any]]) -> None:
    key = f"rival_file_{st.session_state.setdefault('rival_uploads', 0)}"

    def add() -> None:
        upload = st.session_state[key]
        st.session_state["rival_uploads"] += 1
        with reported():
            rivals = read_rivals(File(upload.name, upload.getvalue()))
            if desk.remember(_NOTE, held | {rivals[0].name: {"text": as_text(rivals)}}):
                st.session_state[desk.key("rival")] = rivals[0].name

    st.file_uploader(
        "A row for each forecast: origin, target, variable, measure, value", key=key, on_change=add
    )
    st.download_button("Template", _TEMPLATE, "forecasts.csv", type="tertiary", on_click="ignore")
