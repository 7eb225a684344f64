"""Drivers in a breakdown's files."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown.files import example_scenario, from_zip, to_workbook, to_zip
from tests.drivers.cases import OIL, PLAIN, with_drivers

WEEKLY = pd.Series(np.arange(40.0) / 7, pd.date_range("2014-01-06", periods=40, freq="7D"))
MIXED = with_drivers(
    **{"=Oil": OIL, "Petrol": WEEKLY, "Trade": OIL.groupby(OIL.index.asfreq("Q")).mean()}
)


def folder_with(tmp_path, **files):
    PLAIN.series.rename_axis("period").to_csv(tmp_path / "series.csv")
    for name, text in files.items():
        (tmp_path / f"{name.replace('_', '-')}.csv").write_text(text)
    return tmp_path


def test_drivers_of_every_spacing_survive_storage_and_both_downloads(tmp_path):
    assert from_zip(to_zip(MIXED)).cache_key == MIXED.cache_key != PLAIN.cache_key
    for name, content in (("b.zip", to_zip(MIXED)), ("b.xlsx", to_workbook(MIXED))):
        (tmp_path / name).write_bytes(content)
        found = pw.load(tmp_path / name).drivers
        assert sorted(found) == sorted(MIXED.drivers)
        for driver, values in MIXED.drivers.items():
            pd.testing.assert_series_equal(
                found[driver], values, check_index_type=False, check_freq=False
            )


def test_several_files_of_drivers_are_read_and_any_other_is_mentioned(tmp_path):
    daily = "Date,Gas\n2014-01-02,3\n2014-01-03,4\n2014-01-06,5\n"
    monthly = "period,Oil\n2014-01,60\n2014-02,61\n2014-03,62\n"
    breakdown = pw.load(folder_with(tmp_path, drivers=monthly, drivers_gas=daily, brent=monthly))
    assert {name: values.index.freqstr for name, values in breakdown.drivers.items()} == {
        "Gas": "D",
        "Oil": "M",
    }
    assert any("'brent.csv' was not read" in notice for notice in pw.check(breakdown).notices)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (pd.Series([1.0, 2.0], ["2020-01", "2020-01"]), "two values for 2020-01"),
        (pd.Series([1.0, "n/a"], ["2020-01", "2020-02"]), "'n/a' in 2020-02"),
        (pd.Series([1.0, 2.0], ["2020-01", "2020-Q2"]), "more than one kind"),
        (pd.Series([1.0, 2.0], ["2020-01", "soon"]), "cannot be read"),
        (pd.Series([np.nan], ["2020-01"]), "has no values"),
    ],
)
def test_a_bad_driver_is_named(values, words):
    with pytest.raises(pw.DataError, match=f"'Odd'.*{words}"):
        with_drivers(Odd=values)


def test_a_driver_cannot_be_edited_in_place():
    with pytest.raises(ValueError, match="read-only"):
        MIXED.drivers["Trade"].to_numpy()[0] = 1
    held = MIXED.drivers["Trade"]
    with pytest.raises(ValueError, match="read-only"):
        held.iloc[0] = 1


def test_the_example_has_oil_a_month_ahead_and_a_scenario_to_try():
    data = pw.load("us-cpi-2022")
    flat = pw.forecast(data)
    assert (str(flat.origin), str(data.drivers["Brent"].index[-1])) == ("2022-06", "2022-07")
    cheap = pw.forecast(data, pw.Scenario.from_toml(example_scenario("us-cpi-2022")))
    assert (cheap.annual_growth - flat.annual_growth).loc["2023-06", "All items"] < -0.5
    assert not flat.warnings
