"""Plant a fault in a sound breakdown: the check names it, and its remedy removes it."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly.editing import mended, recipe_of, remade
from partwise.assembly.health import examine
from partwise.assembly.residual import with_residual
from partwise.assembly.shares import shares_of
from partwise.errors import DataError
from tests.command_line import partwise
from tests.shared import BREAKDOWNS, EXAMPLES, source_of


def sound(kind):
    if kind == "sum":
        gdp = pw.load("us-gdp")
        return pw.Breakdown(gdp.nominal, gdp.structure)
    return pw.load({"nominal": "us-gdp", "weights": "us-cpi"}[kind])


def without(breakdown, name):
    return replace(breakdown, structure=breakdown.structure.query("series != @name"))


def with_subtotal(breakdown, names):
    tables = {}
    for part in ("series", "weights", "nominal"):
        if (table := getattr(breakdown, part)) is not None:
            tables[part] = table.assign(Subtotal=table[names].sum(axis=1, skipna=False))
    if breakdown.weights is not None:
        relative = breakdown.series[names] / breakdown.series.loc["2024-12", names]
        tables["series"]["Subtotal"] = relative @ breakdown.weights[names].iloc[0]
    row = breakdown.structure.iloc[:1].assign(series="Subtotal")
    return replace(breakdown, structure=pd.concat([breakdown.structure, row]), **tables)


def problems(breakdown):
    return [finding for finding in examine(breakdown).findings if finding.level == "problem"]


def said(breakdown, topic):
    return " ".join(f.text for f in examine(breakdown).findings if f.topic == topic)


def after_remedy(breakdown, slip, series):
    [finding] = problems(breakdown)
    assert (finding.diagnosis.slip, finding.diagnosis.series) == (slip, series)
    assert "do not add up" in examine(breakdown).verdict
    result = remade(breakdown, mended(recipe_of(breakdown), finding.approach, finding.diagnosis))
    assert problems(result) == []
    return result


@pytest.mark.parametrize("name", EXAMPLES + BREAKDOWNS)
def test_published_breakdowns_raise_no_alarm(name):
    assert problems(pw.load(source_of(name))) == []


@pytest.mark.parametrize(
    ("kind", "name"), [("sum", "Imports"), ("nominal", "Imports"), ("weights", "Motor fuel")]
)
def test_a_wrong_sign(kind, name):
    right = sound(kind)
    signs = right.structure["sign"] * np.where(right.structure["series"] == name, -1, 1)
    wrong = replace(right, structure=right.structure.assign(sign=signs))
    assert after_remedy(wrong, "sign", (name,)).cache_key == right.cache_key


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("sum", ["Durable goods", "Nondurable goods"]),
        ("nominal", ["Durable goods", "Nondurable goods"]),
        ("weights", ["Motor fuel", "Household energy"]),
    ],
)
def test_a_subtotal_counted_twice(kind, names):
    right = sound(kind)
    result = after_remedy(with_subtotal(right, names), "counted twice", ("Subtotal",))
    assert result.cache_key == right.cache_key


@pytest.mark.parametrize(
    ("kind", "name"), [("sum", "Services"), ("nominal", "Services"), ("weights", "Shelter")]
)
def test_a_missing_component_is_recovered_by_the_residual(kind, name):
    right = sound(kind)
    result = after_remedy(without(right, name), "missing", ())
    growth = result.series["Everything else"].pct_change() - right.series[name].pct_change()
    # The residual also absorbs the identity error that the full breakdown has.
    absorbed = pw.check(right).identity_error.iloc[:, 0] / shares_of(right)[name].shift()
    assert growth.iloc[-24:].abs().mean() < 2 * absorbed.iloc[-24:].abs().mean() + 1e-12
    assert examine(result).check.identity_error.abs().median().max() < 1e-9
    assert "residual" in result.notes


def test_a_full_basket_leaves_nothing_for_a_residual():
    cpi = sound("weights")
    full = replace(cpi, weights=100 * cpi.weights / cpi.weights.sum(axis=None))
    with pytest.raises(DataError, match="whole basket"):
        with_residual(full, "Spending category")


def test_a_mistyped_value_a_gap_and_a_late_start():
    series = sound("sum").series.copy()
    series.loc["2015Q2", "Services"] *= 10
    series.loc["2012Q1", "Exports"] = series.loc[:"2008Q4", "Change in inventories"] = np.nan
    faulty = replace(sound("sum"), series=series)
    assert "2015 Q" in said(faulty, "Identity")
    assert "'Services'" in said(faulty, "Outliers")
    assert "2012-Q1" in said(faulty, "Gaps")
    assert "'Change in inventories'" in said(faulty, "Late starts")


def test_seasonality_is_reported_and_a_false_claim_of_adjustment_doubted():
    plain = sound("sum")
    seasons = 1 + 0.05 * (plain.series.index.quarter == 4)
    seasonal = replace(plain, series=plain.series.mul(seasons, axis=0))
    assert "put back" in said(seasonal, "Seasonality")
    assert "marked as seasonally adjusted" in said(
        replace(seasonal, seasonally_adjusted=True), "Seasonality"
    )


def test_rates_offered_as_levels_are_noticed():
    rates = 100 * sound("weights").series.iloc[:, :4].pct_change(12)
    assert "'All items'" in said(pw.Breakdown(rates), "Rates of change")


@pytest.mark.parametrize("total", [3.2e9, 7.3e9, 32])
def test_weights_on_a_scale_of_their_own_are_no_part_of_a_basket(total):
    cpi = sound("weights")
    scaled = replace(cpi, weights=total * cpi.weights / cpi.weights.sum(axis=None))
    assert said(scaled, "Identity") == said(cpi, "Identity")
    assert not any(finding.diagnosis for finding in examine(scaled).findings)


def test_a_mend_that_would_raise_the_error_is_not_offered():
    right = sound("sum")
    imports, services = right.series["Imports"], right.series["Services"]
    # Unsubtracted imports come in two halves, beside a component as large as both of late.
    twin = imports.iloc[-10:].reindex(imports.index).fillna(0.45 * services) * 1.0001
    series = right.series.assign(Imports=imports / 2, More=imports / 2, Twin=twin)
    series["Services"] -= twin
    [finding] = problems(pw.Breakdown(series))
    assert finding.diagnosis is None
    assert "have the wrong sign" in finding.text


def test_python_gets_all_that_the_command_prints():
    printed = json.loads(partwise("check", "italy-gdp", "--json").out)["notices"]
    assert any("Extreme moves" in notice for notice in printed)
    assert list(pw.check(pw.load("italy-gdp")).notices) == printed
