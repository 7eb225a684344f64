"""Plotly's script for the browser, from this machine."""

from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

_KEY = "plotly_script"
_LOADER = """export default async function ({ data, setStateValue }) {
  const source = new URL(new TextDecoder().decode(data), document.baseURI);
  if (!window.Plotly) await import(source).catch(console.warn);
  if (window.Plotly) dispatchEvent(new Event("plotly-loaded"));
  else if (!window.partwiseAskedForSpare) {
    window.partwiseAskedForSpare = true;
    setStateValue("failed", true);
  }
}"""


def load_plotly() -> None:
    """Once in a run. Charts wait for it."""
    failed = st.session_state.get(_KEY, {}).get("failed")
    source = (not failed and _streamlits_copy()) or _spare_copy()
    _loader()(key=_KEY, data=source.encode(), on_failed_change=lambda: None)


@cache
def _streamlits_copy() -> str | None:
    """Browsers cache this one, but another release of Streamlit may move it."""
    scripts = Path(st.__file__).parent / "static" / "static" / "js"
    return next((f"static/js/{script.name}" for script in scripts.glob("PlotlyChart.*.js")), None)


@cache
def _spare_copy() -> str:
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{served.name}/plotly.min.js"


@cache
def _loader() -> Any:
    hidden = f".st-key-{_KEY} {{ display: none; }}"
    return st.components.v2.component(
        "partwise_plotly", js=_LOADER, css=hidden, isolate_styles=False
    )
