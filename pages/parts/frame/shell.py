"""What surrounds every page: its workspace, its messages and the top of its sidebar."""

import threading
from typing import Any

import streamlit as st

from pages.parts.assets import ASSETS, asset_text
from pages.parts.frame.navigation import requested_page
from pages.parts.frame.sidebar import show_sidebar
from pages.parts.shared.desk import Desk, read_desk, take_messages
from pages.parts.shared.show import errors_shown, prepare_downloads
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import PAGE
from partwise.workspace import Workspace, new_workspace_name, open_workspace

_COOKIE = "partwise_workspace"
_COOKIE_SECONDS = 400 * 24 * 3600  # The longest that browsers allow.
_this_run = threading.local()


def run_page(page: Any) -> None:
    st.set_page_config(page_title=f"{page.title} · Partwise")
    st.session_state[PAGE] = page.title
    _this_run.through_app = True
    try:
        with errors_shown():
            page.run()
    finally:
        _this_run.through_app = False


def open_desk(*, sidebar: bool = True) -> Desk:
    """The first call of every page."""
    if not getattr(_this_run, "through_app", False):
        # A fresh server runs a page that is opened by its address without app.py. Any call to
        # `st.navigation` ends that, and the rerun then starts from the top.
        requested_page()
        st.rerun()
    workspace = _this_tabs_workspace()
    desk = read_desk(workspace)
    st.html(ASSETS / "style.css")
    with st.container(key="messages"):
        _remember_in_browser(workspace)
        st.html(f"<script>{asset_text('navigation.js')}</script>", unsafe_allow_javascript=True)
        prepare_downloads(desk)
        for kind, message in take_messages():
            getattr(st, kind)(plain(message))
    if sidebar:
        with st.sidebar:
            show_sidebar(desk)
    return desk


def _this_tabs_workspace() -> Workspace:
    """The one in the address; else this tab's; else this browser's; else a new one."""
    name = (
        st.query_params.get("workspace")
        or st.session_state.get("workspace")
        or _cookie()
        or new_workspace_name()
    )
    workspace = open_workspace(name)
    if st.session_state.setdefault("workspace", name) != name:
        st.session_state.clear()
        st.session_state["workspace"] = name
    if st.query_params.get("workspace") != name:
        st.query_params["workspace"] = name
    return workspace


def _cookie() -> str | None:
    value = st.context.cookies.get(_COOKIE)
    return value if isinstance(value, str) else None


def _remember_in_browser(workspace: Workspace) -> None:
    """Following a link to someone else's workspace must not displace the browser's own."""
    if _cookie() in (None, workspace.name):
        cookie = f"{_COOKIE}={workspace.name}; max-age={_COOKIE_SECONDS}; path=/; samesite=lax"
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
