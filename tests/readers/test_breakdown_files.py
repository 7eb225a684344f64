"""Partwise's own format: written and read back exactly, and read however it was saved."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly.template import blank_template
from partwise.breakdown.files import from_files, from_zip, to_workbook, to_zip
from partwise.errors import DataError
from partwise.readers import File
from tests.command_line import partwise
from tests.readers.layouts import zipped
from tests.shared import BREAKDOWNS, EXAMPLES, source_of

NAMES = [
    "=1+1",
    "'=2",
    "<b>x</b>",
    "$5 * 3",
    "食料",
    "2024",
    "Jan",
    "n/a",
    "-",
    "a;b\tc",
    'say "a", b',
]
NAMES += ["period", "value", "Food 1", "two\nlines", "a  b", "food 1", "1,234", "series", "```"]
SERIES = "period,Total,A,B\n2024-01,3,1,2\n2024-02,4,2,2\n2024-03,5,2,3\n2024-04,6,3,3\n"


def awkward(code):
    rng = np.random.default_rng(1)
    periods = pd.period_range("2001", periods=14, freq=code)
    values = rng.lognormal(0, 1, (14, len(NAMES))) * 10.0 ** rng.integers(-20, 20, len(NAMES))
    values[3, 2] = np.nan
    structure = {"series": NAMES[1:], "approach": "-x", "sign": -1, "@G": NAMES[:0:-1]}
    return pw.Breakdown(
        pd.DataFrame(values, periods, NAMES),
        pd.DataFrame(structure),
        weights=pd.DataFrame(1.234, periods[[0, 3, 6]], NAMES[1:]),
        title='A "title"',
        notes="One\r\nTwo",
    )


def loose(**texts):
    return from_files([File(name.replace("_", "."), text.encode()) for name, text in texts.items()])


@pytest.mark.parametrize("code", "MQY")
def test_awkward_names_and_floats_come_back_exactly(code):
    breakdown = awkward(code)
    assert from_zip(to_zip(breakdown)).cache_key == breakdown.cache_key
    assert replace(breakdown).cache_key == breakdown.cache_key


@pytest.mark.parametrize("name", EXAMPLES + BREAKDOWNS[:7])
def test_real_breakdowns_load_as_pandas_reads_them(name):
    breakdown = pw.load(source_of(name))
    content = to_zip(breakdown)
    assert from_zip(content).cache_key == breakdown.cache_key
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        table = pd.read_csv(archive.open("series.csv"), index_col=0)
    np.testing.assert_array_equal(table, breakdown.series)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_workbook_comes_back(name):
    breakdown = pw.load(name)
    assert from_files([File("b.xlsx", to_workbook(breakdown))])[0].cache_key == breakdown.cache_key


def test_no_name_runs_as_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(to_workbook(awkward("M"))))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "b"}
    with zipfile.ZipFile(io.BytesIO(to_zip(awkward("M")))) as archive:
        assert archive.read("series.csv").startswith(b"period,'=1+1,")


def test_files_as_a_german_excel_saves_them():
    breakdown = pw.load("us-cpi")
    members = {
        "Ordner/about.toml": zipfile.ZipFile(io.BytesIO(to_zip(breakdown))).read("about.toml")
    }
    for name in ("series", "weights"):
        table = getattr(breakdown, name).rename(index=lambda p: p.strftime("01.%m.%Y"))
        table = table.rename(columns=str.upper) if name == "weights" else table
        text = table.iloc[::-1].to_csv(sep=";", decimal=",", index_label="Datum")
        members[f"Ordner/{name.title()}.CSV"] = f"Übersicht\n\n{text}\nQuelle: BLS".encode("cp1252")
    structure = breakdown.structure.rename(columns={"series": "Series"})
    members["Ordner/structure.txt"] = structure.to_csv(sep="\t", index=False).encode("utf-16")
    assert from_zip(zipped(members)).cache_key == breakdown.cache_key


def test_the_blank_template_loads_once_its_series_are_filled_in():
    with pytest.raises(DataError, match="sheet 'series' has no table"):
        from_files([File("t.xlsx", blank_template())])
    book, stream = openpyxl.load_workbook(io.BytesIO(blank_template())), io.BytesIO()
    for year in range(2015, 2025):
        book["series"].append([year, year - 1994, 1, 5, year - 2000])
    book.save(stream)
    breakdown, notices = from_files([File("t.xlsx", stream.getvalue())])
    assert (breakdown.frequency, len(breakdown.structure), notices) == ("annual", 3, ())
    assert pw.check(breakdown).approaches["Components"].rms_error < 1e-12


def test_labels_that_differ_only_in_case_are_one():
    structure = "series,approach,Kind\nA,Output,Goods\nb,OUTPUT,goods."
    hierarchy = loose(series_csv=SERIES, structure_csv=structure)[0].hierarchy
    assert (len(hierarchy.approaches), len(hierarchy.groups)) == (1, 1)


def test_weights_may_mix_years_and_months():
    breakdown, _ = loose(series_csv=SERIES, weights_csv="period,A,B\n2024,1,2\n2024-01,3,4")
    assert breakdown.weights["A"].rename(index=str).to_dict() == {"2023-12": 1, "2024-01": 3}


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"series_csv": SERIES.replace(",5,", ",five,")}, r"series.csv, row 4, column B \(Total\)"),
        ({"series_csv": SERIES.replace("2024-03", "2024-33")}, "row 4, column A: '2024-33'"),
        ({"series_csv": SERIES.replace("2024-01", "Janury")}, "row 2, column A: 'Janury'"),
        ({"series_csv": SERIES.replace("2024-03", "2024-02")}, "rows 3 and 4"),
        ({"series_csv": SERIES.replace("2024-04", "2024-Q2")}, "one frequency"),
        ({"series_csv": SERIES.replace(",B", ",A")}, "more than one column 'A'"),
        ({"series_csv": SERIES.replace(",B", ",")}, "column D has a number under no heading"),
        ({"series_csv": "period,Total,A\n2024,,1\n2025,,2"}, "headline 'Total' has no values"),
        ({"series_csv": SERIES, "structure_csv": "series\nA\nC"}, "structure.csv, row 3.*'C'"),
        ({"series_csv": SERIES, "structure_csv": "name\nA"}, "no column headed 'series'"),
        ({"series_csv": SERIES, "about_toml": "title = My"}, "about.toml.*line 1"),
        ({"series_csv": SERIES, "about_toml": "seasonally_adjusted = 'x'"}, "true or false"),
        ({"series_csv": SERIES, "series_tsv": SERIES}, "Keep one"),
        ({"weights_csv": SERIES, "nominal_csv": SERIES}, "no series.csv"),
    ],
)
def test_errors_name_the_place(texts, message):
    with pytest.raises(DataError, match=message):
        loose(**texts)


def test_what_is_passed_over_is_said():
    _, notices = loose(series_csv=SERIES + "Sum,18,8,10", weight_csv="x", about_toml="titel = 'A'")
    said = " ".join(notices)
    assert all(words in said for words in ("'weight.csv' was not read", "row 6", "'title'"))


def test_the_check_command(tmp_path):
    report = json.loads(partwise("check", "italy-gdp", "--json", "--since", "2009").out)
    assert (report["frequency"], report["first"]) == ("quarterly", "1996-Q1")
    assert report["approaches"]["Production"] == {
        "components": 11,
        "link": "annual-overlap",
        "rms_error": pytest.approx(0.0129, abs=2e-4),
    }
    assert any("2020 Q2" in notice for notice in report["notices"])
    assert "21 components, linked by basket weights" in partwise("check", "us-cpi").out
    for source, cause in ((tmp_path, "no series.csv"), ("us-cip", "Did you mean 'us-cpi'")):
        ran = partwise("check", source)
        assert ran.code == 2
        assert cause in ran.err
