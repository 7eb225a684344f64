import os
import sys

import pytest

from tests.loopback import BASE_VARIABLES, Loopback

_MAIN = sys.modules["__main__"]


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test touches the user's own workspaces."""
    monkeypatch.setenv("PARTWISE_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def own_main_module():
    """Streamlit leaves its script as `__main__`, which a later test's spawned workers would run."""
    yield
    sys.modules["__main__"] = _MAIN


@pytest.fixture(scope="session", autouse=True)
def stand_in():
    """No test, and no process that one starts, can reach a real service or use a real key."""
    with Loopback() as server, pytest.MonkeyPatch.context() as patch:
        for name in BASE_VARIABLES:
            patch.setenv(name, server.url)
        for name in ("FRED_API_KEY", "BLS_API_KEY"):
            patch.delenv(name, raising=False)
        direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
        patch.setenv("no_proxy", ",".join(filter(None, ["127.0.0.1", direct])))
        yield server


@pytest.fixture
def service(stand_in):
    """The server that all services' base addresses lead to, with nothing asked of it yet."""
    stand_in.reset()
    yield stand_in
    stand_in.reset()
