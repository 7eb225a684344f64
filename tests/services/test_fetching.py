"""Breakdowns and drivers from the services, and their updates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import examine, recipe_of, remade, replacement, serious_findings
from partwise.breakdown.files import from_files, from_zip, to_workbook, to_zip
from partwise.readers import File
from partwise.services import Access, bls, fetch_breakdown, fetch_drivers, fetch_update, services_of
from tests.command_line import partwise
from tests.services.offices import (
    BRENT,
    CPI,
    CURRENT,
    KEY,
    LAST_MONTH,
    PRICES,
    VOLUMES,
    WEIGHTS,
    leaves,
)

ACCESS = Access()
ACCOUNTS = list(CURRENT)


def prices():
    return fetch_breakdown("eurostat-hicp", ["Bulgaria"], ACCESS)


def test_the_hicp_adds_up_and_has_the_official_core(offices, service):
    fetched = prices()
    hicp = fetched.breakdown
    assert (hicp.fetched, fetched.warnings, fetched.notices) == (("eurostat-hicp BG",), (), ())
    assert np.allclose(hicp.series["All items"], PRICES["TOTAL"], rtol=1e-12)
    assert hicp.weights.loc[f"{LAST_MONTH.year - 1}-12", "Item CP01"] == WEIGHTS["CP01"].iloc[-1]
    assert "add up" in fetched.summary
    assert serious_findings(hicp) == ()
    groups = hicp.structure.groupby("Food and energy")["series"].agg(set)
    assert groups["Energy"] == {"Item CP045", "Item CP0722"}
    assert groups["Food"] == {"Item CP01", "Item CP02"}
    assert len(hicp.structure) == len(leaves("TOTAL"))
    assert [set(asked.query) - {"format", "lang", "unit"} for asked in service.asked] == [
        {"geo", "coicop18"}
    ] * 2


def test_without_classes_there_is_no_core_and_it_says_so(offices):
    offices.prices = PRICES.drop(columns="CP0722")
    fetched = prices()
    assert "there is no core" in fetched.notices[0]
    assert "Item CP072" in fetched.breakdown.series
    assert "Core" not in set(fetched.breakdown.structure["Food and energy"])


def test_the_history_starts_when_the_classes_do(offices):
    year, classes = WEIGHTS.index[0].year, leaves("CP072")
    offices.weights.loc[str(year), classes] = np.nan
    offices.prices.loc[: f"{year}-11", classes] = np.nan
    hicp = prices().breakdown
    assert str(hicp.series.index[0]) == f"{year}-12"
    assert np.allclose(hicp.weights.sum(axis=1), 1000)
    assert fetch_update(hicp, ACCESS).breakdown is hicp


def test_a_flash_month_and_then_its_components(offices):
    offices.prices.iloc[-1, offices.prices.columns != "TOTAL"] = np.nan
    flash = prices()
    assert "flash estimate" in flash.notices[0]
    assert pw.forecast(flash.breakdown, pw.Scenario(models=["ar1"])).origin == LAST_MONTH - 1
    offices.prices = PRICES
    full = fetch_update(flash.breakdown, ACCESS)
    assert full.is_release
    assert full.summary.startswith("Values that were missing have come.")
    assert full.breakdown.cache_key == prices().breakdown.cache_key


def test_an_update_keeps_the_analysts_names_and_brings_a_new_basket(offices):
    year = LAST_MONTH.year - 1
    offices.prices, offices.weights = PRICES.loc[: f"{year}-12"], WEIGHTS.loc[: str(year)]
    old = prices().breakdown
    names = {"Item CP01": "My secret food"}
    old = replace(
        old,
        series=old.series.rename(columns=names),
        weights=old.weights.rename(columns=names),
        structure=old.structure.replace({"series": names}),
    )
    assert remade(old, recipe_of(old)).fetched == old.fetched
    offices.prices, offices.weights = PRICES, WEIGHTS
    new = fetch_update(old, ACCESS).breakdown
    assert np.allclose(new.series["My secret food"], PRICES["CP01"], rtol=1e-12)
    assert np.allclose(new.weights["My secret food"], WEIGHTS["CP01"], rtol=1e-12)
    assert new.structure.equals(old.structure)


@pytest.mark.parametrize("source", ["eurostat-hicp", "eurostat-gdp", "bls"])
def test_nothing_new_is_said_and_changes_nothing(offices, source):
    held = fetch_breakdown(source, [] if source == "bls" else ["DE"], ACCESS).breakdown
    held = from_zip(to_zip(fetch_drivers(held, ["brent"], ACCESS).breakdown))
    again = fetch_update(held, ACCESS)
    assert again.breakdown is held
    assert not again.is_release
    assert again.summary.startswith("Nothing is new")


def test_a_frozen_dataset_is_a_warning(offices):
    offices.prices = PRICES.iloc[:-8]
    held = prices()
    assert "seems to have stopped" in held.warnings[0]
    assert "9 months ago" in fetch_update(held.breakdown, ACCESS).warnings[0]


def test_other_figures_under_the_same_code_are_refused(offices):
    held = prices().breakdown
    offices.prices["CP01"] = PRICES["CP01"].to_numpy()[::-1]
    with pytest.raises(pw.DataError, match=r"does not resemble 'Item CP01'.*Nothing was changed"):
        fetch_update(held, ACCESS)


@pytest.mark.parametrize("adjustment", ["SCA", "NSA"])
def test_gdp_has_current_prices_and_inventories_as_the_residual(offices, adjustment):
    offices.volumes, offices.current = VOLUMES.iloc[:-1], CURRENT.iloc[:-1]
    offices.adjustment = adjustment
    old = fetch_breakdown("eurostat-gdp", ["fr"], ACCESS).breakdown
    offices.volumes, offices.current = VOLUMES, CURRENT
    fetched = fetch_update(old, ACCESS)
    gdp = fetched.breakdown
    assert fetched.summary.startswith("1 new quarter")
    assert gdp.seasonally_adjusted == (adjustment == "SCA")
    assert np.allclose(gdp.nominal["Imports"], CURRENT["P7"])
    inventories = VOLUMES["B1GQ"] - VOLUMES.iloc[:, 1:].sum(axis=1) + 2 * VOLUMES["P7"]
    assert np.allclose(gdp.series["Everything else"], inventories)
    assert [f.text for f in examine(gdp).findings if f.level == "problem"] == []


@pytest.mark.parametrize("key", ["", KEY])
def test_the_bundled_cpi_brings_itself_up_to_date(offices, service, monkeypatch, key):
    monkeypatch.setenv("BLS_API_KEY", key)
    assert [services_of(pw.load(name)) for name in ("us-cpi", "us-cpi-2022")] == [["BLS"], []]
    month = CPI.series.index[-1] + 1
    offices.cpi.loc[month] = offices.cpi.iloc[-1] * 1.002
    fetched = fetch_update(CPI, ACCESS)
    new = fetched.breakdown
    assert fetched.summary.startswith("1 new month")
    assert new.series.iloc[:-1].equals(CPI.series)
    assert np.allclose(new.series.loc[month], CPI.series.iloc[-1] * 1.002, rtol=1e-12)
    assert new.weights.equals(CPI.weights)
    assert services_of(new) == ["BLS"]
    asked = service.asked[0]
    assert asked.path == f"/publicAPI/v{2 if key else 1}/timeseries/data/"
    assert asked.body.pop("registrationkey", "") == key
    assert set(asked.body) == {"seriesid", "startyear", "endyear"}
    assert len(asked.body["seriesid"]) <= 25
    assert int(asked.body["endyear"]) - int(asked.body["startyear"]) < 10


def test_series_that_bls_cuts_spoil_the_whole_update(offices):
    offices.cpi = offices.cpi.drop(columns=bls.CODES[-1])
    with pytest.raises(pw.DataError, match="no data for 1 of the 22 series"):
        fetch_update(CPI, ACCESS)


def test_a_driver_comes_in_pages_and_is_updated_under_a_new_name(offices, service):
    offices.fred["DCOILBRENTEU"], offices.page = BRENT.iloc[:-3], 200
    held = fetch_drivers(pw.load("us-gdp"), ["Brent"], ACCESS).breakdown
    assert held.drivers["Brent"].to_dict() == BRENT.iloc[:-3].to_dict()
    assert len(service.asked) == 3
    held = replace(held, drivers={"My oil": held.drivers["Brent"]})
    offices.fred["DCOILBRENTEU"] = BRENT
    fetched = fetch_update(held, ACCESS)
    assert not fetched.is_release
    assert {n: own.to_dict() for n, own in fetched.breakdown.drivers.items()} == {
        "My oil": BRENT.to_dict()
    }
    assert not any("My" in asked.target for asked in service.asked)
    assert replacement(held, pw.load("us-gdp")).breakdown.fetched == held.fetched


def test_the_analysts_own_driver_is_never_overwritten(offices):
    own = pw.load("us-cpi-2022")
    once = fetch_drivers(own, ["Brent"], ACCESS).breakdown
    assert list(once.drivers) == ["Brent", "Brent (FRED)"]
    assert once.drivers["Brent"].equals(own.drivers["Brent"])
    assert fetch_drivers(once, ["Brent"], ACCESS).breakdown.cache_key == once.cache_key
    assert fetch_update(once, ACCESS).breakdown is once


def test_a_driver_replaced_in_other_units_is_left_alone(offices):
    held = fetch_drivers(pw.load("us-gdp"), ["Brent"], ACCESS).breakdown
    held = replace(held, drivers={"Brent": BRENT * 0.8})
    fetched = fetch_update(held, ACCESS)
    assert fetched.breakdown.drivers["Brent"].equals(held.drivers["Brent"])
    assert "no longer fetched" in fetched.summary
    assert services_of(fetched.breakdown) == []


def test_a_driver_with_vintages(offices):
    held = fetch_drivers(pw.load("us-gdp"), ["P6"], ACCESS, vintages=True).breakdown
    first, _ = held.vintages.months("drivers")
    assert np.allclose(held.vintages.at("drivers", first)["P6"], CURRENT["P6"].iloc[:-1] * 0.99)
    assert fetch_update(held, ACCESS).breakdown is held


def test_components_from_fred_with_vintages(offices):
    total = CURRENT.iloc[:, 1:].sum(axis=1) - 2 * CURRENT["P7"]
    table = CURRENT.assign(B1GQ=total)
    offices.fred = dict(table.iloc[:-1].items())
    old = fetch_breakdown("fred", ACCOUNTS, ACCESS, vintages=True).breakdown
    assert old.structure.set_index("series")["sign"].to_dict() == {
        code: -1 if code == "P7" else 1 for code in ACCOUNTS[1:]
    }
    offices.fred = dict(table.items())
    new = fetch_update(old, ACCESS).breakdown
    assert np.allclose(new.series[ACCOUNTS], table)
    first = new.vintages.months("series")[0]
    assert np.allclose(new.vintages.at("series", first)[ACCOUNTS], table.iloc[:-1] * 0.99)
    offices.fred["DCOILBRENTEU"] = BRENT
    with pytest.raises(pw.DataError, match="all monthly, all quarterly"):
        fetch_breakdown("fred", ["B1GQ", "P6", "Brent"], ACCESS)


def test_the_origin_is_stored_and_leaves_other_digests_alone():
    marked = replace(CPI, fetched=["fred-drivers DEXUSEU", "bls"])
    assert from_zip(to_zip(marked)).cache_key == marked.cache_key != CPI.cache_key
    assert from_files([File("b.xlsx", to_workbook(marked))])[0].fetched == marked.fetched
    assert replace(marked, fetched=()).cache_key == CPI.cache_key


@pytest.mark.parametrize(
    "lines",
    [
        ["http://127.0.0.1/"],
        ["eurostat-hicp ../x"],
        ["eurostat-hicp DE&a=b"],
        ["eurostat-gdp"],
        [f"fred {KEY.upper()}"],
        ["bls", "eurostat-hicp DE"],
    ],
)
def test_the_origin_holds_nothing_but_a_source_and_codes(lines):
    with pytest.raises(pw.DataError, match="fetched"):
        replace(CPI, fetched=lines)


def test_the_command_fetches_adds_drivers_and_updates(offices, tmp_path):
    out = tmp_path / "bg"
    offices.prices = PRICES.iloc[:-1]
    assert partwise("fetch", "eurostat-hicp", "BG", "--out", out).code == 0
    own = "period,Gas\n2020-01,3\n2020-02,4\n"
    (out / "drivers-gas.csv").write_text(own)
    assert partwise("fetch", "fred", "Brent", "--out", out).code == 0
    assert (out / "earlier" / "drivers-gas.csv").read_text() == own
    offices.prices = PRICES
    assert partwise("fetch", "update", "--out", out).out.startswith("1 new month")
    assert partwise("fetch", "eurostat-hicp", "BG", "--out", out).out.startswith("Nothing is new")
    assert "would be overwritten" in partwise("fetch", "eurostat-hicp", "DE", "--out", out).err
    held = pw.load(out)
    assert (held.series.index[-1], sorted(held.drivers)) == (LAST_MONTH, ["Brent", "Gas"])
    assert not any(KEY in path.read_text() for path in out.rglob("*.*"))


def test_the_command_writes_drivers_alone_and_the_example(offices, tmp_path):
    assert partwise("fetch", "fred", "P6", "--vintages", "--out", tmp_path).code == 0
    assert list(pd.read_csv(tmp_path / "drivers-P6.csv")) == ["vintage", "period", "P6"]
    assert partwise("fetch", "bls", "--out", tmp_path).code == 0
    held = pw.load(tmp_path)
    assert held.series.equals(CPI.series)
    assert np.allclose(held.drivers["P6"], CURRENT["P6"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["eurostat"], "Did you mean"),
        (["eurostat-hicp"], "Name one area"),
        (["eurostat-hicp", "Atlantis"], "Name one area"),
        (["eurostat-gdp", "DE", "--vintages"], "for fred alone"),
        (["fred", KEY], "neither a code"),
        (["fred", "GDP"], "FRED needs a key"),
        (["bls", "--base-url", "127.0.0.1"], "not a base address"),
        (["update"], "no series.csv"),
    ],
)
def test_a_wrong_command_asks_for_nothing(service, tmp_path, arguments, words):
    ran = partwise("fetch", *arguments, "--out", tmp_path)
    assert (ran.code, service.asked) == (2, [])
    assert words in ran.err
    assert KEY not in ran.err.lower()
