"""Where the headline came from."""

import pandas as pd
import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_table
from pages.parts.shared.text import plain
from partwise.measures import is_rate, measure_caption
from partwise.outlook import reversal_in


def show_sources(desk: Desk, focus: Focus) -> None:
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
