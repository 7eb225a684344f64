"""Partwise's dashboard: page setup and navigation."""

import streamlit as st

from pages.early.plotly_script import load_plotly

# First, so that a new server's browser reads the script while these imports wait for the library.
load_plotly()

from pages.parts.assets import ASSETS  # noqa: E402
from pages.parts.navigation import requested_page  # noqa: E402
from pages.parts.shell import run_page  # noqa: E402

st.set_page_config(page_icon=str(ASSETS / "mark.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "mark.svg"))
run_page(requested_page())
