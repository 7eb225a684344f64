"""Results on disk save work, and never change a number."""

import hashlib
import os
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.cli import main
from partwise.evaluation.density import year_ahead_pits
from partwise.evaluation.origin import OriginJob
from partwise.evaluation.runner import Control, run_origins
from partwise.evaluation.store import ResultStore
from partwise.workspace import open_workspace

QUICK = pw.Scenario(models=["ar1"], horizon=2)
CPI = pw.load("us-cpi-2022")
ORIGINS = pd.period_range("2020-01", periods=3, freq="M")


@pytest.fixture
def computed(monkeypatch):
    origins, call = [], OriginJob.__call__
    monkeypatch.setattr(OriginJob, "__call__", lambda job, at: origins.append(at) or call(job, at))
    return origins


def table(breakdown, scenario=QUICK, start="2021-10", **options):
    return pw.backtest(breakdown, scenario, start=start, jobs=1, **options).table()


def scaled(frame, rows, factor=1.01):
    frame = pd.DataFrame(frame).copy()
    frame.loc[rows, frame.columns[-1]] *= factor
    return frame


def with_brent_moved(breakdown, day):
    brent = breakdown.drivers["Brent"]
    later = brent.index.asfreq("D", how="end") >= pd.Period(day)
    return replace(breakdown, drivers={"Brent": brent * np.where(later, 1.3, 1)})


def test_a_second_run_computes_nothing(tmp_path, computed):
    first = table(CPI, keep=tmp_path, density=True, all_methods=True, start="2022-04")
    assert len(computed) == 2
    again = table(CPI, keep=tmp_path, density=True, all_methods=True, start="2022-04")
    assert len(computed) == 2
    pd.testing.assert_frame_equal(first, again, check_exact=True)


def test_a_new_month_computes_only_the_origins_that_it_scores(tmp_path, computed):
    table(replace(CPI, series=CPI.series.iloc[:-1]), keep=tmp_path)
    computed.clear()
    kept = table(CPI, keep=tmp_path)
    assert list(map(str, computed)) == ["2022-04", "2022-05"]
    pd.testing.assert_frame_equal(kept, table(CPI), check_exact=True)


@pytest.mark.parametrize(
    "change",
    [
        {"breakdown": replace(CPI, series=scaled(CPI.series, "2015-03"))},
        {"breakdown": replace(CPI, series=CPI.series * np.r_[np.ones(281), 1.01][:, None])},
        {"breakdown": replace(CPI, weights=scaled(CPI.weights, CPI.weights.index, 2))},
        {"breakdown": replace(CPI, seasonally_adjusted=not CPI.seasonally_adjusted)},
        {"breakdown": with_brent_moved(CPI, "2022-05-01")},
        {"scenario": QUICK.replace(window=60)},
        {"scenario": QUICK.replace(reliability={"All items": 4})},
        {"scenario": QUICK.replace(horizon=1)},
        {"lead": "all"},
        {"all_methods": True},
        {"density": True},
    ],
)
def test_whatever_changes_a_result_is_not_answered_from_disk(tmp_path, change):
    usual = {"breakdown": CPI, "start": "2022-04", "lead": 1}
    before = table(**usual, keep=tmp_path)
    after = table(**usual | change, keep=tmp_path)
    assert not after.equals(before)
    pd.testing.assert_frame_equal(after, table(**usual | change), check_exact=True)


def test_an_origin_before_the_first_basket_depends_on_its_prices(tmp_path):
    late = replace(CPI, weights=CPI.weights.iloc[-1:], drivers=None)
    revised = replace(late, series=scaled(late.series, slice("2018-01", None), 1.5))
    span = {"start": "2015-01", "end": "2015-02"}
    before, after = (table(data, keep=tmp_path, **span) for data in (late, revised))
    assert not after.equals(before)
    pd.testing.assert_frame_equal(after, table(revised, **span), check_exact=True)


def test_the_track_record_of_fans_is_kept(tmp_path, monkeypatch):
    gdp, control = pw.load("us-gdp"), Control(1, store=ResultStore(tmp_path))
    gdp = replace(gdp, series=gdp.series.iloc[:46], nominal=gdp.nominal.iloc[:46])
    first = year_ahead_pits(gdp, QUICK, control)
    monkeypatch.setattr("partwise.evaluation.density.set_up_then", None)
    pd.testing.assert_frame_equal(year_ahead_pits(gdp, QUICK, control), first, check_exact=True)


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-9] + b"x" * 9])
def test_a_damaged_file_is_thrown_away(tmp_path, damage):
    store = ResultStore(tmp_path)
    store.put("key", np.arange(9.0))
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert store.get("key") is None
    assert not path.exists()


def test_a_file_can_hold_nothing_but_results(tmp_path):
    store = ResultStore(tmp_path)
    store.put("key", 1)
    (path,) = tmp_path.iterdir()
    body = pickle.dumps(len)
    path.write_bytes(hashlib.sha256(b"key" + body).digest() + body)
    assert store.get("key") is None


def test_the_least_used_go_first_and_other_files_stay(tmp_path):
    store, notes = ResultStore(tmp_path, limit_bytes=17_000), tmp_path / "notes.txt"
    notes.write_text("x" * 20_000)
    for key in "abc":
        store.put(key, np.zeros(1000))
    for path in tmp_path.iterdir():
        os.utime(path, (1, ord(path.name[0])))
    store.get("a")
    store.trim()
    assert [store.get(key) is not None for key in "abc"] == [True, False, True]
    assert notes.exists()


def test_a_folder_that_cannot_be_written_stops_nothing(tmp_path):
    (tmp_path / "file").touch()
    control = Control(1, store=ResultStore(tmp_path / "file" / "folder"))
    assert run_origins(lambda at: at.month, ORIGINS, control, str).results == (1, 2, 3)


def test_a_failure_is_tried_again(tmp_path):
    control = Control(1, store=ResultStore(tmp_path))
    assert len(run_origins(lambda at: 1 / (at.month - 2), ORIGINS, control, str).failures) == 1
    assert run_origins(lambda at: 7, ORIGINS, control, str).results == (-1, 7, 1)


def test_the_command_keeps_results_only_when_asked(tmp_path, capsys):
    def printed(*options):
        with pytest.raises(SystemExit, match="0"):
            main(["backtest", "us-gdp", "--start", "2022-Q2", *options])
        return capsys.readouterr().out

    plain = printed()
    assert not (tmp_path / "home").exists()
    assert printed("--keep") == plain
    assert len(list((tmp_path / "home" / "backtests").iterdir())) == 1


def test_results_go_with_their_workspace_or_its_breakdown():
    staying, going = map(open_workspace, ("staying", "going"))
    for workspace in (staying, going):
        workspace.open_scenario()
        workspace.results.put("key", 1)
    going.path.unlink()
    open_workspace("another")
    assert not going.results.folder.exists()
    assert staying.results.get("key") == 1
    staying.datasets.set_deleted(staying.datasets.add(CPI).dataset, True)
    assert not staying.results.folder.exists()
