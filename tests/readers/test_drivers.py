import pytest

from partwise.errors import DataError
from partwise.readers import AmbiguityError, File, read
from partwise.readers.drivers import read_drivers


def drivers(text: str) -> dict[str, dict[str, float]]:
    found, _ = read_drivers(File.pasted(text, "brent.csv"))
    return {str(one.name): {str(period): value for period, value in one.items()} for one in found}


def test_each_column_keeps_its_own_spacing() -> None:
    found = drivers(
        "period,oil,wages,rate,tax\n2024-01-16,81,,,\n2024-01-15,80,,,\n2024-Q1,,4,,\n2024-Q2,,5,,\n"
        "2024-01,,,2,\n2024-02,,,3,\n2024,,,,20\n"
    )
    assert found == {
        "oil": {"2024-01-15": 80, "2024-01-16": 81},
        "wages": {"2024Q1": 4, "2024Q2": 5},
        "rate": {"2024-01": 2, "2024-02": 3},
        "tax": {"2024": 20},
    }


def test_ends_of_months_and_quarters_among_days() -> None:
    found = drivers(
        "date,oil,m,q\n2024-03-30,1,,\n2024-03-31,2,5,7\n2024-04-30,3,6,\n2024-06-30,.,,8\n"
    )
    assert list(found["oil"]) == ["2024-03-30", "2024-03-31", "2024-04-30"]
    assert found["m"] == {"2024-03": 5, "2024-04": 6}
    assert found["q"] == {"2024Q1": 7, "2024Q2": 8}


def test_a_long_daily_file_is_a_driver_and_no_breakdown() -> None:
    text = "date,name,value\n" + "".join(
        f"{day}/01/2024,{name},{day}\n" for name in ("oil", "gas") for day in (12, 13, 14)
    )
    assert drivers(text)["gas"] == {"2024-01-12": 12, "2024-01-13": 13, "2024-01-14": 14}
    with pytest.raises(DataError, match="daily or weekly"):
        read(File.pasted(text))


def test_a_name_at_two_spacings() -> None:
    found = drivers("period,Close\n2023-11,1\n2023-12,2\n2024-01-02,3\n2024-01-03,4\n")
    assert set(found) == {"brent", "brent (monthly)"}


def test_bad_days_are_named() -> None:
    with pytest.raises(DataError, match=r"row 3.*no such day"):
        drivers("date,oil\n2023-02-27,1\n2023-02-30,2\n")
    with pytest.raises(AmbiguityError, match="row 3 and row 4"):
        drivers("date,oil\n2023-02-20,1\n2023-02-21,2\n2023-02-21,3\n")
