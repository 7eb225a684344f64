from playwright.sync_api import expect

import partwise as pw
from partwise.workspace.database import new_workspace_name
from partwise.workspace.workspace import open_workspace
from tests.browser.driver import answer, choose, click, go_to, settle, visit
from tests.export.cases import two_parts

GDP = pw.load("us-gdp")


def pick(page, key, option):
    """In the select box whose key starts like this."""
    field = page.locator(f"[class*=st-key-{key}] input").first
    field.click()
    field.fill(option)
    page.get_by_role("option", name=option, exact=True).first.click()


def enter(page, key, text):
    field = page.locator(f".st-key-{key} input")
    field.fill(text)
    field.press("Enter")
    settle(page)


def band_in_words(**settings):
    edges = pw.forecast(GDP, pw.Scenario(**settings)).fan().quantiles(GDP.headline, [5, 95])
    return "{:.1f}% to {:.1f}%".format(*edges.iloc[3]).replace("-", "−")


def test_an_analyst_reads_skews_and_questions_a_fan(server, page):
    visit(page, f"{server.url}/data")
    page.locator(".st-key-example_us-gdp button").click()
    settle(page)
    go_to(page, "Fan charts")
    main, chart = page.get_by_test_id("stMain"), page.locator(".st-key-fan").first
    expect(answer(page)).to_contain_text(f"90% chance of {band_in_words()}")
    expect(main).to_contain_text("% of past outcomes one year ahead (39 forecasts")

    page.locator(".st-key-fan_skew").get_by_role("slider").press("End")
    skewed = {"risk": {"skew": 1}}
    expect(answer(page)).to_contain_text(band_in_words(**skewed))
    enter(page, "fan_high", "7.5")
    chance = pw.forecast(GDP, pw.Scenario(**skewed)).fan().probability(GDP.headline, above=7.5)
    above = f"Above 7.5%: {100 * chance.iloc[3]:.0f}%"
    expect(main).to_contain_text(above)

    click(page, "History and target")
    enter(page, "fan_target_value", "2")
    page.keyboard.press("Escape")
    page.reload()
    expect(chart).to_contain_text("Target")
    expect(main).to_contain_text(above)

    pick(page, "fan_rival", "Method: Headline, constant AR")
    expect(chart).to_contain_text("Headline, constant AR, 90% band")
    pick(page, "fan_step", "By year")
    expect(answer(page)).to_contain_text("on the year's average in 2023")
    click(page, "One period", "tab")
    expect(page.locator(".st-key-fan_sources")).to_contain_text("Where the uncertainty comes from")
    click(page, "All components", "tab")
    expect(page.locator(".st-key-fan_components")).to_contain_text("(level)")


def test_a_target_stays_with_its_series_and_outlasts_a_reload(server, page):
    def target_after_two_runs():
        for tab in ("Numbers", "How likely?"):
            click(page, tab, "tab")
        click(page, "History and target")
        value = page.locator(".st-key-fan_target_value input").input_value()
        page.keyboard.press("Escape")
        settle(page)
        return value

    visit(page, f"{server.url}/data")
    page.locator(".st-key-example_us-gdp button").click()
    settle(page)
    go_to(page, "Fan charts")
    click(page, "History and target")
    page.get_by_text("Ten years").click()
    settle(page)
    page.locator(".st-key-fan_target_value input").fill("2")
    answer(page).click()  # Leaves the field and closes the popover at once.
    expect(page.locator(".st-key-fan .legend")).to_contain_text("Target")
    series = page.get_by_role("combobox", name="Series")
    series.click()
    page.get_by_role("option", name="Consumption", exact=True).click()
    expect(answer(page)).to_contain_text("Consumption")
    assert target_after_two_runs() == ""
    start = page.locator(".st-key-fan .js-plotly-plot").evaluate("it => it.layout.xaxis.range[0]")
    assert start[:4] == "2012", "the choice of history outlasts its popover"
    visit(page, page.url)
    assert target_after_two_runs() == "2"


def test_a_policy_reports_fan_and_past_errors_reach_the_slides(server, page, monkeypatch):
    data = two_parts(62, "M")
    scenario = pw.Scenario(name="Ours", models=["ar1"], aggregates={"Mine": ["A"]})
    monkeypatch.setenv("PARTWISE_HOME", str(server.home))
    workspace = open_workspace(new_workspace_name())
    workspace.scenarios.add(workspace.datasets.add(data).dataset, scenario)
    visit(page, f"{server.url}/present?workspace={workspace.name}")
    choose(page, "presented", "Ours")
    go_to(page, "Fan charts")
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("30%, 60% and 90% bands covered")

    page.get_by_text("As in a policy report").click()
    edges = pw.forecast(data, scenario).fan().quantiles("Total", [5, 95], by="quarter")
    band = "{:.1f}% to {:.1f}%".format(*edges.loc["2006Q1"]).replace("-", "−")
    expect(answer(page)).to_contain_text(f"in 2006 Q1, with a 90% chance of {band}")
    expect(main.get_by_role("row").filter(has_text="Covered").get_by_role("cell")).to_have_count(10)
    pick(page, "fan_rival", "Past errors")
    expect(page.locator(".st-key-fan_past")).to_contain_text("Total: from past errors")
    expect(main).to_contain_text("Errors behind it: from 29 for 2005 Q1")
    pick(page, "series", "Mine")
    expect(main).to_contain_text("has no track record")
    for tab in ("One period", "All components", "Numbers"):
        click(page, tab, "tab")
        expect(main.get_by_test_id("stAlert")).to_have_count(0)

    go_to(page, "Present")
    choose(page, "slide_label", "2. Fan chart")
    expect(page.locator(".pw-heading h2")).to_contain_text(band)
    expect(page.locator(".js-fill[style*='rgb(200, 16, 46)']").first).to_be_attached()
    click(page, "Slides")
    choose(page, "add_slide", "Fan from past errors")
    expect(page.locator(".pw-heading h2")).to_contain_text("Going by past errors")
    choose(page, "add_slide", "Track record of the bands")
    expect(page.locator(".pw-table tbody tr")).to_have_count(9)
