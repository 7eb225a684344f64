"""Streamlit's own command line, made private and quicker to start.

It never asks an outside service for this machine's address, as Streamlit does when a page of
another origin tries to connect. And the library loads while the browser is still starting.
"""

import gc
import os
import sys
import threading


def _nothing(*_: object, **__: object) -> None:
    return None


def _warm_up() -> None:
    """Draw the opening chart once. pages/parts/__init__.py waits for this thread by its name."""
    try:
        import pyarrow  # noqa: F401

        from partwise import forecast, load
        from partwise.breakdown import EXAMPLES

        forecast(load(EXAMPLES[0])).plot()
    finally:
        gc.freeze()  # The libraries stay for good, so no later collection need look through them.
        gc.enable()


def _end_with_launcher() -> None:
    """On Windows the `partwise` command stays as a process of its own, and may be killed."""
    if launcher := os.environ.pop("PARTWISE_LAUNCHER", None):
        from partwise.lifetime import end_with

        end_with(int(launcher))


def main() -> None:
    _end_with_launcher()
    # Its idle threads spin after each small product, and take a core from the browser.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # Imports leave little garbage, and looking for it slows them by a fifth.
    from streamlit import net_util
    from streamlit.components.v2.component_manager import BidiComponentManager
    from streamlit.web import cli

    vars(net_util).update(get_external_ip=_nothing, get_internal_ip=_nothing)
    # Partwise uses no packaged components, and the search for them reads every installed package.
    BidiComponentManager.discover_and_register_components = _nothing  # type: ignore[method-assign]
    # Each message to a browser waits this long for the page's thread, and a page has dozens.
    sys.setswitchinterval(0.0005)
    threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()
    cli.main(prog_name="partwise")


if __name__ == "__main__":
    main()
