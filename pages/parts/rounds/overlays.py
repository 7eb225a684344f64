"""Rounds laid over the charts of other pages."""

import streamlit as st

from pages.parts.rounds.choices import newest_first
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown
from partwise.measures import Measure
from partwise.plotting import Bands, Trace
from partwise.rounds import frozen_bands, require_alike, round_line
from partwise.workspace import Held


def chosen_rounds(desk: Desk) -> list[Held]:
    if not (every := newest_first(desk)):
        return []
    last = desk.workspace.rounds.last_round(desk.saved)
    usual = [last.name] if last and last.making == "frozen" else []
    return [every[name] for name in st.multiselect("Rounds", every, usual, max_selections=6)]


def round_lines(desk: Desk, rounds: list[Held], series: str, measure: Measure) -> list[Trace]:
    lines = []
    for place, held in enumerate(rounds):
        with errors_shown():
            frozen = desk.workspace.rounds.open(held)
            lines.append(round_line(frozen, series, measure, desk.outlook.origin, place))
    return lines


def round_bands(desk: Desk, held: Held, like: Bands) -> Bands:
    """Its widest band, which for a series other than the headline is always that of 90%."""
    frozen = desk.workspace.rounds.open(held)
    require_alike(frozen, desk.outlook.origin)
    widest = like.coverages[0] if like.series == frozen.headline else 90
    return frozen_bands(frozen, like.series, like.measure, [widest])
