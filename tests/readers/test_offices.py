"""Small files in the shapes that offices and spreadsheets produce, with made-up figures."""

import datetime

import pytest

from partwise.periods import period_label
from partwise.readers import File, read, read_table
from partwise.readers.numbers import readings
from partwise.readers.stamps import Form, stamp_of
from tests.readers.layouts import workbook, zipped


def cells(source):
    file = source if isinstance(source, File) else File("t.csv", source.encode())
    return {
        (series.name, period_label(period)): value
        for series in read(file).series
        for period, value in series.values.dropna().items()
    }


def grid(names, periods, values):
    keys = [(name, period) for name in names for period in periods.split()]
    return dict(zip(keys, values, strict=True))


SHAPES = {
    "years down and months across": (
        "Series Id:,CPI1\n\nYear,Jan,Feb,Mar,Apr,Annual,HALF1\n2023,1,2,3,4,9,8\n2024,5,,,,,",
        grid(["CPI1"], "2023-01 2023-02 2023-03 2023-04 2024-01 2023", [1, 2, 3, 4, 5, 9]),
    ),
    "quarters down and years across": (
        "GDP,2022,2023\nQ1,1,5\nQ2,2,6\nQ3,3,\nQ4,4,",
        grid(["t"], "2022-Q1 2022-Q2 2022-Q3 2022-Q4 2023-Q1 2023-Q2", [1, 2, 3, 4, 5, 6]),
    ),
    "years as headings among the months": (
        ",A\n2023,\nNovember,1\nDecember,2\n2024,\nJanuary,3",
        grid(["A"], "2023-11 2023-12 2024-01", [1, 2, 3]),
    ),
    "year written on January only": (
        ",A\n2023 Dec,1\n2024 Jan,2\nFeb,3",
        grid(["A"], "2023-12 2024-01 2024-02", [1, 2, 3]),
    ),
    "numbered months": (
        "year,month,A\n2023,12,1\n2024,1,2\n2024,2,3",
        grid(["A"], "2023-12 2024-01 2024-02", [1, 2, 3]),
    ),
    "each series with dates of its own": (
        "date,A,,date,B\n2024-01-31,1,,2023-11-30,4\n2024-02-29,2,,2023-12-31,5\n"
        "2024-03-31,3,,2024-01-31,6",
        grid("A", "2024-01 2024-02 2024-03", [1, 2, 3])
        | grid("B", "2023-11 2023-12 2024-01", [4, 5, 6]),
    ),
    "tables stacked down the sheet": (
        "Volumes\n,A\n2023,1\n2024,2\n\nValues\n,A\n2023,3\n2024,4",
        grid(["Volumes | A", "Values | A"], "2023 2024", [1, 2, 3, 4]),
    ),
    "a header repeated with its columns swapped": (
        ",A,B\n2021,1,5\n2022,2,6\n,B,A\n2023,7,3\n2024,8,4",
        grid("AB", "2021 2022 2023 2024", range(1, 9)),
    ),
    "a table continued underneath": (
        ",2019,2020,2021\nA,1,2,3\n\n,2022,2023,2024\nA,4,5,6",
        grid("A", "2019 2020 2021 2022 2023 2024", range(1, 7)),
    ),
    "merged group headings": (
        ",North,,South,\n,Food,Fuel,Food,Fuel\n2024-01,1,2,3,4",
        grid(
            ["North | Food", "North | Fuel", "South | Food", "South | Fuel"], "2024-01", range(1, 5)
        ),
    ),
    "measures under merged periods": (
        ",2024M01,,2024M02,\n,Index,Change,Index,Change\nFood,1,3,2,4",
        grid(["Index | Food", "Change | Food"], "2024-01 2024-02", [1, 2, 3, 4]),
    ),
    "a long table with numeric codes": (
        "code,time,value\n1,2023,5\n1,2024,6\n2,2023,7\n2,2024,8",
        grid("12", "2023 2024", [5, 6, 7, 8]),
    ),
    "a long table with two measures": (
        "item,period,volume,value\nA,2023,1,3\nA,2024,2,4\nB,2023,5,7\nB,2024,6,8",
        grid(["A | volume", "A | value", "B | volume", "B | value"], "2023 2024", range(1, 9)),
    ),
    "long series with no period in common": (
        "series,period,value\nA,2024-01,1\nB,2024-02,2",
        {("A", "2024-01"): 1, ("B", "2024-02"): 2},
    ),
    "a label typed in capitals once": (
        "series,period,value\nRents,2022,1\nRENTS,2023,2\nRents,2024,3",
        grid(["Rents"], "2022 2023 2024", [1, 2, 3]),
    ),
    "labels joined to periods": (
        "item,Index 2024M01,Index 2024M02,Rate 2024M01,Rate 2024M02\nFood,1,2,3,4",
        grid(["Index | Food", "Rate | Food"], "2024-01 2024-02", [1, 2, 3, 4]),
    ),
    "two measures over the periods": (
        ";Índice;;Tasa;\n;2024M02;2024M01;2024M02;2024M01\nTotal;2;1;4;3",
        grid(["Índice | Total", "Tasa | Total"], "2024-01 2024-02", [1, 2, 3, 4]),
    ),
    "an unknown period amid a long table": (
        "item,period,value\nA,2024-01,1\nA,2024-02,2\nA,to date,9\nB,2024-01,3\nB,2024-02,4",
        grid("AB", "2024-01 2024-02", [1, 2, 3, 4]),
    ),
    "two months in different years": (
        "Año;Mes;A\n2023;Dic;1\n2024;Ene;2",
        grid("A", "2023-12 2024-01", [1, 2]),
    ),
    "financial years": (
        ",A\n2010-11,1\n2011-12,2\n2012-13,3",
        grid("A", "2010 2011 2012", [1, 2, 3]),
    ),
    "years in brackets beside codes": (
        "Country,Code,2022 [YR2022],2023 [YR2023]\nChile,CHL,1,..",
        {("Chile | CHL", "2022"): 1},
    ),
    "values that look like years": (
        "period,A\n2024-Q1,2021\n2024-Q2,2022\n2024-Q3,2023",
        grid("A", "2024-Q1 2024-Q2 2024-Q3", [2021, 2022, 2023]),
    ),
    "a row index and a column of remarks": (
        ",period,A,Why\n0,2024-01,5,\n1,2024-02,7,a strike\n2,2024-03,6,",
        grid("A", "2024-01 2024-02 2024-03", [5, 7, 6]),
    ),
    "columns lined up with spaces": (
        "Period    All items   Food\n2024-01   1.5   3.5\n2024-02   2.5   4.5",
        grid(["All items", "Food"], "2024-01 2024-02", [1.5, 2.5, 3.5, 4.5]),
    ),
    "a Markdown table": (
        "```\n| period | A |\n|---|---|\n| 2023 | 1 |\n| 2024 | 2 |\n```",
        grid("A", "2023 2024", [1, 2]),
    ),
    "footnote marks": (
        ",2023,2024\nFood 1,1,2\nFuel\\2\\,3,4\nTop 10,5,6\n\n1. With drinks",
        grid(["Food", "Fuel", "Top 10"], "2023 2024", range(1, 7)),
    ),
    "quarters that end in February": (
        ",A\nNov-2023,1\nFeb-2024,2\nMay-2024,3",
        grid("A", "2023-Q4 2024-Q1 2024-Q2", [1, 2, 3]),
    ),
    "stacked frequencies": (
        "Title,A\n2023,1\n2023 Q4,2\n2023 DEC,3\n2023-S2,4",
        grid("A", "2023 2023-Q4 2023-12", [1, 2, 3]),
    ),
    "no header at all": (
        "2023,1,3\n2024,2,4",
        grid(["Column B", "Column C"], "2023 2024", [1, 2, 3, 4]),
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shape(shape):
    text, expected = SHAPES[shape]
    assert cells(text) == expected


def test_a_quarterly_series_among_monthly_ones_is_quarterly():
    rows = [f"{2020 + n // 12}-{n % 12 + 1:02}-01,{n},{'' if n % 3 else n}" for n in range(36)]
    found = read(File.pasted("\n".join(["DATE,M,Q", *rows]))).series
    assert [series.frequency for series in found] == ["monthly", "quarterly"]
    assert found[1].values["2020Q3"] == 6


def test_sheets_and_files_name_their_series():
    rows = [["", "A"], [datetime.date(2024, 1, 1), 1.0], [datetime.date(2024, 2, 1), 2.0]]
    book = workbook("xlsx", {"Notes": [["Published in 2024"]], "One": rows, "Two": rows})
    names = [series.name for series in read(File("t.xlsx", book)).series]
    assert names == ["One | A", "Two | A"]
    assert [series.name for series in read(File("t.xlsx", book), sheet="two").series] == ["A"]
    archive = zipped({"a.csv": ",A\n2023,1", "b.csv": ",A\n2023,2", "__MACOSX/._a.csv": "\0"})
    assert cells(File("t.zip", archive)) == {("a.csv | A", "2023"): 1, ("b.csv | A", "2023"): 2}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Énergie et santé", "cp1252"),
        ("Möbel für Haushalte", "mac_roman"),
        ("Продовольственные товары и услуги", "cp1251"),
        ("消費者物価指数の総合と食料", "cp932"),
        ("Żywność", "utf-32"),
        ("Било Голиба", "cp1251"),
        ("表ジキコウ", "cp932"),
    ],
)
def test_encodings(name, encoding):
    assert cells(File("t.csv", f";{name}\n2024;1".encode(encoding))) == {(name, "2024"): 1}


@pytest.mark.parametrize(
    "text",
    [
        "series\t2026-12\nRents\t3",
        "period,Rents\n2026-12-01,3",
        "series,period,value\nRents,Dec 2026,3",
    ],
)
def test_a_table_of_one_period(text):
    table, _ = read_table(File.pasted(text), "monthly")
    assert table.rename(index=str).to_dict() == {"Rents": {"2026-12": 3}}


def test_a_known_frequency_outranks_the_spacing():
    table, _ = read_table(File.pasted(",A\n2026-09,1\n2026-12,2"), "monthly")
    assert list(map(str, table.index)) == ["2026-09", "2026-12"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−1.5", -1.5),
        ("2.5¹", 2.5),
        ("１２.５", 12.5),
        ("1.5E+03", 1500),
        ("$1,234.50", 1234.5),
        ("1,23,456.5", 123456.5),
        ("3.5%", 3.5),
        ("2.5(p)", 2.5),
        ("r 2.5", 2.5),
        ("2.5-", -2.5),
    ],
)
def test_dressed_numbers(text, value):
    assert readings(text)[0] == value


@pytest.mark.parametrize(
    "text", ["1.5k", "2m", "3bn", "about 3", "1-2", "1.2.3", "inf", "1e999", "<5"]
)
def test_what_is_no_number(text):
    assert all(value != value for value in readings(text))


@pytest.mark.parametrize(
    "text",
    [
        "2024-T3",
        "2024:Q3",
        "3er trimestre 2024",
        "2024 III",
        "3Q24",
        "Jul-Sep 2024",
        "Sep Qtr 2024",
    ],
)
def test_spellings_of_a_quarter(text):
    assert stamp_of(text)[:3] == (Form.QUARTER, 2024, 3)
