import os
import threading

import joblib
import pandas as pd
import pytest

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
