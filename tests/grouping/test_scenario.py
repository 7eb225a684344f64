"""Trees in a scenario, and on the command line."""

import numpy as np
import pytest

import partwise as pw
from partwise.grouping.choices import tree_path
from partwise.grouping.clustering import tree_of
from partwise.grouping.cuts import cut_tree
from partwise.grouping.settings import TreeForecast
from partwise.scenario.editing import with_cut, without_grouping
from partwise.scenario.setup import set_up
from tests.command_line import partwise
from tests.grouping.cases import parts, planted, summed
from tests.grouping.literal import Literal


def cut_of(breakdown, level, measure="pearson", approach=None, **settings):
    these = parts(breakdown, approach, **settings)
    return cut_tree(tree_of(these, measure), level, these.history.hierarchy)


def test_groups_are_named_for_their_heaviest_member_unless_they_have_a_name():
    levels = planted(sizes=(3, 2, 1), noise=0.2)
    levels["A1"], levels["B1"] = 9 * levels["A1"], 5 * levels["B1"]
    breakdown = summed(levels)
    assert sorted(cut_of(breakdown, 3).names) == ["A1 + 2 more", "B1 + B0", "C0"]
    assert cut_of(breakdown, 5).names == ("Total",)
    own = {"Mine": {"Bees": ["B0", "B1"], "A1 + 2 more": ["A0", "C0"]}}
    assert set(cut_of(breakdown, 3, own_groupings=own).names) == {"A1 + 2 more (2)", "Bees", "C0"}


@pytest.mark.parametrize("before", [{}, {"groupings": []}, {"method": "joint"}])
def test_a_saved_cut_is_in_use_and_can_be_weighted(before):
    gdp = pw.load("us-gdp")
    cut = cut_of(gdp, 6)
    scenario = with_cut(pw.Scenario(models=["ar1"], **before), " My cut ", cut)
    assert pw.Scenario.from_toml(scenario.to_toml()) == scenario
    assert set_up(gdp, scenario).groupings == (("My cut",) if before else ("Demand", "My cut"))
    group = cut.names[0]
    assert len(cut.members[0]) > 1
    trusting = scenario.replace(reliability={group: "certain", "Services": 2})
    outlook = pw.forecast(gdp, trusting)
    np.testing.assert_allclose(outlook.level[group], outlook.preliminary[group])
    removed = without_grouping(set_up(gdp, trusting), "My cut")
    assert (removed.own_groupings, removed.reliability) == ({}, {"Services": 2})
    assert group not in pw.forecast(gdp, removed).level


def test_cuts_of_every_approach_can_be_saved_beside_the_others():
    gdp, scenario = pw.load("italy-gdp"), pw.Scenario(models=["ar1"])
    for approach in gdp.hierarchy.approaches:
        size = len(parts(gdp, approach).names)
        for level in sorted({0, size // 2, size - 1}):
            cut = cut_of(gdp, level, approach=approach, own_groupings=scenario.own_groupings)
            scenario = with_cut(scenario, f"{approach} {level}", cut)
            assert set(cut.names) <= set(pw.forecast(gdp, scenario).level)


@pytest.mark.parametrize(("name", "message"), [(" ", "no name"), ("Cut", "already has")])
def test_a_cut_needs_a_name_of_its_own(name, message):
    cut = cut_of("us-gdp", 6)
    with pytest.raises(pw.ScenarioError, match=message):
        with_cut(with_cut(pw.Scenario(), "Cut", cut), name, cut)


def test_a_tree_is_one_more_forecast_of_the_headline():
    gdp = pw.load("us-gdp")
    path = tree_path(parts(gdp), "errors", "average", "ar1", 8)
    plain = pw.Scenario(models=["ar1"], groupings=[], method="joint")
    without = pw.forecast(gdp, plain).level[gdp.headline]

    def headline(reliability):
        scenario = plain.replace(tree=TreeForecast(measure="errors", reliability=reliability))
        return pw.forecast(gdp, pw.Scenario.from_toml(scenario.to_toml())).level[gdp.headline]

    np.testing.assert_allclose(headline("certain"), path)
    np.testing.assert_allclose(headline(0), without)
    np.testing.assert_allclose(headline(1), (2 * without + path) / 3)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('measure = "person"', "Did you mean 'pearson'"),
        ('choice = "averag"', "Did you mean 'average'"),
        ('choice = "probability"', "needs the measure 'bayesian'"),
        ('model = "arima"', "no tree model 'arima'"),
        ('approach = "Expenditur"', "Did you mean 'Expenditure'"),
    ],
)
def test_a_bad_tree_setting_names_its_remedy(setting, message):
    with pytest.raises(pw.ScenarioError, match=message):
        pw.forecast(pw.load("us-gdp"), pw.Scenario.from_toml(f"[tree]\n{setting}"))


def test_one_component_cannot_be_grouped():
    with pytest.raises(pw.ScenarioError, match="only one component"):
        parts(summed(planted(sizes=(1,))))


def test_the_command_prints_each_merge(tmp_path):
    scenario = tmp_path / "scenario.toml"
    scenario.write_text("window = 30\nrobust = false")
    approach = pw.load("italy-gdp").hierarchy.approaches[-1]
    options = ["--scenario", scenario, "--approach", approach, "--measure", "factor"]
    table = partwise("group", "italy-gdp", *options).table
    merged, heights = Literal(parts("italy-gdp", approach, window=30, robust=False)).tree("factor")
    assert list(table.columns) == ["step", "height", "members"]
    assert list(table["step"]) == list(range(1, len(merged) + 1))
    assert [set(members.split("|")) for members in table["members"]] == merged
    np.testing.assert_allclose(table["height"], heights, rtol=1e-9)


@pytest.mark.parametrize("option", ["--measure", "--approach"])
def test_the_command_refuses_an_unknown_name(option):
    ran = partwise("group", "us-gdp", option, "xyz")
    assert (ran.code, ran.out) == (2, "")
    assert "'xyz'. Choose from" in ran.err
