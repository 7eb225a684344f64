"""Plotly's script for the browser, from this machine."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

_LOADER = """export default async function () {
  for (const source of SOURCES) {
    if (!window.Plotly) await import(new URL(source, document.baseURI)).catch(console.warn);
  }
  dispatchEvent(new Event("plotly-loaded"));
}"""


def load_plotly() -> None:
    """Once in a run. Charts wait for it."""
    _loader()(key="plotly_script")


@cache
def _loader() -> Any:
    # Browsers cache Streamlit's copy, but it may move. The plotly package's is the spare.
    scripts = Path(st.__file__).parent / "static" / "static" / "js"
    sources = [f"static/js/{script.name}" for script in scripts.glob("PlotlyChart.*.js")]
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    sources.append(f"component/{served.name}/plotly.min.js")
    return st.components.v2.component(
        "partwise_plotly",
        js=_LOADER.replace("SOURCES", json.dumps(sources)),
        css=".st-key-plotly_script { display: none; }",
        isolate_styles=False,
    )
