import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from partwise.errors import DataError
from partwise.reconcile.yardsticks import minimum_trace, minimum_trace_table, top_down

STORED = json.loads((Path(__file__).parents[1] / "data" / "min_trace.json").read_text())["cases"]
every_covariance = pytest.mark.parametrize("covariance", ["identity", "variance", "shrunk"])


def stored(case):
    totals, residuals, forecasts = (
        np.array(STORED[case][k]) for k in ("totals", "residuals", "forecasts")
    )
    return forecasts, np.hstack([np.eye(len(totals)), -totals]), residuals


@every_covariance
@pytest.mark.parametrize("case", STORED)
def test_agrees_with_hierarchicalforecast(case, covariance):
    found = minimum_trace(*stored(case), covariance=covariance)
    assert_allclose(found, STORED[case]["expected"][covariance], rtol=1e-7)


def test_tables_are_matched_by_name():
    forecasts, constraints, residuals = stored("long")
    names = [*"TGHabcde"]
    summing = pd.DataFrame(np.vstack([-constraints[:, 3:], np.eye(5)]), names, names[3:])
    forecasts, residuals = (pd.DataFrame(v, columns=names) for v in (forecasts, residuals))
    found = minimum_trace_table(forecasts[names[::-1]], summing, residuals[sorted(names)])
    assert_allclose(found[names], STORED["long"]["expected"]["shrunk"], rtol=1e-7)
    with pytest.raises(DataError, match="no residuals for 'c'"):
        minimum_trace_table(forecasts, summing, residuals.drop(columns="c"))


AWKWARD = {
    "two residuals": lambda r: r[:2],
    "zero mean": lambda r: r - r.mean(axis=0),
    "a constant series": lambda r: r * (np.arange(8) != 5),
    "all constant": lambda r: 0 * r,
    "duplicated series": lambda r: r[:, [0, 1, 2, 3, 3, 3, 6, 7]],
    "all the same": lambda r: r[:, [0] * 8],
    "tiny": lambda r: 1e-12 * r,
}


@every_covariance
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_residuals(kind, covariance):
    forecasts, constraints, residuals = stored("long")
    residuals = AWKWARD[kind](residuals)
    found = minimum_trace(forecasts, constraints, residuals, covariance=covariance)
    assert_allclose(found @ constraints.T, 0, atol=1e-8)
    assert np.abs(found - forecasts).max() < 5 * np.abs(forecasts @ constraints.T).max()
    assert_allclose(minimum_trace(found, constraints, residuals, covariance=covariance), found)


def test_a_series_that_never_errs_is_not_moved():
    forecasts, constraints, residuals = stored("long")
    residuals[:, 5] = 0
    assert_allclose(minimum_trace(forecasts, constraints, residuals)[:, 5], forecasts[:, 5])


def test_a_total_that_stands_twice():
    residuals = np.random.default_rng(0).normal(size=(20, 3))[:, [0, 0, 1, 2]]
    constraints = np.array([[1.0, 0, -1, -1], [0, 1, -1, -1], [1, 0, -1, -1]])
    found = minimum_trace(np.array([10.0, 10, 4, 5]), constraints, residuals)
    assert_allclose(constraints @ found, 0, atol=1e-10)
    assert 9 < found[0] < 10


def test_top_down_with_zero_and_negative_parts():
    parts, sizes = np.array([80.0, 0, 50, -30]), np.array([80.0, 10, 50, 30])
    assert_allclose(top_down(np.array([[110.0]]), parts, sizes), [[88, 0, 55, -33]])
    cancelling = np.array([50.0, -50])
    assert_allclose(top_down(np.array([10.0]), cancelling, np.abs(cancelling)), [55, -45])
