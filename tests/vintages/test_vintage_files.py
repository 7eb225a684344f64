import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown.as_published import as_published, releases_of
from partwise.breakdown.files import from_files, from_zip, to_workbook, to_zip
from partwise.breakdown.vintage_files import with_vintages_in
from partwise.readers import File, read
from partwise.workspace import Workspace, with_releases
from tests.shared import shared_path
from tests.vintages.revised import accounts, economy, published, published_drivers

HEAD = "vintage,period,Total,A,B\n"
ROWS = "2020-02,2019-Q4,3,1,2\n2020-05,2019-Q4,4,2,2\n2020-05,2020-Q1,5,2,3\n"


def loaded(text):
    return from_files([File("series.csv", text.encode())])[0]


def test_the_latest_vintage_is_todays_data():
    breakdown = loaded(HEAD + ROWS)
    assert breakdown.series["Total"].to_list() == [4, 5]
    assert breakdown.vintages["series"].loc[("2020-02", "2019-Q4"), "Total"] == 3


def test_a_single_vintage_is_a_plain_breakdown():
    one = loaded(HEAD + ROWS.partition("\n")[2])
    assert one.cache_key == loaded("period,Total,A,B\n2019-Q4,4,2,2\n2020-Q1,5,2,3\n").cache_key


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("soon,2020-Q1,5,2,3", "row 5, column A: 'soon' is not a month"),
        ("2020-Q3,2020-Q1,5,2,3", "not a month"),
        ("2020-08,later,5,2,3", "row 5, column B"),
        ("2020-05,2020-Q1,6,3,3", "row 5: the vintage 2020-05 has 2020-Q1 a second time"),
        ("2020-08,2020-Q1,5,two,3", "row 5"),
        ("2020-02,2019-11,5,2,3", "mix frequencies"),
    ],
)
def test_faults_name_their_place(row, message):
    with pytest.raises(pw.DataError, match=message):
        loaded(f"{HEAD}{ROWS}{row}\n")


def test_vintages_are_stored_whole():
    revised = accounts(published(first=58), drivers=published_drivers().loc["2015-06":])
    oil = pd.Series([1.0, 2.0, 3.0], pd.period_range("2015-03-03", periods=3))
    breakdown = replace(revised, drivers={**revised.drivers, "Oil": oil})
    assert from_zip(to_zip(breakdown)).cache_key == breakdown.cache_key
    book = from_files([File("book.xlsx", to_workbook(breakdown))])[0]
    for name in ("series", "drivers"):
        pd.testing.assert_frame_equal(book.vintages[name], breakdown.vintages[name])
    assert "Oil" in as_published(book, pd.Period("2015Q1"), 0).drivers


def test_vintages_follow_a_renaming_and_a_residual():
    whole = accounts(published())
    names = {"Firms": "Business"}
    renamed = replace(whole, series=whole.series.rename(columns=names), structure=None)
    np.testing.assert_array_equal(releases_of(renamed).values, releases_of(whole).values)
    closed = replace(accounts(published().iloc[:, :3]), series=whole.series, structure=None)
    np.testing.assert_allclose(releases_of(closed).values, releases_of(whole).values, atol=1e-9)


def test_newer_figures_are_a_further_vintage():
    breakdown = loaded(HEAD + ROWS)
    revised = replace(breakdown, series=breakdown.series + 1)
    assert revised.vintages.months("series") == ["2020-02", "2020-05", "2020-06"]
    assert revised.vintages["series"].loc["2020-05", "Total"].to_list() == [4, 5]


def test_a_column_for_each_vintage_is_one_series():
    text = "DATE,RCON99Q4,RCON00Q1\n1999:Q2,1,10\n1999:Q3,2,20\n1999:Q4,#N/A,30\n"
    (found,) = read(File("RCONQvQd.csv", text.encode())).series
    assert (found.name, found.numbers.tolist()) == ("Consumption", [10, 20, 30])
    assert list(found.vintages.index.unique("vintage")) == ["1999-11", "2000-02"]
    series = pd.DataFrame({"Total": found.values + 1, "Spending": found.values})
    attached = with_vintages_in(pw.Breakdown(series), [found])
    assert attached.vintages["series"].loc["1999-11", "Spending"].to_list() == [1, 2]


def reply(**others):
    rows = [
        ("2020-01-30", "2020-02-26", "2019-10-01", "1"),
        ("2020-02-27", "9999-12-31", "2019-10-01", "2"),
        ("2020-04-29", "9999-12-31", "2020-01-01", "3"),
        ("2020-01-30", "9999-12-31", "2019-07-01", "."),
    ]
    keys = ("realtime_start", "realtime_end", "date", "value")
    head = {"realtime_start": "1776-07-04", "realtime_end": "9999-12-31", "count": 4}
    observations = [dict(zip(keys, row, strict=True)) for row in rows]
    return File("GDP.json", json.dumps(head | others | {"observations": observations}).encode())


def test_a_reply_of_alfred():
    assert read(reply()).series[0].vintages["GDP"].to_dict() == {
        ("2020-01", "2019-Q4"): 1,
        ("2020-02", "2019-Q4"): 2,
        ("2020-04", "2019-Q4"): 2,
        ("2020-04", "2020-Q1"): 3,
    }
    with pytest.raises(pw.DataError, match="one page"):
        read(reply(count=9))
    with pytest.raises(pw.DataError, match="whole vintages"):
        read(reply(output_type=4))


def test_alfreds_recorded_vintages_hold_its_recorded_first_releases():
    table = read(shared_path("responses", "alfred_GDP_all_vintages.json")).series[0].vintages
    first = json.loads(shared_path("responses", "alfred_GDP_first_releases.json").read_text())
    ours = table["GDP"].groupby("period").first()
    for row in first["observations"]:
        if row["realtime_start"][:7] < row["realtime_end"][:7] or row["realtime_end"][8:] > "29":
            quarter = str(pd.Period(row["date"], "Q")).replace("Q", "-Q")
            assert ours[quarter] == float(row["value"])


def test_the_philadelphia_feds_workbooks_as_served(tmp_path):
    for name in ("RIMPQvQd.xlsx", "ROUTPUTQvQd.xlsx"):
        shutil.copy(shared_path("downloads", "rtdsm", name), tmp_path)
    breakdown = pw.load(tmp_path)
    assert (breakdown.headline, breakdown.structure["sign"].to_list()) == ("Real GDP", [-1])
    theirs = pd.read_csv(shared_path("realtime", "us-gdp", "series.csv"), index_col=[0, 1])
    ours = breakdown.vintages["series"].loc[theirs.index]
    np.testing.assert_allclose(ours, theirs[["GDP", "Imports"]])


def test_a_workspaces_releases_are_vintages(tmp_path):
    table, datasets = published(first=61), Workspace(tmp_path / "mine.sqlite").datasets
    first, *later = (accounts(own.droplevel(0)) for _, own in table.groupby("vintage"))
    stored = datasets.add(first)
    assert not with_releases(datasets, stored).vintages
    for release in later:
        stored = datasets.update(stored, release)
    edited = replace(later[-1], title="Edited", drivers=economy()[1])
    gathered = with_releases(datasets, datasets.update(stored, edited))
    assert (gathered.title, list(gathered.vintages)) == ("Edited", ["series"])
    np.testing.assert_array_equal(gathered.vintages["series"], table)


def test_taking_a_release_back_keeps_the_vintages_before_it(tmp_path):
    table, datasets = published(first=61), Workspace(tmp_path / "mine.sqlite").datasets
    first, *later = (accounts(own.droplevel(0)) for _, own in table.groupby("vintage"))
    stored = datasets.add(first)
    for release in later:
        earlier, stored = stored, datasets.update(stored, release)
    expected = with_releases(datasets, earlier).vintages["series"]
    gathered = with_releases(datasets, datasets.take_back(stored))
    pd.testing.assert_frame_equal(gathered.vintages["series"], expected)
