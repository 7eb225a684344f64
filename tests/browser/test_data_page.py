"""From downloaded files to a forecast, by clicks alone."""

import re

import pandas as pd
from playwright.sync_api import expect

import partwise as pw
from partwise.breakdown.files import from_zip, to_zip
from partwise.periods import period_label
from tests.browser.driver import Server, answer, click, go_to, settle, visit
from tests.shared import shared_path


def open_view(page, server, view):
    visit(page, server.url + "/data")
    show(page, view)


def show(page, view):
    page.get_by_test_id("stMain").get_by_text(view, exact=True).click()
    settle(page)


def upload(page, files):
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(files)
    page.get_by_role("button", name="Start again").wait_for()
    settle(page)


def csv_file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def identity_error(page):
    return float(re.search(r"identity error is ([\d.]+)", answer(page).inner_text())[1])


def downloaded_breakdown(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="This breakdown, as CSV files").click()
    return from_zip(download.value.path().read_bytes())


def as_an_office_serves_it(series):
    """Time across, newest first, semicolons and decimal commas, under a title."""
    table = series.rename(index=period_label).iloc[::-1].T
    return "Table 1. National accounts\n\n" + table.to_csv(sep=";", decimal=",")


def test_nine_eurostat_downloads_become_a_german_hicp_forecast(server, page):
    files = sorted(shared_path("downloads").glob("eurostat_databrowser_*"))
    assert len(files) == 9
    open_view(page, server, "Load your own")
    upload(page, files)
    expect(answer(page)).to_contain_text("The 4 components add up to All-items HICP")
    click(page, "Use this breakdown")
    breakdown = downloaded_breakdown(page)
    assert breakdown.series.loc["2023-07", "All-items HICP"] == 126.7
    assert breakdown.weights.loc["2017-12", "Energy"] == 103.74
    go_to(page, "Scenario")
    expect(answer(page)).to_contain_text(re.compile(r"All-items HICP.*\d\.\d"))
    expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_the_bea_workbook_becomes_a_pce_forecast(server, page):
    open_view(page, server, "Load your own")
    upload(page, shared_path("downloads", "bea_nipa_section2_pce_2021-08.xlsx"))
    for table in ("T20804-M", "T20304-Q"):
        page.locator(".st-key-table input").click()
        page.keyboard.type(table)
        page.get_by_role("option", name=table).click()
        settle(page)
    expect(page.locator(".st-key-taken_from")).to_contain_text("T20305-Q")
    click(page, "Use this breakdown")
    expect(answer(page)).to_contain_text("The 16 components add up to Personal consumption")
    assert identity_error(page) < 0.02
    go_to(page, "Scenario")
    expect(answer(page)).to_contain_text(re.compile(r"Personal consumption.*\d\.\d"))


def test_a_sign_is_found_and_next_quarter_updates_the_breakdown(server, page):
    nominal = pw.load("us-gdp").nominal.rename(columns={"Imports": "Bought abroad"})
    open_view(page, server, "Load your own")
    upload(page, csv_file("june.csv", as_an_office_serves_it(nominal.iloc[:-1])))
    assert identity_error(page) < 0.01
    go_to(page, "Scenario")
    go_to(page, "Data")
    click(page, "Use this breakdown")

    page.reload()
    page.locator(".st-key-messages").wait_for(state="attached")
    settle(page)
    show(page, "Add a new release")
    upload(page, csv_file("september.csv", as_an_office_serves_it(nominal.iloc[-6:])))
    expect(answer(page)).to_contain_text("1 new quarter")
    click(page, "Update the breakdown")
    updated = downloaded_breakdown(page)
    pd.testing.assert_frame_equal(updated.series, nominal)
    assert updated.structure.set_index("series").loc["Bought abroad", "sign"] == -1


def test_pasted_cells_that_could_be_read_two_ways_bring_a_question(server, page):
    rows = [f"{2000 + n}\t3,{100 + 3 * n}\t1,{100 + n}\t2,{2 * n:03}" for n in range(15)]
    open_view(page, server, "Load your own")
    page.get_by_label("Or paste cells").fill("\n".join(["\tTotal\t<b>$a$</b>\tb", *rows]))
    click(page, "Read the pasted cells")
    expect(page.get_by_test_id("stAlert")).to_contain_text("row 2, column B")
    click(page, "the point is the decimal mark")
    click(page, "Use this breakdown")
    assert downloaded_breakdown(page).series.iloc[0].to_dict() == {
        "Total": 3100,
        "<b>$a$</b>": 1100,
        "b": 2000,
    }


def test_examples_show_their_credit_and_a_failed_load_changes_nothing(server, page):
    visit(page, server.url + "/data")
    click(page, "Italy, real GDP")
    expect(page.get_by_text("OECD Quarterly National Accounts")).to_be_visible()
    for tab in ("Structure", "Weights", "Series"):
        click(page, tab, role="tab")
    show(page, "Load your own")
    upload(page, csv_file("series.csv", "period,A,B\n2024-01,1,1\n2024-02,two,2\n"))
    expect(page.get_by_test_id("stAlert")).to_contain_text("row 3, column B (A): 'two'")
    assert downloaded_breakdown(page).cache_key == pw.load("italy-gdp").cache_key

    click(page, "Start again")
    content = to_zip(pw.load("us-gdp"))
    upload(page, {"name": "mine.zip", "mimeType": "application/zip", "buffer": content})
    click(page, "Use this breakdown")
    assert downloaded_breakdown(page).cache_key == pw.load("us-gdp").cache_key


def test_a_title_and_source_outlast_changes_made_while_their_popover_is_closed(server, page):
    open_view(page, server, "Load your own")
    upload(page, csv_file("accounts.csv", as_an_office_serves_it(pw.load("us-gdp").series)))
    page.locator(".st-key-draft_start input").click()
    page.get_by_role("option").nth(2).click()
    settle(page)
    click(page, "About the data")
    expect(page.locator(".st-key-draft_members_source input")).to_have_value("accounts.csv")
    page.locator(".st-key-draft_members_title input").fill("My accounts")
    answer(page).click()
    settle(page)
    click(page, "Use this breakdown")
    breakdown = downloaded_breakdown(page)
    assert (breakdown.title, breakdown.source) == ("My accounts", "accounts.csv")


def test_removing_a_breakdown_says_how_to_restore_it(server, page):
    visit(page, server.url + "/data")
    click(page, "US real GDP")
    click(page, "Saved")
    click(page, "Remove this breakdown")
    expect(page.get_by_test_id("stAlert")).to_contain_text("by expenditure' is removed. The Saved")


def test_a_missing_component_is_mended_with_one_click(server, page):
    nominal = pw.load("us-gdp").nominal.drop(columns="Nondurable goods")
    open_view(page, server, "Load your own")
    upload(page, csv_file("june.csv", as_an_office_serves_it(nominal)))
    expect(answer(page)).to_contain_text("do not add up")
    click(page, "Add a residual component")
    assert identity_error(page) < 0.01


def test_an_unfinished_set_up_outlasts_a_restart_and_is_not_called_saved(tmp_path, page):
    gdp = pw.load("us-gdp")
    tables = {"Volumes": gdp.series, "Current prices": gdp.nominal}
    files = [csv_file(f"{name}.csv", as_an_office_serves_it(t)) for name, t in tables.items()]
    status = page.locator(".st-key-workspace_menu")
    with Server(tmp_path) as server:
        open_view(page, server, "Load your own")
        upload(page, files)
        page.get_by_text("GDP, at current prices").click()
        settle(page)
        page.locator(".st-key-draft_start input").click()
        page.get_by_role("option").nth(2).click()
        settle(page)
        expect(status).to_contain_text("Draft")
        address = page.url
        server.kill()
        server.start()
        visit(page, address)
        click(page, "Use this breakdown")
        expect(status).to_contain_text("Saved")
        assert downloaded_breakdown(page).series.equals(gdp.nominal.iloc[2:])
    assert not list(tmp_path.rglob("*.unfinished"))
