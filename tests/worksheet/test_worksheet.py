import json

import numpy as np
import pytest

import partwise as pw
from partwise.scenario import measures_by, scales_of, series_less, with_aggregate, with_sources
from partwise.worksheet import LAYERS, RefusedError, Sheet, read_edit, sheet_for_grid, sheet_table
from partwise.worksheet.past_errors import past_errors
from partwise.worksheet.rows import tree_rows
from tests.made_up import national_accounts, summed, with_series

CPI, GDP = pw.load("us-cpi"), national_accounts()
SPAN = pw.View(
    series="Shelter",
    period="2027-01",
    until="2027-06",
    annual_growth=3,
    reliability=4,
    note="Rents",
)


def sheet_of(breakdown=CPI, measure="annual_growth", by=None, **settings):
    return Sheet(pw.forecast(breakdown, pw.Scenario(**settings)), measure, by)


def after(sheet, request):
    data = sheet.setup.monthly_data or sheet.setup.breakdown
    return read_edit(sheet, request).applied(sheet.outlook.scenario, lambda s: pw.forecast(data, s))


def typed(sheet, *cells):
    return after(sheet, {"cells": cells})


def pasted(sheet, text, rows=("Shelter", "Apparel"), first="2026-09", selected=(1, 1)):
    columns = list(sheet.columns)[sheet.columns[first] :]
    paste = {"text": text, "rows": rows, "columns": columns, "selected": selected}
    return {(v.series, v.period): v.value for v in after(sheet, {"paste": paste}).views}


def kinds(sheet, series, *columns):
    grid = sheet_for_grid(sheet)
    row = next(row for row in grid["rows"] if row["label"] == series and "kinds" in row)
    keys = [column["key"] for column in grid["columns"]]
    return "".join(row["kinds"][keys.index(column)] for column in columns)


@pytest.mark.parametrize("breakdown", [CPI, GDP])
def test_the_tree_holds_every_series_once_under_what_contains_it(breakdown):
    hierarchy = breakdown.hierarchy
    for split in hierarchy.groupings:
        rows, path = tree_rows(hierarchy, split), {}
        shown = sorted(row.series for row in rows if row.series is not None)
        assert shown == list(range(len(hierarchy.names)))
        for row in rows:
            path[row.depth] = row.series
            if parent := path.get(row.depth - 1):
                assert set(hierarchy.members_of(row.series)) <= set(hierarchy.members_of(parent))


def test_groupings_that_nest_share_a_tree():
    rows = tree_rows(CPI.hierarchy, "Goods and services")
    depths = {row.label: row.depth for row in rows}
    assert [depths[name] for name in ("Core", "Core services", "Shelter", "Major group")] == [
        0,
        1,
        2,
        0,
    ]


@pytest.mark.parametrize(
    ("breakdown", "series"), [(CPI, "Core"), (GDP, "Industry"), (GDP, "Inventories")]
)
def test_a_typed_number_shows_in_its_cell_and_clearing_brings_the_model_back(breakdown, series):
    setup = sheet_of(breakdown).setup
    number = setup.hierarchy.index(series)
    for by in scales_of(setup).values():
        for measure in measures_by(setup, 0, by):
            sheet = sheet_of(breakdown, measure, by)
            column, value = list(sheet.columns)[-2], round(float(sheet.values[-2, number]) + 0.3, 1)
            changed = Sheet(
                pw.forecast(breakdown, typed(sheet, (series, column, str(value)))), measure, by
            )
            assert changed.values[-2, number] == pytest.approx(value, abs=1e-7)
            assert (
                kinds(changed, series, next(iter(sheet.columns)), *list(sheet.columns)[-2:])
                == "ptd"
            )
            assert typed(changed, (series, column, "")) == pw.Scenario()


def test_a_cell_splits_a_span_and_keeps_its_reliability_and_note():
    sheet = sheet_of(views=[SPAN])
    assert kinds(sheet, "Shelter", "2026-12", "2027-01", "2027-06", "2027-07") == "duud"
    assert typed(sheet, ("Shelter", "2027-03", "2"), ("Shelter", "2027-06", "")).views == (
        SPAN.replace(until="2027-02"),
        SPAN.replace(period="2027-04", until="2027-05"),
        SPAN.replace(period="2027-03", until=None, annual_growth=2),
    )
    assert typed(sheet, ("Shelter", "2027-03", "3")).views == (SPAN,)
    endless = SPAN.replace(until="end")
    assert typed(sheet_of(views=[endless]), ("Shelter", "2027-01", "")).views == (
        endless.replace(period="2027-02"),
    )


def test_views_in_other_measures_and_on_other_periods_show_too():
    year = pw.View(series="Shelter", period="2027", annual_growth=3)
    month = pw.View(series="Shelter", period="2027-02", growth=0.2)
    sheet = sheet_of(views=[year, month])
    assert kinds(sheet, "Shelter", "2026-12", "2027-01", "2027-02") == "dwo"
    assert typed(sheet, ("Shelter", "2027-01", ""), ("Shelter", "2027-02", "")).views == (year,)
    assert (
        kinds(sheet_of(by="year", views=[year, month]), "Shelter", "2025", "2026", "2027") == "pdt"
    )


def test_an_early_release_is_published_in_its_row_alone():
    series = GDP.series.copy()
    series.loc[series.index[-1], series.columns != "Exports"] = np.nan
    sheet = sheet_of(with_series(GDP, series))
    assert kinds(sheet, "Exports", "2014-Q4") + kinds(sheet, "Imports", "2014-Q4") == "pd"


@pytest.mark.parametrize(
    "text",
    [
        "2.5\t\t3\r\n-1\t–\t\r\n",
        "2,5%\t\t3 %\n−1,000\n",
        "apparel\t(1)\nShelter\t2.5\t\t3",
        "\t2026-11\tSep 2026\nShelter\t3\t2.5\nApparel\t\t-1",
        "Period\tApparel\tShelter\n2026-09\t-1\t2.5\n2026-11\t\t3",
        "Sep-26\tNov-26\n2.5\t3\n-1\t",
    ],
)
def test_a_block_is_read_as_spreadsheets_write_it(text):
    wanted = {("Shelter", "2026-09"): 2.5, ("Shelter", "2026-11"): 3, ("Apparel", "2026-09"): -1}
    assert pasted(sheet_of(), text) == wanted


def test_one_value_fills_the_selection_and_repeated_history_is_passed_over():
    sheet = sheet_of()
    assert list(pasted(sheet, "2\n", selected=(2, 3)).values()) == [2] * 6
    last = sheet.outlook.path("annual_growth", history=True).loc["2026-08", "Shelter"]
    assert pasted(sheet, f"{last:.2f}\t2", first="2026-08") == {("Shelter", "2026-09"): 2}


def test_levels_are_not_taken_for_years_and_their_size_settles_a_mark():
    data = summed({"a": np.linspace(1900, 2010, 60), "b": np.linspace(1.0, 1.2, 60)})
    sheet = sheet_of(data, "level", "year")
    assert pasted(sheet, "2015\t2030", ["a"], "2015") == {("a", "2015"): 2015, ("a", "2016"): 2030}
    assert list(pasted(sheet, "2,020\n1,210", ["a", "b"], "2015").values()) == [2020, 1.21]
    assert list(pasted(sheet, "2.020\t2.030,5", ["a"], "2015").values()) == [2020, 2030.5]
    with pytest.raises(RefusedError, match=r"could be 90\.1 or 90100"):
        pasted(sheet, "90,100", ["a"], "2015")
    with pytest.raises(RefusedError, match="is a rate, but the row shows levels"):
        pasted(sheet, "2%", ["a"], "2015")


@pytest.mark.parametrize(
    ("text", "first", "message", "faults"),
    [
        ("2\t#N/A\t2e", "2026-09", "Shelter, October 2026: '#N/A' is not a number.* 1 more", 2),
        ("9\t2", "2026-08", "Shelter, August 2026: It is published", 1),
        ("2\t-100", "2026-09", "Shelter, October 2026: Nothing falls", 1),
        (
            "1\t2",
            "2028-08",
            "'2', in row 1 and column 2 of the paste, falls beyond the last col",
            0,
        ),
        ("1\n2\n3", "2026-09", "'3', in row 3 and column 1 .* last row", 0),
        ("Apparel\t1\nSheltre\t2", "2026-09", "Did you mean 'Shelter'", 1),
        (
            "Apparel\t1\nApparel\t2",
            "2026-09",
            "Apparel, September 2026: The paste gives it twice",
            1,
        ),
        ("2026-09\t2031-01\n1\t2", "2026-09", "Shelter, January 2031: The sheet has no such", 1),
        ("Mine\t9\nApparel\t1", "2026-09", "Mine, September 2026: It is for reporting only", 1),
        (
            "Energy\t1\nMotor fuel\t9\nHousehold energy\t9\nApparel\t1",
            "2026-09",
            "cannot all hold",
            3,
        ),
    ],
)
def test_a_refusal_names_the_cell_and_keeps_the_others(text, first, message, faults):
    with pytest.raises(RefusedError, match=message) as refusal:
        pasted(sheet_of(aggregates={"Mine": ["Shelter"]}), text, first=first)
    assert len(refusal.value.cells) > len(refusal.value.faults) == faults


def test_reliabilities_near_and_later():
    cells = [
        ("Core", "reliability", "×0,5"),
        ("Core", "later_reliability", "1"),
        ("Food", "reliability", "Certain"),
        ("Energy", "later_reliability", "ignore"),
    ]
    scenario = typed(sheet_of(), *cells)
    assert scenario.reliability == {"Core": 0.5, "Food": "certain"}
    assert scenario.later_reliability == {"Core": 1, "Energy": 0}
    sheet = Sheet(pw.forecast(CPI, scenario), "level")
    assert sheet_table(sheet).loc["Food", "later_reliability"] == "certain"
    assert typed(sheet, *((*cell[:2], "") for cell in cells)) == pw.Scenario()
    with pytest.raises(RefusedError, match="Core, reliability: '-1' is not a reliability"):
        typed(sheet, ("Core", "reliability", "-1"))


def test_past_errors_are_those_of_a_random_walk():
    steps = np.random.default_rng(0).normal(0, [0.002, 0.02], (200, 2))
    data = summed(dict(zip("ab", 100 * np.exp(steps.cumsum(0)).T, strict=True)), frequency="M")
    errors = past_errors(sheet_of(data, near_term=1, aggregates={"Mine": ["a"]}).setup)
    assert np.isnan(errors[:, 1]).all()
    assert errors[:, 2:] == pytest.approx(np.outer([1, 2**0.5], [0.2, 2]), rel=0.25)


@pytest.mark.parametrize("layer", LAYERS)
def test_each_layer_gives_the_library_s_numbers(layer):
    sheet = sheet_of(GDP, shocks=[{"series": "Exports", "period": "2015-Q1", "percent": 3}])
    stages, table = sheet.outlook.stages(period="2015-Q4"), sheet_table(sheet, layer)
    assert table.loc["Exports", "2015-Q4"] == pytest.approx(stages.loc["Exports", layer])
    assert table["2015-Q4"].notna().all()
    json.dumps(sheet_for_grid(sheet, layer=layer), allow_nan=False)


def test_series_less_others():
    hierarchy = GDP.hierarchy
    assert series_less(hierarchy, ["Total"], ["Farming"]) == ["Industry", "Services"]
    assert series_less(hierarchy, ["Capital"], []) == ["Capital"]
    with pytest.raises(pw.ScenarioError, match="'Exports' is no part of 'Capital'"):
        series_less(hierarchy, ["Capital"], ["Exports"])
    two = pw.Scenario(aggregates={"A": ["Exports"], "B": ["Imports"]})
    assert list(with_aggregate(two, "C", ["Exports"], "A").aggregates) == ["C", "B"]
    with pytest.raises(pw.ScenarioError, match="already an aggregate 'B'"):
        with_aggregate(two, "B", ["Exports"], "A")


def test_a_source_that_is_sent_again_is_still_news():
    source = pw.Outside(name="Desk", values={"Core": {"2027-01": 340}})
    assert with_sources(pw.Scenario(outside=[source.replace(news=True)]), [source]).outside[0].news
