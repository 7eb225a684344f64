import pytest

from partwise.workspace.workspace import open_workspace


@pytest.fixture
def workspace():
    return open_workspace("mine")
