"""A round's numbers, its file and its commands."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.breakdown import to_zip
from partwise.measures import BY_PERIOD, MEASURES
from tests.command_line import partwise
from tests.rounds.cases import QUICK, RELEASES

DATA = Path(__file__).parents[1] / "data"
BEFORE, AFTER = RELEASES["approaches"]


@pytest.fixture(scope="module")
def frozen():
    return pw.freeze(BEFORE, QUICK, name="June", note="=1+1 物価")


def test_it_holds_the_outlooks_numbers(frozen):
    outlook = pw.forecast(BEFORE, QUICK)
    fan = outlook.fan()
    for measure in MEASURES:
        pd.testing.assert_frame_equal(
            frozen.path(measure), outlook.path(measure), check_names=False
        )
        for series in ("Total", "Exports")[: 1 + (measure in BY_PERIOD)]:
            kept, drawn = (source.quantiles(series, measure=measure) for source in (frozen, fan))
            np.testing.assert_allclose(kept, drawn, atol=1e-3 * (measure == "annualised_growth"))
    assert (frozen.scenario, frozen.breakdown.cache_key) == (QUICK, BEFORE.cache_key)


def test_editing_a_table_leaves_the_round_alone(frozen):
    table = frozen.path()
    table.iloc[:] = 0
    assert (frozen.path()["Total"] > 0).all()


def test_the_stored_sample_of_version_1_gives_its_numbers():
    stored = pw.Round.read(DATA / "round-v1.zip")
    expected = json.loads((DATA / "round-v1.json").read_text())
    assert stored.path()["Total"].tolist() == expected["level"]
    assert stored.quantiles("Food", [95])[95].tolist() == expected["food"]
    assert len(pw.score(stored, RELEASES["plain"][1])) == 8


def rewritten(frozen, name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(frozen.content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member in old.namelist():
            new.writestr(member, content if member == name else old.read(member))
    return buffer.getvalue()


def saved_array(values):
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("round.json", b'{"version": 2}', "from a newer Partwise"),
        ("round.json", b"[]", "damaged"),
        ("levels.npy", saved_array(np.ones((2, 2))), "damaged"),
        ("draws.npy", saved_array(np.array([{}], object)), "damaged"),
        ("quantiles.npy", b"", "damaged"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused_by_name(frozen, tmp_path, name, content, message):
    (tmp_path / "bad.zip").write_bytes(rewritten(frozen, name, content))
    with pytest.raises(pw.DataError, match=rf"bad\.zip.*{message}"):
        pw.Round.read(tmp_path / "bad.zip")


def test_the_three_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("quick.toml").write_text(QUICK.to_toml())
    for name, breakdown in {"old": BEFORE, "new": AFTER}.items():
        Path(f"{name}-data.zip").write_bytes(to_zip(breakdown))
        ran = partwise(
            "freeze", f"{name}-data.zip", "--scenario", "quick.toml", "--out", f"{name}.zip"
        )
        assert (ran.code, ran.out) == (0, "")
    scored = partwise("score", "old.zip", "new-data.zip").table
    assert ",".join(scored) == "period,series,kind,forecast,actual,surprise,contribution"
    assert list(scored["period"].unique()) == ["2014-Q3", "2014-Q4"]
    nothing = partwise("score", "new.zip", "new-data.zip")
    assert (list(nothing.table), len(nothing.table)) == (list(scored), 0)
    causes = partwise("revision", "old.zip", "new.zip", "--period", "2015-Q2").table
    was, now = (pw.forecast(b, QUICK).annual_growth.loc["2015Q2", "Total"] for b in (BEFORE, AFTER))
    assert list(causes) == ["cause", "points"]
    assert causes["points"].sum() == pytest.approx(now - was, abs=1e-9)
    parts = partwise(
        "revision", "old.zip", "new.zip", "--period", "2015-Q2", "--by-component"
    ).table
    assert parts["points"].sum() == pytest.approx(now - was, abs=1e-9)

    for arguments, message in [
        (("revision", "old.zip", "new.zip", "--period", "2030-Q1"), "from 2014-Q3 to 2015-Q4"),
        (("revision", "old.zip", "new.zip", "--period", "soon"), "from 2014-Q3 to 2015-Q4"),
        (("score", "old-data.zip", "new-data.zip"), "not a Partwise round"),
        (("score", "old.zip", "us-gdp"), "the same breakdown"),
        (("freeze", "old-data.zip", "--out", "old-data.zip"), "would be lost"),
    ]:
        ran = partwise(*arguments)
        assert ran.code == 2
        assert message in ran.err

    first = Path("old.zip").read_bytes()
    partwise("freeze", "new-data.zip", "--scenario", "quick.toml", "--out", "old.zip")
    assert Path("old.1.zip").read_bytes() == first


def test_views_that_make_one_step_keep_their_notes():
    ahead = pw.forecast(BEFORE, QUICK).level.index[:3]
    views = [
        pw.View(series="Total", period=p, growth=0.1, note=f"Why {n}") for n, p in enumerate(ahead)
    ]
    steps = pw.freeze(BEFORE, QUICK.replace(views=views))._about.steps
    assert [step.note for step in steps if step.label.startswith("Views")] == [
        "Why 0; Why 1; Why 2"
    ]
