"""The slides on uncertainty: a series' fan, and the one that past errors give."""

import pandas as pd

from partwise.evaluation.past_errors import ErrorFan, error_fan
from partwise.export.briefing import Briefing
from partwise.export.slide import Slide, Table
from partwise.export.wording import figure, short_period
from partwise.fan.charts import fan_chart, with_outline
from partwise.fan.fan import bands_of
from partwise.fan.readings import fan_sentence
from partwise.fan.steps import in_steps
from partwise.measures import is_rate
from partwise.plotting.chart import Bands, Chart, Trace
from partwise.plotting.style import contrasting, series_colours
from partwise.scenario.focus import recent_years, usual_period

_YEARS_IN_YEARS = 8


def fan(briefing: Briefing, name: str, step: str | None = None) -> Slide:
    """In these steps, or else in the analyst's."""
    step = step or briefing.fan_step
    bands, by = _bands(briefing, name, step)
    chart = _chart(briefing, bands, step)
    if briefing.what_if:
        before = briefing.outlooks[1]
        path = before.path(bands.measure, history=True, by=by)[name].reindex(bands.path.index)
        colour = contrasting(chart.lines[0].colour)
        chart = chart.with_lines(Trace(before.scenario.name, path, colour, "dash"))
    note = (
        "Each band holds the outcome with the probability shown, leaving as much above it as below."
    )
    if bands.is_graded:
        every = ", ".join(f"{coverage:g}" for coverage in reversed(bands.coverages))
        note = (
            f"From the darkest outwards, the bands hold the outcome with a chance of {every}%, "
            "each leaving as much above it as below."
        )
    title = fan_sentence(bands, _period(briefing, bands))
    return Slide(title, chart.subtitle, chart=chart, note=note)


def past_errors_of(briefing: Briefing) -> tuple[ErrorFan, Bands]:
    """The headline's fan from past errors, and the model's that it stands beside."""
    assert briefing.record is not None
    model, _ = _bands(briefing, briefing.outlook.headline, briefing.fan_step)
    return error_fan(briefing.record, briefing.fan, model), model


def past_errors(briefing: Briefing) -> Slide:
    past, model = past_errors_of(briefing)
    chart = with_outline(_chart(briefing, past.bands, briefing.fan_step), model, "Model")
    widest, period, periods = model.coverages[0], _period(briefing, past.bands), past.counts.index
    shown = sorted({periods[0], max(period, periods[0]), periods[-1]})
    rows = [
        (name, *(figure(width, chart.decimals) for width in bands.widths[shown]))
        for name, bands in (("Past errors", past.bands), ("Model", model))
    ]
    rows.append(("Errors counted", *map(str, past.counts[shown])))
    return Slide(
        f"Going by past errors. {fan_sentence(past.bands, period)}",
        f"{chart.subtitle}. The table has the width of the {widest:g}% band"
        + ", in points" * is_rate(model.measure),
        chart=chart,
        table=Table(("", *map(short_period, shown)), tuple(rows), totals=(0,)),
        note=past.basis,
    )


def _bands(briefing: Briefing, name: str, step: str | None) -> tuple[Bands, str | None]:
    setup = briefing.setup
    measure, by = in_steps(setup, briefing.measure_of(setup.hierarchy.index(name)), step)
    years = _YEARS_IN_YEARS if measure.startswith("year_") else recent_years(setup)
    bands = bands_of(briefing.fan, name, measure, coverages=briefing.coverages, years=years, by=by)
    return bands, by


def _chart(briefing: Briefing, bands: Bands, step: str | None) -> Chart:
    colour = briefing.fan_colour or series_colours(briefing.setup.hierarchy)[bands.series]
    chart = fan_chart(bands, colour, briefing.outlook.scenario.name)
    return chart.with_target(briefing.target_of(bands.series, step))


def _period(briefing: Briefing, bands: Bands) -> pd.Period:
    return usual_period(briefing.setup, bands.table().index)
