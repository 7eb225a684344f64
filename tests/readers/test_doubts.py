"""Never a silent misread: a question, an error or a notice, and the right value once answered."""

import numpy as np
import pandas as pd
import pytest

from partwise.errors import DataError
from partwise.readers import AmbiguityError, File, ReadOptions, read
from partwise.readers.rates import chain
from tests.command_line import partwise

DOUBTS = [
    ("decimal", ";A\n2023;1,234\n2024;1,250", "row 2, column B", {"point": 1234, "comma": 1.234}),
    ("decimal", ";A\n2023;1.234\n2024;987", "'1.234'", {"point": 1.234, "comma": 1234}),
    ("duplicates", ",A\n2023,1\n2023,2\n2024,3", "row 2 and row 3", {"first": 1, "last": 2}),
]


def first_series(text, **options):
    return read(File.pasted(text), options=ReadOptions(**options)).series[0].values


@pytest.mark.parametrize(("option", "text", "place", "answers"), DOUBTS)
def test_a_doubt_is_asked_and_each_answer_is_followed(option, text, place, answers):
    with pytest.raises(AmbiguityError, match=place) as asked:
        first_series(text)
    assert (asked.value.option, set(asked.value.choices)) == (option, set(answers))
    for choice, value in answers.items():
        assert first_series(text, **{option: choice})["2023"] == value


def test_the_order_of_day_and_month():
    text = ",A\n01/02/2024,1\n01/03/2024,2"
    with pytest.raises(AmbiguityError, match="01/02/2024"):
        first_series(text)
    assert str(first_series(text, dates="day-first").index[0]) == "2024-02"
    assert str(first_series(",A\n01/31/2024,1\n02/29/2024,2").index[1]) == "2024-02"
    with pytest.raises(DataError, match="one order"):
        first_series(",A\n31/01/2024,1\n02/29/2024,2")


def test_one_clear_number_settles_the_others():
    assert first_series(";A;B\n2023;1,234;0,5")["2023"] == 1.234
    assert first_series(";A;B\n2023;1,234;1,000,000")["2023"] == 1234
    assert first_series(",A\n2023,1\n2023,1\n2024,2").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (",A\n2022,1\n2023,about 2\n2024,3", "row 3, column B (A): 'about 2' is not a number"),
        (",A\n2023-11,1\n2023-13,2\n2024-01,3", "row 3, column A: '2023-13' is not a period"),
        (",A\n2023-13,2\n2024-01,3\n2024-02,1", "row 2, column A: '2023-13' is not a period"),
        (",A\n2022,1\n2023,-\n2024,3", "is a dash"),
        (",A\n2022,1\n2023,(2)\n2024,3", "read as negative"),
        ("\tA\n2023\t1.234", "read with a decimal point"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(text, notice):
    assert notice in " ".join(read(File.pasted(text)).notices)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"name,age\nAnn,31\nBo,45", "no table of periods"),
        (b"period,A\n2023,1,5\n2024,2,5", "under no heading"),
        (b'period,A\n2023,"1\n2024,2\n2025,3\n', "row 2 has a quotation mark"),
        (b"d,A\n2024-01-02,1\n2024-01-03,2\n2024-01-04,3", "daily or weekly"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\x1f\x8b\x08 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be opened as a workbook"),
        (bytes(range(256)) * 9, "not a table"),
    ],
)
def test_the_command_names_the_cause(tmp_path, content, cause):
    (tmp_path / "t.csv").write_bytes(content)
    ran = partwise("read", tmp_path / "t.csv")
    assert (ran.code, ran.out) == (2, "")
    assert cause in ran.err


def test_the_command_prints_long_csv_and_takes_answers(tmp_path):
    (tmp_path / "t.csv").write_text(";A, b\n2023;1,234\n2024;-\n2025;:")
    assert "--decimal point or --decimal comma" in partwise("read", tmp_path / "t.csv").err
    ran = partwise("read", tmp_path / "t.csv", "--decimal", "comma", "--dash", "zero")
    assert ran.out == 'series,period,value\n"A, b",2023,1.234\n"A, b",2024,0.0\n"A, b",2025,\n'


def test_the_command_notices_rates_and_chains_them(tmp_path):
    (tmp_path / "t.csv").write_text(",GDP growth\n2024-Q1,1\n2024-Q2,-2")
    assert "rates of change" in partwise("read", tmp_path / "t.csv").err
    table = partwise("read", tmp_path / "t.csv", "--chain", "period").table
    assert list(table["period"]) == ["2023-Q4", "2024-Q1", "2024-Q2"]
    np.testing.assert_allclose(table["value"], [100, 101, 98.98])


@pytest.mark.parametrize(
    ("rate", "lag", "power"), [("period", 1, 1), ("annualised", 1, 4), ("year-on-year", 4, 1)]
)
def test_a_chained_index_has_the_rates_it_was_made_from(rate, lag, power):
    periods = pd.period_range("2015Q1", periods=30, freq="Q")
    rates = pd.Series(np.random.default_rng(0).normal(2, 2, 30), periods, name="A")
    index = chain(rates, rate)
    np.testing.assert_allclose(100 * ((index / index.shift(lag)) ** power - 1)[periods], rates)
    with pytest.raises(DataError, match="2016-Q1"):
        chain(rates.drop(periods[4]), rate)
