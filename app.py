"""Partwise's dashboard: page setup and navigation."""

import streamlit as st

from pages.parts.navigation import requested_page
from pages.parts.shell import ASSETS, run_page

st.set_page_config(page_icon=str(ASSETS / "mark.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "mark.svg"))
run_page(requested_page())
