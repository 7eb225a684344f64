from playwright.sync_api import expect

from tests.browser.driver import Server, answer, click, settle, visit

SECTIONS = {
    "Which method is best?": ["backtest_ranking", "backtest_heat"],
    "Where do I miss?": ["backtest_bias", "backtest_rolling", "backtest_components"],
    "Are the fans honest?": ["fan_pits"],
    "What should I trust?": ["backtest_schemes_csv", "backtest_weights", "backtest_persistence"],
}


def open_on_gdp(page, server):
    visit(page, f"{server.url}/data")
    click(page, "US real GDP")
    page.goto(page.url.replace("/data", "/backtest"))
    expect(page.get_by_role("radio", name="Quarter on quarter")).to_be_visible()
    settle(page)


def test_verdict_sections_and_adoption(page, server):
    open_on_gdp(page, server)
    expect(answer(page)).to_contain_text("One year ahead")
    expect(page.locator(".st-key-backtest_heat")).to_contain_text("Reconciled")
    before = answer(page).inner_text()
    page.get_by_test_id("stSidebar").get_by_text("2020-21").click()
    expect(answer(page)).not_to_have_text(before)

    page.get_by_text("Schemes and yardsticks too").click()
    expect(page.get_by_test_id("stMain")).to_contain_text("30 methods")
    for section, keys in SECTIONS.items():
        page.get_by_role("tab", name=section, exact=True).click()
        for key in keys:
            expect(page.locator(f".st-key-{key}")).to_be_visible()
        settle(page)

    page.get_by_role("button", name="Adopt reliabilities").first.click()
    expect(page.get_by_text("Your reliabilities are applied at every origin")).to_be_visible()
    click(page, "Undo")
    expect(page.get_by_text("Your reliabilities are applied at every origin")).to_have_count(0)


def test_a_run_can_be_cancelled_and_started_again(page, server):
    page.goto(f"{server.url}/backtest")
    page.get_by_text("Schemes and yardsticks too").click()
    settle(page)
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled: Forecasting from")).to_be_visible()
    page.get_by_role("button", name="Run again").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()


def test_after_a_restart_no_origin_is_computed_again(page, tmp_path):
    def kept():
        return {path.name: path.stat().st_ino for path in tmp_path.glob("*/*.backtests/*")}

    with Server(tmp_path) as first:
        open_on_gdp(page, first)
        expect(answer(page)).to_contain_text("One year ahead")
        verdict, address = answer(page).inner_text(), page.url.removeprefix(first.url)
    before = kept()
    assert len(before) == 42
    with Server(tmp_path) as second:
        page.goto(second.url + address)
        expect(answer(page)).to_have_text(verdict)
    assert kept() == before
