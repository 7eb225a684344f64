"""Choosing a round, a period and an approach, here and on the pages that compare."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from pages.parts.rounds.actions import choice_key
from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import kept_among
from partwise.periods import period_in_words
from partwise.workspace import Held


def newest_first(desk: Desk) -> dict[str, Held]:
    return {held.name: held for held in reversed(desk.workspace.rounds.of(desk.saved.dataset))}


def choose(desk: Desk, label: str, key: str, names: Sequence[str], usual: str, width: int) -> str:
    chosen: str = st.selectbox(
        label, names, width=width, **kept_among(choice_key(desk, key), names, usual)
    )
    return chosen


def choose_period(desk: Desk, key: str, periods: pd.PeriodIndex, usual: pd.Period) -> pd.Period:
    names = {period_in_words(period): period for period in periods}
    return names[choose(desk, "Period", f"{key}_{usual}", [*names], period_in_words(usual), 170)]


def choose_approach(desk: Desk, approaches: Sequence[str]) -> str | None:
    if len(approaches) == 1:
        return None
    return choose(desk, "Approach", "rounds_approach", approaches, approaches[0], 170)
