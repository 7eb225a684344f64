"""Odd data give whole reports, and odd text stays text."""

import csv
import html
import io
import re

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.export.agenda import Agenda
from partwise.export.topics import all_slides
from partwise.spreadsheet_text import spreadsheet_csv
from tests.export.cases import (
    ALL_AWKWARD,
    AWKWARD,
    awkward_breakdown,
    awkward_scenario,
    book_behind,
    book_of,
    briefing_of,
    chart_of,
    deck_of,
    figures_of,
    page_of,
    series_of,
    table_of,
    texts_of,
    two_parts,
)
from tests.export.test_deck import assert_tidy
from tests.made_up import summed


def crossing_zero():
    rng = np.random.default_rng(0)
    return summed({"In": rng.normal(50, 5, 40), "Out": rng.normal(50, 5, 40)}, {"sign": [1, -1]})


def scaled(factor):
    return pw.Breakdown(two_parts().series * factor)


def five():
    shocks = [pw.Shock(series="A", period="2010-Q1", percent=n) for n in range(5)]
    return [pw.Scenario(name=f"S{n}", horizon=8 - n, shocks=[s]) for n, s in enumerate(shocks)]


ODD = {
    "annual": lambda: briefing_of(two_parts(30, "Y")),
    "annual, one ahead": lambda: briefing_of(two_parts(30, "Y"), pw.Scenario(horizon=1)),
    "one ahead": lambda: briefing_of(two_parts(38, "M"), pw.Scenario(horizon=1)),
    "under a year": lambda: briefing_of(two_parts(9, "M")),
    "exactly a year": lambda: briefing_of(two_parts(12, "M"), pw.Scenario(horizon=1)),
    "crossing zero": lambda: briefing_of(crossing_zero(), pw.Scenario(), pw.Scenario(name="Same")),
    "constant": lambda: briefing_of(summed({"A": [2.0] * 30, "B": [3.0] * 30})),
    "huge levels": lambda: briefing_of(scaled(1e12), agenda=Agenda(measure="level")),
    "tiny levels": lambda: briefing_of(scaled(1e-6), agenda=Agenda(measure="level")),
    "as quarters": lambda: briefing_of(two_parts(62, "M"), pw.Scenario(frequency="quarterly")),
    "five scenarios": lambda: briefing_of(two_parts(), *five()),
}


@pytest.mark.parametrize("name", ODD)
def test_odd_data_give_every_slide_in_every_format(name):
    briefing = ODD[name]()
    slides, notices = all_slides(briefing)
    assert (len(slides), notices) == (5 + (len(briefing.outlooks) > 1), [])
    expected = briefing.outlook.path(briefing.measure_of())["Total"]
    label, count = briefing.outlook.scenario.name, len(expected)

    deck = deck_of(briefing)
    assert_tidy(deck)
    assert not re.search(r"\b(nan|inf)\b", " ".join(t for s in deck.slides for t in texts_of(s)))
    np.testing.assert_allclose(dict(series_of(chart_of(deck.slides[2])))[label][-count:], expected)
    path = next(t for t in figures_of(page_of(briefing))[0]["data"] if t["name"] == label)
    np.testing.assert_allclose(path["y"][-count:], expected)
    np.testing.assert_allclose(table_of(book_of(briefing)["Headline"])[label][1:], expected)


@pytest.fixture(scope="module")
def awkward():
    other = pw.Scenario(name="</script><r>\x07</r>", note="<r>a & b</r>")
    topics = ["numbers", "fan", "contributions:All components", "scenarios", "judgement"]
    return briefing_of(awkward_breakdown(), awkward_scenario(), other, agenda=Agenda(topics=topics))


def formulas(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return [cell.value for cell in cells if cell.data_type == "f"]


def test_text_stays_text_in_the_deck_and_behind_its_charts(awkward):
    deck = deck_of(awkward)
    assert deck.slides[0].shapes.title.text == ALL_AWKWARD
    assert texts_of(deck.slides[5]).count(ALL_AWKWARD) >= 2
    contributions = chart_of(deck.slides[3])
    assert [name for name, _ in series_of(contributions)][:6] == list(AWKWARD)
    assert set(AWKWARD) < {cell.value for cell in book_behind(contributions)["Data"][1]}
    for chart in filter(None, map(chart_of, deck.slides)):
        assert all(re.fullmatch(r"=[A-Z]\d+(-[A-Z]\d+)?", f) for f in formulas(book_behind(chart)))


def test_text_stays_text_in_the_workbook(awkward):
    book = book_of(awkward)
    assert formulas(book) == []
    assert list(table_of(book["Level"]))[-6:] == list(AWKWARD)
    assert table_of(book["Judgement"])["Note"].tolist().count(ALL_AWKWARD) == 3
    notes = table_of(book["Settings"]).set_index("Setting").loc["note"]
    assert notes.str.strip().tolist() == [ALL_AWKWARD, "<r>a & b</r>"]


def test_text_stays_text_in_the_html_file(awkward):
    page = page_of(awkward)
    assert page.xpath("//b | //i | //u | //r") == []
    assert page.xpath("//title/text() | //h1/text()") == [ALL_AWKWARD] * 2
    names = [trace["name"] for trace in figures_of(page)[1]["data"]][:6]
    assert list(map(html.unescape, names)) == list(AWKWARD)
    assert not re.search("[<$%]", "".join(names))


def test_no_cell_of_a_csv_runs_as_a_formula():
    risky = ["=1+1", "+1", "-x", "@a", "\t=1", " =1", "＝1"]
    index = pd.MultiIndex.from_product([["=i"], risky], names=["=n", "m"])
    table = pd.DataFrame({"=c": risky, "物価": -1.5, "kind": pd.Categorical(risky)}, index)
    rows = list(csv.reader(io.StringIO(spreadsheet_csv(table).decode("utf-8-sig"))))
    assert rows[0] == ["'=n", "m", "'=c", "物価", "kind"]
    assert rows[1:] == [["'=i", f"'{t}", f"'{t}", "-1.5", f"'{t}"] for t in risky]


def test_a_csv_writes_periods_as_partwise_reads_them():
    text = spreadsheet_csv(two_parts().series).decode("utf-8-sig")
    assert text.splitlines()[1].startswith("2000-Q1,")
