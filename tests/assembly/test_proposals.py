"""What is inferred from downloads, and what can be changed afterwards."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import coicop, core_measure, editing
from partwise.assembly.draft import start_draft
from partwise.assembly.estimation import estimate_weights
from partwise.assembly.health import examine
from partwise.assembly.intake import take_in
from partwise.assembly.shares import shares_of
from partwise.errors import DataError
from partwise.readers import File, ReadOptions
from tests.assembly.downloads import download, proposed
from tests.shared import shared_path

MONTHS = pd.period_range("2014-12", "2024-12", freq="M")


def indices(names, seed=0):
    steps = np.random.default_rng(seed).normal(0.002, 0.01, (len(MONTHS), len(names)))
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0) - steps[0]), MONTHS, names)


def error_of(breakdown):
    return max(found.rms_error for found in pw.check(breakdown).approaches.values())


def test_current_prices_are_found_among_other_tables():
    gdp = pw.load("us-gdp")
    draft = proposed(
        download(gdp.series, "real.csv", "Chained dollars, seasonally adjusted"),
        download(gdp.nominal.abs() ** 0.5, "other.csv"),
        download(gdp.nominal.iloc[:, ::-1], "current.csv"),
        table="real.csv",
    )
    made = draft.breakdown
    assert (made.kind, made.seasonally_adjusted) == ("volumes", True)
    pd.testing.assert_frame_equal(made.nominal, gdp.nominal)
    assert list(made.structure["sign"]) == list(gdp.structure["sign"])
    assert error_of(made) == pytest.approx(error_of(gdp))


def test_a_long_file_gives_a_coicop_tree_for_one_country_with_its_weights():
    weights = {"CP011": 300, "CP012": 100, "CP021": 150, "CP022": 50, "CP03": 400}
    levels = indices(list(weights))
    for code in ("CP01", "CP02", "CP00"):
        parts = {
            c: w
            for c, w in weights.items()
            if c[:4] == code or (code == "CP00" and c not in ("CP01", "CP02"))
        }
        weights[code] = sum(parts.values())
        levels[code] = levels[list(parts)] @ pd.Series(parts) / weights[code]
    rows = ["unit,coicop,geo,TIME_PERIOD,OBS_VALUE"]
    for geo, scale in (("AT", 1), ("BE", 2)):
        rows += [f"I15,{c},{geo},{p},{v * scale}" for c in levels for p, v in levels[c].items()]
    basket = ["coicop,geo,TIME_PERIOD,OBS_VALUE"]
    basket += [
        f"{c},{g},2015,{w if g == 'AT' else 1000 - w}"
        for g in ("BE", "AT")
        for c, w in weights.items()
    ]
    files = [
        File("index.csv", "\n".join(rows).encode()),
        File("weights.csv", "\n".join(basket).encode()),
    ]

    made = proposed(*files).breakdown
    assert (made.title, made.series.iloc[0, 0]) == ("All items, AT", pytest.approx(100))
    assert list(made.structure["Division"]) == [
        *["Food and non-alcoholic beverages"] * 2,
        *["Alcohol and tobacco"] * 2,
        "",
    ]
    assert error_of(made) < 1e-10
    coarse = proposed(*files, depth=1).breakdown
    assert coarse.weights.rename(index=str).loc["2014-12"].to_dict() == {
        "Clothing and footwear": 400,
        "Food and non-alcoholic beverages": 400,
        "Alcohol and tobacco": 200,
    }


def test_indentation_gives_the_tree_and_memo_items_stay_out():
    parts = indices(["  Cars", "  Fuel", "Services", "Less: Rebates"]) * [1, 2, 3, 0.1]
    goods = parts["  Cars"] + parts["  Fuel"]
    table = parts.assign(
        **{"    Spending": goods + parts["Services"] - parts["Less: Rebates"], "Goods": goods}
    )
    table = table[["    Spending", "Goods", *parts]].assign(**{"Addenda:": np.nan, "  Core": goods})
    made = proposed(download(table)).breakdown
    assert made.structure.to_numpy().tolist() == [
        ["Cars", "Components", 1, "Goods"],
        ["Fuel", "Components", 1, "Goods"],
        ["Services", "Components", 1, ""],
        ["Rebates", "Components", -1, ""],
    ]
    assert error_of(made) < 1e-10


def test_a_second_table_with_the_same_headline_is_another_approach():
    gdp = pw.load("italy-gdp")
    by_approach = gdp.structure.groupby("approach")["series"]
    files = [download(gdp.nominal[["GDP", *names]], f"{name}.csv") for name, names in by_approach]
    shelves = take_in(files, ReadOptions()).shelves
    made = start_draft([shelf.series for shelf in shelves], shelves).breakdown
    assert list(made.structure.groupby("approach").size()) == [5, 11]
    assert error_of(made) < 0.01


def test_weights_are_estimated_where_there_are_none_and_that_is_said():
    parts = indices(list("ABCD"))
    table = parts.assign(Total=parts @ [0.5, 0.3, 0.2, 0])
    made = proposed(download(table)).breakdown
    truth = 100 * parts.iloc[-1] * [0.5, 0.3, 0.2, 0] / table["Total"].iloc[-1]
    np.testing.assert_allclose(made.weights.iloc[0], truth, atol=1e-4)
    assert "estimated" in made.notes


def test_estimated_weights_agree_with_a_general_optimiser():
    from scipy.optimize import minimize

    parts = indices(list("ABC")).iloc[-61:]
    headline = (parts @ [0.9, 0.4, -0.3] + indices(["e"], 1)["e"].iloc[-61:] / 5).rename("H")
    x, y = (parts.diff() / parts.iloc[-1])[1:], (headline.diff() / headline.iloc[-1])[1:]
    best = minimize(
        lambda s: 1e3 * ((x @ s - y) ** 2).sum(),
        [1 / 3] * 3,
        bounds=[(0, 1)] * 3,
        constraints={"type": "eq", "fun": lambda s: s.sum() - 1},
        tol=1e-12,
    )
    np.testing.assert_allclose(estimate_weights(headline, parts).iloc[0] / 100, best.x, atol=1e-4)
    with pytest.raises(DataError, match="cannot be estimated from the 2 changes"):
        estimate_weights(headline[:3], parts[:3])


def test_rates_are_chained_and_a_column_of_weights_is_used():
    parts = indices(["Food", "Rents"])
    table = parts.assign(**{"All items": parts @ [0.25, 0.75]})
    rates = (100 * table.pct_change()).iloc[1:].rename(index=str).T
    rates.insert(0, "Weight", [25, 75, 100])
    draft = proposed(File("t.csv", ("Percent change\n\n" + rates.to_csv()).encode()))
    made = draft.following(draft.recipe.changed(weights_period="2014-12")).breakdown
    np.testing.assert_allclose(made.series[table.columns], table)
    assert made.weights.iloc[0].tolist() == [25, 75]
    assert any("chained to an index" in finding.text for finding in examine(made).findings)
    assert error_of(made) < 1e-9


def test_edits_in_the_table_reach_the_breakdown():
    draft = proposed(download(pw.load("us-gdp").nominal))
    recipe = editing.with_grouping(draft.recipe, "Kind")
    column = editing.grouping_column("Kind")
    edits = {
        1: {column: "Goods", "Series": "Durables"},
        2: {column: "Goods"},
        3: {"Use as": "Indicator"},
    }
    made = draft.following(editing.with_edits(recipe, edits)).breakdown
    assert made.indicators == ("Services",)
    assert list(made.structure.query("Kind == 'Goods'")["series"]) == [
        "Durables",
        "Nondurable goods",
    ]
    assert draft.following(editing.with_headline(draft.recipe, 3)).breakdown.headline == "Services"
    with pytest.raises(DataError, match="More than one series is named 'GDP'"):
        assert draft.following(editing.with_edits(recipe, {1: {"Series": "GDP"}})).breakdown


@pytest.mark.parametrize("name", ["us-cpi", "us-gdp", "italy-gdp"])
def test_a_breakdown_is_remade_unchanged_and_its_shares_add_up(name):
    breakdown = pw.load(name)
    assert editing.remade(breakdown, editing.recipe_of(breakdown)).cache_key == breakdown.cache_key
    np.testing.assert_allclose(
        shares_of(breakdown).sum(axis=1), 100 * len(breakdown.hierarchy.approaches)
    )


def test_divisions_are_known_by_code_or_by_name():
    assert coicop.divisions_of(["01.1 Food", "04.5.2 Gas", "CP07 Transport"]) == [1, 4, 7]
    german = ["Nahrungsmittel", "Alkoholische Getränke", "Bekleidung", "Wohnung", "Möbel"]
    german += ["Gesundheit", "Verkehr", "Post und Telekommunikation", "Freizeit"]
    assert coicop.divisions_of(german) == list(range(1, 10))
    assert not core_measure.offers_standard_groupings(editing.recipe_of(pw.load("us-cpi")))


def test_the_ons_workbook_gives_the_published_breakdown():
    expected = pw.load(shared_path("breakdowns", "uk-cpi"))
    file = File.at(shared_path("downloads", "ons_cpi_detailed_reference_tables_2026-02.xlsx"))
    draft = proposed(file, table="Table 38", depth=1)
    made = draft.following(core_measure.with_standard_groupings(draft.recipe)).breakdown
    np.testing.assert_array_equal(made.series, expected.series)
    np.testing.assert_allclose(made.weights.loc["2017":], expected.weights.loc["2017":], atol=1e-3)
    groups = expected.structure.iloc[:, 3:].copy().replace("Core", core_measure.NOT_CORE)
    assert made.structure.iloc[:, 3:].equals(groups)


def test_annual_weights_from_a_file_do_not_bar_the_other_weightings():
    levels = indices(["Food", "Energy"])
    levels.insert(0, "All items", levels @ [0.7, 0.3])
    years = pd.period_range("2015", "2024", freq="Y")
    weights = pd.DataFrame({"Food": 700, "Energy": 300}, years)
    draft = proposed(download(levels), download(weights, "weights.csv", "Weights"), table="data")
    assert draft.recipe.weighting == "weights"
    assert error_of(draft.weighted_by("estimated").breakdown) < 1e-3
    assert draft.weighted_by("sum").breakdown.weights is None
    with pytest.raises(DataError, match="No weight is typed"):
        _ = draft.weighted_by("typed").breakdown
    back = draft.weighted_by("estimated").weighted_by("weights")
    pd.testing.assert_frame_equal(back.breakdown.weights, draft.breakdown.weights)


def test_the_parts_of_imports_are_subtracted():
    names = ["GDP", "Consumption", "Imports", "  Goods", "  Services"]
    periods = pd.period_range("2020Q1", periods=8, freq="Q")
    table = pd.DataFrame(np.outer(np.arange(100, 108), [7, 10, 3, 2, 1]), periods, names)
    structure = proposed(download(table), depth=2).breakdown.structure
    assert dict(structure[["series", "sign"]].to_numpy()) == {
        "Consumption": 1,
        "Goods": -1,
        "Services": -1,
    }
