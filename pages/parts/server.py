"""Streamlit's own command line, kept from asking an outside service for this machine's address.

Streamlit does that when a page of another origin tries to connect, and no setting stops it.
"""

from streamlit import net_util
from streamlit.web import cli


def _unknown() -> None:
    return None


if __name__ == "__main__":
    vars(net_util).update(get_external_ip=_unknown, get_internal_ip=_unknown)
    cli.main(prog_name="partwise")
