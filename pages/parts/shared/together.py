"""Sending several elements at once. The browser renders the page anew for each batch it gets."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx


@contextmanager
def sent_together() -> Iterator[None]:
    """Nothing drawn in the block shows before its end, so it must be quick."""
    context = get_script_run_ctx()
    assert context is not None
    send = context._enqueue
    held: list[Any] = []

    def hold(message: Any) -> None:
        context.yield_check()  # Where `st.rerun` and `st.stop` take effect.
        held.append(message)

    context._enqueue = hold
    try:
        yield
    finally:
        context._enqueue = send
        for message in held:
            send(message)
