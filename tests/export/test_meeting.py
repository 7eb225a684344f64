"""The key slide, a policy report's fan, and the slides that help to read a forecast."""

from dataclasses import replace

import numpy as np
import pytest

import partwise as pw
from partwise.export.agenda import Agenda
from partwise.export.figure import slide_figure
from partwise.export.key_series import core_food_and_energy
from partwise.export.topics import computed_slides, outdated_titles, shown_topics
from partwise.fan.fan import NINE_BANDS
from partwise.fan.readings import Thresholds, chances, density_curve, uncertainty_sources
from partwise.plotting.chart import Target
from tests.export.cases import book_of, briefing_of, chart_of, deck_of, table_of
from tests.export.test_slides import number, slide_on

RED = "#C8102E"


@pytest.fixture(scope="module")
def cpi():
    scenario = pw.Scenario(models=["ar1"], aggregates={"Mine": ["Apparel", "Recreation"]})
    return briefing_of(pw.load("us-cpi"), scenario, targets={"All items": Target(2.0)})


@pytest.fixture(scope="module")
def as_report(cpi):
    look = {"coverages": NINE_BANDS, "fan_step": "quarter", "fan_colour": RED}
    return replace(cpi, agenda=Agenda(topics=["fan"]), **look)


@pytest.mark.parametrize(
    ("names", "found"),
    [
        (["Food and beverages", "Core goods", "Energy", "Food", "Core"], [4, 3, 2]),
        (["All items less food", "All items less food and energy", "Household energy"], [1]),
        (["Non-energy industrial goods", "Food, alcohol and tobacco", "Special/Energy"], [1, 2]),
        (["Food and energy", "CORE", "01 Food & non-alcoholic beverages"], [1, 2, 0]),
        (["Food", "Core", "Housing and energy"], [1, 0, 2]),
        (["Food", "Exports"], []),
    ],
)
def test_core_food_and_energy_are_found_by_their_whole_names(names, found):
    assert core_food_and_energy(names) == [names[place] for place in found]


@pytest.mark.parametrize("decimals", [1, 2])
def test_the_key_slide_has_them_by_quarter_and_year(cpi, decimals):
    (slide,) = computed_slides(replace(cpi, agenda=Agenda(decimals=decimals)), "numbers")
    assert [row[0] for row in slide.table.rows] == ["All items", "Core", "Food", "Energy", "Mine"]
    assert slide.table.header[1::5] == ("2026 Q2", "2027 Q3")
    assert slide.table.header[7:] == ("2025", "2026", "2027")
    months = cpi.outlook.path("level", history=True)
    for name, *cells in slide.table.rows:
        for label, cell in zip(slide.table.header[1:], cells, strict=True):
            span = label.replace(" ", "")
            now, before = (months.loc[f"{int(span[:4]) - n}{span[4:]}", name] for n in (0, 1))
            assert number(cell) == round(100 * (now.mean() / before.mean() - 1), decimals)


def test_a_title_written_beside_two_decimals_is_not_outdated_by_one(cpi):
    exact = Agenda(decimals=2)
    assert Agenda.from_stored(exact.stored()) == exact
    before = slide_on(replace(cpi, agenda=exact), "numbers").title
    assert before != slide_on(cpi, "numbers").title
    assert outdated_titles(replace(cpi, agenda=Agenda().retitled("numbers", "Ours", before))) == []


def test_an_aggregate_has_its_fan_and_the_readings_wait_to_be_asked_for(cpi):
    assert shown_topics(cpi)[:3] == ("numbers", "fan", "fan:Mine")
    assert not {"parts", "base-effects", "carry-over", "underlying"} & set(shown_topics(cpi))
    np.testing.assert_allclose(slide_on(cpi, "fan:Mine").chart.bands.table(), cpi.fan.bands("Mine"))


@pytest.mark.parametrize(("step", "when"), [("quarter", "2027 Q3"), ("year", "2027")])
def test_a_fan_by_quarter_or_year_keeps_an_annual_target_only(cpi, step, when):
    slide = slide_on(cpi, f"fan-by:{step}")
    np.testing.assert_allclose(slide.chart.bands.table(), cpi.fan.bands("All items", by=step))
    assert f"in {when}," in slide.title
    assert set(slide.chart.table()["Target"]) == {2}
    monthly = replace(cpi, agenda=Agenda(measure="growth"))
    assert "Target" not in slide_on(monthly, f"fan-by:{step}").chart.table()


def test_a_quarter_is_read_from_its_own_draws(cpi):
    view, draws = (
        (cpi.fan, "All items", "growth"),
        cpi.fan.draws("All items", measure="growth", by="quarter"),
    )
    np.testing.assert_allclose(
        chances(*view, Thresholds(0.6), "quarter")["Below 0.6%"], 100 * (draws < 0.6).mean(axis=1)
    )
    quarter = draws.index[2]
    assert density_curve(*view, quarter).idxmax() == pytest.approx(draws.iloc[2].median(), abs=0.2)
    shares = uncertainty_sources(*view, quarter, cpi.setup.hierarchy.partition(0))
    assert shares.index[0] == "Motor fuel"


def test_a_reports_fan_has_nine_shades_of_one_colour_on_screen(as_report):
    chart = slide_on(as_report, "fan").chart
    bands = [trace for trace in slide_figure(chart).data if trace.fillcolor]
    colours, shades = zip(*(band.fillcolor[:-1].rsplit(",", 1) for band in bands), strict=True)
    assert (set(colours), chart.periods.freqstr[0]) == ({"rgba(200,16,46"}, "Q")
    assert (np.diff(np.array(shades, dtype=float)) > 0.08).tolist() == [True] * 8
    assert [band.name for band in bands if band.showlegend] == ["90% band", "50% band", "10% band"]


def test_and_in_the_deck(as_report):
    chart = chart_of(deck_of(as_report).slides[1])
    space, areas = chart._chartSpace, [series.name for series in chart.plots[0].series]
    assert space.xpath(".//c:areaChart//a:srgbClr/@val") == [RED[1:]] * 17
    hidden = set(map(int, space.xpath(".//c:legendEntry/c:idx/@val")))
    listed = [name for place, name in enumerate(areas) if place not in hidden]
    assert listed == ["10% band", "50% band", "90% band"]
    assert "Target" in [series.name for series in chart.plots[1].series]


def test_a_colour_is_checked(cpi):
    with pytest.raises(pw.ScenarioError, match="'red' is not a colour"):
        cpi.fan.plot("Core", colour="red")


def test_the_readings_are_the_outlooks(cpi):
    outlook, book = cpi.outlook, book_of(cpi)
    effects = table_of(book["Base effects"]).set_index("Series").loc["Energy"]
    np.testing.assert_allclose(effects.iloc[:, 2:].astype(float), outlook.base_effects("Energy"))
    carried = table_of(book["Carry-over"]).set_index("Series").loc["Mine"]
    np.testing.assert_allclose(carried.iloc[:, 2:].astype(float), outlook.carry_over("Mine"))
    np.testing.assert_allclose(table_of(book["Underlying"]).iloc[-24:, 2:], outlook.underlying())
    drawn = slide_on(cpi, "base-effects").chart.table()
    np.testing.assert_allclose(drawn["Base effect"] + drawn["The new month"], drawn["Change"])
    row = slide_on(cpi, "carry-over").table.rows[0][1:]
    assert list(map(number, row)) == outlook.carry_over().round(1).to_numpy().ravel().tolist()
    trimmed = outlook.underlying().loc[cpi.period, "trimmed_mean"]
    assert f"trimmed mean is {trimmed:.1f}%" in slide_on(cpi, "underlying").title


def test_past_errors_stand_beside_the_model_with_their_number(briefing):
    slide, table = (
        slide_on(briefing, "past-errors"),
        table_of(book_of(briefing)["Fan from past errors"]),
    )
    assert "Model, 90% band" in slide.chart.table()
    np.testing.assert_allclose(table.iloc[:, 1:-1], slide.chart.bands.table())
    counts = table["Past errors"]
    assert slide.table.rows[-1][1:] == tuple(map(str, counts.iloc[[0, 3, -1]]))
    assert f"from {counts.iloc[0]} for 2015 Q1 to {counts.iloc[-1]} for 2016 Q4" in slide.note
