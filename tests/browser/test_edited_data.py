"""What an edit on the Data page does to saved work."""

from playwright.sync_api import expect

import partwise as pw
from partwise.workspace.workspace import Workspace
from tests.browser.driver import answer, click, go_to, settle, visit
from tests.made_up import with_series


def test_a_title_and_a_removed_grouping_keep_the_forecast_and_its_revision(server, page):
    cpi, workspace = pw.load("us-cpi"), Workspace(server.home / "workspaces" / "edited.sqlite")
    workspace.datasets.update(workspace.datasets.add(with_series(cpi, cpi.series[:-1])), cpi)
    visit(page, f"{server.url}/?workspace=edited")
    before = answer(page).inner_text()
    go_to(page, "Data")
    click(page, "Structure", "tab")
    click(page, "About the data")
    page.get_by_label("Title", exact=True).fill("Prices")
    page.keyboard.press("Enter")
    settle(page)
    page.keyboard.press("Escape")
    click(page, "Sub-aggregations")
    click(page, "Remove Goods and services")
    page.keyboard.press("Escape")
    click(page, "Save changes")
    expect(page.get_by_text("The scenario keeps it as its own")).to_be_in_viewport()
    assert workspace.datasets.latest()[0].title == "Prices"
    go_to(page, "Scenario")
    expect(answer(page)).to_have_text(before)
    go_to(page, "Rounds")
    click(page, "Why it changed", "tab")
    expect(page.get_by_text("Baseline, data to July 2026").first).to_be_visible()
