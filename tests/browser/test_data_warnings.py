"""A break in the data is announced over every result, and mended from there."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driver import answer, click, go_to, settle, visit

REBASED = Path(__file__).parents[1] / "data" / "faults" / "rebased"


def test_a_break_is_shown_on_every_page_until_it_is_linked_over(server, page):
    visit(page, f"{server.url}/data")
    page.get_by_text("Load your own").click()
    settle(page)
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(
        sorted(REBASED.iterdir())
    )
    expect(page.get_by_role("button", name="Link over January 2026")).to_be_visible()
    click(page, "Use this breakdown")
    warnings = page.get_by_text("has a break in January 2026")
    for title in ("Scenario", "Fan charts", "Grouping", "Backtest", "Present"):
        go_to(page, title)
        expect(page.get_by_role("button", name="Mend the data")).to_be_in_viewport()
        expect(warnings).to_be_in_viewport()
    click(page, "Mend the data")
    click(page, "Link over January 2026")
    go_to(page, "Scenario")
    expect(answer(page)).to_contain_text("3.06% year on year in June 2027")
    expect(warnings).to_have_count(0)
