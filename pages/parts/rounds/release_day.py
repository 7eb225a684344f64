"""The latest figure against our forecast."""

import streamlit as st

from pages.parts.rounds.choices import choose, choose_approach, choose_period, newest_first
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_answer, show_chart, show_table
from pages.parts.shared.text import plain
from partwise.charts import surprise_figure
from partwise.plotting import chart_figure
from partwise.rounds import (
    Surprise,
    outcome_chart,
    scored_periods,
    surprise_details,
    surprise_of,
    surprise_sentence,
    without_dust,
)


def show_release_day(desk: Desk) -> None:
    rounds = desk.workspace.rounds
    if (usual := rounds.before_release(desk.saved)) is None:
        show_answer("Nothing that a round forecast has been published yet")
        st.caption("Add the next release on the Data page, and its surprise will show here.")
        return
    answer = st.container()
    earlier = {
        n: h for n, h in newest_first(desk).items() if h.origin.end_time <= usual.origin.end_time
    }
    with st.container(horizontal=True, gap="xsmall"):
        name = choose(desk, "Against", "scored_round", [*earlier], usual.name, 380)
        with st.spinner("Opening the round"):
            frozen = rounds.open(earlier[name])
        periods, period = scored_periods(frozen, desk.breakdown), None
        if len(periods):
            period = choose_period(desk, "scored_period", periods, periods[-1])
        approach = choose_approach(desk, desk.breakdown.hierarchy.approaches)
    surprise = surprise_of(frozen, desk.breakdown, period, approach)
    with answer:
        show_answer(surprise_sentence(surprise))
    show_chart(surprise_figure(surprise), key="surprise")
    recomputed = earlier[name].making == "recomputed"
    caveat = " This round was recomputed later, and may differ from what was shown." * recomputed
    st.markdown(plain(surprise_details(surprise) + caveat))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _show_parts(surprise)
    with right:
        show_chart(chart_figure(outcome_chart(surprise)), key="outcome")


def _show_parts(surprise: Surprise) -> None:
    rate, points = (", %", ", points") if surprise.rates else ("", "")
    columns = {
        "forecast": (f"Forecast{rate}", "%,.2f", "On the period before."),
        "actual": (f"Actual{rate}", "%,.2f", "On the period before."),
        "surprise": ("Surprise", "%+,.2f", "Actual less forecast."),
        "contribution": (f"Adds{points}", "%+,.3f", "To the headline's surprise."),
        "revised": (
            "Revised",
            "%+,.3f",
            "What revisions to earlier data add over the year before.",
        ),
    }
    show_table(
        without_dust(surprise.parts.frame).rename_axis("Series"),
        key="surprises",
        column_config={
            key: st.column_config.NumberColumn(label, format=form, help=meaning)
            for key, (label, form, meaning) in columns.items()
        },
    )
