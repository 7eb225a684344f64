"""From a file of oil prices to "oil goes to 100, and the currency falls 10%", by clicks alone."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import partwise as pw
from partwise.breakdown.files import to_zip
from partwise.drivers import with_driver, without_driver
from partwise.periods import period_label
from tests.browser.driver import answer, choose, click, go_to, settle, visit
from tests.browser.test_data_page import csv_file, show
from tests.browser.test_scenario import close_menu, expect_headline, open_menu, type_in

CPI = pw.load("us-cpi-2022")
BRENT = CPI.drivers["Brent"]
_DAYS = pd.period_range("2005-01-03", "2022-07-12", freq="D")[::7]
RATE = pd.Series(
    np.exp(np.random.default_rng(0).normal(0, 0.01, len(_DAYS)).cumsum()), _DAYS
).round(4)


def as_csv(name, values):
    return csv_file(name, values.rename(period_label).rename_axis("date").to_csv(header=["value"]))


def drop(page, files, then):
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(files)
    page.get_by_role("button", name=then).wait_for()
    settle(page)


def set_path(page, place, form):
    page.locator(f".st-key-driver_{place}").get_by_role("radio", name=form).click()
    settle(page)


def open_example(page, server):
    visit(page, server.url + "/data")
    page.locator(".st-key-example_us-cpi-2022 button").click()
    settle(page)
    go_to(page, "Scenario")


def test_files_beside_a_breakdown_become_drivers_and_a_scenario(page, server):
    main, bare = page.get_by_test_id("stMain"), to_zip(without_driver(CPI, "Brent"))
    visit(page, server.url + "/data")
    show(page, "Load your own")
    zipped = {"name": "cpi.zip", "mimeType": "application/zip", "buffer": bare}
    drop(page, [zipped, as_csv("Brent.csv", BRENT), as_csv("Rate.csv", RATE)], "Use this breakdown")
    click(page, "Use this breakdown")
    both, _ = with_driver(CPI, "Rate", RATE)
    visit(page, page.url)
    expect(page.get_by_role("button", name="Draft")).to_be_visible()
    show(page, "Drivers")
    expect(main).to_contain_text("Adds 'Rate': weekly")
    expect(main).to_contain_text(f"to {pw.forecast(both).annual_growth.iloc[11, 0]:.2f}% in June")
    click(page, "Use as drivers")
    expect(page.get_by_role("button", name="Saved")).to_be_visible()

    go_to(page, "Scenario")
    set_path(page, 0, "Points")
    type_in(page, "driver_0_new_0_value", "100")
    open_menu(page, "driver_0_more")
    page.locator(".st-key-driver_0_rate").get_by_text("Rate", exact=True).click()
    settle(page)
    close_menu(page)
    set_path(page, 1, "%")
    type_in(page, "driver_1_change_value", "11.1")
    expect(main).to_contain_text("The home currency falls 10.0%.")
    settings = {
        "assumptions": [
            {"driver": "Brent", "values": {"2023-06": 100}},
            {"driver": "Rate", "period": "2022-07", "percent": 11.1},
        ],
        "conversions": [{"price": "Brent", "rate": "Rate"}],
    }
    expect_headline(page, both, **settings)
    for key in ("outlook", "contributions", "driver_0_chart", "driver_1_chart"):
        expect(page.locator(f".st-key-{key}")).to_be_in_viewport(ratio=1)

    go_to(page, "Data")
    type_in(page, "driver_name_0", "Oil")
    go_to(page, "Scenario")
    expect(page.locator(".st-key-driver_0")).to_contain_text("Oil")
    expect_headline(page, both, **settings)

    go_to(page, "Data")
    open_menu(page, "remove_driver_1")
    click(page, "Remove this driver")
    expect(main).to_contain_text("'Rate' are dropped")
    show(page, "Add a new release")
    newer = pd.concat([BRENT.tail(8), pd.Series(97.5, pd.PeriodIndex(["2022-08"], freq="M"))])
    drop(page, [as_csv("download.csv", newer)], "Look at them as drivers")
    click(page, "Look at them as drivers")
    expect(main).to_contain_text("Brings 'Oil' up to date")
    click(page, "Use as drivers")
    go_to(page, "Scenario")
    expect(page.locator(".st-key-driver_0")).to_contain_text("97.5 in August 2022")


def test_a_curve_an_anchor_and_a_link_reach_every_page(page, server):
    main = page.get_by_test_id("stMain")
    open_example(page, server)
    set_path(page, 0, "Curve")
    for text, said in (("Dec 22\t130\nMax 23\t140", "Max 23"), ("Dec 22\t130\nMar 23\t140", "")):
        page.locator(".st-key-driver_0 textarea").fill(text)
        page.locator(".st-key-driver_0 textarea").blur()
        settle(page)
        expect(main).to_contain_text(said)
    type_in(page, "anchor", "2")
    curve = {"driver": "Brent", "values": {"2022-12": 130, "2023-03": 140}}
    settings = {"assumptions": [curve], "anchor": {"annual_growth": 2}}
    expect_headline(page, CPI, **settings)

    click(page, "Views and shocks", "tab")
    expect(page.locator(".st-key-waterfall")).to_contain_text("Assumption: Brent")
    click(page, "Compare", "tab")
    expect(page.locator(".st-key-compared_driver_0")).to_contain_text("Oil falls to 80")
    click(page, "Pass-through", "tab")
    expect(main).to_contain_text("10% on Brent adds")
    grid = page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 100, "y": 52})
    settle(page)
    for key in ("ArrowRight", "Space"):
        page.keyboard.press(key)
        settle(page)
    expect_headline(page, CPI, pass_through={"Motor fuel": []}, **settings)
    click(page, "Let the data choose all links again")
    set_path(page, 0, "Flat")
    expect_headline(page, CPI, anchor={"annual_growth": 2})
    click(page, "Undo")
    expect_headline(page, CPI, **settings)
    expect(page.locator(".st-key-driver_0_point_1_value input")).to_have_value("140")

    go_to(page, "Fan charts")
    page.get_by_text("If the assumptions hold", exact=True).click()
    settle(page)
    expect(main).to_contain_text("If the assumptions and certain views hold")
    go_to(page, "Scenario")
    expect(page.locator(".st-key-outlook")).to_contain_text("certain views hold")

    go_to(page, "Present")
    choose(page, "what_if_2", "Driver: Brent")
    main.get_by_role("slider").press("ArrowRight")
    settle(page)
    expect(main).to_contain_text("Baseline with Brent +1%")


def test_a_breakdown_without_drivers_shows_the_way_to_them(page, server):
    visit(page, server.url)
    expect(page.locator(".st-key-drivers")).to_have_count(0)
    click(page, "Add oil, food or a currency")
    expect(answer(page)).to_contain_text("Drop what moves these series")
