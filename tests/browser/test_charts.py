"""The chart component: redrawn in place, and in step with the page's theme and size."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import choose, click, settle, visit
from tests.browser.sheet import press, type_over

FAN = ".st-key-outlook .js-plotly-plot"


@pytest.fixture
def fan(page, server):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    visit(page, server.url)
    yield page.locator(FAN)
    assert errors == []


def wait_until(page, condition):
    page.wait_for_function(f"(chart => {condition})(document.querySelector('{FAN}'))")


def test_an_edit_redraws_each_chart_once_and_in_place(page, fan):
    before = fan.evaluate(
        """chart => {
            window.draws = 0;
            for (const event of ['plotly_react', 'plotly_animated'])
                chart.on(event, () => window.draws++);
            window.drawing = chart.querySelector('.main-svg');
            return chart.data.at(-1).y;
        }"""
    )
    type_over(page, "All items", "reliability", "2")
    wait_until(page, "window.draws")
    settle(page)
    assert fan.evaluate("chart => chart.data.at(-1).y") != before
    page.get_by_role("tab", name="History").click()
    settle(page)
    assert page.evaluate("[window.draws, window.drawing.isConnected]") == [1, True]


def drawings(page):
    """Of both charts: the axis, and each mark's outline and colours."""
    return page.locator(".st-key-charts .js-plotly-plot").evaluate_all(
        """charts => charts.map(chart => ({
            axis: chart._fullLayout.yaxis.range,
            marks: [...chart.querySelectorAll('.cartesianlayer .trace path')].map(
                mark => [mark.getAttribute('d'), mark.style.fill, mark.style.stroke]),
        }))"""
    )


def test_a_small_edit_moves_the_marks_to_where_plotly_would_draw_them_on_a_still_axis(page, fan):
    before = drawings(page)
    type_over(page, "All items", "2027-02", "3.1")
    type_over(page, "Apparel", "2026-12", "-4")
    moved = drawings(page)
    for old, new in zip(before, moved, strict=True):
        assert new["axis"] == old["axis"]
        assert new["marks"] != old["marks"]
    path = fan.evaluate("chart => chart.data.find(trace => trace.name == 'Scenario')")
    assert path["y"][path["x"].index("2027-02-01")] == pytest.approx(3.1)
    page.locator(".st-key-charts .js-plotly-plot").evaluate_all(
        """charts => Promise.all(charts.map(chart => {
            const yaxis = {...chart.layout.yaxis, autorange: false};
            return Plotly.newPlot(chart, chart.data, {...chart.layout, yaxis});
        })).then(() => null)"""
    )
    assert drawings(page) == moved


def test_an_axis_follows_numbers_that_outgrow_it_and_comes_back_with_them(page, fan):
    before = [chart["axis"] for chart in drawings(page)]
    type_over(page, "All items", "2027-02", "15")
    assert all(chart["axis"][1] > 15 for chart in drawings(page))
    press(page, "Control+z")
    assert [chart["axis"] for chart in drawings(page)] == before


def test_the_rest_of_the_page_follows_what_is_done_in_the_worksheet(page, fan):
    undo, redo = (page.get_by_role("button", name=name) for name in ("Undo", "Redo"))
    anchor = page.locator(".st-key-anchor input")
    type_over(page, "Shelter", "2027-02", "3.1")
    expect(undo).to_be_enabled()
    anchor.fill("2")
    anchor.press("Enter")
    settle(page)
    type_over(page, "Shelter", "2027-03", "3.2")
    press(page, "Control+z")
    expect(redo).to_be_enabled()
    expect(anchor).to_have_value("2")
    press(page, "Control+z")
    expect(anchor).to_have_value("")
    row = page.locator('.pw-row[data-series="Shelter"] .name')
    row.hover()
    row.get_by_role("button", name="Show in the chart").click()
    expect(fan.locator(".gtitle")).to_have_text("Shelter")
    expect(page.get_by_role("combobox", name="Series")).to_have_value("Shelter")


def test_a_chart_follows_the_theme_and_the_room_and_keeps_its_zoom(page, fan):
    fan.evaluate("chart => { Plotly.relayout(chart, {'yaxis.range': [1, 2]}) }")
    title = fan.locator(".gtitle")
    for theme in ("dark", "light"):
        was = title.evaluate("text => getComputedStyle(text).fill")
        page.emulate_media(color_scheme=theme)
        expect(title).not_to_have_css("fill", was)
    width = fan.evaluate("chart => chart._fullLayout.width")
    page.get_by_test_id("stSidebar").hover()
    page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    wait_until(page, f"chart._fullLayout.width > {width} + 100")
    page.set_viewport_size({"width": 900, "height": 768})
    wait_until(page, f"chart._fullLayout.width < {width}")
    assert fan.evaluate("chart => chart._fullLayout.yaxis.range") == [1, 2]


def test_legends_stay_beside_the_data_when_the_window_narrows_and_widens(page, fan):
    for width in (1000, 1366, 1200, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        settle(page)
        for chart in (fan, page.locator(".st-key-contributions")):
            data = chart.locator(".nsewdrag").bounding_box()
            entry = chart.locator(".legendtext").first.bounding_box()
            assert entry["x"] > data["x"] + data["width"]


def test_resetting_the_axes_returns_to_the_figure_in_view_and_not_an_earlier_one(page, fan):
    click(page, "Views and shocks", "tab")
    choose(page, "measure", "Level")
    waterfall = page.locator(".st-key-waterfall .js-plotly-plot")
    limits = waterfall.evaluate("chart => chart.layout.xaxis.range")
    assert limits[0] > 100
    waterfall.evaluate("chart => { Plotly.relayout(chart, {'xaxis.range': [1, 2]}) }")
    waterfall.hover()
    waterfall.get_by_role("button", name="Reset axes").click()
    settle(page)
    assert waterfall.evaluate("chart => chart.layout.xaxis.range") == limits


def test_a_chart_fills_the_window_until_escape_or_a_second_click(page, fan):
    button = fan.get_by_role("button", name="Fullscreen")
    height = fan.evaluate("chart => chart._fullLayout.height")
    for leave in (lambda: page.keyboard.press("Escape"), button.click):
        fan.hover()
        button.click()
        wait_until(page, "chart._fullLayout.width > 1300 && chart._fullLayout.height > 700")
        fan.hover()
        expect(fan.locator(".hoverlayer")).to_contain_text("History")
        leave()
        wait_until(page, f"chart._fullLayout.width < 600 && chart._fullLayout.height == {height}")


def test_a_stale_element_fades_only_after_a_while(page, fan):
    holder = page.locator(".st-key-outlook")
    at_once = holder.evaluate("it => (it.dataset.stale = true, getComputedStyle(it).opacity)")
    assert at_once == "1"
    expect(holder).to_have_css("opacity", "0.33")


def test_charts_are_drawn_without_streamlits_copy_of_plotly(page, server):
    page.route("**/PlotlyChart.*.js", lambda route: route.abort())
    visit(page, server.url)
    expect(page.locator(FAN)).to_contain_text("90% band")


def test_a_slides_chart_has_larger_type_on_a_larger_screen(page, server):
    visit(page, f"{server.url}/present")
    page.keyboard.press("ArrowRight")
    tick = page.locator(".st-key-slide_chart .ytick text").first
    expect(tick).to_have_css("font-size", "19.2px")
    page.set_viewport_size({"width": 1920, "height": 1080})
    expect(tick).to_have_css("font-size", "27px")
