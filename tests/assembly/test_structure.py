"""The structure is found in the numbers, whatever the labels say or leave unsaid."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import editing, examine, parent_lists, shortlist, with_release
from partwise.readers import File
from tests.assembly.downloads import download, proposed, series_in, shelves_in

QUARTERS = pd.period_range("2005Q1", periods=60, freq="Q")


def walks(sizes, seed=0):
    steps = np.random.default_rng(seed).normal(0.004, 0.02, (len(QUARTERS), len(sizes)))
    return pd.DataFrame(np.exp(steps.cumsum(axis=0)), QUARTERS, list(sizes)) * pd.Series(sizes)


def accounts(seed=0):
    """With labels that give nothing away."""
    t = walks({"c1": 400, "c2": 250, "i1": 150, "i2": 70, "x": 330, "m1": 190, "m2": 110}, seed)
    t = t.assign(c=t.c1 + t.c2, i=t.i1 + t.i2, m=t.m1 + t.m2)
    return t.assign(y=t.c + t.i + t.x - t.m).round(1)


def signs_of(draft):
    return dict(draft.breakdown.structure[["series", "sign"]].to_numpy())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "order",
    ["y c c1 c2 i i1 i2 x m m1 m2", "c1 c2 c i1 i2 i x m1 m2 m y", "y m1 m2 m c1 c2 c i1 i2 i x"],
)
def test_subtotals_and_signs_are_found_above_or_below_their_parts(order, seed):
    draft = proposed(download(accounts(seed)[order.split()]))
    assert draft.breakdown.headline == "y"
    assert signs_of(draft) == {"c1": 1, "c2": 1, "i1": 1, "i2": 1, "x": 1, "m1": -1, "m2": -1}
    assert set(draft.breakdown.structure["Level 1"]) == {"c", "i", "m", ""}


def test_a_heap_in_no_order_gives_its_tree_and_leaves_the_rest_out():
    heap = accounts().rename(columns={"y": "GDP"}).join(walks({"debt": 800, "wages": 500}, 9))
    draft = proposed(download(heap.sample(frac=1, axis=1, random_state=1)))
    assert signs_of(draft) == {"c1": 1, "c2": 1, "i1": 1, "i2": 1, "x": 1, "m1": -1, "m2": -1}


def test_a_repeated_label_takes_its_parents_name():
    table = accounts()[["y", "c", "c1", "c2", "i", "x", "m", "m1", "m2"]]
    table.columns = ["GDP", "Use", "Goods", "Services", "I", "X", "Imports", "Goods", "Services"]
    assert signs_of(proposed(download(table))) == {
        "Use: goods": 1,
        "Use: services": 1,
        "I": 1,
        "X": 1,
        "Imports: goods": -1,
        "Imports: services": -1,
    }


def test_unpublished_inventories_become_a_residual():
    table = accounts()[["y", "c", "i", "x", "m"]].rename(columns={"m": "Imports"})
    stocks = np.random.default_rng(1).normal(5, 8, len(table))
    made = proposed(download(table.assign(y=table.y + stocks).rename(columns={"y": "GDP"})))
    np.testing.assert_allclose(made.breakdown.series["Everything else"], stocks, atol=0.3)


def test_indentation_that_the_numbers_refute_is_not_followed():
    table = accounts()[["y", "c", "c1", "i", "i1", "i2", "x", "m"]]
    table.columns = ["GDP", "c", "  of these, c1", "i", "  i1", "  i2", "x", "m"]
    assert list(signs_of(proposed(download(table)))) == ["c", "i1", "i2", "x", "m"]


@pytest.mark.parametrize("title", ["Chained 2012 dollars", "Another table"])
def test_current_prices_never_come_from_a_chained_table(title):
    gdp = pw.load("us-gdp")
    real, other = download(gdp.series, "a.csv", "Real"), download(gdp.series * 1.1, "b.csv", title)
    assert proposed(real, other, table="a.csv").breakdown.nominal is None


def test_volumes_find_their_current_prices_by_the_base_year():
    values = accounts().rename(columns={"y": "GDP"})[["GDP", "c", "i", "x", "m"]]
    prices = walks(dict.fromkeys(values, 1), 3) ** 0.2
    volumes = values / prices
    signed = pd.Series({"c": 1, "i": 1, "x": 1, "m": -1})
    grown = (values.shift() * volumes / volumes.shift())[signed.index] @ signed
    volumes["GDP"] = (grown / values["GDP"].shift()).fillna(1).cumprod()
    volumes *= values.loc["2015"].sum() / volumes.loc["2015"].sum()
    renamed = values.set_axis([f"item {letter}" for letter in "vwxyz"], axis=1).iloc[:, ::-1]
    files = download(volumes, "a.csv", "Volumes"), download(renamed, "b.csv", "Current prices")
    np.testing.assert_allclose(proposed(*files, table="a.csv").breakdown.nominal, values)


def prices():
    t = walks(dict.fromkeys(["Food", "Rents", "Cars", "Leisure", "Energy"], 100))
    t["Energy"] = 100 * (t["Energy"] / 100) ** 4
    t["Transport"] = 0.7 * t["Cars"] + 0.3 * t["Energy"]
    t["All items"] = t[["Food", "Rents", "Transport", "Leisure"]] @ [0.2, 0.3, 0.2, 0.3]
    core = t[["Rents", "Cars", "Leisure"]] @ [0.3, 0.14, 0.3] / 0.74
    return t.assign(**{"All items excluding food and energy": core}).round(1)


def test_what_overlaps_an_index_is_left_out_and_the_offices_core_is_a_choice():
    names = ["All items", "Food", "Rents", "Transport", "Energy", "Leisure"]
    table = prices()[[*names, "All items excluding food and energy"]]
    first, second = shortlist(shelves_in(download(table)))
    assert first.summary == "All items, prices: Food; Rents; Transport; Leisure"
    groups = {m.name: m.groups for m in second.study.recipe(second.way).components}
    assert groups["All items excluding food and energy"] == {"Food and energy": "Core"}


def test_indices_and_their_rates_are_kept_apart():
    table = prices()[["Food", "Rents", "Transport", "Leisure", "All items"]]
    rates = (100 * table.pct_change()).add_prefix("Percentage change ; ").add_suffix(" ; X ;")
    both = table.add_prefix("Index ; ").add_suffix(" ; X ;").join(rates)
    made = proposed(download(both)).breakdown
    pd.testing.assert_frame_equal(made.series[table.columns], table, check_names=False)


def by_country(table):
    rows = [f"GDP,{geo},{p},{v}" for geo in table for p, v in table[geo].items()]
    return File("t.csv", "\n".join(["item,geo,time,value", *rows]).encode())


def test_countries_without_their_total_are_summed_and_the_sum_follows_a_release():
    table = walks({"Belgium": 400, "France": 2000, "Malta": 10, "Spain": 1200})
    draft = proposed(by_country(table[:-1]))
    assert "not a published series" in draft.breakdown.notes
    assert len(draft.facts) == 5
    for recipe in (draft.recipe, None):
        updated = with_release(draft.breakdown, recipe, series_in(by_country(table))).breakdown
        np.testing.assert_allclose(updated.series["Total of the 4"], table.sum(axis=1))
    again = editing.remade(draft.breakdown, editing.recipe_of(draft.breakdown))
    assert again.cache_key == draft.breakdown.cache_key


def test_unrelated_series_get_no_headline():
    file = download(walks({"Oil": 80, "Wheat": 30, "Gold": 1500, "Tin": 700}))
    assert shortlist(shelves_in(file)) == []
    assert proposed(file).headline is None


def test_a_list_of_parents_gives_the_tree_of_a_download():
    table = accounts().sample(frac=1, axis=1, random_state=2).iloc[-6:]
    pairs = ["y,c", "y,i", "y,x", "y,m", "c,c1", "c,c2", "m,m1", "m,m2"]
    lists = parent_lists([File("tree.csv", "\n".join(["Parent,Child", *pairs]).encode())])
    draft = proposed(download(table), parents=lists["tree.csv"])
    assert signs_of(draft) == {"c1": 1, "c2": 1, "i": 1, "x": 1, "m1": -1, "m2": -1}
    assert parent_lists([download(table, title="Parent companies")]) == {}


LIST = ["c,y,", "c1,c,", "c2,c,", "i,y,", "Net,y,", "x,Net,", "m,Net,-1", "m1,m,", "m2,m,", "y,,"]


def folder(path, heading, rows):
    table = accounts()[["c", "c1", "c2", "i", "x", "m", "m1", "m2", "y"]]
    table.rename(index=lambda p: f"{p.year}-Q{p.quarter}").to_csv(
        path / "series.csv", index_label="period"
    )
    (path / "structure.csv").write_text("\n".join([f"{heading},parent,sign", *rows]))
    return path


@pytest.mark.parametrize("heading", ["series", "Child"])
def test_a_list_of_parents_serves_as_structure_csv(tmp_path, heading):
    made = pw.load(folder(tmp_path, heading, LIST))
    assert (made.headline, made.indicators) == ("y", ())
    assert made.structure.drop(columns="approach").to_numpy().tolist() == [
        ["c1", 1, "c", ""],
        ["c2", 1, "c", ""],
        ["i", 1, "", ""],
        ["x", 1, "Net", ""],
        ["m1", -1, "Net", "m"],
        ["m2", -1, "Net", "m"],
    ]
    listed = pd.DataFrame([row.split(",") for row in LIST], columns=["child", "parent", "sign"])
    assert pw.Breakdown(made.series, listed).structure.equals(made.structure)


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["c,c1,", "c1,c,"], "each other's parents"), (["c1,c,", "c1,i,"], "more than once")],
)
def test_a_list_that_is_no_tree_is_refused(tmp_path, rows, message):
    with pytest.raises(pw.DataError, match=message):
        pw.load(folder(tmp_path, "series", rows))


def test_a_missing_component_is_not_hidden_by_leaving_out_imports_of_the_same_size():
    made = proposed(download(pw.load("us-gdp").nominal.drop(columns="Nondurable goods"))).breakdown
    assert "Imports" in made.series
    assert "do not add up" in examine(made).verdict


def test_an_index_on_the_previous_period_is_a_rate():
    table = prices()[["All items", "Food", "Rents", "Transport", "Leisure"]]
    rates = (100 * table / table.shift()).join(walks({"Exports": 2e8}))[1:]
    made = proposed(download(rates, title="Previous quarter=100"))
    np.testing.assert_allclose(made.breakdown.series, 100 * table / table.iloc[0])


def test_each_of_two_unrelated_files_gets_its_proposal():
    cpi = prices()[["All items", "Food", "Rents", "Transport", "Leisure"]]
    gdp = accounts().rename(columns={"y": "GDP"})
    files = download(gdp, "a.csv", "Volumes"), download(cpi, "b.csv", "Prices")
    assert {p.summary.split(",")[0] for p in shortlist(shelves_in(*files))} == {"GDP", "All items"}
