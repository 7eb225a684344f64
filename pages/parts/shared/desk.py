"""What a page works on: the open breakdown and scenario, and the ways to change them.

The workspace holds the truth. A desk is read from it at the start of each run, and each change
is on the disk before the page shows it.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import streamlit as st

from pages.parts.shared.slow_tree import forecast_when_ready, try_forecast
from partwise import Breakdown, Outlook, PartwiseError, Scenario
from partwise.scenario import Setup, set_up
from partwise.workspace import Saved, Vintage, Workspace

_OPEN, _SEEN, _SEEN_NOTES, _MESSAGES = "open_scenario", "seen_scenario", "seen_notes", "messages"
_OPEN_TREE = "open_tree"


@dataclass(frozen=True)
class Desk:
    """Methods that change something are meant for callbacks. They return whether they worked,
    and leave any message for the top of the next run. Outside a callback, rerun after them.
    """

    workspace: Workspace
    vintage: Vintage
    saved: Saved
    has_messages: bool = False

    @cached_property
    def breakdown(self) -> Breakdown:
        return self.workspace.datasets.breakdown(self.vintage)

    @cached_property
    def scenario(self) -> Scenario:
        return self.saved.scenario

    @cached_property
    def scenarios(self) -> list[Saved]:
        """All of this breakdown's."""
        return self.workspace.scenarios.of(self.saved.dataset)

    @cached_property
    def outlook(self) -> Outlook:
        """While a slow tree is awaited, the page ends here with its progress."""
        outlook = forecast_when_ready(self.breakdown, self.scenario, _OPEN_TREE)
        if outlook is None:
            st.caption(
                "This scenario's forecast waits for its tree, which can take minutes. All your "
                "changes are saved. If you take the tree out, Undo brings it back."
            )
            if st.button("Take the tree out of this scenario"):
                self.update("Removed the tree's forecast", tree=None)
                st.rerun()
            st.stop()
        return outlook

    @cached_property
    def setup(self) -> Setup:
        """The breakdown, history and hierarchy as the scenario models them."""
        return set_up(self.breakdown, self.outlook.scenario)

    def outlook_of(self, saved: Saved) -> Outlook | None:
        """Of any of `scenarios`. None while the progress of its tree shows in this place."""
        if saved.id == self.saved.id:
            return self.outlook
        return forecast_when_ready(self.breakdown, saved.scenario, f"tree_of_{saved.id}")

    def key(self, name: str) -> str:
        """A widget key of this breakdown's own, for choices that make no sense on another."""
        return f"{name}_{self.saved.dataset}"

    def update(self, description: str, **changes: Any) -> bool:
        """Set some of the scenario's settings."""
        return self.edit(description, lambda scenario: scenario.replace(**changes))

    def edit(self, description: str, change: Callable[[Scenario], Scenario]) -> bool:
        """Save a change, unless it would leave a scenario that worked without a forecast."""

        def save(saved: Saved) -> Saved:
            changed = change(saved.scenario)
            if changed == saved.scenario:
                return saved
            try:
                self.check(changed)
            except PartwiseError as error:
                if self._forecasts(saved.scenario):
                    raise PartwiseError(f"Not applied. {error}") from error
            return self.workspace.scenarios.save(saved, changed, description)

        return self.act(save)

    def check(self, scenario: Scenario) -> None:
        """Raise if a scenario has no forecast on this breakdown."""
        try_forecast(self.breakdown, scenario, _OPEN_TREE)

    def act(self, action: Callable[[Saved], Saved]) -> bool:
        """Run one of the workspace's actions on the scenario as this tab last saw it."""
        # Not `self.saved`: a quick second click comes with the desk of the run before the first.
        seen: Saved = st.session_state[_SEEN]
        with reported():
            result = action(seen if seen.id == self.saved.id else self.saved)
            st.session_state[_SEEN] = result
            if result.id != self.saved.id:
                self.open_scenario(result.id)
            return True
        return False

    def open_scenario(self, scenario: int) -> None:
        st.session_state[_OPEN] = scenario
        with reported():
            self.workspace.mark_open(scenario)

    def open_breakdown(self, dataset: int) -> None:
        self.open_scenario(max(self.workspace.scenarios.of(dataset), key=lambda s: s.revision).id)

    def add_breakdown(self, breakdown: Breakdown) -> bool:
        """Open a breakdown, storing it first if the workspace does not hold the very same."""
        with reported():
            datasets = self.workspace.datasets
            same = [
                held
                for held in datasets.latest()
                if held.title == breakdown.title
                and datasets.breakdown(held).cache_key == breakdown.cache_key
            ]
            self.open_breakdown((same[0] if same else datasets.add(breakdown)).dataset)
            return True
        return False

    def update_breakdown(self, breakdown: Breakdown) -> bool:
        """Replace the open breakdown's data with newer, and carry its scenarios over."""
        with reported():
            for notice in self.workspace.datasets.update(self.vintage, breakdown).notices:
                say(notice, "info")
            return True
        return False

    def recall(self, key: str, default: Any = None) -> Any:
        """What `remember` kept for this breakdown."""
        value = st.session_state[_SEEN_NOTES].get(self.saved.dataset, {}).get(key)
        return default if value is None else value

    def remember(self, key: str, value: Any) -> bool:
        """Keep a JSON value with the breakdown that is open now, which may be one just added."""
        with reported():
            dataset = self.workspace.open_scenario(st.session_state[_OPEN]).dataset
            datasets = self.workspace.datasets
            seen = st.session_state[_SEEN_NOTES].setdefault(dataset, datasets.notes(dataset))
            datasets.set_note(dataset, key, value, was=seen.get(key))
            seen[key] = json.loads(json.dumps(value))
            return True
        return False

    def _forecasts(self, scenario: Scenario) -> bool:
        try:
            self.check(scenario)
        except PartwiseError:
            return False
        return True


def read_desk(workspace: Workspace) -> Desk:
    saved = workspace.open_scenario(st.session_state.get(_OPEN))
    st.session_state[_OPEN], st.session_state[_SEEN] = saved.id, saved
    st.session_state[_SEEN_NOTES] = {saved.dataset: workspace.datasets.notes(saved.dataset)}
    vintage = workspace.datasets.vintages(saved.dataset)[-1]
    return Desk(workspace, vintage, saved, has_messages=bool(st.session_state.get(_MESSAGES)))


def say(message: str, kind: str = "error") -> None:
    """Leave plain text for the top of the next run: an error, warning, info or success."""
    st.session_state.setdefault(_MESSAGES, []).append((kind, message))


def take_messages() -> list[tuple[str, str]]:
    messages: list[tuple[str, str]] = st.session_state.pop(_MESSAGES, [])
    return messages


@contextmanager
def reported() -> Iterator[None]:
    """In a callback: turn an error meant for the analyst into a message."""
    try:
        yield
    except PartwiseError as error:
        say(str(error))
