from datetime import datetime

import numpy as np
import pytest

import partwise as pw
from partwise.export.agenda import Agenda
from partwise.export.workbook import HEADER_ROW
from tests.export.cases import book_of, briefing_of, table_of, two_parts


@pytest.fixture(scope="module")
def book(briefing):
    return book_of(briefing)


@pytest.mark.parametrize(
    ("sheet", "measure"),
    [
        ("Level", "level"),
        ("Quarter on quarter", "growth"),
        ("Year on year", "annual_growth"),
        ("Calendar-year growth", "year_average_growth"),
    ],
)
def test_every_path_of_every_scenario_follows_the_history(briefing, book, sheet, measure):
    table = table_of(book[sheet])
    for outlook in briefing.outlooks:
        expected = outlook.path(measure, history=True).dropna(how="all")
        rows = table[table["Scenario"].isin(["History", outlook.scenario.name])]
        assert rows["Period"].tolist() == expected.index.to_timestamp().tolist()
        np.testing.assert_allclose(rows[expected.columns].astype(float), expected, rtol=1e-14)


def test_each_split_adds_up_to_the_headline(briefing, book):
    table = table_of(book["Contributions"]).set_index(["Scenario", "Measure", "Split", "Series"])
    own = table.xs("Spring round").xs("Quarter on quarter").astype(float)
    sums = own.groupby("Split").sum()
    assert len(sums) == 6
    np.testing.assert_allclose(sums, np.tile(sums.loc["Headline"], (6, 1)), atol=1e-9)
    imports = own.xs("Imports", level="Series").iloc[0, -8:]
    np.testing.assert_allclose(imports, briefing.outlook.contribution["Imports"])


def test_quantiles_are_each_scenarios_own(briefing, book):
    table = table_of(book["Quantiles"]).set_index(["Scenario", "Measure"]).sort_index(kind="stable")
    for outlook in briefing.outlooks:
        rows = table.loc[outlook.scenario.name, "Year on year, %"]
        np.testing.assert_allclose(rows[["5%", "50%", "95%"]], outlook.fan().quantiles("Total"))
        np.testing.assert_allclose(rows["Forecast"], outlook.annual_growth["Total"])


def test_a_series_with_a_fan_slide_has_quantiles_too():
    book = book_of(briefing_of(two_parts(), agenda=Agenda(topics=["fan:B"])))
    assert set(table_of(book["Quantiles"])["Series"]) == {"Total", "B"}


def test_judgement_and_settings_are_listed(book):
    rows = list(book["Judgement"].iter_rows(values_only=True))
    april, october = datetime(2015, 4, 1), datetime(2015, 10, 1)
    for row in [
        ("Series reliability", "Exports", None, None, None, 0.25, None),
        ("Shock", "Investment", april, "Percent", -5, None, "Rates rose"),
        ("View", "Government", october, "Quarter on quarter, %", 1.5, "certain", "The budget"),
    ]:
        assert ("Spring round", *row) in [own[:8] for own in rows]
    assert any(row[1] == "Outside forecast" and row[5:8] == (0.9, 1, "Desk") for row in rows)
    settings = table_of(book["Settings"]).set_index("Setting")
    assert settings.loc["horizon"].tolist() == [8, 8, 6]
    assert settings.loc["risk.skew"].tolist() == [0.3, 0, 0]


def test_sheets_are_credited_formatted_and_frozen(book):
    about, *sheets = book
    facts = dict(about.iter_rows(values_only=True))
    assert [facts[key] for key in ("Source", "Data to", "Scenario", "Made with")] == [
        "A seeded walk",
        "2014 Q4",
        "Spring round",
        f"Partwise {pw.__version__}",
    ]
    for sheet in sheets:
        assert sheet.title in facts
        assert sheet.freeze_panes.endswith(str(HEADER_ROW + 2))
        assert "A seeded walk · Data to 2014 Q4" in sheet["A2"].value
    period, value = book["Level"][HEADER_ROW + 3][1:3]
    assert (period.value, period.number_format) == (datetime(2000, 4, 1), 'yyyy "Q2"')
    assert (value.data_type, value.number_format) == ("n", "#,##0.00")


def test_years_before_excels_calendar_are_written_as_text():
    breakdown = two_parts(30, "Y")
    old = pw.Breakdown(breakdown.series.set_axis(breakdown.series.index - 110))
    periods = table_of(book_of(briefing_of(old))["Level"])["Period"]
    assert (periods[0], periods[11]) == ("1890", datetime(1901, 1, 1))
