"""A tree that takes minutes never holds a page."""

import numpy as np
import pytest
from playwright.sync_api import expect

import partwise as pw
from partwise.workspace.workspace import Workspace
from tests.browser.driver import answer, choose, click, go_to, settle, visit
from tests.made_up import summed, walk

SLOW = pw.TreeForecast(model="bvar", choice="threshold")


def workspace_with(server, name, tree, count=80):
    rng = np.random.default_rng(count)
    parts = {f"Part {number}": walk(rng, 130) for number in range(count)}
    workspace = Workspace(server.home / "workspaces" / f"{name}.sqlite")
    workspace.datasets.add(summed(parts, frequency="M"))
    workspace.scenarios.save(workspace.open_scenario(), pw.Scenario(tree=tree), "Added a tree")
    return workspace


def cancel(page):
    expect(page.get_by_role("progressbar").first).to_be_visible()
    click(page, "Cancel")
    expect(page.get_by_role("button", name="Run again")).to_be_visible()


@pytest.mark.parametrize("address", ["scenario", "fan_charts", "present"])
def test_cancel_loses_nothing_and_leaves_a_way_on(server, page, address):
    workspace = workspace_with(server, f"slow-{address}", SLOW)
    page.goto(f"{server.url}/{address}?workspace={workspace.name}")
    cancel(page)
    assert workspace.open_scenario().scenario.tree == SLOW
    click(page, "Take the tree out")
    expect(page.get_by_test_id("stMain")).to_contain_text("Total")
    assert workspace.scenarios.undo(workspace.open_scenario()).scenario.tree == SLOW


def test_a_compared_scenarios_tree_does_not_hold_the_others(server, page):
    workspace = workspace_with(server, "slow-compared", SLOW)
    workspace.mark_open(workspace.scenarios.add(1, pw.Scenario(name="Quick")).id)
    page.goto(f"{server.url}/present?workspace={workspace.name}")
    cancel(page)
    expect(page.locator(".pw-heading")).to_contain_text("Total")
    go_to(page, "Scenario")
    click(page, "Compare", "tab")
    expect(page.get_by_text("Cancelled: Forecasting the tree of Baseline")).to_be_visible()
    expect(page.get_by_text("Calendar-year averages")).to_be_visible()


def test_the_grouping_page_stays_whole_while_vars_are_fitted(server, page):
    workspace = workspace_with(server, "slow-grouping", None, count=200)
    visit(page, f"{server.url}/grouping?workspace={workspace.name}")
    with_ar1 = answer(page).inner_text()
    page.locator(".st-key-tree_model input").click()
    page.get_by_role("option", name="Bayesian VAR").click()
    cancel(page)
    expect(page.get_by_text("forecasts the groups with AR(1)")).to_be_visible()
    expect(answer(page)).to_have_text(with_ar1)


def test_an_edit_that_needs_a_tree_is_saved_and_the_forecast_follows(server, page):
    workspace = workspace_with(server, "slow-edit", pw.TreeForecast(model="bvar"), count=8)
    visit(page, f"{server.url}/grouping?workspace={workspace.name}")
    choose(page, "tree_choice", "Best past height")
    assert workspace.open_scenario().scenario.tree == SLOW
    go_to(page, "Scenario")
    data = workspace.datasets.breakdown(workspace.datasets.latest()[0])
    rate = pw.forecast(data, pw.Scenario(tree=SLOW)).annual_growth["Total"].iloc[11]
    expect(answer(page)).to_contain_text(f"{rate:.2f}%")
    settle(page)
