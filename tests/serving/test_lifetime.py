"""Nothing that Partwise starts outlives it, or starts the dashboard anew."""

import multiprocessing
import os
import subprocess
import sys
import types
from pathlib import Path

import joblib
import pandas as pd
import pytest

from partwise.evaluation.runner import run_origins
from tests.browser.driver import Server
from tests.processes import family_of, survivors, until, workers_of

APP = Path(__file__).resolve().parents[2] / "app.py"
BUSY_WORKERS = """
import os, pandas as pd
from partwise.evaluation.runner import Control, run_origins
owner = os.getpid()
def job(origin):
    if os.getpid() != owner:
        os.write(1, b"busy\\n")
        while True:
            pass
run_origins(job, list(pd.period_range("2000", periods=5, freq="Y")), Control(jobs=2))
"""
AS_ON_WINDOWS = """
from partwise import cli
from partwise.commands import dashboard
dashboard._CAN_EXEC = False
cli.main()
"""


@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_busy_workers_end_with_their_owner(stop):
    with subprocess.Popen([sys.executable, "-c", BUSY_WORKERS], stdout=subprocess.PIPE) as owner:
        assert [owner.stdout.readline() for _ in range(2)] == [b"busy\n"] * 2
        with family_of(owner.pid) as family:
            getattr(owner, stop)()
            assert survivors(family) == []


def test_workers_that_are_still_starting_end_with_a_killed_backtest():
    command = [sys.executable, "-m", "partwise", "backtest", "us-cpi", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as backtest:
        assert until(lambda: len(workers_of(backtest.pid)) == 2, 120)
        with family_of(backtest.pid) as family:
            backtest.kill()
            assert survivors(family) == []


def test_a_server_ends_with_the_command_that_waits_for_it(tmp_path):
    with (
        Server(tmp_path, (sys.executable, "-c", AS_ON_WINDOWS)) as server,
        family_of(server.process.pid) as family,
    ):
        assert len(family) > 1
        server.process.kill()
        assert survivors(family) == []


def test_a_callers_own_initializer_still_runs():
    def mark():
        os.environ["MARKED"] = "yes"

    origins = list(pd.period_range("2000", periods=5, freq="Y"))
    with joblib.parallel_config("loky", n_jobs=2, initializer=mark):
        run = run_origins(lambda _: os.environ.get("MARKED"), origins)
    assert run.results[-1] == "yes"


def test_a_process_spawned_from_the_server_does_not_run_the_dashboard(monkeypatch, capfd):
    script = types.ModuleType("__main__")
    script.__file__ = str(APP)
    monkeypatch.setitem(sys.modules, "__main__", script)
    spawned = multiprocessing.get_context("spawn").Process(target=os.getpid)
    spawned.start()
    spawned.join()
    assert (spawned.exitcode, capfd.readouterr().err) == (0, "")
