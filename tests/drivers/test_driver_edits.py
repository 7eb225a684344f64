"""What the pages change about drivers, in scenarios and in breakdowns."""

import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import recipe_of, remade, replacement, take_in, with_release
from partwise.drivers import likely_driver, spare_files, with_driver, without_driver
from partwise.outlook import currency_move, driver_chart, scenario_moves
from partwise.periods import period_label
from partwise.readers import File, ReadOptions
from partwise.scenario import (
    linked_drivers,
    pasted_points,
    set_up,
    with_change,
    with_conversion,
    with_driver_renamed,
    with_links,
    with_point,
)

CPI = pw.load("us-cpi-2022")
BRENT = CPI.drivers["Brent"]
OIL = pw.Scenario(assumptions=[pw.Assumption(driver="Brent", values={"2022-12": 80}, note="Why")])


def csv(name, table):
    return File(name, table.rename(period_label).rename_axis("period").to_csv().encode())


def test_another_form_replaces_an_assumption_and_keeps_its_note():
    changed = with_change(OIL, "Brent", "2022-09", 10)
    assert [(a.label, a.note) for a in changed.assumptions] == [("Brent +10% from 2022-09", "Why")]
    assert with_point(changed, "Brent", None, "2022-12", 80) == OIL
    assert with_point(OIL, "Brent", "2022-12", "2022-12", None) == pw.Scenario()


def test_editing_one_of_two_assumptions_keeps_the_other():
    rise = pw.Assumption(driver="Brent", period="2022-09", percent=10)
    both = OIL.replace(assumptions=[*OIL.assumptions, rise])
    assert with_change(both, "Brent", "2022-09", 20).assumptions[0] == OIL.assumptions[0]
    assert with_point(both, "Brent", "2022-12", "2023-01", 70).assumptions[1] == rise


def test_a_pasted_curve_says_what_is_history_and_what_looks_like_other_units():
    points, notices = pasted_points(set_up(CPI, OIL), "Brent", "Jul 22 100\nAug 22 9800")
    assert points == {"2022-08": 9800}
    assert "'2022-07'" in notices[0]
    assert "Check its units" in notices[1]


@pytest.mark.parametrize(("inverted", "words"), [(False, "falls 20.0%"), (True, "rises 25.0%")])
def test_a_rate_is_put_as_a_move_of_the_home_currency(inverted, words):
    tied = with_conversion(with_change(OIL, "Rate", "2022-09", 25), "Brent", "Rate", inverted)
    assert words in currency_move(tied, "Rate")


def test_a_link_goes_off_and_on_alone():
    usual = pw.forecast(CPI).pass_through("Brent")
    off = with_links(set_up(CPI, pw.Scenario()), "Brent", {"Motor fuel": False})
    response = pw.forecast(CPI, off).pass_through("Brent")
    assert not response["Motor fuel"].any()
    assert response["Shelter"].tolist() == pytest.approx(usual["Shelter"].tolist())
    on = with_links(set_up(CPI, off), "Brent", {"Motor fuel": True})
    assert pw.forecast(CPI, on).pass_through("Brent").to_numpy() == pytest.approx(usual.to_numpy())
    only = with_links(set_up(CPI, pw.Scenario(pass_through=[])), "Brent", {"Motor fuel": True})
    assert [name for name, own in linked_drivers(set_up(CPI, only)).items() if own] == [
        "Motor fuel"
    ]


def test_newer_values_join_on_but_other_units_do_not():
    newer = pd.concat([BRENT.tail(6), pd.Series(99.0, pd.PeriodIndex(["2022-08"], freq="M"))])
    assert likely_driver(CPI, "download", newer) == "Brent"
    joined, _ = with_driver(CPI, "Brent", newer, replacing=True)
    assert joined.drivers["Brent"].tolist() == [*BRENT, 99]
    for cents in (100 * newer, 100 * newer.tail(1)):
        replaced, words = with_driver(CPI, "Brent", cents, replacing=True)
        assert replaced.drivers["Brent"].tolist() == cents.tolist()
        assert "whole" in words
    with pytest.raises(pw.DataError, match="already a driver 'Brent'"):
        with_driver(CPI, "Brent", newer)


def test_drivers_survive_edits_and_releases():
    latest = take_in([csv("download.csv", CPI.series.tail(3))], ReadOptions()).series
    for kept in (
        remade(CPI, recipe_of(CPI)),
        with_release(CPI, None, latest).breakdown,
        replacement(CPI, without_driver(CPI, "Brent")).breakdown,
        replacement(CPI, pw.Breakdown(CPI.series, drivers={"Brent": BRENT.tail(2)})).breakdown,
    ):
        assert kept.drivers.digest() == CPI.drivers.digest()


@pytest.mark.parametrize("name", ["series.csv", "download.csv"])
def test_a_file_that_gave_nothing_is_spare(name):
    days = pd.period_range("2020-01-01", periods=400, freq="D")
    daily = csv("gas.csv", pd.Series(range(1, 401), days, name="Price"))
    files = [csv(name, CPI.series), csv("oil.csv", BRENT.rename("value")), daily]
    files.append(File("notes.txt", b"Nothing to read"))
    assert spare_files(files, take_in(files, ReadOptions()), CPI, None) == files[1:3]


def test_an_edit_says_what_it_does_to_each_scenario():
    bare = without_driver(CPI, "Brent")
    was, now = (pw.forecast(*on).annual_growth.iloc[11, 0] for on in ((CPI, OIL), (bare,)))
    (sentence,) = scenario_moves(CPI, bare, [OIL])
    assert f"goes from {was:.2f}% to {now:.2f}% in June 2023" in sentence
    assert "'Brent' are dropped" in sentence
    constant, _ = with_driver(CPI, "Peg", 0 * BRENT + 1)
    assert "Driver 'Peg' does not change" in scenario_moves(CPI, constant, [OIL])[-1]


def test_a_driver_that_starts_after_the_forecast_is_named():
    late, _ = with_driver(CPI, "Late", BRENT.set_axis(BRENT.index + 1200))
    with pytest.raises(pw.DataError, match="'Late' starts after"):
        driver_chart([pw.forecast(late)], "Late")


def test_a_renamed_driver_stays_among_the_nowcasts_indicators():
    scenario = pw.Scenario(nowcast=pw.Nowcast(indicators=["Orders", "Sales"]))
    assert with_driver_renamed(scenario, "Orders", "Books").nowcast.indicators == ("Books", "Sales")
