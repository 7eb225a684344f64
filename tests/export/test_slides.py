import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.errors import WorkspaceError
from partwise.export.agenda import Agenda, moved
from partwise.export.credit import credit_line, file_stem
from partwise.export.topics import (
    all_slides,
    computed_slides,
    outdated_titles,
    shown_topics,
    topics_of,
)
from partwise.export.what_if import shocks_to_try, slider_for
from partwise.fan.readings import Thresholds
from tests.export.cases import briefing_of, two_parts
from tests.made_up import with_series

SAMPLE = Path(__file__).parent / "agenda-v1.json"


def number(text):
    return float(text.replace("−", "-").rstrip("%"))


def slide_on(briefing, topic):
    return computed_slides(briefing, topic)[0]


def test_the_usual_slides_split_each_approach_once(briefing):
    assert shown_topics(briefing) == (
        "numbers",
        "fan",
        "contributions:Spending: Demand",
        "contributions:Output: Sector",
        "scenarios",
        "probabilities",
        "judgement",
        "record",
    )


def test_every_slide_on_offer_can_be_made(briefing):
    pits = pd.DataFrame({"Total": [0.5]}, briefing.record.origins[:1])
    every = replace(briefing, agenda=Agenda(topics=tuple(topics_of(briefing))), pits=pits)
    slides, notices = all_slides(every)
    assert (len(slides), notices) == (len(topics_of(briefing)), [])


def test_key_numbers_are_the_forecasts(briefing):
    slide, outlook = slide_on(briefing, "numbers"), briefing.outlook
    path = outlook.path("annual_growth", history=True)["Total"]
    assert [card.label for card in slide.numbers] == ["2014 Q4", "2015 Q1", "2015 Q4", "2016 Q4"]
    for card in slide.numbers:
        assert number(card.value) == round(path[card.label.replace(" ", "")], 1)
    total = dict(zip(slide.table.header, slide.table.rows[0], strict=True))
    assert number(total["2016"]) == round(outlook.path("year_average_growth")["Total"].iloc[-1], 1)


def test_judgement_adds_up_and_keeps_each_note_with_its_entry(briefing):
    first, *steps, risks, last = slide_on(briefing, "judgement").table.rows
    assert number(last[2]) == round(briefing.outlook.annual_growth["Total"].iloc[3], 2)
    assert number(first[2]) == round(briefing.outlooks[1].annual_growth["Total"].iloc[3], 2)
    assert sum(number(row[2]) for row in (first, *steps)) == pytest.approx(
        number(last[2]), abs=0.03
    )
    assert [(row[0].split(":")[0], row[1].strip()) for row in (*steps, risks)] == [
        ("Reliabilities", "Exports ×0.25"),
        ("Outside", "Reliability ×1, for Households"),
        ("Shock", "Rates rose"),
        ("View", "The budget"),
        ("Balance of risks", "Skewed up by 0.3"),
    ]


def test_probabilities_answer_the_analysts_thresholds(briefing):
    slide = slide_on(replace(briefing, thresholds=Thresholds(0.5, 3.0)), "probabilities")
    above = briefing.outlook.fan().probability("Total", above=3.0)
    assert f"above 3% is {above.iloc[3]:.0%}" in slide.title
    np.testing.assert_allclose(slide.chart.table()["Above 3%"], 100 * above)
    np.testing.assert_allclose(slide.chart.table().sum(axis=1), 100)


def test_the_track_record_is_what_its_chart_shows_and_the_backtest_finds(briefing):
    slide = slide_on(briefing, "record")
    drawn = slide.chart.table().dropna()
    error = np.sqrt(((drawn["Forecast one year ahead"] - drawn["Outcome"]) ** 2).mean())
    backtest = pw.backtest(briefing.breakdown, briefing.outlook.scenario, jobs=1)
    assert error == pytest.approx(backtest.accuracy("annual_growth").loc[(4, "scenario"), "rmse"])
    assert f"miss was {error:.2f} points" in slide.title


def test_a_stored_agenda_still_chooses_orders_and_titles(briefing):
    stored = json.loads(SAMPLE.read_text(encoding="utf-8"))
    agenda = Agenda.from_stored(stored)
    own = replace(briefing, agenda=agenda)
    assert agenda.stored() == stored
    assert shown_topics(own) == ("judgement", "fan:Exports", "numbers")
    slides = all_slides(own)[0]
    assert (own.heading, slides[1].title) == ("Spring forecast", "Exports hold up")
    assert slides[2].subtitle == "Quarter on quarter, %"


@pytest.mark.parametrize("stored", ["text", {"topics": 3}, {"measure": "speed"}])
def test_a_damaged_agenda_is_an_error_for_the_analyst(stored):
    with pytest.raises(WorkspaceError, match="Choose them again"):
        Agenda.from_stored(stored)


def test_a_title_is_outdated_once_the_numbers_move(briefing):
    computed = slide_on(briefing, "numbers").title
    agenda = Agenda().retitled("numbers", "Growth holds", computed)
    own = replace(briefing, agenda=agenda)
    assert outdated_titles(own) == []
    assert outdated_titles(replace(own, outlooks=own.outlooks[::-1])) == ["Growth holds"]
    assert agenda.retitled("numbers", " ", computed) == Agenda()


def test_slides_move_within_the_list():
    assert [moved(("a", "b", "c"), *move) for move in [("c", -1), ("a", -1), ("c", 1)]] == [
        ("a", "c", "b"),
        ("a", "b", "c"),
        ("a", "b", "c"),
    ]


def test_a_trial_shock_is_named_compared_and_asked_the_same_question():
    settled = briefing_of(two_parts())
    slider = slider_for(settled.setup, *shocks_to_try(settled.setup)["A"])
    tried = slider.turned(pw.Scenario(), 10)
    assert tried.shocks == (pw.Shock(series="A", period="2010-Q1", percent=10),)
    trial = briefing_of(settled.breakdown, tried, pw.Scenario(), what_if=True)
    now, before = (outlook.annual_growth["Total"].iloc[3] for outlook in trial.outlooks)
    assert slide_on(trial, "fan").trial.startswith(
        f"Baseline with A +10%: Total at {now:.2f}% in 2010 Q4, against {before:.2f}%"
    )
    first, second = (slide_on(b, "probabilities").chart.table() for b in (settled, trial))
    assert list(first) == list(second)
    assert second.iloc[3, -1] > first.iloc[3, -1]


def test_every_dial_holds_its_start_and_can_be_turned_to_its_ends(briefing):
    scenario = briefing.outlook.scenario
    for shock, place in shocks_to_try(briefing.setup).values():
        slider = slider_for(briefing.setup, shock, place)
        assert slider.low <= slider.shock.value <= slider.high
        for size in (slider.low, slider.high):
            turned = pw.forecast(briefing.breakdown, slider.turned(scenario, size))
            assert len(turned.scenario.shocks) == (2 if place is None else 1)


def test_a_trial_shock_starts_after_the_data_already_released():
    breakdown = two_parts()
    series = breakdown.series.copy()
    series.loc[series.index[-1], ["Total", "B"]] = np.nan
    setup = briefing_of(with_series(breakdown, series)).setup
    assert (str(setup.periods[0]), slider_for(setup, "A", None).shock.period) == (
        "2009Q4",
        "2010-Q1",
    )


@pytest.mark.parametrize(
    ("source", "brief"),
    [
        ("", "not stated"),
        ("Federal Reserve Bank of St. Louis", "Federal Reserve Bank of St. Louis"),
        ("Monthly tables, as published by the U.S. Census Bureau. Codes: A B.", "Bureau"),
    ],
)
def test_a_footer_gives_the_sources_first_sentence(source, brief):
    line = credit_line(replace(two_parts(), source=source), brief=True)
    assert line.endswith(f"{brief} · Data to 2009 Q4 · Partwise {pw.__version__}")


def test_file_names_keep_any_script_and_no_path():
    assert [file_stem("../物価 =1+1", "Ü"), file_stem("***")] == ["物価-1-1-ü", "partwise"]
