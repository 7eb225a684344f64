"""The signal that the other browser tests wait for."""

import psutil

from tests.browser.driver import answer, settle, visit


def test_a_page_is_not_settled_while_the_server_has_yet_to_answer(page, server):
    visit(page, server.url)
    before = answer(page).inner_text()
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        page.locator(".st-key-grouping_0").click()
        page.wait_for_function("pendingWork().includes('a run that is asked for')")
    finally:
        process.resume()
    settle(page)
    assert answer(page).inner_text() != before
