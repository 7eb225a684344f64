import io

import openpyxl
import pytest
from pptx import Presentation

import partwise as pw
from partwise.drivers import with_driver
from partwise.export import Briefing, export, shown_topics, trials_of
from partwise.export.topics import computed_slides
from partwise.export.workbook_tables import sheets_of

CPI = pw.load("us-cpi-2022")
OIL = pw.Scenario(
    name="Oil",
    assumptions=[
        pw.Assumption(driver="Brent", values={"2022-09": 100, "2022-12": 80}, note="Glut")
    ],
    anchor=pw.Anchor(annual_growth=2, note="Target"),
    risk={"conditional": True},
)


@pytest.fixture(scope="module")
def briefing():
    return Briefing(CPI, (pw.forecast(CPI, OIL), pw.forecast(CPI)))


def test_slides_give_the_assumptions_their_notes_and_their_paths(briefing):
    def slide(topic):
        assert topic in shown_topics(briefing)
        return computed_slides(briefing, topic)[0]

    notes = {row[0]: row[1] for row in slide("judgement").table.rows}
    assert notes["Assumption: Brent at 80 by 2022-12"] == "Glut"
    assert notes["Anchor: The headline settles at 2% a year"] == "Target"
    assert slide("assumptions").table.rows[0][-2:] == ("80.0", "80.0")
    paths = slide("driver:Brent").chart.table().loc["2023-06"]
    assert paths["Oil"] == pytest.approx(80)
    assert paths["Baseline"] == pytest.approx(CPI.drivers["Brent"].iloc[-1])
    for words in (slide("fan").subtitle, slide("probabilities").subtitle, slide("numbers").note):
        assert "the assumptions and certain views hold" in words


def test_the_workbook_holds_paths_pass_through_and_entries(briefing):
    sheets = {sheet.name: sheet for sheet in sheets_of(briefing)}
    paths = {(row[0], str(row[1])): row[2] for row in sheets["Drivers"].rows}
    assert paths["Oil", "2022-09"] == pytest.approx(100)
    assert paths["History", "2022-06"] == CPI.drivers["Brent"]["2022-06"]
    fuel = next(row for row in sheets["Pass-through"].rows if row[3] == "Motor fuel")
    assert list(fuel[4:]) == briefing.outlook.pass_through("Brent")["Motor fuel"].tolist()
    entries = [(row[1], row[5]) for row in sheets["Judgement"].rows if row[0] == "Oil"]
    assert entries == [("Anchor", 2), ("Assumption", 100), ("Assumption", 80)]
    assert sheets["Quantiles"].caption.endswith("certain views hold: Oil.")


def test_the_files_open(briefing):
    assert (
        "Drivers" in openpyxl.load_workbook(io.BytesIO(export(briefing, "xlsx").content)).sheetnames
    )
    titles = [
        s.shapes.title.text
        for s in Presentation(io.BytesIO(export(briefing, "pptx").content)).slides
    ]
    assert "The forecast assumes Brent at 80 by 2022-12" in titles


def test_the_slider_moves_assumptions_drivers_and_the_anchor(briefing):
    trials = [make() for make in list(trials_of(briefing.outlook).values())[:3]]
    assert all(trial.low < trial.start < trial.high for trial in trials)
    curve, driver, anchor = trials
    assert curve.turned(120).assumptions[0].values == {"2022-09": 150, "2022-12": 120}
    assert pw.forecast(CPI, driver.turned(10)).drivers()["Brent"].iloc[-1] == pytest.approx(88)
    assert anchor.turned(3).anchor.annual_growth == 3
    assert anchor.turned(3).name == "Oil anchored at 3%"


def test_a_driver_that_reaches_zero_slides_in_its_own_units():
    spread, _ = with_driver(CPI, "Brent", CPI.drivers["Brent"] - 60, replacing=True)
    outlook = pw.forecast(spread)
    moved = pw.forecast(spread, trials_of(outlook)["Driver: Brent"]().turned(-5))
    assert (moved.drivers() - outlook.drivers())["Brent"].tolist() == pytest.approx([0] + [-5] * 23)
