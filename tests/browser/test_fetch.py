"""A country's inflation in three clicks, and next month's in one."""

from playwright.sync_api import expect

from tests.browser.driver import answer, click, settle, visit
from tests.browser.test_data_page import show
from tests.loopback import Reply
from tests.services.offices import KEY, PRICES, Offices


def test_fetch_then_update(page, server, service):
    offices = service.answer = Offices()
    offices.prices = PRICES.iloc[:-1]
    messages = page.locator(".st-key-messages")
    visit(page, server.url + "/data")
    show(page, "Fetch")
    show(page, "Bulgaria")
    assert service.asked == []
    click(page, "Fetch consumer prices")
    expect(messages).to_contain_text("'Bulgaria, consumer prices (HICP)' is saved")
    expect(answer(page)).to_contain_text("add up")

    show(page, "Fetch")
    page.get_by_label("Your key for FRED", exact=True).fill(KEY)
    page.locator(".st-key-fetch_codes input").click()
    page.get_by_role("option", name="Brent").click()
    page.keyboard.press("Escape")
    settle(page)
    click(page, "Fetch as drivers")
    expect(messages).to_contain_text("Fetched as drivers: 'Brent'")

    click(page, "Update from Eurostat and FRED")
    expect(messages).to_contain_text("Nothing is new")
    service.answer = lambda _: Reply(b"<html>Log in</html>")
    click(page, "Update from")
    expect(messages).to_contain_text("Nothing was changed")
    service.answer, offices.prices = offices, PRICES
    click(page, "Update from")
    page.wait_for_url("**/rounds*")
    settle(page)
    expect(messages).to_contain_text("1 new month")
    expect(page.get_by_test_id("stMain")).to_contain_text("Release day")
    stored = [path for path in server.home.rglob("*") if path.is_file()]
    assert not any(KEY.encode() in path.read_bytes() for path in stored)
