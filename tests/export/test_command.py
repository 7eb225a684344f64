import numpy as np
import openpyxl
import pptx
import pytest

import partwise as pw
from partwise.breakdown.files import to_zip
from partwise.breakdown.history import FEWEST_PERIODS
from partwise.export.report import report
from tests.command_line import partwise
from tests.export import templates
from tests.export.cases import table_of, two_parts


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.zip").write_bytes(to_zip(two_parts(50)))
    (tmp_path / "base.toml").write_text("")
    (tmp_path / "annual.toml").write_text("horizon = 4")
    (tmp_path / "bank.potx").write_bytes(templates.potx())
    (tmp_path / "bank.pptx").write_bytes(templates.narrow_with_slides())
    return tmp_path


def titles(path):
    return " ".join(slide.shapes.title.text for slide in pptx.Presentation(path).slides)


def test_it_writes_the_examples_numbers(folder):
    ran = partwise("report", "italy-gdp", "--out", "gdp.XLSX", "--no-track-record")
    assert (ran.code, ran.out) == (0, "")
    table = table_of(openpyxl.load_workbook("gdp.XLSX")["Headline"])
    expected = pw.forecast(pw.load("italy-gdp")).annual_growth["GDP"]
    np.testing.assert_allclose(table["Baseline"][1:], expected)


def test_the_track_record_is_there_unless_skipped(folder):
    assert partwise("report", "data.zip", "--out", "a.pptx", "--template", "bank.potx").code == 0
    assert partwise("report", "data.zip", "--out", "b.pptx", "--no-track-record").code == 0
    assert "typical miss" in titles("a.pptx")
    assert "typical miss" not in titles("b.pptx")
    assert pptx.Presentation("a.pptx").slide_width < pptx.Presentation("b.pptx").slide_width


def test_scenarios_without_names_take_those_of_their_files(folder):
    scenarios = ["--scenario", "base.toml", "--scenario", "annual.toml"]
    assert partwise("report", "data.zip", *scenarios, "--out", "r.html").code == 0
    assert '<td class="pw-words">annual</td>' in (folder / "r.html").read_text(encoding="utf-8")


def test_a_history_too_short_to_backtest_is_a_notice(folder):
    notices = report(two_parts(FEWEST_PERIODS, "Y"), pw.Scenario(), out="short.pptx")
    assert any(notice.startswith("The track record is left out.") for notice in notices)
    assert "90% chance" in titles("short.pptx")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--out", "r.pdf"], "End it in .pptx, .xlsx or .html"),
        (["--out", "nowhere/r.html"], "there is no folder 'nowhere'"),
        (["--out", "r.html", "--template", "bank.potx"], "A template is for a .pptx"),
        (["--out", "r.pptx", "--template", "gone.potx"], "Cannot read 'gone.potx'"),
        (["--out", "r.pptx", "--template", "data.zip"], "'data.zip' is not a PowerPoint template"),
        (["--out", "bank.pptx", "--template", "bank.pptx"], "is the template"),
        (["--out", "r.pptx", *["--scenario", "base.toml"] * 2], "Give each its own name"),
        (["--out", "r.pptx", *["--scenario", "base.toml"] * 6], "from 1 to 5 scenarios"),
        (["--out", "taken.xlsx", "--no-track-record"], "Cannot write 'taken.xlsx'"),
    ],
)
def test_bad_input_is_one_message_and_changes_no_file(folder, arguments, message):
    (folder / "taken.xlsx").mkdir()
    before = {path: path.is_file() and path.read_bytes() for path in folder.iterdir()}
    ran = partwise("report", "data.zip", *arguments)
    assert ran.code == 2
    assert message in ran.err
    assert {path: path.is_file() and path.read_bytes() for path in folder.iterdir()} == before


def test_scenarios_at_different_frequencies_are_refused(folder):
    scenarios = [pw.Scenario(), pw.Scenario(name="Quarters", frequency="quarterly")]
    with pytest.raises(pw.ScenarioError, match="different frequencies"):
        report(two_parts(60, "M"), scenarios, out="r.html")
