"""Work that takes a while: run in the background, with progress, a way to cancel, and a cache."""

import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from pages.parts.shared.text import plain
from partwise import PartwiseError
from partwise.evaluation import CancelledError, Control
from partwise.memo import memoise
from partwise.workspace import Workspace, open_workspace

Result = TypeVar("Result")

# A result that comes this quickly is shown without a progress bar first.
_PATIENCE_SECONDS = 0.4
_POLL_SECONDS = 0.5
# The server and one helper. A second would pass 1 GB at 200 components.
_USUAL_PROCESSES = 2
_running: dict[Hashable, "_Job"] = {}
_lock = threading.Lock()


@dataclass(eq=False)
class _Job:
    """Analysts who ask for the same work share one job. It stops once all have cancelled."""

    cache_key: Hashable
    work: Callable[[Control], Any]
    workspace: Workspace
    watchers: int = 0
    share: float = 0.0
    result: Any = None
    error: Exception | None = None
    cancel: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)

    def run(self) -> None:
        try:
            self.result = _result_of(self)
        except CancelledError:
            pass
        except Exception as error:  # Raised again in the page that waits for it.
            self.error = error
        with _lock:
            if _running.get(self.cache_key) is self:
                del _running[self.cache_key]
        self.finished.set()

    def note(self, share: float) -> None:
        self.share = share


@dataclass
class _Slot:
    """What one place on an analyst's page asks for. It has a job unless waiting or cancelled."""

    identity: Hashable
    job: _Job | None = None
    cancelled: bool = False

    def start(self, work: Callable[[Control], Any]) -> None:
        with _lock:
            job = _running.get(self.identity)
            if job is None or job.cancel.is_set():
                workspace = open_workspace(st.session_state["workspace"])
                job = _running[self.identity] = _Job(self.identity, work, workspace)
                threading.Thread(target=job.run, daemon=True).start()
            job.watchers += 1
        self.job, self.cancelled = job, False

    def stop(self) -> None:
        if self.job is not None:
            with _lock:
                self.job.watchers -= 1
                if not self.job.watchers:
                    self.job.cancel.set()
        self.job, self.cancelled = None, True


def long_run(
    key: str,
    inputs: tuple[Any, ...],
    work: Callable[[Control], Result],
    *,
    label: str,
    button: str | None = None,
) -> Result | None:
    """The result of `work`, or None while a progress bar or a button stands in its place.

    `inputs` is all that the result depends on: hashable, or with a `cache_key`. When it changes,
    the run under way is cancelled. `work` runs in a thread and must not call Streamlit. With
    `button`, nothing starts until that is pressed.
    """
    identity = _identity(key, inputs)
    slot: _Slot | None = st.session_state.get(f"{key}_run")
    if slot is None or slot.identity != identity:
        if slot is not None:
            slot.stop()
        slot = st.session_state[f"{key}_run"] = _Slot(identity)
        if button is None:
            slot.start(work)
    if slot.job is None:
        if slot.cancelled:
            st.caption(f"Cancelled: {plain(label)}.")
        st.button(
            button or "Run again",
            key=f"{key}_start",
            type="primary",
            icon=":material/play_arrow:",
            on_click=slot.start,
            args=(work,),
        )
        return None
    if not slot.job.finished.wait(_PATIENCE_SECONDS):
        _show_progress(slot, key, label)
        return None
    if slot.job.error is not None:
        raise slot.job.error
    result: Result = slot.job.result
    return result


def has_finished(key: str, inputs: tuple[Any, ...]) -> bool:
    """Whether `long_run` would answer at once."""
    slot: _Slot | None = st.session_state.get(f"{key}_run")
    if slot is None or slot.job is None:
        return False
    return slot.identity == _identity(key, inputs) and slot.job.finished.is_set()


def abandon(key: str) -> None:
    """Stop a run that the page no longer asks for."""
    if (slot := st.session_state.pop(f"{key}_run", None)) is not None:
        slot.stop()


def _identity(key: str, inputs: tuple[Any, ...]) -> Hashable:
    return (key, *(getattr(value, "cache_key", value) for value in inputs))


@memoise
def _result_of(job: _Job) -> Any:
    wanted = os.environ.get("PARTWISE_PROCESSES", str(_USUAL_PROCESSES))
    if not wanted.isdecimal() or not int(wanted):
        raise PartwiseError(f"PARTWISE_PROCESSES is '{wanted}'. Set it to 1 or more, and restart.")
    store = job.workspace.results
    return job.work(Control(None, job.note, job.cancel, store, most_processes=int(wanted)))


@st.fragment(run_every=_POLL_SECONDS)
def _show_progress(slot: _Slot, key: str, label: str) -> None:
    if slot.job is None or slot.job.finished.is_set():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom", key=f"{key}_progress"):
        share = min(1.0, slot.job.share)
        st.progress(share, text=f"{plain(label)}: {share:.0%}")
        st.button("Cancel", key=f"{key}_cancel", on_click=slot.stop)
