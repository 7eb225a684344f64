import io
import itertools
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pptx.util import Inches

import partwise as pw
from partwise.export.agenda import Agenda
from partwise.export.files import export
from partwise.export.template import open_template
from partwise.export.topics import all_slides
from tests.export import templates
from tests.export.cases import (
    book_behind,
    briefing_of,
    chart_of,
    deck_of,
    rows_of,
    series_of,
    texts_of,
    two_parts,
)


@pytest.fixture(scope="module")
def deck(briefing):
    return deck_of(briefing)


def slide_titled(deck, words):
    return next(slide for slide in deck.slides if words in slide.shapes.title.text)


def assert_tidy(deck):
    """Nothing is off its slide, on top of something else, or left as an empty prompt."""
    for slide in deck.slides:
        shapes = [s for s in slide.shapes if s.height and s.name != "Forecast periods"]
        assert len({shape.shape_id for shape in slide.shapes}) == len(slide.shapes)
        assert all(holder.text_frame.text for holder in slide.placeholders)
        for s in shapes:
            assert 0 <= s.left < s.left + s.width <= deck.slide_width, s.name
            assert 0 <= s.top < s.top + s.height <= deck.slide_height, s.name
        for a, b in itertools.combinations(shapes, 2):
            across = min(a.left + a.width, b.left + b.width) - max(a.left, b.left)
            down = min(a.top + a.height, b.top + b.height) - max(a.top, b.top)
            assert min(across, down) <= 0, f"{a.name} overlaps {b.name}"


def test_the_deck_is_the_list_of_slides_between_a_cover_and_its_facts(briefing, deck):
    titles = [slide.title for slide in all_slides(briefing)[0]]
    assert [slide.shapes.title.text for slide in deck.slides] == [
        "Made-up accounts",
        *titles,
        "About this forecast",
    ]
    assert_tidy(deck)


def test_every_slide_states_source_period_scenario_and_version(deck):
    cover, *slides = deck.slides
    for slide in slides:
        text = " ".join(texts_of(slide))
        for fact in ("A seeded walk", "2014 Q4", "Spring round", f"Partwise {pw.__version__}"):
            assert fact in text
    assert "Spring round" in " ".join(texts_of(cover))


def test_the_fans_areas_stack_up_to_its_quantiles(briefing, deck):
    series = series_of(chart_of(slide_titled(deck, "90% chance")))
    edges = np.cumsum([values[-8:] for _, values in series[:6]], axis=0)
    expected = briefing.outlook.fan().quantiles("Total", (5, 20, 35, 65, 80, 95))
    np.testing.assert_allclose(edges.T, expected, atol=1e-12)
    lines = dict(series[6:])
    np.testing.assert_allclose(lines["Spring round"][-8:], briefing.outlook.annual_growth["Total"])
    assert np.isnan(lines["History"][-8:]).all()
    assert [lines[name][-1] for name in ("Target", "Range, low", "Range, high")] == [2, 1, 3]


def test_editing_an_edge_in_the_charts_workbook_moves_its_band(deck):
    chart = chart_of(slide_titled(deck, "90% chance"))
    sheet = book_behind(chart)["Data"]
    last = {cell.column_letter: cell.value for cell in sheet[sheet.max_row]}
    names = {cell.column_letter: cell.value for cell in sheet[1]}
    drawn = chart._chartSpace.xpath(".//c:areaChart/c:ser/c:val//c:f/text()")
    base, first_band = (reference.split("$")[1] for reference in drawn[:2])
    cells = {name: f"{letter}{sheet.max_row}" for letter, name in names.items()}
    lowest, second = cells["90% band, low"], cells["60% band, low"]
    assert last["A"] == "2016 Q4"
    assert (last[base], last[first_band]) == (f"={lowest}", f"={second}-{lowest}")


def test_contributions_add_up_to_the_line_and_fit_the_axis(briefing, deck):
    chart = chart_of(slide_titled(deck, "largest part"))
    *bars, (name, line) = series_of(chart)
    parts = np.array([values for _, values in bars])
    assert name == "Total"
    np.testing.assert_allclose(parts.sum(axis=0), line, atol=1e-9)
    np.testing.assert_allclose(line[-8:], briefing.outlook.annual_growth["Total"])
    assert chart.value_axis.minimum_scale <= parts.clip(max=0).sum(axis=0).min()
    assert chart.value_axis.maximum_scale >= parts.clip(min=0).sum(axis=0).max()


def test_each_scenario_has_its_line(briefing, deck):
    lines = dict(series_of(chart_of(slide_titled(deck, "scenarios run"))))
    for outlook in briefing.outlooks:
        drawn = lines[outlook.scenario.name]
        np.testing.assert_allclose(drawn[~np.isnan(drawn)][1:], outlook.annual_growth["Total"])


def test_charts_state_what_office_versions_disagree_on(deck):
    """Left unsaid, gaps drop to zero, lines are smoothed and negative bars turn white."""
    for chart in filter(None, map(chart_of, deck.slides)):
        found = chart._chartSpace.xpath
        assert found("c:chart/c:dispBlanksAs/@val") == ["gap"]
        assert found(".//c:delete[not(parent::c:legendEntry)]/@val") == ["0", "0"]
        assert len(found(".//c:smooth[@val='0']")) == len(found(".//c:lineChart/c:ser"))
        assert len(found(".//c:invertIfNegative[@val='0']")) == len(found(".//c:barChart/c:ser"))


def test_long_notes_run_on_to_further_slides():
    notes = [f"Note {n}: " + "rather many words " * 3 * n for n in range(1, 9)]
    shocks = [
        pw.Shock(series="A", period="2010-Q1", percent=n, note=note) for n, note in enumerate(notes)
    ]
    briefing = briefing_of(
        two_parts(), pw.Scenario(shocks=shocks), agenda=Agenda(topics=["judgement"])
    )
    for template in (None, templates.narrow_with_slides()):
        deck = deck_of(briefing, template)
        assert len(deck.slides) > 3
        written = [row[1] for slide in deck.slides for row in rows_of(slide)]
        assert [note for note in written if note.startswith("Note ")] == [n.strip() for n in notes]
        assert_tidy(deck)


def test_many_notices_stay_on_their_slides(briefing):
    notices = [f"Notice {n}: " + "words " * 40 for n in range(30)]
    deck = deck_of(replace(briefing, agenda=Agenda(topics=["numbers"])).with_notices(notices))
    assert sum(row[0] == "Notice" for slide in deck.slides for row in rows_of(slide)) >= 30
    assert_tidy(deck)


@pytest.mark.parametrize("name", templates.TEMPLATES)
def test_any_template_gives_every_slide_a_tidy_place(briefing, deck, name):
    own = deck_of(briefing, templates.TEMPLATES[name]())
    assert own.slide_width == Inches(13.333 if name == "dark" else 10)
    for slide, usual in zip(own.slides, deck.slides, strict=True):
        assert usual.shapes.title.text in texts_of(slide)
    assert_tidy(own)


def test_content_keeps_to_the_templates_own_area(briefing):
    _, *slides = deck_of(briefing, templates.dark_with_side_band()).slides
    assert min(shape.left for slide in slides for shape in slide.shapes) == Inches(2.2)


def test_a_templates_slides_leave_no_trace_but_its_footer_stays(briefing):
    template = templates.potx()
    with zipfile.ZipFile(io.BytesIO(export(briefing, "pptx", template=template).content)) as file:
        assert len(set(file.namelist())) == len(file.namelist())
        whole = b"".join(map(file.read, file.namelist()))
    assert templates.SECRET.encode() in template
    for gone in (templates.SECRET.encode(), b"sectionLst", b"template.main"):
        assert gone not in whole
    assert "Restricted" in texts_of(deck_of(briefing, template).slides[1])


def test_a_deck_can_be_the_next_rounds_template(briefing, deck):
    again = deck_of(briefing, export(briefing, "pptx").content)
    assert list(map(texts_of, again.slides)) == list(map(texts_of, deck.slides))


def test_what_is_no_template_is_refused_by_name(briefing):
    good = templates.narrow_with_slides()
    for content in (b"", b"period,A\n", good[: len(good) // 2], export(briefing, "xlsx").content):
        with pytest.raises(pw.DataError, match=r"^'bank\.pptx' is not a PowerPoint template"):
            open_template(content, "'bank.pptx'")
    with pytest.raises(pw.DataError, match="has no slide layouts"):
        open_template(templates.with_only())
