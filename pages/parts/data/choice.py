"""Which of the loaded series to make a breakdown from."""

from collections.abc import Callable

import streamlit as st

from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound
from partwise.assembly import Choice, Proposal, Shelf, searchable_names, usual_depth

Choose = Callable[[Choice], None]

_MOST_TO_LIST = 20_000


def show_proposals(proposals: list[Proposal], choice: Choice, choose: Choose) -> None:
    if len(proposals) < 2:
        return
    choices = [Choice(table=proposal.shelf.name, way=proposal.way) for proposal in proposals]
    plainest = choice.changed(depth=None, further=())
    st.radio(
        "These files hold several breakdowns",
        range(len(proposals)),
        index=None,
        format_func=lambda number: plain(proposals[number].summary),
        captions=[plain(proposal.detail) for proposal in proposals],
        width="stretch",
        **bound(
            "proposal",
            choices.index(plainest) if plainest in choices else None,
            lambda number: choose(choices[number]),
        ),
    )


def show_tables(shelves: list[Shelf], choice: Choice, choose: Choose) -> None:
    by_name = {shelf.name: shelf for shelf in shelves}
    st.selectbox(
        "Table",
        list(by_name),
        help="Each holds one measure for one place. Type to search.",
        **bound("table", choice.table, lambda name: choose(Choice(table=name))),
    )
    shelf = by_name[choice.table]
    if len(shelf.series) <= _MOST_TO_LIST:
        st.multiselect(
            "Series",
            searchable_names(shelf.series),
            placeholder=f"All {len(shelf.series):,}. Type to search and pick",
            help="Pick the headline and its components, or leave this empty to start from all.",
            **bound(
                "series_picked",
                list(choice.picked),
                lambda names: choose(choice.changed(picked=names, way=0, depth=None)),
            ),
        )
    if others := [s.name for s in shelves if s.frequency == shelf.frequency and s is not shelf]:
        st.multiselect(
            "Further tables",
            others,
            placeholder="None",
            help="One with the same headline becomes another approach, as production beside "
            "expenditure. The series of any other join the table below, for you to pick from.",
            **bound(
                "more_tables",
                list(choice.further),
                lambda names: choose(choice.changed(further=names)),
            ),
        )


def show_depth(counts: tuple[int, ...], choice: Choice, choose: Choose) -> None:
    if len(set(counts)) > 1:
        st.segmented_control(
            "Components",
            list(dict.fromkeys(counts)),
            required=True,
            help="How far down the table's hierarchy to go.",
            **bound(
                "depth",
                counts[min(choice.depth or usual_depth(counts), len(counts)) - 1],
                lambda count: choose(choice.changed(depth=counts.index(count) + 1)),
            ),
        )
