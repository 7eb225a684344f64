import re
from xml.etree import ElementTree

import openpyxl
import pptx
import pytest
from PIL import Image
from playwright.sync_api import expect

import partwise as pw
from partwise.export.report import report
from partwise.workspace.database import new_workspace_name
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import choose, click, go_to, new_page, settle, visit
from tests.export import templates
from tests.export.cases import table_of, two_parts

BREAKDOWN = pw.Breakdown(two_parts(50).series, seasonally_adjusted=True, source="A seeded walk")
BOOM = pw.Scenario(name="Boom", shocks=[pw.Shock(series="A", period="2012-Q3", percent=4)])


@pytest.fixture
def presenting(page, server, monkeypatch):
    monkeypatch.setenv("PARTWISE_HOME", str(server.home))
    workspace = open_workspace(new_workspace_name())
    workspace.scenarios.add(workspace.datasets.add(BREAKDOWN).dataset, BOOM)
    visit(page, f"{server.url}/present?workspace={workspace.name}")
    return workspace


def title(page):
    return page.locator(".pw-heading h2")


def year_ahead(scenario, decimals=1):
    return f"{pw.forecast(BREAKDOWN, scenario).annual_growth['Total'].iloc[3]:.{decimals}f}%"


def press(page, key):
    page.keyboard.press(key)
    settle(page)


def download(page, folder, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def test_keys_turn_through_slides_that_fit_the_screen(page, presenting):
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    expect(title(page)).to_contain_text(year_ahead(None))
    after = ["90% chance", "largest part", "scenarios run", "chance of being", "No judg", "miss"]
    for words, key in zip(after, ["ArrowRight", "PageDown"] * 3, strict=True):
        page.keyboard.press(key)
        expect(title(page)).to_contain_text(words)
        settle(page)
        controls = page.locator(".st-key-controls").bounding_box()
        assert controls["y"] + controls["height"] <= 768
    press(page, "ArrowLeft")
    expect(title(page)).to_contain_text("No judgement")
    page.keyboard.press("f")
    page.wait_for_function("document.fullscreenElement !== null")


def test_a_scenario_or_a_trial_shock_redraws_the_slide(page, presenting):
    choose(page, "presented", "Boom")
    expect(title(page)).to_contain_text(year_ahead(BOOM))
    choose(page, "what_if_1", "Shock: A +4% from 2012-Q3")
    page.get_by_role("slider").focus()
    press(page, "End")
    tried = BOOM.replace(shocks=[BOOM.shocks[0].resized(10)])
    expect(title(page)).to_contain_text(year_ahead(tried))
    expect(page.locator(".pw-trial")).to_contain_text(f"against {year_ahead(BOOM, 2)}")
    assert [saved.name for saved in presenting.scenarios.of(1)] == ["Baseline", "Boom"]

    click(page, "Keep")
    expect(page.locator(".pw-trial")).to_have_count(0)
    expect(title(page)).to_contain_text(year_ahead(tried))
    _, boom, kept = presenting.scenarios.of(1)
    assert (boom.scenario, kept.name) == (BOOM, "Boom with A +10%")


def test_the_agenda_and_template_outlast_a_refresh_and_reach_the_files(page, presenting, tmp_path):
    click(page, "Slides")
    page.get_by_role("textbox", name="Title of this slide").fill("Growth holds")
    press(page, "Enter")
    for button in ("slide_down_0", "slide_remove_6"):
        page.locator(f".st-key-{button} button").first.click()
        settle(page)
    press(page, "Escape")
    click(page, "Export")
    for content, shown in ((b"a letter", "not a PowerPoint"), (templates.potx(), "Template: bank")):
        file = {"name": "bank.potx", "mimeType": "application/octet-stream", "buffer": content}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_test_id("stPopoverBody")).to_contain_text(shown)

    visit(page, page.url)
    expect(title(page)).to_contain_text("90% chance")
    click(page, "Export")
    deck = pptx.Presentation(download(page, tmp_path, "PowerPoint"))
    titles = [slide.shapes.title.text for slide in deck.slides]
    assert (titles[2], len(titles), deck.slide_width) == ("Growth holds", 8, 9_144_000)
    book = openpyxl.load_workbook(download(page, tmp_path, "Excel"))
    assert f"{table_of(book['Headline'])['Boom'][4]:.2f}%" == year_ahead(BOOM, 2)
    assert "<h2>Growth holds</h2>" in download(page, tmp_path, "HTML").read_text(encoding="utf-8")

    press(page, "Escape")
    choose(page, "presented", "Boom")
    press(page, "ArrowRight")
    expect(page.locator(".pw-heading")).to_contain_text(f"Now: Total: {year_ahead(BOOM)}")


def test_a_chart_on_a_dark_page_saves_on_white_with_title_and_source(page, presenting, tmp_path):
    page.emulate_media(color_scheme="dark")
    go_to(page, "Scenario")
    chart = page.locator(".st-key-contributions")
    chart.hover()
    with page.expect_download() as started:
        chart.get_by_role("button", name="Save as SVG").click()
    svg = ElementTree.parse(started.value.path()).getroot()
    words = " ".join(svg.itertext())
    assert started.value.suggested_filename == "contributions-to-total.svg"
    assert "Contributions to Total" in words
    assert "Source: A seeded walk · Data to 2012 Q2 · Scenario: Baseline" in words
    for text in svg.iterfind(".//{*}text[@style]"):
        fill = re.search(r"fill: rgb\((\d+), (\d+), (\d+)", text.get("style"))
        assert max(map(int, fill.groups())) < 160

    with page.expect_download() as started:
        chart.get_by_role("button", name="Save as PNG").click()
    image = Image.open(started.value.path()).convert("L")
    assert (image.width, image.getpixel((0, 0))) == (2 * int(svg.get("width")), 255)
    assert image.getextrema()[0] < 60


def test_the_html_file_draws_and_saves_without_a_request(browser, tmp_path):
    path = tmp_path / "report.html"
    report(BREAKDOWN, [BOOM, pw.Scenario()], out=path, track_record=False)
    page, requests, complaints = new_page(browser), [], []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
    page.goto(path.as_uri())
    expect(page.locator(".chart .cartesianlayer")).to_have_count(4)
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    expect(page.locator("#slide-2 .pw-footer")).to_be_in_viewport()
    page.locator(".chart").first.hover()
    assert "90% chance" in download(page, tmp_path, "Save as SVG").read_text(encoding="utf-8")
    assert Image.open(download(page, tmp_path, "Save as PNG")).width > 1800
    assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [path.as_uri()]
    assert complaints == []
    page.context.close()
