import re

from playwright.sync_api import expect

from tests.browser.driver import answer, choose, click, go_to, settle, visit


def open_grouping(page, server):
    visit(page, f"{server.url}/grouping")
    page.locator(".st-key-rule_threshold").wait_for()
    settle(page)


def test_a_cut_and_the_average_go_into_the_saved_scenario(page, server):
    visit(page, server.url)
    before = answer(page).inner_text()
    open_grouping(page, server)
    expect(answer(page)).to_contain_text("in 5 groups")

    rule = page.locator(".st-key-rule_out-of-sample button").first
    groups = re.search(r"\d+", rule.inner_text()).group()
    rule.click()
    expect(answer(page)).to_contain_text("as one group" if groups == "1" else f"in {groups} groups")
    page.get_by_text("Space the merges evenly").click()
    settle(page)
    # 21 rows come first, then the merges in their order: the 18th leaves three groups.
    merge = page.locator(".st-key-dendrogram .points .point").nth(21 + 17)
    merge.click(force=True)
    expect(answer(page)).to_contain_text("in 3 groups")
    page.locator(".st-key-tree_groups_0_21_1").get_by_role("slider").press("ArrowRight")
    expect(answer(page)).to_contain_text("in 4 groups")
    settle(page)
    merge.click(force=True)
    expect(answer(page)).to_contain_text("in 3 groups")

    page.get_by_label("Name of the sub-aggregation").fill("My *cut*")
    click(page, "Use this cut")
    expect(page.get_by_text("'My *cut*' is now a sub-aggregation")).to_be_visible()
    click(page, "Use the average over the tree")
    open_grouping(page, server)
    expect(page.get_by_role("button", name="The average over the tree is in use")).to_be_disabled()
    go_to(page, "Scenario")
    ticked = page.get_by_test_id("stCheckbox").filter(has_text="My *cut*")
    expect(ticked.locator("input")).to_be_checked()
    expect(answer(page)).not_to_have_text(before)

    go_to(page, "Grouping")
    for key in ("remove_tree", "remove_grouping_0"):
        page.locator(f".st-key-{key} button").click()
        expect(page.locator(f".st-key-{key}")).to_have_count(0)
    go_to(page, "Scenario")
    expect(answer(page)).to_have_text(before)


def test_past_trees_pairs_and_the_backtest(page, server):
    visit(page, f"{server.url}/grouping")
    click(page, "Dissimilarities", "tab")
    choose(page, "tree_measure", "Common factor")
    expect(page.get_by_text("favours pairs of very unequal variance")).to_be_visible()
    choose(page, "tree_origin_1", "June 2004")
    expect(answer(page)).to_contain_text("June 2005")
    expect(page.get_by_text("Common factor, data to June 2004")).to_be_visible()

    page.get_by_role("tab", name="Stability").click()
    expect(page.get_by_text("Pairs that share a group now did so")).to_be_visible()

    click(page, "Backtest", "tab")
    choose(page, "tree_backtest_measures", "Only the one shown")
    choose(page, "tree_backtest_1_start", "January 2024")
    expect(page.get_by_text(re.compile(r"At each of [23]\d origins"))).to_be_visible()
    page.get_by_role("button", name="Run the backtest").click()
    expect(page.get_by_text("beat the direct forecast")).to_be_visible()
    choose(page, "tree_backtest_benchmark", "Bottom-up")
    expect(page.get_by_text("beat the bottom-up forecast")).to_be_visible()
    for title in ("Best level in hindsight", "Error by level", "Rank by level", "level chosen"):
        expect(page.get_by_text(title).first).to_be_visible()
