"""No part of an entry is lost on its way to a slide, a sheet or the What-if slider."""

from datetime import datetime

import numpy as np
import pytest

import partwise as pw
from partwise.export.topics import computed_slides
from partwise.export.trials import trials_of
from tests.export.cases import book_of, briefing_of, table_of
from tests.made_up import summed, walk

rng = np.random.default_rng(2)
DATA = summed({name: walk(rng, 60) for name in "ABCDEFGHIJ"}, frequency="M")
VAT = pw.Shock(
    series=list("ABCD"), period="2005-02", percent=2, share=0.5, over=3, until="2005-09", note="VAT"
)
PATH = [
    pw.View(series="E", period=f"2005-0{month}", growth=month / 10, note="Leases")
    for month in (1, 2, 3)
]
SCENARIO = pw.Scenario(
    models=["ar1"],
    shocks=[VAT, VAT.replace(series=list("ABGH"), note="Duty")],
    views=[
        *PATH,
        pw.View(series="F", period="2005-Q2", until="end", growth=1, reliability=4, note="Trend"),
    ],
    outside=[pw.Outside(name="Desk", measure="growth", values={"G": {"2005-01": 1}}, news=True)],
    later_reliability={"A": 4},
    aggregates={"Mine": ["A", "B"]},
)


def notes_of(briefing):
    return [row[:2] for slide in computed_slides(briefing, "judgement") for row in slide.table.rows]


def test_the_workbook_lists_every_part_of_every_entry():
    other = pw.Scenario(name="Other", models=["ar1"], aggregates={"Mine": ["C"]})
    book = book_of(briefing_of(DATA, SCENARIO, other))
    table = table_of(book["Judgement"]).set_index("Kind")
    shocks = table.loc["Shock"]
    assert "".join(shocks["Series"]) == "ABCDABGH"
    assert shocks.iloc[0, -4:].tolist() == ["VAT", datetime(2005, 9, 1), 3, 0.5]
    assert table.loc["View"].iloc[-1][["Measure", "Until"]].tolist() == [
        "Quarter on quarter, %, of the quarter's average",
        "the horizon",
    ]
    assert table.loc["Outside forecast, as news", "Series"] == "G"
    later = table.loc["Later reliability", ["Series", "Period", "Reliability"]]
    assert later.tolist() == ["A", datetime(2005, 7, 1), 4]
    assert ("Aggregate", "Mine: A; B") in book["About"].iter_rows(values_only=True)
    assert {"Mine", "Mine (Other)"} < set(table_of(book["Level"]))


def test_the_judgement_slide_says_what_the_labels_leave_out():
    rows = notes_of(briefing_of(DATA, SCENARIO))
    notes = dict(rows)
    assert notes["Reliabilities"] == "After June 2005, moving to: A ×4"
    assert "as news" in notes["Outside: Desk"]
    assert notes["Views: E, 3 periods"] == (
        "Leases. Month on month, %: 0.1 in 2005-01; 0.2 in 2005-02; 0.3 in 2005-03"
    )
    assert [note for label, note in rows if label == f"Shock: {VAT.label}"] in (
        ["VAT. On A; B; C; D", "Duty. On A; B; G; H"],
        ["Duty. On A; B; G; H", "VAT. On A; B; C; D"],
    )


def test_shocks_with_one_label_keep_their_own_effects():
    shocks = [
        VAT.replace(series=list("ABCDEFG"), until=None),
        VAT.replace(series=list("ABCDHIJ"), until=None, note="Duty"),
    ]
    briefing = briefing_of(DATA, pw.Scenario(models=["ar1"], shocks=shocks))
    steps = briefing.outlook.waterfall()["change"].iloc[1:-1]
    alone = {
        shock.note: pw.forecast(DATA, pw.Scenario(models=["ar1"], shocks=[shock]))
        .waterfall()["change"]
        .iloc[1]
        for shock in shocks
    }
    notes = [note.split(".")[0] for _, note in notes_of(briefing)[1:-1]]
    assert notes[int(steps.argmax())] == max(alone, key=alone.get)


def test_views_on_many_series_are_named_in_their_one_step():
    views = [
        pw.View(series=name, period="2005-01", growth=1, note=name * 3) for name in "ABCDEFGHI"
    ]
    note = dict(notes_of(briefing_of(DATA, pw.Scenario(models=["ar1"], views=views))))[
        "Views: 2 others"
    ]
    assert (
        note == "HHH. III. H. Month on month, %: 1 in 2005-01. I. Month on month, %: 1 in 2005-01"
    )


@pytest.mark.parametrize("place", [0, 1])
def test_the_slider_changes_only_a_shocks_size(place):
    trials = trials_of(pw.forecast(DATA, SCENARIO))
    trial = list(trials.values())[place]()
    tried = trial.turned(4)
    assert trial.meaning == "A shock from 2005-02 to 2005-09"
    assert (
        tried.name
        == "Baseline with A, B, 2 more +4% on 50% of it from 2005-02 in 3 steps to 2005-09"
    )
    shocks = list(tried.shocks)
    shocks[place] = shocks[place].replace(percent=2, note=SCENARIO.shocks[place].note)
    assert tried.replace(name="Baseline", shocks=shocks) == SCENARIO
    assert "Mine" not in trials
