"""Names and notes that look like formulas, tags, Markdown or templates stay text on every page."""

import csv
import re

import pytest
from playwright.sync_api import expect

import partwise as pw
from partwise.workspace.database import new_workspace_name
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import new_page, settle, visit
from tests.export.cases import ALL_AWKWARD, awkward_breakdown, awkward_scenario

# Each is a way in which one of the awkward texts comes out once it is read as markup, or is
# escaped once too often.
_FAULTS = {
    "a tag was obeyed": r"(?<!<b>)\bx \$5|=1\+1 +(x|\$5)|=2\+2 y|=3\+3 z",
    "dollars were taken for mathematics": r"(?<!\$)\b5 ?[*∗] ?3",
    "a name became an emoji": "[😄🐱🐶]",
    "a template was filled in": r":smile: (?!%\{y\})\S* ?物価",
    "an escape shows": r"&(#\d+|lt|gt|amp);|\\[$*<>:%=+{]",
}
_READ = """() => {
    const styled = [...document.querySelectorAll('b, i, u, strong, em, tspan[style]')]
        .filter(element => /^[xyz]$/.test(element.textContent) && !element.closest('script'));
    const marked = [...styled, ...document.querySelectorAll('.katex')];
    const drawn = [...document.querySelectorAll('.js-plotly-plot text, canvas td, canvas th')];
    return {
        marked: marked.map(element => element.parentElement.textContent),
        lines: [...document.body.innerText.split('\\n'), ...drawn.map(text => text.textContent)],
    };
}"""


def faults_on(page):
    read = page.evaluate(_READ)
    lines = {line.replace("\u2060", "") for line in read["lines"]}
    faults = {f"markup was obeyed: {text}" for text in read["marked"]}
    for fault, pattern in _FAULTS.items():
        faults |= {f"{fault}: {line}" for line in lines if re.search(pattern, line)}
    return faults


class Walk:
    """Gathers faults, so that one run names them all."""

    def __init__(self, page):
        self.page, self.faults, self.seen = page, set(), set()

    def look(self):
        page = self.page
        settle(page)
        expect(page.locator("[class*='_progress'][class*='st-key-']")).to_have_count(0)
        self.faults |= faults_on(page)
        for chart in self._new(page.locator(".stElementContainer:has(.js-plotly-plot)")):
            chart.hover(force=True)
            settle(page)
            self.faults |= faults_on(page)
        for holder in self._new(page.locator("[class*='_csv']:has(.stDownloadButton)")):
            with page.expect_download() as started:
                holder.get_by_role("button").first.click()
            with started.value.path().open(encoding="utf-8-sig", newline="") as file:
                cells = {cell for row in csv.reader(file) for cell in row}
            self.faults |= {f"a formula in a CSV: {cell}" for cell in cells if cell[:1] == "="}

    def through_tabs(self):
        self.look()
        tabs = self.page.get_by_role("tab")
        for name in tabs.all_inner_texts()[1:]:
            tabs.filter(has_text=name).first.click()
            self.look()

    def through_popovers(self):
        for button in self.page.get_by_test_id("stPopoverButton").filter(visible=True).all():
            button.click()
            settle(self.page)
            self.faults |= faults_on(self.page)
            self.page.keyboard.press("Escape")
            settle(self.page)

    def _new(self, elements):
        for element in elements.filter(visible=True).all():
            key = re.search(r"st-key-\S+", element.get_attribute("class")).group()
            if key not in self.seen:
                self.seen.add(key)
                yield element


@pytest.fixture
def walk(browser, server, monkeypatch):
    monkeypatch.setenv("PARTWISE_HOME", str(server.home))
    workspace = open_workspace(new_workspace_name())
    dataset = workspace.datasets.add(awkward_breakdown()).dataset
    workspace.scenarios.add(dataset, pw.Scenario(name=f"{ALL_AWKWARD} too", horizon=4))
    workspace.mark_open(workspace.scenarios.add(dataset, awkward_scenario()).id)
    page = new_page(browser, width=1600, height=1000)

    def start(address):
        visit(page, f"{server.url}/{address}?workspace={workspace.name}")
        return Walk(page)

    yield start
    page.context.close()


def test_the_check_sees_each_kind_of_fault(page):
    page.set_content(
        "<p>=1+1 <b>x</b> $5 * 3</p><p>5*3</p><p>😄</p><p>:smile: 2.5 物価</p><p>\\$</p>"
    )
    assert {fault.partition(":")[0] for fault in faults_on(page)} == {*_FAULTS, "markup was obeyed"}


@pytest.mark.parametrize("address", ["", "data", "fan_charts", "grouping", "backtest"])
def test_a_page_keeps_text_plain(walk, address):
    walked = walk(address)
    walked.look()
    for start in walked.page.locator("[class*='st-key-'][class*='_start'] button").all()[:1]:
        start.click()
    walked.through_tabs()
    walked.through_popovers()
    assert walked.seen, "no chart or table was reached"
    assert sorted(walked.faults) == []


def test_every_slide_keeps_text_plain(walk):
    walked = walk("present")
    following = walked.page.locator(".st-key-next_slide button").first
    walked.look()
    while following.is_enabled():
        expect(walked.page.locator(".pw-footer")).to_contain_text(f"Scenario: {ALL_AWKWARD} ·")
        walked.page.keyboard.press("ArrowRight")
        walked.seen.clear()
        walked.look()
    walked.through_popovers()
    assert sorted(walked.faults) == []
