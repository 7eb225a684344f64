"""Why the forecast changed from one round to another, and what is due a second look."""

import streamlit as st

from pages.parts.rounds.choices import choose, choose_approach, choose_period, newest_first
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_answer, show_chart, show_notices, show_table
from partwise import Round
from partwise.charts import waterfall_figure
from partwise.periods import period_in_words
from partwise.plotting import chart_figure
from partwise.rounds import (
    Live,
    carried_judgement,
    causes_shown,
    points_caption,
    revision_chart,
    revision_of,
    revision_sentence,
    revision_steps,
    shared_periods,
    usual_period,
)


def show_revision(desk: Desk) -> None:
    if not newest_first(desk):
        st.caption("There is no round to compare with. Freeze one, or restore one.")
        return
    with errors_shown():
        _show_causes(desk)
    _show_carried(desk)


def _show_causes(desk: Desk) -> None:
    rounds, held, now = desk.workspace.rounds, newest_first(desk), "Today's forecast"
    while now in held:
        now += "*"
    usual = rounds.last_round(desk.saved) or next(iter(held.values()))

    def side(name: str) -> Round | Live:
        return (
            Live(desk.breakdown, desk.outlook.scenario) if name == now else rounds.open(held[name])
        )

    answer = st.container()
    with st.container(horizontal=True, gap="xsmall"):
        first = choose(desk, "From", "revision_from", [*held], usual.name, 310)
        second = choose(desk, "To", "revision_to", [now, *held], now, 310)
        with answer, st.spinner("Opening the rounds"):
            old, new = side(first), side(second)
        periods = shared_periods(old, new)
        period = choose_period(desk, "revised_period", periods, usual_period(old, new))
        approach = choose_approach(desk, new.breakdown.hierarchy.approaches)
    with answer:
        with st.spinner("Forecasting each step between the two"):
            revision = revision_of(old, new, period, approach)
        show_answer(revision_sentence(revision))
    left, right = st.columns(2, gap="medium")
    with left:
        title = f"Why {period_in_words(period)} changed"
        steps = revision_steps(revision)
        figure = waterfall_figure(steps, revision.measure, title, points_caption(revision))
        show_chart(figure, key="revision")
    with right:
        show_chart(chart_figure(revision_chart(revision)), key="revision_by_period")
    show_notices(revision.notices)
    table = causes_shown(revision.parts.frame).rename_axis("Series")
    number = st.column_config.NumberColumn(format="%+,.3f")
    show_table(table, key="causes", column_config=dict.fromkeys(table.columns, number))


def _show_carried(desk: Desk) -> None:
    rounds = desk.workspace.rounds
    earlier = rounds.settings(rounds.series(desk.saved))
    table = carried_judgement(desk.scenario, desk.breakdown, earlier)
    st.markdown("**Judgement carried over** :gray[Unchanged since the last round. Does it hold?]")
    if table.empty:
        st.caption("None.")
        return
    labels = {"judgement": "Judgement", "rounds": "Age in rounds", "since": "Since", "note": "Note"}
    show_table(table.rename(columns=labels), key="carried_judgement", hide_index=True)
