"""Edits of a breakdown's description and structure, which are no new release."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import partwise as pw
from partwise.assembly.editing import recipe_of, remade
from partwise.breakdown.definition import with_groupings
from partwise.breakdown.files import EXAMPLES
from partwise.breakdown.linking import linked_over
from partwise.workspace.archive import export_workspace, import_workspace
from partwise.workspace.vintages import is_release
from partwise.workspace.workspace import open_workspace
from tests.made_up import national_accounts, with_series

ACCOUNTS = national_accounts()
TRADE = {"Trade": {"Foreign": ["Exports", "Imports"], "Home": ["Households", "Investment"]}}
JUDGED = pw.Scenario(
    reliability={"Capital": 5},
    views=[pw.View(series="Consumption", period="2015-Q2", growth=2)],
    shocks=[pw.Shock(series="Capital", period="2015-Q3", percent=3)],
    outside=[pw.Outside(name="Desk", measure="growth", values={"Capital": {"2015-Q1": 1.0}})],
)


def restructured(change):
    return replace(ACCOUNTS, structure=change(ACCOUNTS.structure))


EDITS = {
    "added": with_groupings(ACCOUNTS, TRADE),
    "added with a label in use": with_groupings(
        ACCOUNTS, {"Other": {"Capital": ["Investment", "Government"]}}
    ),
    "added under the name of an own one": with_groupings(
        ACCOUNTS, {"Trade": {"Sold": ["Exports", "Households"]}}
    ),
    "renamed": restructured(lambda table: table.rename(columns={"Demand": "Uses"})),
    "group renamed": restructured(lambda table: table.replace({"Capital": "Accumulation"})),
    "removed": restructured(lambda table: table.drop(columns="Demand")),
}


def store(workspace, breakdown, scenario=None):
    workspace.datasets.add(breakdown)
    return workspace.scenarios.save(workspace.open_scenario(), scenario or pw.Scenario(), "Set")


def change_to(workspace, breakdown):
    return workspace.datasets.update(workspace.datasets.latest()[0], breakdown).notices


def levels(breakdown, scenario):
    return pw.forecast(breakdown, scenario).level[["Total", *ACCOUNTS.hierarchy.components]]


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize(
    "scenario",
    [
        pw.Scenario(),
        JUDGED,
        JUDGED.replace(groupings=["Who"]),
        JUDGED.replace(method="joint"),
        JUDGED.replace(method="mint"),
        JUDGED.replace(own_groupings=TRADE, scheme="in-sample"),
    ],
    ids=["plain", "judged", "chosen", "joint", "mint", "own"],
)
def test_a_saved_scenario_keeps_its_numbers(workspace, edit, scenario):
    store(workspace, ACCOUNTS, scenario)
    change_to(workspace, EDITS[edit])
    kept = workspace.open_scenario().scenario
    assert_allclose(levels(EDITS[edit], kept), levels(ACCOUNTS, scenario), rtol=1e-9)


def test_one_notice_says_how_to_bring_a_new_grouping_in(workspace):
    saved = store(workspace, ACCOUNTS)
    workspace.scenarios.add(saved.dataset, pw.Scenario(name="Oil"))
    (notice,) = change_to(workspace, EDITS["added"])
    assert notice.startswith("Baseline, Oil: 'Trade' is left out of use")
    assert "tick it" in notice
    assert workspace.open_scenario().scenario.groupings == ("Demand", "Who", "Sector")
    moved = levels(EDITS["added"], pw.Scenario()) - levels(ACCOUNTS, pw.Scenario())
    assert moved.abs().max(axis=None) > 0.01


@pytest.mark.parametrize(("edit", "moves"), [("added", True), ("renamed", False)])
def test_a_var_that_learns_from_the_new_groups_moves_with_a_notice(workspace, edit, moves):
    scenario = pw.Scenario(models=["bvar-large"])
    store(workspace, ACCOUNTS, scenario)
    notices = change_to(workspace, EDITS[edit])
    gap = levels(EDITS[edit], workspace.open_scenario().scenario) - levels(ACCOUNTS, scenario)
    assert (gap.abs().max(axis=None) > 1e-6) == moves
    assert any("may move" in notice for notice in notices) == moves


def test_a_release_does_not_bring_its_new_grouping_in(workspace):
    store(workspace, with_series(ACCOUNTS, ACCOUNTS.series[:-1]))
    change_to(workspace, EDITS["added"])
    kept = workspace.open_scenario().scenario
    assert_allclose(levels(EDITS["added"], kept), levels(ACCOUNTS, pw.Scenario()), rtol=1e-9)


def test_a_grouping_that_comes_back_is_the_datas_again(workspace):
    store(workspace, ACCOUNTS, JUDGED)
    assert "keeps it as its own" in change_to(workspace, EDITS["removed"])[0]
    assert change_to(workspace, ACCOUNTS) == ()
    assert workspace.open_scenario().scenario == JUDGED


def test_other_members_move_the_forecast_with_a_notice(workspace):
    store(workspace, ACCOUNTS)
    moved = restructured(lambda table: table.replace({"Public": "Private"}))
    assert change_to(workspace, moved) == (
        "Baseline: The groups of 'Who' have changed, which moves the forecast.",
    )


@pytest.mark.parametrize("edit", ["added", "group renamed", "removed"])
def test_undo_redo_and_history_give_the_numbers_that_they_gave(workspace, edit):
    scenarios, later = workspace.scenarios, JUDGED.replace(horizon=5)
    first = store(workspace, ACCOUNTS, JUDGED)
    scenarios.undo(scenarios.save(scenarios.save(first, later, "x"), pw.Scenario(), "x"))
    change_to(workspace, EDITS[edit])
    undone = scenarios.undo(workspace.open_scenario())
    redone = scenarios.redo(undone)
    for found, expected in [
        (undone.scenario, JUDGED),
        (redone.scenario, later),
        (scenarios.redo(redone).scenario, pw.Scenario()),
        (scenarios.carried_over(first)[0], JUDGED),
    ]:
        assert_allclose(levels(EDITS[edit], found), levels(ACCOUNTS, expected), rtol=1e-9)


def test_a_quarterly_scenario_keeps_its_monthly_judgement_until_it_is_history(workspace):
    cpi, dates = pw.load("us-cpi"), ("2026-08", "2026-10", "2027-Q1")
    older = with_series(cpi, cpi.series[:-1])
    shocks = tuple(pw.Shock(series="Motor fuel", period=period, percent=5) for period in dates)
    store(workspace, older, pw.Scenario(frequency="quarterly", shocks=shocks))
    assert change_to(workspace, replace(older, title="Prices")) == ()
    assert workspace.open_scenario().scenario.shocks == shocks
    (notice,) = change_to(workspace, cpi)
    assert notice.endswith("from 2026-08' is retired: the data now reach 2026-08.")
    assert workspace.open_scenario().scenario.shocks == shocks[1:]


def test_the_revision_outlasts_edits_and_a_download(workspace):
    past = pw.View(series="Total", period="2014-Q4", growth=1)
    older, scenario = with_series(ACCOUNTS, ACCOUNTS.series[:-1]), pw.Scenario(views=[past])
    store(workspace, older, scenario)
    change_to(workspace, replace(older, title="Draft"))
    assert workspace.rounds.before_release(workspace.open_scenario()) is None
    retired = change_to(workspace, ACCOUNTS)
    change_to(workspace, replace(ACCOUNTS, title="Accounts", source="The office"))
    change_to(workspace, EDITS["added"])
    other = open_workspace("other")
    import_workspace(other, export_workspace(workspace))
    for place in (workspace, other):
        earlier = place.rounds.open(place.rounds.before_release(place.open_scenario()))
        assert (len(earlier.breakdown.series), earlier.scenario) == (59, scenario)
        assert place.datasets.latest_release(1).notices == retired != ()


@pytest.mark.parametrize("name", EXAMPLES)
def test_only_new_or_revised_figures_make_a_release(name):
    data = pw.load(name)
    recipe = recipe_of(data)
    *others, last = recipe.members
    fewer = recipe.changed(members=(*others, last.changed(role="unused")))
    for edited in (recipe.changed(title="New", seasonally_adjusted=False), fewer):
        assert not is_release(data, remade(data, edited))
    revised = data.series.copy()
    revised.iloc[-3, 2] *= 1.0001
    assert is_release(data, with_series(data, revised))
    assert is_release(with_series(data, data.series[:-1]), data)


def test_linking_over_a_break_is_no_release():
    rebased = pw.load(Path(__file__).parents[1] / "data" / "faults" / "rebased")
    linked = linked_over(rebased, [pd.Period("2026-01")])
    assert not linked.series.equals(rebased.series)
    assert not is_release(rebased, linked)


def test_a_new_basket_is_a_release():
    cpi = pw.load("us-cpi")
    weights = pd.concat([cpi.weights, cpi.weights.set_axis(cpi.weights.index + 12)])
    assert is_release(cpi, replace(cpi, weights=weights))


@pytest.mark.parametrize(
    ("name", "office", "origin"),
    [
        ("us-cpi", "US Bureau of Labor Statistics", "As shipped"),
        ("italy-gdp", "OECD Quarterly National Accounts", "As shipped"),
        ("us-gdp", "US Bureau of Economic Analysis", "From the FRED"),
    ],
)
def test_an_example_stored_with_a_long_credit_opens_as_todays(workspace, name, office, origin):
    example = pw.load(name)
    notes, _, rest = example.notes.partition(f" {origin}")
    source = f"{office}, {origin[0].lower()}{origin[1:]}{rest}"
    vintage = workspace.datasets.add(replace(example, source=source, notes=notes))
    opened = workspace.datasets.breakdown(vintage)
    assert (opened.source, opened.cache_key) == (office, example.cache_key)
