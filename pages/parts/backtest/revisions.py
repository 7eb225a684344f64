"""How the data were revised."""

import streamlit as st

from pages.parts.shared.desk import Desk, reported
from pages.parts.shared.show import show_chart
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept_among
from partwise import Breakdown
from partwise.breakdown import (
    first_releases,
    growth_by_vintage,
    revisions_sentence,
    with_vintage_files,
)
from partwise.charts import first_and_latest_figure, revision_figure
from partwise.measures import Measure, measure_caption, measure_label
from partwise.periods import period_in_words
from partwise.readers import File

_RATES: tuple[Measure, ...] = ("growth", "annualised_growth", "annual_growth")


def show_revisions(desk: Desk, breakdown: Breakdown) -> None:
    """`breakdown` has the workspace's releases among its vintages."""
    if "series" not in breakdown.vintages:
        st.markdown("**These data have one vintage, so the backtest knows later revisions.**")
        st.caption("Each release that you load on the Data page is kept as a vintage.")
        _show_upload(desk)
        return
    names, frequency = breakdown.hierarchy.names, breakdown.frequency
    controls = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    series = controls.selectbox(
        "Series", names, width=220, **kept_among(desk.key("revised_series"), names, names[0])
    )
    measure = controls.selectbox(
        "Rate",
        _RATES,
        format_func=lambda measure: measure_label(measure, frequency),
        width=200,
        **kept_among("revised_measure", _RATES, _RATES[0]),
    )
    place = controls.container(width=170)
    with controls, st.popover("Add vintages"):
        _show_upload(desk)
    growth = growth_by_vintage(breakdown, series, measure)
    if growth is None or first_releases(growth).empty:
        st.caption("Revisions are of growth rates, in vintages that have every component.")
        return
    periods = {period_in_words(period): period for period in first_releases(growth).index[::-1]}
    labels = list(periods)
    usual = labels[min(breakdown.periods_per_year * 3, len(labels) - 1)]
    period = place.selectbox(
        "Period", labels, **kept_among(desk.key("revised_period"), labels, usual)
    )
    st.markdown(f"**{plain(revisions_sentence(growth))}**")
    caption = f"{series}. {measure_caption(measure, frequency)}"
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(revision_figure(growth, periods[period], caption), key="revised_one")
    with right:
        show_chart(first_and_latest_figure(growth, caption), key="revised_all")


def _show_upload(desk: Desk) -> None:
    key = f"vintage_files_{st.session_state.setdefault('vintage_uploads', 0)}"

    def add() -> None:
        files = [File(upload.name, upload.getvalue()) for upload in st.session_state[key]]
        st.session_state["vintage_uploads"] += 1
        with reported():
            desk.update_breakdown(with_vintage_files(desk.breakdown, files))

    st.file_uploader(
        "Earlier vintages of the series or drivers, from ALFRED or the Philadelphia Fed",
        accept_multiple_files=True,
        key=key,
        on_change=add,
    )
