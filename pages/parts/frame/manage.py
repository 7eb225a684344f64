"""The menus that name, copy, delete, download and upload scenarios and workspaces."""

from functools import partial

import streamlit as st

from pages.parts.data.unfinished import open_tasks
from pages.parts.shared.desk import Desk, reported, say
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, clicked, show_popover
from partwise import Scenario
from partwise.workspace import Saved, export_workspace, import_workspace, new_workspace_name


def show_scenario_menu(desk: Desk) -> None:
    show = partial(_scenario_menu, desk)
    show_popover(":material/more_horiz:", show, help="Manage scenarios", key="scenario_menu")


def _scenario_menu(desk: Desk) -> None:
    scenarios, dataset = desk.workspace.scenarios, desk.saved.dataset
    st.text_input(
        "Name",
        max_chars=80,
        help="Type a new name and press Enter.",
        **bound(
            "scenario_name",
            desk.saved.name,
            lambda name: desk.act(lambda saved: scenarios.rename(saved, name)),
        ),
    )
    actions = {
        "Duplicate": lambda s: scenarios.add(dataset, s.scenario, f"Copied from {s.name}"),
        "New": lambda _: scenarios.add(dataset, Scenario(name="Scenario")),
        "Reset": lambda s: scenarios.save(s, Scenario(), "Reset"),
        "Delete": scenarios.delete,
    }
    with st.container(horizontal=True, gap="xsmall"):
        for label, action in actions.items():
            st.button(label, key=f"scenario_{label}", **clicked(desk.act, action))
    st.caption("A reset can be undone, and a deleted scenario restored here.")
    for saved in scenarios.of(dataset, deleted=True):
        st.button(
            f"Restore {plain(saved.name)}",
            key=f"restore_{saved.id}",
            type="tertiary",
            **clicked(desk.act, lambda _, saved=saved: scenarios.restore(saved)),
        )
    st.download_button(
        "Download scenario",
        desk.scenario.to_toml(),
        file_name=f"{desk.saved.name}.toml",
        icon=":material/download:",
        on_click="ignore",
        help="For a colleague, or for `partwise forecast --scenario`.",
    )
    st.file_uploader(
        "Upload a scenario", "toml", key="scenario_file", on_change=_add_uploaded, args=(desk,)
    )


def show_workspace_menu(desk: Desk) -> None:
    tasks = open_tasks(desk)
    unfinished = [task.description for task in tasks]
    label, state = "Saved", "Every change is saved."
    if unfinished:
        is_kept = not any(task.is_lost_on_refresh for task in tasks)
        label = "Draft" if is_kept else "Unsaved"
        fate = "It is kept until you accept or discard it" if is_kept else "A refresh would lose it"
        state = f"Unfinished on the Data page: {'; '.join(unfinished)}. {fate}."
    show_popover(
        label,
        partial(_workspace_menu, desk, state if unfinished else ""),
        type="tertiary",
        help=f"{state} Opens the workspace's menu.",
        key="workspace_menu",
    )


def _workspace_menu(desk: Desk, unfinished: str) -> None:
    workspace = desk.workspace
    if unfinished:
        st.info(unfinished)
    st.caption(
        f"Last saved {desk.saved.at.astimezone():%Y-%m-%d %H:%M}. Everything is saved on this "
        "machine as you work. This browser remembers the workspace; in another, open this page's "
        "address."
    )
    st.download_button(
        "Download workspace",
        lambda: export_workspace(workspace),
        file_name="partwise-workspace.zip",
        icon=":material/download:",
        on_click="ignore",
        help="All breakdowns with their data, and all scenarios with their history.",
    )
    st.file_uploader(
        "Upload a workspace",
        "zip",
        key="workspace_file",
        help="Its breakdowns are added beside yours. Nothing is replaced.",
        on_change=_add_workspace,
        args=(desk,),
    )
    st.link_button("Start an empty workspace", f"?workspace={new_workspace_name()}")
    st.button("Remove this breakdown", on_click=_set_deleted, args=(desk, desk.saved.dataset))
    for held in workspace.datasets.latest(deleted=True):
        st.button(
            f"Restore {plain(held.title)}",
            key=f"restore_breakdown_{held.dataset}",
            type="tertiary",
            on_click=_set_deleted,
            args=(desk, held.dataset, False),
        )


def _add_uploaded(desk: Desk) -> None:
    def add(saved: Saved) -> Saved:
        scenario = Scenario.from_toml(file.getvalue())
        desk.check(scenario)
        return desk.workspace.scenarios.add(saved.dataset, scenario, f"Uploaded from {file.name}")

    if file := st.session_state["scenario_file"]:
        desk.act(add)


def _add_workspace(desk: Desk) -> None:
    if file := st.session_state["workspace_file"]:
        with reported():
            desk.open_breakdown(import_workspace(desk.workspace, file.getvalue())[0])
            say(f"The breakdowns and scenarios of {file.name} are added.", "success")


def _set_deleted(desk: Desk, dataset: int, deleted: bool = True) -> None:
    title = desk.vintage.title
    with reported():
        desk.workspace.datasets.set_deleted(dataset, deleted)
        if deleted:
            say(f"'{title}' is removed. The Saved menu in the sidebar restores it.", "success")
        else:
            desk.open_breakdown(dataset)
