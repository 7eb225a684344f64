from pathlib import Path

import pytest

import partwise as pw
from tests.command_line import partwise

SAMPLE = Path(__file__).parents[1] / "data" / "scenario-v1.toml"


def test_the_stored_sample_of_version_1_opens_whole_and_forecasts():
    scenario = pw.Scenario.from_toml(SAMPLE.read_bytes())
    assert scenario.reliability == {"All items": 2, "Motor fuel": 0.25, "Education": "certain"}
    assert scenario.views[0].note == "Rents on new leases are slowing"
    assert scenario.outside[0].values == {"Core": {"2027-06": 2.4}}
    assert pw.Scenario.from_toml(scenario.to_toml()) == scenario
    outlook = pw.forecast(pw.load("us-cpi"), scenario)
    assert outlook.annual_growth.loc["2026-12", "Shelter"] == pytest.approx(3)


@pytest.mark.parametrize(
    "settings", [{}, {"groupings": []}, {"window": "expanding", "name": '"é\n'}]
)
def test_toml_round_trip(settings):
    scenario = pw.Scenario(**settings)
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert pw.Scenario.from_toml(scenario.to_toml().encode(encoding)) == scenario


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("horizn = 3", "Did you mean 'horizon'?"),
        ("horizon = 0", "horizon: 0 should be greater than or equal to 1"),
        ("horizon = true", "'horizon' is not a switch"),
        ("horizon = ", "not valid TOML"),
        ("version = 2\nnovelty = 1", "from a newer Partwise"),
        ('models = ["arl"]', "Did you mean 'ar"),
        ('models = ["ar", "ar"]', "more than once"),
        ('groupings = ["Major groups"]', "Did you mean 'Major group'?"),
        ('[reliability]\n"Motor fule" = 1', "Did you mean 'Motor fuel'?"),
        ("[reliability]\nShelter = -1", "not a reliability"),
        ("[reliability]\nShelter = nan", "not a reliability"),
        ('[reliability]\nCore = 2\n"Food, energy and core/Core" = 3', "set twice"),
        ('[view]\nseries = "Shelter"', "should be a list"),
        ('[[view]]\nseries = "Shelter"\nperiod = "2027-01"', "view 1: Give a view exactly one"),
        ('[[view]]\nseries = "Shelter"\ngrowth = 1', "view 1 period is missing"),
        ('[[shock]]\nseries = "Shelter"\nperiod = "soon"\npercent = 1', "'soon' is not a period"),
        ('[[shock]]\nseries = "Shelter"\nperiod = "2027-01"\npercent = 1e300', "Make them smaller"),
        ("[risk]\nskew = 2", "risk skew: 2 should be less than or equal to 1"),
        ('leave_out = [["2021", "2020"]]', "ends before it starts"),
        ('leave_out = [["1990", "2030"]]', "leave out fewer periods"),
    ],
)
def test_a_faulty_scenario_exits_2_with_one_plain_message(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    ran = partwise("forecast", "us-cpi", "--scenario", tmp_path / "s.toml")
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err


def test_missing_files_exit_2(tmp_path):
    assert "Check the path" in partwise("forecast", "us-cpi", "--scenario", tmp_path / "no").err
    assert partwise("forecast", "us-cpy").code == 2


def test_everything_exported_can_be_imported():
    assert all(getattr(pw, name) is not None for name in pw.__all__)
