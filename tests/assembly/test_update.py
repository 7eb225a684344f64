"""Next month's download, without the set-up."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import editing
from partwise.assembly.recipe import Recipe
from partwise.assembly.update import replacement, with_release
from partwise.errors import DataError, WorkspaceError
from partwise.readers import File
from tests.assembly.downloads import download, proposed, series_in

GDP, CPI = pw.load("us-gdp"), pw.load("us-cpi")
SAMPLE = Path(__file__).parent / "recipe-1.json"


def files(rows):
    return download(GDP.series[rows], "real.csv", "Volumes"), download(GDP.nominal[rows], "now.csv")


def stored(recipe):
    return Recipe.from_json(json.loads(json.dumps(recipe.to_json())))


def long_file(table, unit="Index, 2015=100", geo="Germany"):
    rows = [f'"{unit}","{n}",{geo},{p},{v}' for n in table for p, v in table[n].dropna().items()]
    return File("t.csv", "\n".join(["unit,item,geo,time,value", *rows]).encode())


@pytest.mark.parametrize("rows", [np.s_[:], np.s_[-5:], np.s_[-1:]])
def test_a_new_quarter_keeps_names_and_edits(rows):
    draft = proposed(*files(np.s_[:-1]), table="real.csv")
    draft = draft.following(editing.with_edits(draft.recipe, {1: {"Series": "Durables"}}))
    recipe = editing.with_grouping(editing.recipe_of(draft.breakdown), "Later")
    recipe = editing.with_edits(recipe, {2: {editing.grouping_column("Later"): "x"}})
    previous = editing.remade(draft.breakdown, recipe)
    renamed = [File(f"new {n}.csv", file.content) for n, file in enumerate(files(rows)[::-1])]

    result = with_release(previous, stored(draft.recipe), series_in(*renamed))
    assert result.summary.startswith("1 new quarter")
    assert result.notices == ()
    np.testing.assert_array_equal(result.breakdown.series, GDP.series)
    np.testing.assert_array_equal(result.breakdown.nominal, GDP.nominal)
    assert result.breakdown.structure.equals(previous.structure)


def test_an_example_is_updated_by_name_with_a_revision_and_a_new_basket():
    last = CPI.series.index[-1]
    newer = CPI.series.loc[last - 3 :, ["All items", "Shelter"]].copy()
    newer.loc[last, "Shelter"] += 0.1
    newer.loc[last + 1] = newer.loc[last] + 1
    basket = CPI.weights.set_axis(pd.PeriodIndex(["2026"], freq="Y")) * 10
    result = with_release(CPI, None, series_in(download(newer), download(basket, "weights.csv")))
    assert "1 new month" in result.summary
    assert "1 earlier value is revised" in result.summary
    assert "'Food at home'" in result.notices[0]
    assert list(map(str, result.breakdown.weights.index)) == ["2024-12", "2025-12"]
    assert result.breakdown.series["Apparel"].dropna().equals(CPI.series["Apparel"].dropna())


def test_a_rebased_index_is_spliced_but_another_country_is_not_taken():
    table = CPI.series.loc[:"2024-12"].iloc[-100:, :4]
    draft = proposed(long_file(table[:-1]))
    rebased = table[-6:] / table.iloc[-6] * 100
    both = series_in(long_file(rebased + 1, geo="France"), long_file(rebased, "Index, 2025=100"))
    result = with_release(draft.breakdown, stored(draft.recipe), both)
    np.testing.assert_allclose(result.breakdown.series, table / table.iloc[-6] * 100)
    assert "Rebased" in result.notices[0]
    assert result.breakdown.weights.index[0] == table.index[-1]
    with pytest.raises(DataError, match="none of the series"):
        with_release(draft.breakdown, draft.recipe, series_in(long_file(table, geo="France")))


@pytest.mark.parametrize(
    ("lag", "title"), [(1, "Percent change"), (12, "Change on a year earlier")]
)
def test_new_rates_extend_the_chained_index(lag, title):
    rates = 100 * CPI.series.loc["2010":"2024"].iloc[:, :4].pct_change(lag).dropna()
    draft = proposed(download(rates[:-2], title=title))
    result = with_release(draft.breakdown, stored(draft.recipe), series_in(download(rates[-4:])))
    np.testing.assert_allclose(
        result.breakdown.series, proposed(download(rates, title=title)).breakdown.series
    )


def test_rates_are_not_taken_for_the_levels_they_are_named_after():
    with pytest.raises(DataError, match="does not resemble"):
        with_release(CPI, None, series_in(download(100 * CPI.series.pct_change().iloc[-30:])))


def test_a_residual_is_worked_out_anew():
    table = GDP.nominal.iloc[:, :4]
    draft = proposed(download(table[:-1]))
    draft = draft.following(draft.recipe.changed(residuals=("Components",)))
    result = with_release(
        draft.breakdown, stored(draft.recipe), series_in(download(table))
    ).breakdown
    np.testing.assert_allclose(result.series.iloc[:, 1:].sum(axis=1), table["GDP"])
    assert result.notes == draft.breakdown.notes


def test_a_newer_file_in_our_own_format():
    older = pw.Breakdown(GDP.series[:-2], GDP.structure, nominal=GDP.nominal[:-2])
    assert replacement(older, GDP).breakdown is GDP
    joined = replacement(older, pw.Breakdown(GDP.series[-3:])).breakdown
    assert joined.series.equals(GDP.series)
    assert joined.structure.equals(GDP.structure)
    with pytest.raises(DataError, match="new breakdown"):
        replacement(older, CPI)


def test_the_stored_format():
    sample = json.loads(SAMPLE.read_text())
    recipe = Recipe.from_json(sample)
    assert recipe.components[0].companion.dimensions == {"Item": "Food"}
    assert recipe.options.decimal == "comma"
    with pytest.raises(WorkspaceError, match="newer Partwise"):
        Recipe.from_json(sample | {"version": 2})
    with pytest.raises(WorkspaceError, match="damaged"):
        Recipe.from_json(sample | {"members": 3})


def test_drivers_survive_an_edit_a_residual_and_a_release():
    oil = pd.DataFrame({"Oil": np.linspace(50, 90, len(GDP.series))}, GDP.series.index)
    older = replace(GDP, series=GDP.series[:-1], nominal=GDP.nominal[:-1], drivers=oil)
    recipe = editing.recipe_of(older).changed(title="Mine", residuals=GDP.hierarchy.approaches)
    for made in (
        editing.remade(older, recipe),
        with_release(older, None, series_in(download(GDP.series[-2:]))).breakdown,
        replacement(older, pw.Breakdown(GDP.series[-3:])).breakdown,
        replacement(older, GDP).breakdown,
    ):
        assert made.drivers["Oil"].equals(older.drivers["Oil"])
