"""What pages keep with a breakdown, as version 1 of the workspace stored it."""

import json
from pathlib import Path

from streamlit.testing.v1 import AppTest

from partwise.fan.readings import Thresholds
from partwise.plotting.chart import Target
from partwise.workspace.workspace import open_workspace

SAMPLE = Path(__file__).parents[1] / "data" / "notes-v1.json"


def read_notes():
    import streamlit as st

    from pages.parts.fan.settings import coverages_of, target_of, thresholds_of
    from pages.parts.present.downloads import _choose_template
    from pages.parts.shared.desk import read_desk
    from partwise.workspace.workspace import open_workspace

    desk = read_desk(open_workspace("stored"))
    st.session_state["read"] = (
        coverages_of(desk),
        target_of(desk, "All items", "annual_growth"),
        thresholds_of(desk, "All items", "annual_growth"),
        _choose_template(desk),
    )


def test_the_sample_opens_whole():
    workspace = open_workspace("stored")
    for key, value in json.loads(SAMPLE.read_text()).items():
        workspace.datasets.set_note(workspace.open_scenario().dataset, key, value, was=None)
    app = AppTest.from_function(read_notes, default_timeout=120).run()
    assert app.session_state["read"] == ((50, 80), Target(2, (1, 3)), Thresholds(2.5), b"PK\5\6")
