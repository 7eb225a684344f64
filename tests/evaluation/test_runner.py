import os
import threading
import time
from concurrent.futures import BrokenExecutor

import joblib
import pandas as pd
import pytest

from partwise.evaluation.helpers import shared_out
from partwise.evaluation.runner import CancelledError, Control, run_origins

ORIGINS = list(pd.period_range("2000", periods=12, freq="Y"))


def test_a_failure_is_reported_and_the_rest_goes_on():
    shares = []
    run = run_origins(lambda o: 1 // (o.year - 2005), ORIGINS, Control(1, progress=shares.append))
    assert len(run.results) == len(run.origins) == 11
    assert [(f.origin.year, f.message[:12]) for f in run.failures] == [(2005, "ZeroDivision")]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1], len(set(shares))) == (0, 1, 13)


def test_cancelling_stops_the_work():
    cancel, seen = threading.Event(), []

    def job(origin):
        seen.append(origin)
        if len(seen) == 5:
            cancel.set()

    with pytest.raises(CancelledError):
        run_origins(job, ORIGINS, Control(1, cancel=cancel))
    assert len(seen) == 5


def test_other_processes_keep_the_order():
    run = run_origins(lambda origin: (origin, os.getpid()), ORIGINS, Control(jobs=2))
    assert [origin for origin, _ in run.results] == ORIGINS
    assert run.results[-1][1] != os.getpid()


def test_the_active_backend_is_used():
    with joblib.parallel_config("threading", n_jobs=2):
        run = run_origins(lambda _: threading.get_ident(), ORIGINS)
    assert run.results[-1] != threading.get_ident()


def slow(origin):
    time.sleep(0.1)
    return origin, os.getpid()


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(joblib, "effective_n_jobs", lambda _: 2)
    return list(pd.period_range("1960", periods=40, freq="Y"))


def test_unasked_the_caller_shares_long_work_with_helpers(two_cores):
    run = run_origins(slow, two_cores)
    assert [origin for origin, _ in run.results] == two_cores
    assert len({process for _, process in run.results}) == 2
    assert run.results[3][1] == os.getpid()


def test_no_more_processes_are_taken_than_allowed(two_cores):
    run = run_origins(slow, two_cores[:28], Control(most_processes=1))
    assert {process for _, process in run.results} == {os.getpid()}


def test_shared_work_can_be_cancelled(two_cores):
    cancel, shares = threading.Event(), []

    def note(share):
        shares.append(share)
        if share > 0.15:
            cancel.set()

    with pytest.raises(CancelledError):
        run_origins(slow, two_cores, Control(progress=note, cancel=cancel))
    assert max(shares) < 0.3


def test_a_killed_helper_fails_its_run_and_not_the_next():
    caller = os.getpid()

    def fatal(items):
        return items if os.getpid() == caller else os._exit(1)

    with pytest.raises(BrokenExecutor):
        list(shared_out(fatal, range(9), 1, 2, lambda: False))
    assert sorted(shared_out(list, range(9), 1, 2, lambda: False)) == [(n, n) for n in range(9)]
