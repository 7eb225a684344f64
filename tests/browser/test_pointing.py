"""A file whose periods cannot be read, mended by pointing at its preview."""

from playwright.sync_api import expect

from tests.browser.driver import click, settle, visit


def test_pointing_at_the_periods_leads_to_a_breakdown(server, page):
    rows = [f"step {n},{2 * n + 130.5},{n + 100.25},{n + 30.25}" for n in range(40)]
    content = "\n".join(["when,Total,Goods,Services", *rows]).encode()
    visit(page, server.url + "/data")
    main = page.get_by_test_id("stMain")
    main.get_by_text("Load your own", exact=True).click()
    settle(page)
    file = {"name": "odd.csv", "mimeType": "text/csv", "buffer": content}
    main.locator("input[type=file]").set_input_files(file)
    expect(main).to_contain_text("Point at the periods below")
    settle(page)
    main.get_by_test_id("stDataFrame").first.click(position={"x": 110, "y": 15})
    settle(page)
    click(page, "These are the periods")
    expect(page.get_by_label("Periods in")).to_have_value("A")
    expect(main).to_contain_text("give the one to count from")
    page.get_by_role("textbox", name="Count from").fill("2015-Q1")
    page.keyboard.press("Enter")
    expect(main).to_contain_text("is 2024-Q4, as counted")
    click(page, "Read it this way")
    expect(page.get_by_role("button", name="Use this breakdown")).to_be_visible()

    click(page, "How to read them")
    click(page, "Point at the periods and labels")
    click(page, "Work it out instead")
    expect(main).to_contain_text("Point at the periods below")
