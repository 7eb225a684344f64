"""Keeping the score, and reviewing what is carried over."""

import numpy as np
import pytest

import partwise as pw
from partwise.periods import period_label
from partwise.rounds import carried_judgement, earned_reliabilities, scorecard_sentence
from partwise.scenario.carry_over import carry_over
from tests.rounds.cases import QUICK, RELEASES, until

DATA = RELEASES["plain"][1]
TOTAL = DATA.series["Total"]
ANNUAL = 100 * TOTAL.pct_change(4)


@pytest.fixture(scope="module")
def rounds():
    """A view that knows the outcome, a shock that is absurd, and a source that is 0.05 too high."""
    made = []
    for count in range(36, 46):
        period = TOTAL.index[count]
        label = period_label(period)
        survey = {"Total": {label: ANNUAL[period] + 0.05}}
        scenario = QUICK.replace(
            horizon=2,
            views=[{"series": "Total", "period": label, "level": TOTAL[period]}],
            shocks=[{"series": "Fuel", "period": label, "percent": 30}],
            outside=[
                {"name": "Survey", "measure": "annual_growth", "values": survey},
                {"name": "Levels", "values": {"Total": {label: TOTAL[period]}}},
            ],
        )
        made.append(pw.freeze(until(DATA, count), scenario))
    return made


def test_each_kind_of_judgement_gets_its_own_verdict(rounds):
    card = pw.scorecard(rounds, DATA).set_index("source")
    verdicts = card["verdict"][["Published", "Views", "Shocks", "Survey"]]
    assert verdicts.tolist() == ["helped", "helped", "hurt", "helped"]
    alone = [
        pw.forecast(until(DATA, count), QUICK).annual_growth["Total"].iloc[0] - ANNUAL.iloc[count]
        for count in range(36, 46)
    ]
    assert card.loc["Views", "models_rmse"] == pytest.approx(np.sqrt(np.mean(np.square(alone))))
    assert card.loc["Survey", "rmse"] == pytest.approx(0.05)
    assert scorecard_sentence(card.reset_index()).startswith("Judgement helped: over 10 rounds")


def test_few_rounds_or_overlapping_ones_tell_nothing(rounds):
    for card in (pw.scorecard(rounds[:7], DATA), pw.scorecard(rounds, DATA, horizon=2)):
        assert set(card["verdict"][~card["outside"]]) == {"too few rounds to tell"}
        assert scorecard_sentence(card).startswith("Too few rounds to tell")
    assert pw.scorecard([], DATA).empty


def test_levels_are_scored_across_a_new_base(rounds):
    card = pw.scorecard(rounds, RELEASES["rebased"][1]).set_index("source")
    assert card.loc["Levels", "rmse"] == pytest.approx(0, abs=1e-9)


def test_a_record_becomes_a_reliability(rounds):
    card = pw.scorecard(rounds, DATA)
    ratio = card.set_index("source").loc["Survey", "ratio"]
    expected = max(ratio, 0.1) ** (-2 * 10 / 14)
    assert earned_reliabilities(card, DATA, QUICK)["Survey"] == pytest.approx(expected, rel=0.05)


def test_carried_judgement_is_listed_with_its_age():
    old = pw.View(series="Rent", period="2011-Q4", annual_growth=2, note="Leases")
    newer = pw.Shock(series="Fuel", period="2011-Q4", percent=5)
    survey = pw.Outside(name="S", measure="growth", values={"Food": {"2011-Q1": 1, "2011-Q4": 1}})
    first = QUICK.replace(views=[old], outside=[survey])
    second = carry_over(first.replace(shocks=[newer]), until(DATA, 45))[0]
    made = [
        pw.freeze(until(DATA, 44), first, name="A"),
        pw.freeze(until(DATA, 45), second, name="B"),
    ]
    today = second.replace(anchor={"annual_growth": 2})
    table = carried_judgement(today, DATA, [(r.name, r.scenario.to_toml()) for r in made])
    assert table.to_numpy().tolist() == [
        [f"View: {old.label}", 2, "A", "Leases"],
        ["Outside: S", 2, "A", ""],
        [f"Shock: {newer.label}", 1, "B", ""],
    ]
