"""Cell formats, and the kinds of file that are no sheets."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

import partwise as pw
from partwise.errors import DataError
from partwise.readers import File, ReadOptions, read
from partwise.scenario.outside_table import read_outside
from partwise.scenario.setup import set_up

# A label, its indent, and the format of its values.
LINES = [("All items", 0, "0.0%"), ("Food", 1, "0%"), ("Bread", 2, '0.000"%"')]
PERIODS, VALUES = ["2026-11", "2026-12"], [0.025, 0.01234]
PC_AXIS = """CHARSET="ANSI";
CODEPAGE="iso-8859-15";
LANGUAGES="sv","en";
TITLE="KPI; efter "
"grupp";
STUB="civil status","grupp";
STUB[en]="status","group";
HEADING="månad";
VALUES("civil status")="gift","ogift";
VALUES("grupp")="Totalt","Kläder, "
"skor €";
VALUES("månad")="2024M01","2024M02";
VALUES[en]("group")="Total","Clothes";
TIMEVAL("månad")=TLIST(M1),"202401","202402";
CODES("grupp")="00","03";
NOTE="Med DATA= i";
DATA=
101.125 102.250
".." 104
5 6 7 8;
"""


def in_xlsx():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet("Notes")
        sheet = book.add_worksheet("Data")
        sheet.write_row(0, 1, PERIODS)
        for row, (label, indent, code) in enumerate(LINES, 1):
            sheet.write(row, 0, label, book.add_format({"indent": indent}))
            sheet.write_row(row, 1, VALUES, book.add_format({"num_format": code}))
    return File("t.xlsx", stream.getvalue())


def in_xls():
    stream, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, (label, indent, code) in enumerate(LINES, 1):
        sheet.write(row, 0, label, xlwt.easyxf(f"align: horiz left, indent {indent}"))
        for column, value in enumerate(VALUES, 1):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    for column, period in enumerate(PERIODS, 1):
        sheet.write(0, column, period)
    book.save(stream)
    return File("t.xls", stream.getvalue())


def in_ods():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")

    def add(label, **more):
        cell = table.TableCell(**{"valuetype": "string", **more})
        cell.addElement(text.P(text=label))
        sheet.lastChild.addElement(cell)

    sheet.addElement(table.TableRow())
    for label in ["Item", *PERIODS]:
        add(label)
    for label, indent, code in LINES:
        look = style.Style(name=f"in{indent}", family="table-cell")
        look.addElement(style.ParagraphProperties(marginleft=f"{0.353 * indent}cm"))
        book.automaticstyles.addElement(look)
        sheet.addElement(table.TableRow())
        add(label, stylename=look)
        for value in VALUES:
            add("", valuetype="float" if '"' in code else "percentage", value=value)
    book.spreadsheet.addElement(sheet)
    stream = io.BytesIO()
    book.write(stream)
    return File("t.ods", stream.getvalue())


@pytest.mark.parametrize("make", [in_xlsx, in_xls, in_ods])
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_percentages_and_indents_are_as_the_sheet_shows_them(make, decimal):
    series = read(make(), options=ReadOptions(decimal=decimal)).series
    assert [one.numbers.tolist() for one in series] == [[2.5, 1.234], [2.5, 1.234], VALUES]
    assert [(one.name, one.indent) for one in series] == [(line[0], 2 * line[1]) for line in LINES]


def test_percent_cells_in_an_outside_forecast():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["period", *PERIODS])
        sheet.write(0, 1, "All items")
        sheet.write_column(1, 1, VALUES, book.add_format({"num_format": 10}))
    setup = set_up(pw.load("us-cpi"), pw.Scenario())
    (found,), notices = read_outside(File("t.xlsx", stream.getvalue()), setup, "B", "annual_growth")
    assert (found.values, notices) == ({"All items": {"2026-11": 2.5, "2026-12": 1.234}}, [])
    fractions = File.pasted("period,All items\n2026-12,0.025")
    assert "not 2.5%" in read_outside(fractions, setup, "B", "annual_growth")[1][0]


def test_text_in_a_percent_cell_is_named():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, PERIODS)
        sheet.write_column(0, 1, ["0.025", "0.03"], book.add_format({"num_format": 10}))
    assert "not multiplied by 100" in read(File("t.xlsx", stream.getvalue())).notices[0]


def test_pc_axis():
    series = read(File("t.px", PC_AXIS.encode("iso-8859-15"))).series
    assert [one.name for one in series[:2]] == ["gift | 00 | Totalt", "gift | 03 | Kläder, skor €"]
    numbers = [one.values[["2024-01", "2024-02"]] for one in series]
    np.testing.assert_array_equal(numbers, [[101.125, 102.25], [np.nan, 104], [5, 6], [7, 8]])
    assert series[0].title == "KPI; efter grupp"


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("values", [[1, None, 3, 4.5], {"3": 4.5, "0": 1, "2": 3}])
def test_json_stat(version, values):
    outline = {"id": ["geo", "Tid", "item"], "size": [1, 2, 2], "role": {"time": ["Tid"]}}
    dimensions = {
        "item": {"category": {"index": {"B": 1, "A": 0}, "label": {"B": "Fuel", "A": "Food"}}},
        "geo": {"category": {"label": {"NO": "Norway"}}},
        "Tid": {"category": {"index": ["2024K1", "2024K2"]}},
    }
    document = {"class": "dataset", **outline, "dimension": dimensions, "value": values}
    if version == 1:
        document = {"dataset": {"dimension": dimensions | outline, "value": values}}
    series = read(File.pasted(json.dumps(document), "t.json")).series
    assert {one.name: one.values.dropna().rename(index=str).to_dict() for one in series} == {
        "NO | Norway | A | Food": {"2024Q1": 1, "2024Q2": 3},
        "NO | Norway | B | Fuel": {"2024Q2": 4.5},
    }


@pytest.mark.parametrize("kind", ["parquet", "periods", "stata", "old stata"])
def test_frames(kind):
    periods = pd.period_range("2023Q3", periods=3, freq="Q")
    frame = pd.DataFrame({"gdp": np.float32([101.3, np.nan, 103.1])}, periods.to_timestamp())
    stream = io.BytesIO()
    if "stata" in kind:
        version, labels = 114 if "old" in kind else 118, {"gdp": "Output"}
        frame.to_stata(
            stream, convert_dates={"index": "tq"}, version=version, variable_labels=labels
        )
    else:
        (frame.set_axis(periods) if kind == "periods" else frame).to_parquet(stream)
    (series,) = read(File("t", stream.getvalue())).series
    assert series.name == ("Output | gdp" if "stata" in kind else "gdp")
    np.testing.assert_array_equal(series.values[periods], [101.3, np.nan, 103.1])
    with pytest.raises(DataError, match="cut short"):
        read(File("t", stream.getvalue()[:150]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PC_AXIS[:-9], "values where its dimensions need 8"),
        (PC_AXIS.replace("NOTE", 'KEYS("grupp")'), "sparse"),
        ('{"dimension": {"id": ["a"]}, "value": [1]}', "damaged"),
        ('{"dimension": {"id": ["a"]}, "value": [1', "damaged"),
    ],
)
def test_a_damaged_cube_is_refused(content, cause):
    with pytest.raises(DataError, match=cause):
        read(File.pasted(content))
