"""Nothing is left off: not a serious finding, and not a part."""

from dataclasses import replace

import numpy as np
import pytest

import partwise as pw
from partwise.assembly.health import serious_findings
from partwise.breakdown.files import EXAMPLES, to_zip
from partwise.export.agenda import Agenda
from partwise.export.credit import credit_line
from partwise.export.topics import all_slides, computed_slides, topics_of
from tests.command_line import partwise
from tests.export.cases import book_of, briefing_of, deck_of, figures_of, page_of, rows_of, texts_of
from tests.made_up import national_accounts, summed, walk

SOUND = national_accounts()
WRONG_SIGN = replace(SOUND, structure=SOUND.structure.assign(sign=1))


@pytest.fixture(scope="module")
def finding():
    (found,) = serious_findings(WRONG_SIGN)
    assert "Imports" in found
    return found


@pytest.fixture(scope="module")
def one_fan():
    return briefing_of(WRONG_SIGN, agenda=Agenda(topics=("fan:Exports",)))


def test_every_slide_on_offer_warns(one_fan, finding):
    topics = tuple(topics_of(one_fan))
    slides, _ = all_slides(replace(one_fan, agenda=Agenda(topics=topics)))
    assert {slide.warning for slide in slides} == {finding}


def test_the_deck_warns_whatever_its_agenda(one_fan, finding):
    _, fan, about = deck_of(one_fan).slides
    assert f"Warning. {finding}" in texts_of(fan)
    assert [row for row in rows_of(about) if finding in row] == [["Warning", finding]]


def test_the_page_and_its_pictures_warn(one_fan, finding):
    page = page_of(one_fan)
    assert [p.text_content() for p in page.find_class("pw-warning")] == [f"Warning {finding}"]
    assert finding in figures_of(page)[0]["config"]["toImageButtonOptions"]["credit"]


def test_every_sheet_warns(one_fan, finding):
    about, *sheets = book_of(one_fan).worksheets
    assert (about["A3"].value, about["B3"].value) == ("Warning", finding)
    assert {sheet["A3"].value for sheet in sheets} == {f"Warning. {finding}"}


def test_a_script_is_told_once(tmp_path, finding):
    source, out = tmp_path / "data.zip", tmp_path / "round.xlsx"
    assert pw.report(WRONG_SIGN, out=out, track_record=False).count(finding) == 1
    source.write_bytes(to_zip(WRONG_SIGN))
    assert partwise("report", source, "--out", out, "--no-track-record").err.count(finding) == 1


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_a_short_credit_and_no_warning(name):
    credit = credit_line(pw.load(name))
    assert len(credit) < 100
    assert "package" not in credit


def test_the_table_of_us_cpi_has_all_eight_parts_on_one_slide():
    (slide,) = computed_slides(briefing_of(pw.load("us-cpi")), "parts")
    assert (len(slide.table.rows), slide.warning) == (9, "")


@pytest.mark.parametrize(("count", "lengths"), [(9, [8, 1]), (30, [8, 13, 9])])
def test_many_parts_run_on_largest_first(count, lengths):
    rng = np.random.default_rng(0)
    parts = {f"Part {n}": walk(rng, 40, 1.5**n, noise=0.002) for n in range(count)}
    slides = computed_slides(briefing_of(summed(parts)), "numbers")
    names = [[row[0] for row in slide.table.rows] for slide in slides]
    assert [len(own) - 1 for own in names] == lengths
    assert [name for own in names for name in own[1:]] == list(parts)[::-1]
    assert {own[0] for own in names} == {"Total"}
    assert f"to {count} of {count}" in slides[-1].subtitle


def test_a_part_without_a_growth_rate_keeps_its_row():
    rng = np.random.default_rng(0)
    data = summed({"Spending": walk(rng, 40), "Inventories": rng.normal(0, 1, 40)})
    (slide,) = computed_slides(briefing_of(data), "numbers")
    assert set(slide.table.rows[-1]) == {"Inventories", "–"}
    assert "no growth rate" in slide.note
