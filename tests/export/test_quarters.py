"""A monthly forecast by quarter and year, in the workbook."""

import numpy as np
import pytest

import partwise as pw
from tests.export.cases import book_of, briefing_of, table_of, two_parts


@pytest.fixture(scope="module")
def monthly():
    """The data end in February, so the first quarter is partly published."""
    scenario = pw.Scenario(models=["ar1"], aggregates={"Mine": ["A"]})
    return briefing_of(two_parts(62, "M"), scenario)


@pytest.fixture(scope="module")
def book(monthly):
    return book_of(monthly)


@pytest.mark.parametrize(
    ("sheet", "span", "lag"),
    [
        ("Quarterly level", "Q", 0),
        ("Quarter on quarter", "Q", 1),
        ("Quarterly, year on year", "Q", 4),
        ("Calendar-year level", "Y", 0),
        ("Calendar-year growth", "Y", 1),
    ],
)
def test_quarters_and_years_are_averages_of_whole_ones(monthly, book, sheet, span, lag):
    months = monthly.outlook.path("level", history=True)
    means = months.groupby(months.index.asfreq(span)).mean().iloc[:-1]
    expected = 100 * means.pct_change(lag).dropna() if lag else means
    table = table_of(book[sheet])
    assert table["Period"].tolist() == expected.index.to_timestamp().tolist()
    np.testing.assert_allclose(table[expected.columns].astype(float), expected)
    assert str(table["Period"][table["Scenario"] != "History"].iloc[0].date()) == "2005-01-01"


def test_quantiles_by_quarter_come_from_each_futures_own_average(monthly, book):
    table = table_of(book["Quantiles by quarter"])
    assert set(table["Series"]) == {"Total", "Mine"}
    rows = table[(table["Series"] == "Mine") & (table["Measure"] == "Level")]
    draws = monthly.fan.draws("Mine", measure="level").loc["2005-04":"2005-06"].mean()
    assert rows["95%"].iloc[1] == pytest.approx(draws.quantile(0.95))


def test_a_forecast_that_completes_no_quarter_still_has_a_workbook():
    book = book_of(briefing_of(two_parts(60, "M"), pw.Scenario(models=["ar1"], horizon=1)))
    assert set(table_of(book["Quarterly level"])["Scenario"]) == {"History"}
