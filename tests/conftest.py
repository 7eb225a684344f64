import pytest


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test touches the user's own workspaces."""
    monkeypatch.setenv("PARTWISE_HOME", str(tmp_path / "home"))
