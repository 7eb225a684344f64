"""A breakdown's tables refuse every edit, and read like any others."""

import copy
import pickle
from dataclasses import replace

import pandas as pd
import pytest

import partwise as pw

EDITS = [
    "t.iloc[-1, 0] = t.iloc[0, 0]",
    "t.iloc[-1] = t.iloc[0]",
    "t.loc[t.index[-1], c] = t.iloc[0, 0]",
    "t.loc[t.index[-1] + 1] = t.iloc[0]",
    "t.loc(axis=1)[c] = 1",
    "t.at[t.index[0], c] = 1",
    "t.iat[0, 0] = 1",
    "t['New'] = 1",
    "t[c] *= 2",
    "t[t.isna()] = 0",
    "t *= 2",
    "t += t",
    "del t[c]",
    "t.pop(c)",
    "t.insert(0, 'New', 1)",
    "t.isetitem(0, 1)",
    "t.update(t.iloc[:1])",
    "t.index = t.index + 1",
    "t.columns = t.columns[::-1]",
    "setattr(t, c, 1)",
    "t.ffill(inplace=True)",
    "t.drop(columns=c, inplace=True)",
    "t.rename(columns=str.upper, inplace=True)",
    "t.sort_index(ascending=False, inplace=True)",
    "t.reset_index(inplace=True)",
    "t.query('index == index', inplace=True)",
    "t.eval('New = 1', inplace=True)",
]


@pytest.fixture(scope="module")
def breakdowns():
    return {"weights": pw.load("us-cpi"), "other": pw.load("us-gdp")}


@pytest.mark.filterwarnings("ignore:The inplace keyword")
@pytest.mark.parametrize("part", ["series", "structure", "weights", "nominal"])
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_in_place_is_refused(breakdowns, part, edit):
    table = getattr(breakdowns.get(part, breakdowns["other"]), part)
    before = table.copy()
    with pytest.raises(pw.DataError, match="Edit a copy"):
        exec(edit, {"t": table, "c": table.columns[0]})
    pd.testing.assert_frame_equal(before, table)


def test_copies_and_slices_are_ordinary_and_separate(breakdowns):
    gdp = breakdowns["other"]
    floor = 0  # noqa: F841 (The query reads it.)
    for derived in (gdp.series.copy(), gdp.series[:], gdp.series.query("GDP > @floor")):
        assert type(derived) is pd.DataFrame
        derived.iloc[-1] *= 1.01
        assert replace(gdp).cache_key == gdp.cache_key
    moved = pw.forecast(replace(gdp, series=derived)).level["GDP"] / pw.forecast(gdp).level["GDP"]
    assert moved.iloc[0] > 1.005


def test_the_frames_that_it_was_made_from_stay_the_callers_own(breakdowns):
    gdp = breakdowns["other"]
    series, structure, nominal = gdp.series.copy(), gdp.structure.copy(), gdp.nominal.copy()
    made = pw.Breakdown(series, structure, nominal=nominal)
    series.iloc[-1] = nominal.iloc[-1] = structure.loc[0, "sign"] = -1
    for part in ("series", "structure", "nominal"):
        pd.testing.assert_frame_equal(getattr(made, part), getattr(gdp, part))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))]
)
def test_a_clone_is_as_guarded(breakdowns, clone):
    with pytest.raises(pw.DataError):
        clone(breakdowns["other"]).series.iloc[0, 0] = 1
