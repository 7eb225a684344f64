"""The dendrogram, where the rules would cut it, and what the cut means."""

import streamlit as st

from pages.parts.grouping.controls import Viewed
from pages.parts.grouping.use import CHOICE_NOTES, show_uses
from pages.parts.shared.long_run import long_run
from pages.parts.shared.show import errors_shown, show_chart, show_table
from pages.parts.shared.widgets import kept
from partwise.breakdown import HEADLINE
from partwise.charts import cut_forecast_figure, draw_dendrogram, group_history_figure
from partwise.evaluation import rule_levels
from partwise.grouping import (
    CHOICE_LABELS,
    MODEL_LABELS,
    Choice,
    group_contributions,
    group_growth,
    members_table,
)

_TALLEST = 620
_ROWS_ON_ONE_SCREEN = 30
# Up to this many components, the rules take a few seconds and start unasked.
_QUICK_RULES = {"ar1": 100, "bvar": 25}


def show_tree(viewed: Viewed) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        chart = st.container()
        evenly, most_rows = _choose_view(viewed)
    with right:
        with st.container(), errors_shown():
            figure = cut_forecast_figure(viewed.paths, MODEL_LABELS[viewed.model])
            show_chart(figure, key="cut_forecast")
        show_uses(viewed)
        rules: dict[Choice, int] = {}
        with st.container(gap="xsmall"), errors_shown():
            rules = _show_rules(viewed)
    with chart:
        _show_dendrogram(viewed, rules, evenly, most_rows)

    columns = {
        "Group": st.column_config.TextColumn(width=260),
        "Weight, %": st.column_config.NumberColumn(format="%.1f", width=80),
        "Components": st.column_config.NumberColumn(width=90),
        "Members": st.column_config.TextColumn(
            width="large", help="Double-click a cell to read all of it."
        ),
    }
    show_table(members_table(viewed.cut), key="groups", hide_index=True, column_config=columns)
    _show_history(viewed)


def _choose_view(viewed: Viewed) -> tuple[bool, int | None]:
    with st.container(horizontal=True):
        evenly = st.toggle(
            "Space the merges evenly",
            help="A merged series can be more like a third than its parts were like each other, "
            "so heights can fall and a branch folds back. In the order of merging, every cut is "
            "a straight line. Either way, a diamond heads each group.",
            value=viewed.tree.size > _ROWS_ON_ONE_SCREEN,
            **kept(viewed.desk.key("tree_evenly")),
        )
        whole = viewed.tree.size <= _ROWS_ON_ONE_SCREEN or st.toggle(
            f"All {viewed.tree.size} components",
            help="Unfold every branch, and scroll.",
            **kept("tree_whole"),
        )
    return evenly, None if whole else _ROWS_ON_ONE_SCREEN


def _show_rules(viewed: Viewed) -> dict[Choice, int]:
    parts, measure, model = viewed.parts, viewed.measure, viewed.model
    st.caption("Where each rule would cut", help=CHOICE_NOTES)
    levels = long_run(
        "tree_rules",
        (parts, measure, model),
        lambda control: rule_levels(parts, measure, model, control),
        label="Applying the rules",
        button=None if len(parts.names) <= _QUICK_RULES[model] else "Apply the rules",
    )
    with st.container(horizontal=True, gap="xsmall"):
        for rule, level in (levels or {}).items():
            groups = len(parts.names) - level
            st.button(
                f"{CHOICE_LABELS[rule]}: **{groups}**",
                key=f"rule_{rule}",
                icon=":material/check:" if level == viewed.cut.level else None,
                on_click=viewed.cut_into,
                args=(groups,),
            )
    return levels or {}


def _show_dendrogram(
    viewed: Viewed, rules: dict[Choice, int], evenly: bool, most_rows: int | None
) -> None:
    figure = draw_dendrogram(
        viewed.tree, viewed.cut, viewed.colours, rules=rules, evenly=evenly, most_rows=most_rows
    )
    tall = figure.layout.height > _TALLEST
    with st.container(height=_TALLEST if tall else "content", border=False):
        show_chart(figure, key="dendrogram", on_click=lambda groups: viewed.cut_into(int(groups)))


def _show_history(viewed: Viewed) -> None:
    chart, parts = st.container(), viewed.parts
    growth = group_growth(parts, viewed.tree, viewed.cut)
    forced = growth.shape[1] < len(viewed.cut.names)
    stacked = st.toggle(
        "As contributions",
        help="Each group's part in the headline's change on the year. This is the only view "
        "while a group has no growth rate, as when it reaches zero or holds imports.",
        **({"value": True, "disabled": True} if forced else kept("tree_contributions")),
    )
    table, caption = growth, "Year on year, %"
    if stacked:
        unit = "" if parts.history.panel.additive[HEADLINE] else ", percentage points"
        table = group_contributions(parts, viewed.tree, viewed.cut)
        caption = f"Contributions to the change on the year{unit}"
    with chart:
        if table.empty:
            st.caption("The history is too short to show changes on the year.")
        else:
            figure = group_history_figure(table, viewed.colours, caption, stacked=stacked)
            show_chart(figure, key="group_history")
