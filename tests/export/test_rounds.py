"""The surprise and the revision in a report, and a round's own files."""

import openpyxl
import pytest
from pptx import Presentation

import partwise as pw
from partwise.export import export_round, slides_of_round
from partwise.memo import clear_caches
from partwise.workspace import open_workspace
from tests.command_line import partwise
from tests.rounds.cases import QUICK, RELEASES


def column(book, sheet, number):
    return [row[number] for row in book[sheet].iter_rows(min_row=5, values_only=True)]


def test_a_report_accounts_for_an_earlier_round(tmp_path):
    before, after = RELEASES["revised"]
    old = pw.freeze(before, QUICK)
    for ending in ("xlsx", "pptx"):
        pw.report(after, QUICK, out=tmp_path / f"a.{ending}", track_record=False, since=old)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    total, *parts = column(book, "Surprise", 4)
    assert total == pytest.approx(sum(parts))
    assert total == pytest.approx(pw.score(old, after)["surprise"].iloc[-4])
    change = pw.revision(old, pw.freeze(after, QUICK))["Total"].sum()
    assert column(book, "Revision", -1)[0] == pytest.approx(change)
    titles = [slide.shapes.title.text for slide in Presentation(tmp_path / "a.pptx").slides]
    assert any(title.startswith("2011 Q2: Total came in") for title in titles)
    assert any(title.startswith("Total in 2012 Q2") for title in titles)


@pytest.mark.parametrize("case", ["approaches", "balance"])
def test_a_round_is_exported_without_running_a_model(case, tmp_path, monkeypatch):
    workspace, (before, after) = open_workspace("mine"), RELEASES[case]
    vintage = workspace.datasets.add(before)
    shock = pw.Shock(series="Total", period="2015-Q1", amount=5, note="Strike")
    workspace.scenarios.save(workspace.open_scenario(), QUICK.replace(shocks=[shock]), "Shock")
    workspace.datasets.update(vintage, after)
    held = workspace.rounds.freeze(workspace.open_scenario(), "<b>=1+1")
    workspace.rounds.open(held).save(tmp_path / "round.zip")
    level = pw.forecast(after, workspace.open_scenario().scenario).level["Total"]

    clear_caches()
    for name in ("partwise.outlook.outlook.project", "partwise.rounds.round.from_zip"):
        monkeypatch.setattr(name, None)
    frozen = pw.Round.read(tmp_path / "round.zip")
    slides = slides_of_round(frozen)
    assert list(slides)[:4] == ["Key numbers", "Surprise", "Revision", "Fan chart"]
    assert "Strike" in slides["Judgement"].table.rows[1]
    assert b"<b>=1+1" not in export_round(frozen, "html")
    for ending in ("xlsx", "pptx"):
        assert (
            partwise("report", tmp_path / "round.zip", "--out", tmp_path / f"a.{ending}").code == 0
        )
    assert column(openpyxl.load_workbook(tmp_path / "a.xlsx"), "Level", 1) == pytest.approx(
        [*level]
    )
    assert len(Presentation(tmp_path / "a.pptx").slides) >= len(slides) + 2
