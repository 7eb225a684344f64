"""Every component before and after reconciliation, and where the headline came from."""

import pandas as pd
import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import reliability_label
from partwise.measures import is_rate, measure_caption
from partwise.outlook import reversal_in
from partwise.scenario import reliability_of

_COLUMNS = {
    "weight": ("Weight, %", "Share of the headline in the latest period"),
    "latest": ("Latest", "The last published value"),
    "before": ("Before", "The series' own forecast, before reconciliation"),
    "reconciled": ("Reconciled", "After reconciliation, before early releases, shocks and views"),
    "scenario": ("Scenario", "After early releases, shocks and views"),
    "contribution": ("Contribution", "To the headline"),
}


def show_components(desk: Desk, focus: Focus) -> None:
    outlook, measure, period = desk.outlook, focus.headline_measure, focus.period
    setup, hierarchy = desk.setup, desk.setup.hierarchy
    number = "%.2f" if is_rate(measure) else "%,.1f"
    units = f"{measure_caption(measure, setup.breakdown.frequency)}, {focus.period_name}"

    st.markdown(f"**Where {plain(hierarchy.headline)} comes from** :gray[{units}]")
    sources = pd.concat(
        [outlook.rivals(measure).loc[period], outlook.shares(period=period)], axis=1
    )
    show_table(
        sources.rename_axis("Forecast from").set_axis(["Forecast", "Share, %"], axis=1),
        key="ingredients",
        width=620,
        row_height=30,
        column_config={
            "Forecast": st.column_config.NumberColumn(format=number),
            "Share, %": st.column_config.ProgressColumn(
                format="%.0f",
                min_value=0,
                max_value=100,
                help="How much of the reconciled headline this forecast supplies. Unequal "
                "reliabilities can make a share negative.",
            ),
        },
    )
    if reversal := reversal_in(outlook, period):
        st.warning(plain(reversal))

    st.markdown(f"**Before and after reconciliation** :gray[{units}]")
    table = outlook.stages(measure=measure, period=period)
    trust = [reliability_label(reliability_of(desk.scenario, hierarchy, n)) for n in table.index]
    table.insert(1, "Reliability", trust)
    labels = {"kind": "Kind"} | {key: label for key, (label, _) in _COLUMNS.items()}
    show_table(
        table.rename(columns=labels).rename_axis("Series"),
        key="components",
        row_height=30,
        column_config={"Series": st.column_config.TextColumn(width=250)}
        | {
            label: st.column_config.NumberColumn(
                format="%.1f" if key == "weight" else number, help=explanation
            )
            for key, (label, explanation) in _COLUMNS.items()
        },
    )
