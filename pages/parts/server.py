"""Streamlit's own command line, with two changes.

It never asks an outside service for this machine's address, as Streamlit does when a page of
another origin tries to connect. And the library loads while the browser is still starting.
"""

import threading

from streamlit import net_util
from streamlit.web import cli


def _unknown() -> None:
    return None


def _warm_up() -> None:
    """Draw the opening chart once. pages/__init__.py waits for this thread by its name."""
    import pyarrow  # noqa: F401

    from partwise import forecast, load
    from partwise.breakdown.files import EXAMPLES
    from partwise.charts.scenario import outlook_figure
    from partwise.scenario.outlook import workings_of

    outlook_figure(workings_of(forecast(load(EXAMPLES[0]))), 0, "annual_growth", years=1)


if __name__ == "__main__":
    vars(net_util).update(get_external_ip=_unknown, get_internal_ip=_unknown)
    threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()
    cli.main(prog_name="partwise")
