"""Rounds of quarterly GDP with two approaches: the score, the review, and the other pages."""

from dataclasses import replace

from playwright.sync_api import expect

import partwise as pw
from partwise.workspace import open_workspace
from tests.browser.driver import answer, choose, click, go_to, settle, visit
from tests.rounds.cases import QUICK


def fill(name):
    gdp, workspace = pw.load("italy-gdp"), open_workspace(name)
    vintages = [replace(gdp, series=gdp.series[:-n], nominal=gdp.nominal[:-n]) for n in (2, 1)]
    last = gdp.series.index[-1]
    values = {str(last + ahead): 0.8 for ahead in (-1, 0, 1)}
    survey = pw.Outside(name="Survey", measure="annual_growth", values={gdp.headline: values})
    view = pw.View(series=gdp.headline, period=str(last + 3), annual_growth=1, note="Budget")
    vintage = workspace.datasets.add(vintages[0])
    scenario = QUICK.replace(outside=[survey], views=[view])
    workspace.rounds.freeze(
        workspace.scenarios.save(workspace.open_scenario(), scenario, ""), "May"
    )
    workspace.datasets.update(workspace.datasets.update(vintage, vintages[1]), gdp)
    return workspace


def test_a_record_becomes_a_reliability_and_a_round_is_put_to_use(server, page, monkeypatch):
    monkeypatch.setenv("PARTWISE_HOME", str(server.home))
    workspace = fill("record")
    visit(page, f"{server.url}/rounds?workspace=record")
    expect(answer(page)).to_contain_text("on the quarter")
    click(page, "Why it changed", "tab")
    with page.expect_download() as download:
        page.locator(".st-key-carried_judgement_csv button").first.click()
    assert "2,May,Budget" in download.value.path().read_text("utf-8")
    click(page, "Did judgement help?", "tab")
    click(page, "Trust Survey")
    assert workspace.open_scenario().scenario.outside[0].reliability != 1

    go_to(page, "Fan charts")
    choose(page, "fan_rival_1", "Round: May")
    expect(page.locator(".st-key-fan")).to_contain_text("May, 90% band")

    go_to(page, "Rounds")
    click(page, "All rounds", "tab")
    page.locator(".st-key-round_menu button").first.click()
    settle(page)
    click(page, "Start a scenario from it")
    assert workspace.open_scenario().name.startswith("From Baseline, data to")
