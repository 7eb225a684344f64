import os
import re
from unittest.mock import patch

import openpyxl
import pytest
from playwright.sync_api import expect

import partwise as pw
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import answer, choose, click, go_to, settle, visit
from tests.browser.sheet import cell, copied, paste, press, type_over
from tests.export.cases import table_of

CPI = pw.load("us-cpi")
MONTHS = [str(month) for month in pw.forecast(CPI).level.index]


@pytest.fixture
def saved(page, server, request):
    """Opens the page on a workspace of its own, and reads that workspace's scenario."""
    name = request.node.name[5:35].replace("_", "-").strip("-")
    visit(page, f"{server.url}?workspace={name}")
    with patch.dict(os.environ, PARTWISE_HOME=str(server.home)):
        workspace = open_workspace(name)
    return lambda: workspace.open_scenario().scenario


def pick(page, key, *options):
    """In a list of several choices. Its field's letters narrow it."""
    page.locator(f".st-key-{key} input").click()
    for option in options:
        page.keyboard.type(option)
        page.get_by_role("option", name=option, exact=True).click()
        settle(page)
    press(page, "Tab")


def fill(page, key, text):
    page.locator(f".st-key-{key} input").click()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)
    press(page, "Tab")


def press_button(page, key):
    page.locator(f".st-key-{key} button").first.click()
    settle(page)


def typed(scenario):
    return {(view.series, view.period): view.value for view in scenario.views}


def test_a_round_by_clicks_and_pastes_alone(page, saved, tmp_path):
    page.evaluate("addEventListener('pointerdown', () => window.clicks++, true)")
    clicks = {}

    def count(task):
        clicks[task] = page.evaluate("[window.clicks, window.clicks = 0][0]")

    count("")
    path = [3.0 - 0.05 * month for month in range(12)]
    cell(page, "Shelter", "2026-09").click()
    paste(page, "\t".join(f"{rate:.2f}%".replace(".", ",") for rate in path) + "\r\n")
    count("A Shelter path")
    for key in ("outlook", "contributions"):
        expect(page.locator(f".st-key-{key}")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("grid", name="Worksheet")).to_be_in_viewport(ratio=1)

    click(page, "Years", "radio")
    type_over(page, "All items", "2027", "2.4")
    count("A 2027 average")
    expect(answer(page)).to_contain_text("2.40% year on year in 2027")

    press_button(page, "add_shock")
    pick(page, "entry_series", "Core goods", "Recreation")
    choose(page, "entry_period", "January 2027")
    fill(page, "shock_size", "2")
    press_button(page, "save_entry")
    count("A VAT rise")

    press_button(page, "add_shock")
    pick(page, "entry_series", "Motor fuel")
    choose(page, "entry_until", "February 2027")
    fill(page, "shock_size", "-5")
    press_button(page, "save_entry")
    count("A six-month duty cut")

    click(page, "Aggregate")
    pick(page, "entry_series", "Core")
    pick(page, "entry_less", "Shelter")
    press_button(page, "save_entry")
    count("A custom core")

    scenario = saved()
    assert scenario.shocks == (
        pw.Shock(series=["Core goods", "Recreation"], period="2027-01", percent=2),
        pw.Shock(series="Motor fuel", period="2026-09", until="2027-02", percent=-5),
    )
    core = CPI.structure.query("`Food, energy and core` == 'Core' and series != 'Shelter'")
    assert scenario.aggregates == {"Core less Shelter": tuple(core["series"])}
    outlook = pw.forecast(CPI, scenario)
    assert outlook.annual_growth["Shelter"].iloc[:12].tolist() == pytest.approx(path)
    years = outlook.path("annual_growth", by="year").loc["2027"]
    assert years["All items"] == pytest.approx(2.4)
    expect(cell(page, "Core less Shelter", "2027")).to_have_text(
        f"{years['Core less Shelter']:.2f}"
    )
    page.get_by_role("rowheader", name="Core less Shelter").hover()
    page.locator(".is-aggregate .chart").click()
    expect(page.locator(".st-key-outlook")).to_contain_text(
        re.compile("90% band.*Core less Shelter")
    )

    count("")
    go_to(page, "Present")
    click(page, "Export")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel").click()
    count("A quarterly table in the workbook")
    download.value.save_as(tmp_path / "round.xlsx")
    table = table_of(openpyxl.load_workbook(tmp_path / "round.xlsx")["Quarterly, year on year"])
    quarters = outlook.path("annual_growth", by="quarter")
    for name in ("All items", "Shelter", "Core less Shelter"):
        assert table[name].tail(len(quarters)).tolist() == pytest.approx(quarters[name].tolist())
    del clicks[""]
    assert clicks == {
        "A Shelter path": 1,
        "A 2027 average": 2,
        "A VAT rise": 8,
        "A six-month duty cut": 7,
        "A custom core": 6,
        "A quarterly table in the workbook": 3,
    }


def test_the_keys_of_a_spreadsheet(page, saved):
    cell(page, "Food at home", "2026-09").click()
    # Faster than the server answers.
    for text, key in (("2", "Tab"), ("2,5", "Tab"), ("3%", "Enter"), ("4", "ArrowRight")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.keyboard.type("9")
    press(page, "Escape")
    home = {("Food at home", m): rate for m, rate in zip(MONTHS, (2, 2.5, 3), strict=False)}
    assert typed(saved()) == home | {("Food away from home", "2026-09"): 4}
    looks = [cell(page, "Food at home", month) for month in ("2026-08", "2026-09", "2026-12")]
    for theme in ("dark", "light"):
        was = looks[2].evaluate("cell => getComputedStyle(cell).backgroundColor")
        page.emulate_media(color_scheme=theme)
        expect(looks[2]).not_to_have_css("background-color", was)
        assert (
            len({c.evaluate("cell => getComputedStyle(cell).backgroundColor") for c in looks}) == 3
        )

    press(page, "ArrowUp", "Shift+ArrowRight")
    assert copied(page) == "2.5\t3"
    press(page, "Shift+ArrowDown", "Delete")
    assert set(typed(saved())) == {("Food at home", "2026-09"), ("Food away from home", "2026-09")}
    press(page, "Control+z")
    assert len(saved().views) == 4

    cell(page, "Shelter", "reliability").click()
    cell(page, "Household energy", "later_reliability").click(modifiers=["Shift"])
    page.keyboard.type("4")
    press(page, "Control+Enter")
    both = {"Shelter": 4, "Household energy": 4}
    assert (saved().reliability, saved().later_reliability) == (both, both)

    type_over(page, "Shelter", "2026-08", "1")
    assert len(saved().views) == 4
    page.locator('.pw-row[data-series="Food and beverages"] .fold').click()
    expect(cell(page, "Food at home", "2026-09")).to_have_count(0)
    press(page, "Control+End")
    expect(page.locator(".pw-row .active")).to_be_in_viewport()
    expect(page.get_by_role("rowheader", name="Core services")).to_be_in_viewport()


def test_a_refused_paste_waits_to_be_mended(page, saved):
    cell(page, "Shelter", "2026-09").click()
    paste(page, "3\t\t2,8\n5\tsoon\t4\n")
    refusal = page.locator(".pw-refusal")
    expect(refusal).to_contain_text("Household energy, October 2026: 'soon' is not a number")
    expect(page.locator(".pw-row .fault")).to_have_text(["soon"])
    expect(cell(page, "Shelter", "2026-11")).to_have_text("2,8")
    assert saved().views == ()
    type_over(page, "Household energy", "2026-10", "4.5")
    expect(refusal).to_be_hidden()
    assert list(typed(saved()).values()) == [3, 2.8, 5, 4.5, 4]
    click(page, "Undo")
    assert saved().views == ()

    cell(page, "Shelter", "2026-08").click()
    paste(page, "9\t3")
    expect(refusal).to_contain_text("Shelter, August 2026: It is published")
    click(page, "Apply the rest")
    assert typed(saved()) == {("Shelter", "2026-09"): 3}


def test_a_series_is_found_and_its_path_gets_a_reliability(page, saved):
    page.get_by_role("searchbox", name="Find a series").fill("educ")
    cell(page, "Education", "2026-09").click()
    paste(page, "3\t3.1\t3.2")
    page.get_by_role("combobox", name="Numbers shown").select_option("Before judgement")
    model = pw.forecast(CPI).annual_growth.loc["2026-11", "Education"]
    expect(cell(page, "Education", "2026-11")).to_have_text(f"{model:.2f}")
    type_over(page, "Education", "2026-12", "9")

    click(page, "Views and shocks", "tab")
    click(page, "Edit")
    page.get_by_role("dialog").get_by_role("slider").press("ArrowLeft")
    fill(page, "entry_note", "Fees")
    press_button(page, "save_entry")
    assert [(view.value, view.reliability, view.note) for view in saved().views] == [
        (value, 100, "Fees") for value in (3, 3.1, 3.2)
    ]


def test_dialogs_keep_every_part_of_an_entry(page, saved, tmp_path):
    scenario = pw.Scenario(
        name="Full",
        shocks=[
            pw.Shock(series=["Apparel", "Major group/Housing"], period="2026-07", until="2031",
                     over=3, share=1 / 3, percent=1.23456789, note="Two\nlines"),
            pw.Shock(series=["Education"], period="2027-Q1", amount=2),
        ],
        views=[
            pw.View(series="Core", period="2027-Q2", until="end", growth=0.6, reliability=3),
            pw.View(series="Food", period="2027", annual_growth=2, note="Harvest"),
        ],
    )  # fmt: skip
    (tmp_path / "full.toml").write_text(scenario.to_toml())
    press_button(page, "scenario_menu")
    page.locator(".st-key-scenario_file input").set_input_files(tmp_path / "full.toml")
    expect(page.locator(".st-key-open_scenario_name input")).to_have_value("Full")
    press(page, "Escape")
    click(page, "Views and shocks", "tab")
    press_button(page, "edit_shock_1")
    press(page, "Escape")
    for entry in ("shock_0", "shock_1", "view_0", "view_1"):
        press_button(page, f"edit_{entry}")
        press_button(page, "save_entry")
        expect(page.get_by_role("dialog")).to_have_count(0)
    assert saved() == scenario
