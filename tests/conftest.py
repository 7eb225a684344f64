import sys

import pytest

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
