"""The harness behind docs/evidence.md: it sees no future, and scores both sides alike."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

import partwise as pw
from benchmarks.evidence import (
    bermingham_dagostino,
    beside_peer,
    page,
    peer,
    ravazzolo_vahey,
    thesis_densities,
    zeng,
)
from benchmarks.evidence.__main__ import renew
from benchmarks.evidence.thesis_data import as_in_thesis
from partwise.breakdown.history import errors_by_link
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import run_backtest
from partwise.judgement.pipeline import project
from partwise.reconcile.combination_settings import Combination
from partwise.scenario.setup import set_up

ORIGIN = pd.Period("2015Q2")
YEAR_AHEAD = pw.Scenario(horizon=4)


def three_parts(scrambled_after=None):
    growth = np.random.default_rng(0).normal(0.005, 0.01, (130, 3))
    periods = pd.period_range("1985Q1", periods=130, freq="Q")
    if scrambled_after is not None:
        growth[periods > scrambled_after] *= -3
    parts = pd.DataFrame(100 * np.exp(growth.cumsum(axis=0)), periods, ["A", "B", "C"])
    structure = pd.DataFrame({"series": parts.columns, "Kind": ["First", "First", "Second"]})
    return pw.Breakdown(pd.concat([parts.sum(axis=1).rename("Total"), parts], axis=1), structure)


@pytest.mark.parametrize(
    "forecast",
    [
        lambda data, origin: peer.task_of(set_up(data, YEAR_AHEAD, origin))["past"],
        lambda data, origin: bermingham_dagostino.forecasts_at(data, 4, origin),
        lambda data, origin: zeng.forecasts_at(data, ("A", "B"), origin).parts,
        thesis_densities.forecasts_at,
    ],
)
def test_forecasts_see_their_origin_and_nothing_later(forecast):
    made = forecast(three_parts(), ORIGIN)
    np.testing.assert_array_equal(forecast(three_parts(ORIGIN), ORIGIN), made)
    assert not np.allclose(forecast(three_parts(ORIGIN - 1), ORIGIN), made)


def test_closed_form_densities_do_not_see_the_outcome_that_scores_them():
    def densities(data):
        data = replace(data, seasonally_adjusted=True)
        outcome = np.log(data.series["Total"]).diff()[ORIGIN]
        records = ravazzolo_vahey.records_to(data, ORIGIN).values()
        return np.hstack(
            [[outcome - r.errors[:, -1], r.scales[:, -1], r.weights[:, -1]] for r in records]
        )

    np.testing.assert_allclose(densities(three_parts(ORIGIN - 1)), densities(three_parts()), 1e-6)


def test_the_first_regression_is_an_autoregression():
    growth = np.random.default_rng(1).normal(size=50)
    assert zeng.regressions(growth, 2)[0] == pytest.approx(AutoReg(growth, 2).fit().forecast()[0])


def test_fitted_weights_pair_each_forecast_with_its_own_outcome():
    parts, weights = np.random.default_rng(2).normal(size=(30, 4, 2)), np.array([0.2, 1.5])
    made = tuple(zeng.Forecasts(own, np.zeros(4), np.full(2, 0.5)) for own in parts)
    growth = np.concatenate([[9, 9], parts[:-2, 1] @ weights])
    forecast = zeng.combined(Combination(weights="no-intercept"), made, growth, 2)
    assert forecast == pytest.approx(parts[-1, 1] @ weights)


def test_the_peer_gets_a_summing_matrix_for_each_approach():
    task = peer.task_of(set_up(pw.load("italy-gdp"), YEAR_AHEAD, ORIGIN))
    assert task["past"].shape[1] == 41
    assert len(task["approaches"]) == 2
    for rows in task["approaches"]:
        summing = task["members"][rows]
        summing, last = summing[:, summing[1:].any(axis=0)], task["past"][rows, -1]
        count = summing.shape[1]
        np.testing.assert_array_equal(summing[-count:], np.eye(count))
        np.testing.assert_allclose(summing @ last[-count:], last)


def test_a_peer_that_copies_partwise_scores_the_same():
    data = pw.load("italy-gdp")
    plan = make_plan(data, YEAR_AHEAD, start=ORIGIN, end=ORIGIN)
    record = run_backtest(data, YEAR_AHEAD, plan, density=True)
    setup = set_up(data, YEAR_AHEAD, ORIGIN)
    own = project(setup)
    headline = own.levels[:, 0]
    copy = peer.PeerForecast(headline, headline, headline / 100, own.contributions, 0.0)
    scores = pd.concat({ORIGIN: beside_peer.scores_at(record, setup, copy)})
    np.testing.assert_allclose(beside_peer.ratios(scores)[["headline", "components"]], 1)
    expected = stats.norm.cdf(record.outcomes[0], headline, headline / 100)
    np.testing.assert_allclose(scores["pit", "peer"], expected)


def test_the_thesis_headline_is_the_sum_of_its_parts():
    data = as_in_thesis(pw.load("us-cpi"))
    (errors,) = errors_by_link(data).values()
    assert data.frequency == "quarterly"
    assert errors.abs().max().item() < 1e-9


def test_thinned_origins_fall_in_every_month():
    data, scenario = pw.load("us-cpi"), pw.Scenario(horizon=12)
    origins = beside_peer.thinned("us-cpi", make_plan(data, scenario))
    assert {origin.month for origin in origins} == set(range(1, 13))


@pytest.mark.parametrize(
    ("cases", "verdict"),
    [
        ([True, True], "Reproduces"),
        ([False, False], "Does not reproduce"),
        ([True, False, False], "Holds in 1 of 3 cases"),
    ],
)
def test_verdicts_follow_the_cases(cases, verdict):
    assert page.claim("it is so.", cases, "Here.") == f"- **{verdict}:** it is so. Here."


def test_renewing_one_section_keeps_the_others(tmp_path):
    renew(tmp_path, {zeng.TITLE: "Old.", "Data": "Old.", "Accuracy": "Kept.\n\nWhole."})
    renew(tmp_path, {zeng.TITLE: "New.", "Data": "Newer."})
    evidence, replications = (
        list(page.sections_of((tmp_path / name).read_text("utf-8")).items())
        for name in ("evidence.md", "replications.md")
    )
    assert evidence == [("Accuracy", "Kept.\n\nWhole."), ("Data", "Newer.")]
    assert replications == [(zeng.TITLE, "New.")]
