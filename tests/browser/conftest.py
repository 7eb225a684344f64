import os
from pathlib import Path

import pytest

from tests.browser.driver import Server, chromium, chromium_path, new_page


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """One server for all tests. Each `page` is a new browser, so it gets a workspace of its own."""
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def page(browser):
    opened = new_page(browser)
    yield opened
    opened.context.close()
