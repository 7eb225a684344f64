"""The table in which series get their roles, signs, approaches and sub-aggregations."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.parts.shared.desk import reported
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, show_popover
from partwise.assembly import (
    APPROACH,
    COMPANION,
    GIVEN_AS,
    GIVEN_AS_LABELS,
    NAME,
    ROLE,
    ROLE_LABELS,
    SIGN,
    SIGN_LABELS,
    STANDARD_GROUPINGS,
    WEIGHT,
    Pick,
    Recipe,
    as_table,
    grouping_column,
    offers_standard_groupings,
    with_edits,
    with_grouping,
    with_standard_groupings,
)

Save = Callable[[Recipe], object]

SHARE = "Share, %"
_KINDS = {"prices": "Prices", "volumes": "Volumes", "values": "Values at current prices"}


def renew_table(key: str) -> None:
    """Make the table forget its edits, after the recipe was changed from somewhere else."""
    st.session_state[f"{key}_edition"] = st.session_state.get(f"{key}_edition", 0) + 1


def show_members(
    recipe: Recipe,
    save: Save,
    *,
    key: str,
    facts: pd.DataFrame,
    companions: Mapping[str, Pick] | None = None,
) -> None:
    """`facts` are further columns, to be read only, with a row for each member.

    With `companions`, the series are still being chosen, and can be renamed and weighted.
    """
    _show_toolbar(recipe, save, key)
    table = as_table(recipe, companions)
    hidden = {WEIGHT} if recipe.weighting != "typed" else set()
    if companions is None or recipe.weighting not in ("weights", "nominal"):
        hidden.add(COMPANION)
    if companions is None:
        hidden.add(GIVEN_AS)
    table = pd.concat([table.iloc[:, :2], facts, table.iloc[:, 2:]], axis=1)
    widget = f"{key}_{st.session_state.get(f'{key}_edition', 0)}"

    def apply() -> None:
        edits = st.session_state[widget]["edited_rows"]
        edited = with_edits(recipe, edits, companions)
        # A new headline displaces the old one, which the table's own edits know nothing of.
        if [m.role == "headline" for m in edited.members] != [
            m.role == "headline" for m in recipe.members
        ]:
            renew_table(key)
        save(edited)

    st.data_editor(
        table.drop(columns=list(hidden)),
        key=widget,
        on_change=apply,
        hide_index=True,
        placeholder="",
        disabled=[*facts.columns, *([NAME] if companions is None else [])],
        column_config=_columns(recipe, companions or {}),
        height=min(len(table), 14) * 33 + 36,
        row_height=33,
    )


def show_description(recipe: Recipe, save: Save, *, key: str) -> None:
    """What the data are, which a file seldom says in a form that can be relied on."""

    def field(name: str) -> dict[str, Any]:
        return bound(
            f"{key}_{name}", getattr(recipe, name), lambda v: save(recipe.changed(**{name: v}))
        )

    st.text_input("Title", max_chars=200, **field("title"))
    st.text_input("Source", help="The credit shown with the data.", **field("source"))
    st.selectbox("The series are", list(_KINDS), format_func=_KINDS.__getitem__, **field("kind"))
    st.toggle(
        "Seasonally adjusted",
        help="If not, Partwise looks for seasonal patterns and keeps them in the forecast.",
        **field("seasonally_adjusted"),
    )
    approaches = list(dict.fromkeys(member.approach for member in recipe.components))
    st.multiselect(
        "Residual component in",
        approaches,
        placeholder="No residual",
        help="Adds 'Everything else': the part of the headline that the components leave out.",
        **bound(
            f"{key}_residuals",
            [name for name in recipe.residuals if name in approaches],
            lambda names: save(recipe.changed(residuals=tuple(names))),
        ),
    )


def _show_toolbar(recipe: Recipe, save: Save, key: str) -> None:
    def change(make: Callable[[], Recipe]) -> None:
        with reported():
            save(make())
            renew_table(key)

    def add() -> None:
        change(lambda: with_grouping(recipe, st.session_state[f"{key}_grouping"]))

    def remove(name: str) -> None:
        change(lambda: recipe.changed(groupings=tuple(g for g in recipe.groupings if g != name)))

    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Sub-aggregations", icon=":material/account_tree:"):
            with st.form(f"{key}_new_grouping", clear_on_submit=True, border=False):
                st.text_input("New sub-aggregation", key=f"{key}_grouping", max_chars=80)
                st.form_submit_button("Add its column", on_click=add)
            for name in recipe.groupings:
                st.button(
                    f"Remove {plain(name)}",
                    key=f"{key}_remove_{name}",
                    icon=":material/delete:",
                    type="tertiary",
                    on_click=remove,
                    args=(name,),
                )
        show = partial(show_description, recipe, save, key=key)
        show_popover("About the data", show, icon=":material/description:", key=f"{key}_about")
        is_new = not set(STANDARD_GROUPINGS) <= set(recipe.groupings)
        if is_new and offers_standard_groupings(recipe):
            st.button(
                "Add the usual groups",
                icon=":material/add:",
                help="Food and energy, goods and services, and tradables, by COICOP division. Core "
                "needs finer components, which set energy apart. The assignment is model-labelled.",
                on_click=change,
                args=(lambda: with_standard_groupings(recipe),),
            )


def _columns(recipe: Recipe, companions: Mapping[str, Pick]) -> dict[str, Any]:
    config = st.column_config
    groups = {
        grouping_column(name): config.TextColumn(
            name, help="Type the component's group. Paste or drag to fill many rows."
        )
        for name in recipe.groupings
    }
    return groups | {
        NAME: config.TextColumn(pinned=True, width=240),
        ROLE: config.SelectboxColumn(
            options=list(ROLE_LABELS.values()),
            required=True,
            help="An indicator is no part of the headline, but models may learn from it.",
        ),
        SHARE: config.NumberColumn(format="%.1f", help="Of the headline, in the latest period."),
        "Latest": config.NumberColumn(format="localized", help="The last value, as it was read."),
        COMPANION: config.SelectboxColumn(
            options=list(companions),
            width=150,
            help="The series that holds this one's weights or current-price values.",
        ),
        WEIGHT: config.NumberColumn(min_value=0, help="On any scale."),
        SIGN: config.SelectboxColumn(options=list(SIGN_LABELS.values()), help="Subtract imports."),
        APPROACH: config.TextColumn(
            help="Components with the same approach add up to the headline together, as "
            "expenditure and production each add up to GDP."
        ),
        GIVEN_AS: config.SelectboxColumn(
            options=list(GIVEN_AS_LABELS.values()),
            required=True,
            help="Rates of change are chained to an index.",
        ),
    }
