"""Which of the loaded series to make a breakdown from."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept
from partwise.assembly import (
    Shelf,
    detail_of,
    likeliest,
    numbered,
    searchable_names,
    usual_depth,
    without_rates,
)
from partwise.readers import MAX_COMPONENTS, FoundSeries

_MOST_FILTERS = 6
_MOST_TO_LIST = 20_000


@dataclass(frozen=True)
class Choice:
    """The series taken from each table, and how far down the first one's hierarchy to go."""

    tables: tuple[tuple[FoundSeries, ...], ...]
    depth: int | None


def choose_series(shelves: list[Shelf], edition: int) -> tuple[Choice, DeltaGenerator]:
    """The choice, and the row of controls in which the headline's belongs."""
    by_name = dict(zip(numbered([shelf.name for shelf in shelves]), shelves, strict=True))
    first = shelves.index(likeliest(shelves))
    with st.container(key="table"):
        name = st.selectbox(
            "Table",
            list(by_name),
            first,
            help="The table that holds the headline and its components. Type to search.",
            **kept(f"table_{edition}"),
        )
    shelf, key = by_name[name], f"{edition}_{list(by_name).index(name)}"
    series = _filtered(shelf, key)
    chosen = _picked(series, key) or without_rates(series)
    with st.container(horizontal=True, wrap=False):
        row = st.container()
        depth = _depth(chosen, key) if len(chosen) <= MAX_COMPONENTS else None
    others = [n for n, other in by_name.items() if other.frequency == shelf.frequency and n != name]
    more: list[str] = []
    if others:
        more = st.multiselect(
            "Further tables",
            others,
            placeholder="None",
            help="One with the same headline becomes another approach, as production beside "
            "expenditure. The series of any other join the table below, for you to pick from.",
            **kept(f"more_tables_{key}"),
        )
    further = (tuple(by_name[n].matching(by_name[n].first_slice())) for n in more)
    return Choice((tuple(chosen), *further), depth), row


def _filtered(shelf: Shelf, key: str) -> list[FoundSeries]:
    start = shelf.first_slice()
    filters = {
        title: st.multiselect(
            plain(title),
            values,
            start.get(title),
            placeholder="All",
            **kept(f"filter_{key}_{title}"),
        )
        for title, values in list(shelf.filters.items())[:_MOST_FILTERS]
    }
    return shelf.matching(filters)


def _picked(series: list[FoundSeries], key: str) -> list[FoundSeries]:
    if len(series) > _MOST_TO_LIST:
        return []
    by_name = dict(zip(searchable_names(series), series, strict=True))
    with st.container(key="series_picked"):
        names = st.multiselect(
            "Series",
            list(by_name),
            placeholder=f"All {len(series):,}. Type to search and pick",
            help="Pick the headline and its components, or leave this empty to start from all.",
            **kept(f"picked_{key}_{hash(tuple(by_name))}"),
        )
    return [one for name, one in by_name.items() if name in names]


def _depth(chosen: list[FoundSeries], key: str) -> int | None:
    counts = detail_of(chosen) if chosen else []
    if len(set(counts)) < 2:
        return None
    count = st.segmented_control(
        "Components",
        list(dict.fromkeys(counts)),
        default=counts[usual_depth(counts) - 1],
        required=True,
        help="How far down the table's own hierarchy to go, as its codes or indentation show it.",
        **kept(f"depth_{key}_{counts}"),
    )
    return counts.index(count) + 1
