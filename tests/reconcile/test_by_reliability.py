import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

from partwise.errors import ClashError
from partwise.reconcile.by_reliability import reconcile
from partwise.reconcile.constraints import Bounds
from partwise.reconcile.layout import Layout
from partwise.reconcile.reliability import CERTAIN, pool

CASES = json.loads((Path(__file__).parents[1] / "data" / "reconciliation.json").read_text())


def layout(sizes, groups=()):
    approach_of = np.repeat(range(len(sizes)), sizes)
    members = np.zeros((len(groups), sum(sizes)))
    for row, group in zip(members, groups, strict=True):
        row[list(group)] = 1
    names = ("total", *(f"group {g}" for g in range(len(groups))), *"abcdefghijkl"[: sum(sizes)])
    return Layout(np.equal.outer(range(len(sizes)), approach_of).astype(float), members, names)


def numbers(values):
    return np.array([CERTAIN if value == "certain" else value for value in values], dtype=float)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_cases(case):
    if case["method"] == "joint":
        totals, approaches = [case["headline"]], case["approaches"]
    else:
        totals, approaches = case["groups"], [case]
    result = reconcile(
        layout([len(a["contributions"]) for a in approaches], [g["members"] for g in totals[1:]]),
        numbers(
            [t["forecast"] for t in totals] + [c for a in approaches for c in a["contributions"]]
        ),
        numbers(
            [t["reliability"] for t in totals] + [r for a in approaches for r in a["reliabilities"]]
        ),
        method=case["method"],
    ).contributions
    np.testing.assert_allclose(
        result, np.ravel(np.hstack(case["expected"]["contributions"])), atol=1e-7
    )
    first = result[: len(approaches[0]["contributions"])]
    assert first.sum() == pytest.approx(case["expected"]["headline"], abs=1e-7)


GROUPS = [(0, 1), (2, 3, 4), (0, 2), (1, 3, 4)]


def random_problem(seed, sizes, groups, extremes=False):
    rng = np.random.default_rng(seed)
    shape = layout(sizes, groups)
    own = rng.uniform(5, 50, sum(sizes))
    own *= (100 / (shape.approaches @ own)) @ shape.approaches
    coherent = np.concatenate([[100], shape.groups @ own, own])
    trust = np.exp(rng.normal(size=len(coherent)))
    if extremes:
        trust[rng.choice(len(trust), 4, replace=False)] = [0, 0, CERTAIN, CERTAIN]
    return shape, coherent, coherent * rng.normal(1, 0.03, len(coherent)), trust


SHAPES = [
    ("joint", [5], []),
    ("joint", [5, 3, 2], []),
    ("multi-level", [5], GROUPS),
    ("multi-level", [5, 3], [*GROUPS, (5, 6)]),
]


@pytest.mark.parametrize("extremes", [False, True])
@pytest.mark.parametrize(("method", "sizes", "groups"), SHAPES)
def test_invariants(method, sizes, groups, extremes):
    for seed in range(40):
        shape, coherent, forecasts, trust = random_problem(seed, sizes, groups, extremes)
        result = reconcile(shape, forecasts, trust, method=method).contributions
        totals = shape.approaches @ result
        np.testing.assert_allclose(totals, totals[0], rtol=1e-12)
        reconciled = np.concatenate([totals[:1], shape.groups @ result, result])
        np.testing.assert_allclose(
            reconciled[trust == CERTAIN], forecasts[trust == CERTAIN], rtol=1e-11
        )
        unchanged = reconcile(shape, coherent, trust, method=method).contributions
        np.testing.assert_allclose(unchanged, shape.split(coherent)[2], rtol=1e-12)
        rescaled = reconcile(shape, forecasts * 1e7, trust * 1e-9, method=method).contributions
        np.testing.assert_allclose(rescaled, result * 1e7, rtol=1e-11)


def test_multi_level_equals_its_literal_transcription():
    for seed in range(20):
        shape, _, forecasts, trust = random_problem(seed, [5], GROUPS)
        own, r = forecasts[5:], trust[5:]
        expected = []
        for n in range(5):
            above, below = r[n] * own[n], r[n]
            for members, y, f in zip([range(5), *GROUPS], forecasts, trust, strict=False):
                if n in members:
                    gap = y - sum(own[m] for m in members)
                    share = (own[n] / r[n]) / sum(own[m] / r[m] for m in members)
                    above, below = above + f * (own[n] + gap * share), below + f
            expected.append(above / below)
        np.testing.assert_allclose(reconcile(shape, forecasts, trust).contributions, expected)


def test_equal_trust_within_groupings_gives_the_weighted_mean_of_their_totals():
    shape, _, forecasts, _ = random_problem(1, [5], GROUPS)
    trust = np.array([3, 2, 2, 0.5, 0.5, *[1] * 5])
    totals = [forecasts[0], forecasts[1:3].sum(), forecasts[3:5].sum(), forecasts[5:].sum()]
    expected = np.average(totals, weights=[3, 2, 0.5, 1])
    assert reconcile(shape, forecasts, trust).contributions.sum() == pytest.approx(expected)


def test_several_certain_forecasts_take_the_smallest_change():
    shape, _, forecasts, trust = random_problem(2, [5], GROUPS)
    certain = np.isin(range(10), [0, 1, 3])
    start = reconcile(shape, forecasts, np.where(certain, 1e12, trust)).contributions
    rows = np.vstack([shape.approaches, shape.groups])[certain[:5]]
    best = minimize(
        lambda x: ((x - start) ** 2 * trust[5:] / forecasts[5:]).sum(),
        start,
        constraints={"type": "eq", "fun": lambda x: rows @ x - forecasts[certain]},
        tol=1e-14,
    )
    result = reconcile(shape, forecasts, np.where(certain, CERTAIN, trust)).contributions
    np.testing.assert_allclose(result, best.x, atol=1e-5)
    assert np.abs(result - start).max() > 0.05


def test_a_certain_total_is_met_and_three_certainties_clash():
    shape, forecasts = layout([2]), numbers([10, 4, 5])
    met = reconcile(shape, forecasts, numbers(["certain", 1, 1])).contributions
    np.testing.assert_allclose(met, [40 / 9, 50 / 9])
    with pytest.raises(ClashError, match="Lower the reliability") as raised:
        reconcile(shape, forecasts, numbers(["certain"] * 3))
    assert raised.value.clashing == ("total", "a", "b")


def test_a_clash_names_only_those_that_take_part():
    shape, _, forecasts, trust = random_problem(3, [5], GROUPS)
    trust[[0, 1, 5, 6, 9]] = CERTAIN
    with pytest.raises(ClashError) as raised:
        reconcile(shape, forecasts, trust)
    assert raised.value.clashing == ("group 0", "a", "b")


def test_a_positive_series_is_held_at_its_bound_and_the_rest_take_over():
    result = reconcile(
        layout([3]),
        numbers([90, 60, 38, 2]),
        numbers([1, 1, 1, 0]),
        bounds=Bounds(np.full(3, 1e-6), np.ones(3)),
    )
    assert result.held.tolist() == [False, False, True]
    np.testing.assert_allclose(result.contributions, [60 * 90 / 98, 38 * 90 / 98, 1e-6], rtol=1e-7)


def test_leading_axes_are_independent_cases():
    shape = layout([5, 3], GROUPS)
    problems = [random_problem(seed, [5, 3], GROUPS, True)[2:] for seed in range(6)]
    forecasts, trust = (np.reshape(part, (2, 3, -1)) for part in zip(*problems, strict=True))
    one_by_one = [reconcile(shape, *problem).contributions for problem in problems]
    together = reconcile(shape, forecasts, trust).contributions
    np.testing.assert_allclose(together.reshape(6, -1), one_by_one, rtol=1e-12)


@pytest.mark.parametrize(
    ("forecasts", "trust", "mean", "total"),
    [
        ([1, 4], [2, 1], 2, 3),
        ([1, 4], [0, 0], 2.5, 0),
        ([1, 4], [0, 1e-9], 4, 1e-9),
        ([1, 4], [1e9, "certain"], 4, CERTAIN),
        ([1, np.nan], [0, "certain"], 1, 0),
    ],
)
def test_several_forecasts_of_one_series(forecasts, trust, mean, total):
    assert pool(numbers(forecasts), numbers(trust)) == pytest.approx((mean, total))
