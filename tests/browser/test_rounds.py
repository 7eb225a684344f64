"""A forecast round from end to end."""

from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.driver import answer, click, go_to, settle, visit


def titles_in_download(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).first.click()
    slides = Presentation(download.value.path()).slides
    return [slide.shapes.title.text for slide in slides]


def test_freeze_load_a_release_read_the_surprise_and_export(server, page):
    visit(page, f"{server.url}/rounds")
    click(page, "Try it on US inflation in 2022")
    expect(answer(page)).to_contain_text("July 2022: All items came in at −0.01% on the month")

    page.get_by_label("Freeze this forecast as").fill("August *FINAL*")
    click(page, "Freeze")
    expect(answer(page)).to_contain_text("August *FINAL*: All items at")
    frozen = answer(page).inner_text()

    click(page, "Load August 2022")
    expect(answer(page)).to_contain_text("August 2022: All items came in at")
    surprise = answer(page).inner_text()
    click(page, "Why it changed", "tab")
    expect(answer(page)).to_contain_text("All items in August 2023")
    revision = answer(page).inner_text()
    click(page, "Did judgement help?", "tab")
    expect(answer(page)).to_contain_text("Too few rounds to tell")

    click(page, "All rounds", "tab")
    expect(answer(page)).to_have_text(frozen)
    shown = frozen.replace("\u2060", "")
    assert shown in titles_in_download(page, "PowerPoint")
    click(page, "Present")
    expect(page.locator(".pw-heading")).to_contain_text(shown)
    page.keyboard.press("ArrowRight")
    settle(page)
    expect(page.locator(".pw-heading")).to_contain_text("July 2022: All items came in")
    click(page, "Back to the rounds")

    go_to(page, "Present")
    click(page, "Export")
    assert {surprise, revision} <= set(titles_in_download(page, "PowerPoint"))

    page.keyboard.press("Escape")
    settle(page)
    go_to(page, "Rounds")
    click(page, "Take the release back")
    click(page, "Take it back")
    expect(page.get_by_role("button", name="Load August 2022")).to_be_visible()
