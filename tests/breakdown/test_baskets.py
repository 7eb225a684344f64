"""Weights in the wrong file, the wrong shape or mixed notation."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import partwise as pw
from partwise.assembly.editing import recipe_of, remade
from partwise.assembly.health import serious_findings
from partwise.breakdown.files import from_files, from_zip, to_workbook, to_zip, write_workbook
from partwise.readers import File

FAULTS = Path(__file__).parents[1] / "data" / "faults"
BASKETS = {"2016-12": [20.5, 10.25, 69.25], "2023-12": [18.5, 12.25, 69.25]}
WEIGHTS = (FAULTS / "weight_singular" / "weight.csv").read_text()


def baskets(breakdown):
    return {str(period): list(row) for period, row in breakdown.weights.iterrows()}


def beside_series(texts):
    files = [File(n, t.encode() if isinstance(t, str) else t) for n, t in texts.items()]
    return from_files([File.at(FAULTS / "weight_singular" / "series.csv"), *files])[0]


@pytest.mark.parametrize("name", ["weight_singular", "weights_across"])
def test_both_baskets_are_read(name):
    breakdown = pw.load(FAULTS / name)
    assert baskets(breakdown) == BASKETS
    assert serious_findings(breakdown) == ()


def test_other_misspelt_parts_are_read():
    structure = "series,Kind\nFood,A\nEnergy,A\nServices,B"
    book = write_workbook({"Sheet1": pd.read_csv(FAULTS / "weight_singular" / "weight.csv")})
    texts = {"Weigths.xlsx": book, "stucture.csv": structure, "abuot.toml": "title = 'T'"}
    breakdown = beside_series(texts)
    assert (baskets(breakdown), breakdown.title, len(breakdown.hierarchy.groups)) == (
        BASKETS,
        "T",
        2,
    )
    assert "'stucture.csv' was read as the structure." in pw.check(breakdown).notices


@pytest.mark.parametrize("name", ["cpi_weights.csv", "basket.csv", "current prices.csv"])
def test_a_file_that_was_not_read_is_a_warning_only_if_its_part_is_missing(name):
    unread, summed = serious_findings(beside_series({name: WEIGHTS}))
    assert f"'{name}' was not read" in unread
    assert "indices that need weights" in summed
    assert serious_findings(beside_series({name: "", "weights.csv": WEIGHTS})) == ()


def test_a_column_of_weights_in_the_structure_is_the_basket():
    breakdown = pw.load(FAULTS / "weight_in_structure")
    assert list(baskets(breakdown).values()) == [BASKETS["2023-12"]]
    assert list(breakdown.structure.columns[3:]) == ["Kind"]
    assert "have no date" in serious_findings(breakdown)[0]


@pytest.mark.parametrize(
    "texts",
    [
        {"structure.csv": "series;Weight 2024 (%)\nFood;18,5\nEnergy;12,25\nServices;69,25"},
        {"weights.csv": "series,weight 2024\nFood,18.5\nEnergy,12.25\nServices,69.25"},
        {"weights.csv": "Food,Energy,Services,period\n18.5,12.25,69.25,2023-12"},
        {"weights.csv": "2024,series\n18.5,Food\n12.25,Energy\n69.25,Services"},
        {"weights.csv": "series,2024\n,%\nTotal,100\nFood,18.5\nEnergy,12.25\nServices,69.25"},
        {"weights.csv": "series,2024\nFood,18.5\nEnergy,12.25\nServices,69.25"},
        {"weights.csv": "period,Food,Energy,Services\n2024,18.5%,12.25,69.25"},
    ],
)
def test_one_dated_basket_in_any_layout(texts):
    breakdown = beside_series(texts)
    assert baskets(breakdown) == {"2023-12": BASKETS["2023-12"]}
    assert breakdown.caveats == ()


def test_caveats_stay_with_the_breakdown():
    breakdown = beside_series({"weights.csv": "Food,Energy,Services\n18.5,12.25,69.25"})
    [assumption] = serious_findings(breakdown)
    kept = (
        from_zip(to_zip(breakdown)),
        from_files([File("b.xlsx", to_workbook(breakdown))])[0],
        remade(breakdown, recipe_of(breakdown)),
    )
    assert [serious_findings(other) for other in kept] == [(assumption,)] * 3


def test_a_stored_grouping_called_weight_stays_a_grouping():
    gdp = pw.load("us-gdp")
    stored = replace(gdp, structure=gdp.structure.assign(weight=["1", "2"] * 4 + ["3"] * 2))
    assert from_zip(to_zip(stored)).cache_key == stored.cache_key


def test_a_fraction_beside_percentages_is_refused_by_its_place():
    with pytest.raises(pw.DataError, match=r"weights.csv, row 3, column B: '0.185'"):
        pw.load(FAULTS / "percent_mixed")
    with pytest.raises(pw.DataError, match=r"structure.csv, row 3, column B: '0.12'"):
        beside_series({"structure.csv": "series,share\nFood,19%\nEnergy,0.12\nServices,69%"})


def test_a_misspelt_name_and_a_forgotten_weight_are_named():
    across = (FAULTS / "weights_across" / "weights.csv").read_text()
    with pytest.raises(pw.DataError, match="no column for 'Food'"):
        beside_series({"weights.csv": across.replace("Food", "Fod")})
    forgotten = beside_series({"weights.csv": across.replace("20.5", "")})
    assert any("'Food' goes from 0% to 18.5%" in text for text in serious_findings(forgotten))


def test_a_fraction_among_bare_percentages_is_a_warning():
    slipped = beside_series({"weights.csv": WEIGHTS.replace("18.5", "0.185")})
    assert any("'Food' goes from 20.5% to 0.226%" in text for text in serious_findings(slipped))
