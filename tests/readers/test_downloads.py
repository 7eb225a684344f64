"""Files exactly as statistical offices serve them."""

import csv
import functools
import math

import pytest

from partwise.periods import frequency_of, parse_period
from partwise.readers import read
from tests.shared import SHARED, shared_path

ROWS = [
    row
    for path in sorted((SHARED / "expected").glob("*downloads.csv"))
    for row in csv.DictReader(path.read_text("utf-8").splitlines())
]


@functools.cache
def reading(file, sheet=None):
    return read(shared_path("downloads", file), sheet=sheet)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']}-{row['period']}")
def test_expected_cell(row):
    period = parse_period(row["period"])
    matches = [
        series
        for series in reading(row["file"], row["sheet"] or None).series
        if all(piece in series.name for piece in row["series"].split(" & "))
        and series.frequency == frequency_of(period)
    ]
    # "BREAD" and "Services" are also parts of longer labels: the first match is the one meant.
    value = matches[0].values[period]
    assert value == float(row["value"]) if row["value"] else math.isnan(value)


@pytest.mark.parametrize(
    ("file", "count"),
    [
        ("abs_640102_cpi_groups.xlsx", 36),
        ("bundesbank_cpi_monthly.csv", 1),
        ("destatis_genesis_61111-0002_cpi_de.csv", 3),
        ("eurostat_databrowser_de_hicp_weight_food.xlsx", 1),
        ("eurostat_sdmxcsv_labels_namq_10_gdp.csv", 27),
        ("eurostat_tsv_prc_hicp_manr.tsv", 221),
        ("oecd_data_explorer_hicp.csv", 29),
        ("statcan_18100004_cpi_long.csv", 15),
        ("statcan_18100004_cpi_wide_2025-12.csv", 15),
    ],
)
def test_flags_codes_and_contents_pages_make_no_series(file, count):
    assert len(reading(file).series) == count


def test_two_series_that_a_file_cannot_tell_apart_are_left_out_and_named():
    found = reading("destatis_genesis_61111-0002_cpi_de_flat.csv")
    assert [series.dimensions["value_unit"] for series in found.series] == ["2020=100"]
    assert any("duplicated" in notice and "left out" in notice for notice in found.notices)


@pytest.mark.parametrize(
    ("file", "rates"),
    [
        ("destatis_genesis_61111-0002_cpi_de.csv", [None, "year-on-year", "period"]),
        ("ecb_data_portal_hicp.csv", ["year-on-year"]),
        ("insee_series_001768594_valeurs_mensuelles.csv", ["year-on-year"]),
        ("fred_multi_series_quarterly.csv", [None] * 5),
    ],
)
def test_rates_are_told_from_levels(file, rates):
    assert [series.rate for series in reading(file).series] == rates


def test_years_down_and_months_across_agree_with_the_plain_download():
    table = reading("ons_cpi_detailed_reference_tables_2026-02.xlsx", "Table 15a, 15b, 15c")
    folded = next(series for series in table.series if series.frequency == "monthly")
    plain = reading("ons_timeseries_cpi_d7bt.csv").series[-1].values
    assert folded.values["1998":"2025"].equals(plain["1998":"2025"])
