import pytest

from tests.command_line import partwise

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
BACKTEST = ("backtest", "italy-gdp", "--start", "2022-Q1", "--density")


def test_a_cluster_gives_identical_results():
    here = partwise(*BACKTEST, "--jobs", 1)
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = partwise(*BACKTEST, "--scheduler", cluster.scheduler_address)
        tasks_run = cluster.scheduler.n_tasks
    assert len(here.table) > 100
    assert there == here
    assert tasks_run > 1


def test_an_address_that_is_none_exits_2():
    ran = partwise(*BACKTEST, "--scheduler", "nonsense://127.0.0.1:1")
    assert ran.code == 2
    assert "Cannot reach a Dask scheduler" in ran.err
