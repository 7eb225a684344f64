"""Past rounds' errors beside the models' alone, and each outside source's."""

from functools import partial

import pandas as pd
import streamlit as st

from pages.parts.rounds.choices import choose
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_answer, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import clicked, reliability_label
from partwise.measures import measure_label
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, frequency_of
from partwise.rounds import (
    earned_reliabilities,
    scorecard_of,
    scorecard_sentence,
    with_source_reliability,
)


def show_scorecard(desk: Desk) -> None:
    rounds = desk.workspace.rounds
    if not (series := rounds.series(desk.saved)):
        show_answer("No round at this scenario's frequency has been kept yet")
        return
    frequency = frequency_of(series[0].origin)
    steps = range(1, 2 * PERIODS_PER_YEAR[frequency] + 1)
    horizons = {f"{step} {PERIOD_NOUN[frequency]}{'s' * (step > 1)}": step for step in steps}
    answer = st.container()
    horizon = horizons[
        choose(desk, "Ahead", "scored_ahead", [*horizons], next(iter(horizons)), 170)
    ]
    with answer:
        with st.spinner("Scoring the rounds"):
            card = scorecard_of(rounds.summaries(series), desk.breakdown, horizon)
        show_answer(scorecard_sentence(card))
    shown = card.assign(measure=[measure_label(measure, frequency) for measure in card["measure"]])
    if len(own := shown[~shown["outside"]]):
        _show_errors(own.drop(columns="series"), "scorecard")
        st.caption(
            "Errors are root mean squares, in the headline. Each kind of judgement is added to the "
            "models on its own, in the rounds that had it. Under 1, the ratio favours it."
        )
    if len(outside := shown[shown["outside"]]):
        st.markdown("**Outside sources** :gray[On every period that they gave]")
        _show_errors(outside, "outside_record")
        _offer_reliabilities(desk, card)
    if count := sum(held.making == "recomputed" for held in series):
        st.caption(f"{count} of these rounds were recomputed later, with later models.")


def _show_errors(table: pd.DataFrame, key: str) -> None:
    labels = {"rmse": "Error", "models_rmse": "Models alone", "ratio": "Ratio"}
    table = table.drop(columns="outside").rename(columns=lambda c: labels.get(c, c.capitalize()))
    number = st.column_config.NumberColumn(format="%,.2f")
    show_table(
        table, key=key, hide_index=True, column_config=dict.fromkeys(labels.values(), number)
    )


def _offer_reliabilities(desk: Desk, card: pd.DataFrame) -> None:
    earned = earned_reliabilities(card, desk.breakdown, desk.scenario)
    for place, source in enumerate(desk.scenario.outside):
        if (value := earned.get(source.name)) is not None:
            change = partial(with_source_reliability, source=source.name, reliability=value)
            st.button(
                f"Trust {plain(source.name)} {reliability_label(value)}",
                key=f"earned_{place}",
                help=f"It is now {reliability_label(source.reliability)}. A short record moves it "
                "only a little from 1.",
                disabled=source.reliability == value,
                **clicked(desk.edit, f"Reliability of {source.name}, from its record", change),
            )
