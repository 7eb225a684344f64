"""What the monthly indicators say about this quarter and the next, and how far to trust them."""

import streamlit as st

from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, reliability_slider
from partwise.charts import nowcast_figure
from partwise.measures import Measure, measure_label
from partwise.nowcast import NOWCAST_LABELS
from partwise.outlook import nowcast_sentence
from partwise.periods import period_in_words, period_label
from partwise.scenario import measures_for, possible_indicators


def has_indicators(desk: Desk) -> bool:
    return bool(possible_indicators(desk.breakdown))


def show_nowcast(desk: Desk, focus: Focus) -> None:
    _show_settings(desk)
    setup = desk.setup
    if (nowcasts := setup.nowcasts) is None:
        st.caption("Choose the indicators that tell of the current quarter.")
        return
    measure: Measure = "growth" if focus.measure == "growth" else "annualised_growth"
    has_growth = len(measures_for(setup, setup.hierarchy.index(focus.series))) > 1
    caption = f"{measure_label(measure, 'quarterly')}, points" if has_growth else "Change in level"
    table = desk.outlook.nowcast(focus.series, measure=measure)
    st.markdown(f"**{plain(nowcast_sentence(table, focus.series, '%' * has_growth))}**")
    chart, numbers = st.columns(2, gap="medium")
    with chart:
        show_chart(nowcast_figure(table, focus.series, caption), key="nowcast")
    with numbers:
        table = table.rename(columns=period_in_words)
        formats = {name: st.column_config.NumberColumn(format="%+.2f") for name in table}
        last = dict(zip(nowcasts.names, map(period_label, nowcasts.last), strict=True))
        show_table(
            table.assign(last=table.index.map(last)),
            key="nowcast_parts",
            height="content",
            column_config={"_index": caption, "last": "Seen to", **formats},
        )


def _show_settings(desk: Desk) -> None:
    chosen, in_use = desk.setup.nowcast, list(desk.setup.driver_use.indicators)

    def save(key: str, value: object) -> None:
        # Saving the default would otherwise switch on a nowcast that was off.
        start = chosen if in_use else chosen.replace(indicators=())
        desk.update(f"Changed the nowcast's {key}", nowcast=start.replace(**{key: value}))

    with st.container(horizontal=True, gap="medium"):
        reliability_slider(
            "Reliability",
            chosen.reliability,
            certain=False,
            width=220,
            help="×1 counts as much as one of the models.",
            **bound("nowcast_reliability", chosen.reliability, save, "reliability"),
        )
        st.selectbox(
            "Method",
            NOWCAST_LABELS,
            format_func=NOWCAST_LABELS.__getitem__,
            width=180,
            **bound("nowcast_method", chosen.method, save, "method"),
        )
        st.multiselect(
            "Indicators",
            possible_indicators(desk.breakdown),
            help="The other drivers act through their pass-through.",
            **bound(desk.key("nowcast_indicators"), in_use, save, "indicators"),
        )
