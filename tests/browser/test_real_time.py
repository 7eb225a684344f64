import pandas as pd
from playwright.sync_api import expect

from partwise.breakdown import to_zip
from tests.browser.driver import choose, click, go_to, settle, visit
from tests.vintages.revised import QUARTERS, accounts, economy, published


def as_upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def upload(page, name, content):
    file = as_upload(name, content)
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(file)
    settle(page)


def test_nowcast_rival_and_revisions(page, server):
    main = page.get_by_test_id("stMain")
    visit(page, f"{server.url}/data")
    click(page, "Load your own", "radio")
    upload(page, "mine.zip", to_zip(accounts(published(), drivers=economy()[1])))
    click(page, "Use this breakdown")
    go_to(page, "Scenario")
    click(page, "Nowcast", "tab")
    expect(main).to_contain_text("The indicators put GDP at")
    choose(page, "nowcast_method", "Bridge equations")
    expect(page.locator(".st-key-nowcast")).to_contain_text("Orders")

    go_to(page, "Backtest")
    expect(main).to_contain_text("against the latest figures")
    choose(page, "backtest_outcome", "The first release")
    expect(main).to_contain_text("against the first release")
    click(page, "How are the data revised?", "tab")
    expect(page.locator(".st-key-revised_one")).to_contain_text("release by release")
    click(page, "Add vintages")
    field = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    field.set_input_files(as_upload("notes.csv", b"period,Orders\n2015-01,1\n2015-02,2\n"))
    expect(main).to_contain_text("notes.csv holds no vintages")
    orders = economy()[1]["Orders"].to_timestamp().rename_axis("observation_date")
    alfred = pd.DataFrame({"Orders_20160215": orders[:-1] * 1.01, "Orders_20160315": orders})
    settle(page)
    field.set_input_files(as_upload("alfred.csv", alfred.to_csv().encode()))
    expect(main).to_contain_text("Drivers come from their first vintage")
    page.keyboard.press("Escape")
    settle(page)

    click(page, "Do I beat other forecasters?", "tab")
    rows = "".join(f"{quarter},{quarter},growth,0.5\n" for quarter in QUARTERS)
    upload(page, "Bank.csv", f"origin,target,measure,value\n{rows}".encode())
    expect(main).to_contain_text("For this quarter, your scenario missed by")
    click(page, "Remove")
    expect(main).to_contain_text("Set your scenario beside")
