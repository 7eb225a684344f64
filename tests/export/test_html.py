import numpy as np
import pytest

import partwise as pw
from partwise.export.topics import all_slides
from tests.export.cases import figures_of, page_of


@pytest.fixture(scope="module")
def page(briefing):
    return page_of(briefing)


def test_it_has_the_slides_and_their_credit(briefing, page):
    titles = [slide.title for slide in all_slides(briefing)[0]]
    assert page.xpath("//h2/text()") == [*titles, "About this forecast"]
    credit = "Source: A seeded walk · Data to 2014 Q4 · Scenario: Spring round · Partwise "
    assert page.xpath("//footer/p[last()]/text()") == [credit + pw.__version__] * len(titles)


def test_the_fan_holds_the_scenarios_numbers_as_a_chart_and_a_table(briefing, page):
    path = next(t for t in figures_of(page)[0]["data"] if t["name"] == "Spring round")
    np.testing.assert_allclose(path["y"][1:], briefing.outlook.annual_growth["Total"])
    table = page.xpath("//details/table")[0]
    last = dict(
        zip(table.xpath(".//th/text()"), table.xpath(".//tr[last()]/td/text()"), strict=True)
    )
    assert last["Period"] == "2016 Q4"
    assert last["90% band, high"] == f"{briefing.fan.quantiles('Total').iloc[-1, -1]:.2f}"


def test_it_refers_to_nothing_outside_itself(page):
    assert {link.partition("-")[0] for _, _, link, _ in page.iterlinks()} == {"#slide", "data:,"}
    assert page.xpath("//meta[@http-equiv]/@content")[0].startswith("default-src 'none'")
    assert not any(figure["config"]["showSendToCloud"] for figure in figures_of(page))
