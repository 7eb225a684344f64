"""A Plotly chart that is redrawn in place. `st.plotly_chart` starts afresh on any change."""

from collections.abc import Callable
from functools import cache
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from pages.parts.assets import asset_text


def as_spec(figure: go.Figure | dict[str, Any]) -> dict[str, Any]:
    # `to_dict` would copy every number first.
    return figure if isinstance(figure, dict) else {"data": figure._data, "layout": figure._layout}


def draw_chart(
    spec: dict[str, Any],
    key: str,
    config: dict[str, Any],
    *,
    alt: str | None = None,
    growing: bool = False,
    on_click: Callable[[Any], object] | None = None,
) -> None:
    """A figure without a height fills its container.

    alt
        What a screen reader calls the chart.
    growing
        Enlarge the figure's type to the size that the page's CSS gives the chart.
    on_click
        Called before the next run with the `customdata` of the point that was clicked.
    """

    def clicked() -> None:
        if on_click is not None:
            on_click(st.session_state[key]["click"])

    options = {"config": config, "alt": alt, "growing": growing, "clickable": on_click is not None}
    _component()(
        key=key,
        # As bytes, which Streamlit passes on unread.
        data=to_json_plotly(spec | options).encode(),
        height=spec["layout"].get("height") or "stretch",
        on_click_change=clicked,
    )


@cache
def _component() -> Any:
    js, css = asset_text("chart.js"), asset_text("chart.css")
    return st.components.v2.component("partwise_chart", js=js, css=css, isolate_styles=False)
