import pandas as pd
import pytest

from partwise import DataError
from partwise.drivers.curve import read_curve

TODAY = pd.Period("2026-08")


@pytest.mark.parametrize(
    "text",
    [
        "Mar 27\t81.5\nJun 27\t79",
        "Mar 27 81.5\nJun 27 79",
        "Mar 27,81.5\nJun 27,79",
        "Month;Price\r\nMAR27;81,5\r\nJUN27;79,0\r\n",
        "Mar-27 81,5\nJun-27 79",
        "27-Mar\t81.5\n27-Jun\t79",
        "March 2027: $81.50\nJune 2027: $79.00",
        "Mar '27  81.5s\nJun '27  79.00A",
        "2027-03 81.5\n2027-06-01 79",
        "03/2027\t81.5\n06/2027\t79",
        "01/03/2027\t81.5\n01/06/2027\t79",
        "3/1/2027\t81.5\n6/1/2027\t79",
        "31.03.2027;81,5\n30.06.2027;79",
        "1-Mar-27\t81.5\n1-Jun-27\t79",
        "CLH7 81.5\nCLM7 79",
        "CBH27 (Mar '27)\t81.5\nCBM27 (Jun '27)\t79",
        "Mar 27\tJun 27\n81.5\t79",
        "Contract\tMar 27\tJun 27\nBrent\t81.5\t79",
        "Month\tOpen\tLast\tChange\tSettle\tVolume\nMAR 27\t80\t81.4B\t+.50\t81.50\t12,345\n"
        "JUN 27\t-\t-\t-.25\t79.00\t0\nTotal\t\t\t\t\t12,345",
        "Month Open Settle\nMar 27 80 81.5\nJun 27 78 79",
    ],
)
def test_curves_as_they_are_copied(text):
    assert read_curve(text, 80, TODAY)[0] == {"2027-03": 81.5, "2027-06": 79}


def test_quarters_years_and_contracts_without_a_price():
    values, notices = read_curve("Q1 27\t30\n2Q27\t29\nQ3-27\t-\nCal 28\t27\n2029\t26", 30, TODAY)
    assert values == {"2027-Q1": 30, "2027-Q2": 29, "2028": 27, "2029": 26}
    assert notices == ["The curve has no price for 'Q3-27'."]


@pytest.mark.parametrize(("near", "value"), [(1200, 1234), (1.1, 1.234)])
def test_the_last_value_tells_thousands_from_decimals(near, value):
    assert read_curve("Mar 27\t1,234", near, TODAY)[0] == {"2027-03": value}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("81.5\n79", "No line"),
        ("Mar 27\t81.5\nJux 27\t79", "Jux 27"),
        ("Max 27\t81.5\nJun 27\t79", "Max 27"),
        ("Mar 27\t81.5\nMar 27\t79", "two prices for 2027-03"),
        ("Mar 27\t81.5\nJun 27\t7x9", "'7x9'"),
        ("Mar 27\t80\t81.5", "several columns"),
        ("01/03/2027\t81.5", "day or its month"),
    ],
)
def test_a_doubtful_curve_is_refused_by_name(text, message):
    with pytest.raises(DataError, match=message):
        read_curve(text, 80, TODAY)
