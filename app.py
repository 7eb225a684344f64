"""Partwise's dashboard: page setup and navigation."""

import streamlit as st

from pages.early.plotly_script import load_plotly


def main() -> None:
    # First, so that a new server's browser reads the script while the imports wait for the library.
    load_plotly()

    from pages.parts.assets import ASSETS
    from pages.parts.frame.navigation import requested_page
    from pages.parts.frame.shell import run_page

    st.set_page_config(page_icon=str(ASSETS / "mark.svg"), layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "mark.svg"))
    run_page(requested_page())


# Streamlit leaves this file as `__main__`, and a spawned process imports that again.
if __name__ == "__main__":
    main()
