import re

import pytest
from playwright.sync_api import expect

import partwise as pw
from tests.browser.driver import Server, answer, choose, click, go_to, new_page, settle, visit
from tests.browser.sheet import cell, type_over

CPI = pw.load("us-cpi")
FUEL = pw.Shock(series="Motor fuel", period="2026-10", percent=20)


def expect_headline(page, breakdown=CPI, **settings):
    """The page's sentence gives the library's year-ahead rate for these settings."""
    rates = pw.forecast(breakdown, pw.Scenario(**settings)).annual_growth[breakdown.headline]
    expect(answer(page)).to_contain_text(f" {rates.iloc[breakdown.periods_per_year - 1]:.2f}% year")


def slide(page, key, *keys):
    for pressed in keys:
        page.locator(f".st-key-{key}").get_by_role("slider").press(pressed)
        settle(page)


def type_in(page, key, text):
    field = page.locator(f".st-key-{key}").locator("input, textarea")
    field.fill(text)
    field.blur()
    settle(page)


def add_entry(page, kind, series, period, value, *, accepted=True):
    page.locator(f".st-key-add_{kind} button").first.click()
    settle(page)
    choose(page, "entry_series", series)
    page.keyboard.press("Tab")
    choose(page, "entry_period", period)
    type_in(page, {"view": "view_value", "shock": "shock_size"}[kind], value)
    page.locator(".st-key-save_entry button").click()
    settle(page)
    expect(page.get_by_role("dialog")).to_have_count(0 if accepted else 1)


def open_menu(page, key):
    page.locator(f".st-key-{key} button").first.click()
    settle(page)


def close_menu(page):
    page.keyboard.press("Escape")
    settle(page)


def test_a_setting_survives_a_page_change_a_refresh_and_a_kill(page, tmp_path):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with Server(tmp_path) as server:
        visit(page, f"{server.url}/fan_charts")
        expect(page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_text(
            ["Scenario", "Data", "Fan charts", "Grouping", "Backtest", "Rounds", "Present"]
        )
        go_to(page, "Scenario")
        expect_headline(page)
        before = answer(page).inner_text()
        type_over(page, "All items", "reliability", "certain")
        certain = {"reliability": {"All items": "certain"}}
        expect_headline(page, **certain)
        assert answer(page).inner_text() != before

        go_to(page, "Data")
        go_to(page, "Scenario")
        expect_headline(page, **certain)
        expect(cell(page, "All items", "reliability")).to_have_text("certain")
        page.reload()
        expect_headline(page, **certain)

        page.goto("about:blank")
        server.kill()
        server.start()
        visit(page, server.url)
        expect_headline(page, **certain)
    assert "Traceback" not in server.log.read_text()
    assert {url for url in requested if not url.startswith((server.url, "blob:", "data:"))} == set()


def test_browsers_keep_apart_and_tabs_do_not_overwrite_each_other(page, browser, server):
    visit(page, server.url)
    other_tab = page.context.new_page()
    visit(other_tab, server.url)
    type_over(page, "All items", "reliability", "certain")

    stranger = new_page(browser)
    visit(stranger, server.url)
    expect_headline(stranger)
    stranger.context.close()

    type_over(other_tab, "All items", "reliability", "ignore")
    expect(other_tab.get_by_test_id("stAlert")).to_contain_text("changed in another tab")
    expect_headline(other_tab, reliability={"All items": "certain"})
    type_over(other_tab, "All items", "reliability", "ignore")
    expect_headline(other_tab, reliability={"All items": 0})


def test_a_round_of_judgement_by_clicks(page, server):
    visit(page, server.url)
    page.locator(".st-key-grouping_0").click()
    ticked = {"groupings": ["Food, energy and core", "Goods and services"]}
    expect_headline(page, **ticked)
    add_entry(page, "shock", "Motor fuel", "October 2026", "20")
    expect_headline(page, shocks=[FUEL], **ticked)
    add_entry(page, "view", "All items", "August 2027", "15")
    expect(answer(page)).to_contain_text("15.00%")
    expect(page.get_by_test_id("stAlert")).to_contain_text("far outside the models' fan")

    add_entry(page, "view", "All items", "August 2027", "2", accepted=False)
    expect(page.get_by_role("dialog")).to_contain_text("cannot all hold")
    close_menu(page)

    click(page, "Views and shocks", "tab")
    expect(page.locator(".st-key-waterfall")).to_contain_text("Shock: Motor fuel +20%")
    click(page, "Undo")
    expect_headline(page, shocks=[FUEL], **ticked)
    click(page, "Redo")
    expect(answer(page)).to_contain_text("15.00%")
    open_menu(page, "scenario_menu")
    page.locator(".st-key-scenario_Reset button").click()
    expect_headline(page)


def test_scenarios_are_copied_compared_downloaded_and_uploaded(page, server, tmp_path):
    visit(page, server.url)
    open_menu(page, "scenario_menu")
    click(page, "Duplicate")
    page.get_by_role("textbox", name="Name").fill("Oil")
    page.keyboard.press("Enter")
    settle(page)
    close_menu(page)
    add_entry(page, "shock", "Motor fuel", "October 2026", "20")
    click(page, "Compare", "tab")
    expect(page.locator(".st-key-paths .legend")).to_contain_text(re.compile("Baseline.*Oil"))
    expect(page.locator(".st-key-differences")).to_contain_text("Motor fuel")

    open_menu(page, "scenario_menu")
    with page.expect_download() as download:
        click(page, "Download scenario")
    download.value.save_as(tmp_path / "oil.toml")
    stored = pw.Scenario.from_toml((tmp_path / "oil.toml").read_bytes())
    assert stored == pw.Scenario(name="Oil", shocks=[FUEL])
    click(page, "Delete")
    expect_headline(page)
    page.locator(".st-key-scenario_file input").set_input_files(tmp_path / "oil.toml")
    expect_headline(page, shocks=[FUEL])


def test_a_workspace_moves_to_another_browser(page, browser, server, tmp_path):
    visit(page, server.url)
    type_over(page, "All items", "reliability", "certain")
    open_menu(page, "workspace_menu")
    with page.expect_download() as download:
        click(page, "Download workspace")
    download.value.save_as(tmp_path / "work.zip")
    other = new_page(browser)
    visit(other, server.url)
    open_menu(other, "workspace_menu")
    other.locator(".st-key-workspace_file input").set_input_files(tmp_path / "work.zip")
    expect_headline(other, reliability={"All items": "certain"})
    other.context.close()


@pytest.mark.parametrize("cells", ["period\tAll items\n2027-08\t5", "series,2027-08\nAll items,5"])
def test_a_pasted_outside_forecast_joins_the_models(page, server, cells):
    visit(page, server.url)
    click(page, "Outside forecasts", "tab")
    type_in(page, "outside_cells", cells)
    page.locator(".st-key-add_outside button").click()
    values = {"All items": {"2027-08": 5}}
    expect_headline(page, outside=[{"name": "x", "measure": "annual_growth", "values": values}])
    slide(page, "outside_0", "End")
    expect(answer(page)).to_contain_text("5.00%")
    expect(page.get_by_text("In force: it competes with the models")).to_be_visible()
    click(page, "News", "radio")
    expect(page.get_by_text("In force: each value is a view")).to_be_visible()


def test_the_sidebar_names_the_open_scenario_on_every_page(page, server):
    visit(page, server.url)
    open_menu(page, "scenario_menu")
    click(page, "Duplicate")
    close_menu(page)
    for title in ("Data", "Grouping", "Fan charts", "Scenario"):
        go_to(page, title)
        assert page.locator(".st-key-open_scenario_name input").input_value() == "Baseline 2"


def test_one_click_leaves_the_page_while_a_menu_is_open(page, server):
    visit(page, server.url)
    click(page, "Models")
    go_to(page, "Data")
    expect(page).to_have_title("Data · Partwise")
