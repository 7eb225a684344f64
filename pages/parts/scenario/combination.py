"""The controls that add a forecast from free combination weights to a scenario."""

from typing import Any

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import bound, reliability_slider
from partwise import Combination
from partwise.reconcile import SELECTION_LABELS, WEIGHTING_LABELS


def show_combination(desk: Desk) -> None:
    combination = desk.scenario.combination

    def switch(wanted: bool) -> None:
        change = "Add" if wanted else "Remove"
        desk.update(f"{change} free weights", combination=Combination() if wanted else None)

    st.toggle(
        "Add a forecast from free weights",
        help="Weighs the components' growth forecasts freely, not by their shares. The result "
        "enters as one more forecast of the headline.",
        **bound("combination", combination is not None, switch),
    )
    if combination is None:
        return

    def setting(name: str, saved: object = None) -> dict[str, Any]:
        def save(value: object) -> None:
            desk.edit(
                "Change the free weights",
                lambda s: s.replace(
                    combination=(s.combination or Combination()).replace(**{name: value})
                ),
            )

        return bound(f"combination_{name}", saved or getattr(combination, name), save)

    st.selectbox(
        "Weights", WEIGHTING_LABELS, format_func=WEIGHTING_LABELS.__getitem__, **setting("weights")
    )
    if combination.weights == "shrunk":
        st.select_slider(
            "Pull towards the shares",
            sorted({0.25, 0.5, 1.0, combination.shrinkage}),
            help="Higher keeps the weights nearer to the shares while past forecasts are few.",
            **setting("shrinkage"),
        )
    st.selectbox(
        "Components",
        SELECTION_LABELS,
        format_func=lambda name: SELECTION_LABELS[name].capitalize(),
        **setting("select"),
    )
    if combination.select != "all":
        st.number_input("How many", min_value=1, step=1, **setting("count"))
        st.toggle("Scale their shares up to the whole", **setting("rescale"))
    hierarchy = desk.breakdown.hierarchy
    if len(hierarchy.approaches) > 1:
        shown = combination.approach or hierarchy.approaches[hierarchy.lead_approach]
        st.selectbox("Approach", hierarchy.approaches, **setting("approach", shown))
    reliability_slider(
        "Its reliability",
        combination.reliability,
        help="At ×1 it counts as much as one model's direct forecast.",
        **setting("reliability"),
    )
