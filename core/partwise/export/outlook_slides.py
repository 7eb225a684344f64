"""The slides on one scenario's forecast: key numbers, fans and contributions."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import PartwiseError
from partwise.export.briefing import Briefing
from partwise.export.slide import KeyNumber, Slide, Table
from partwise.export.wording import IF_THEY_HOLD, figure, short_period, span_in_words
from partwise.fan.charts import fan_chart
from partwise.fan.fan import bands_of
from partwise.fan.readings import fan_sentence
from partwise.measures import decimals_for, in_words, is_rate, measure_caption
from partwise.outlook.charts import contributions_chart
from partwise.outlook.summary import outlook_sentence
from partwise.periods import period_in_words
from partwise.plotting.chart import Target, Trace
from partwise.plotting.style import NEUTRAL, PALETTE, series_colours
from partwise.scenario.focus import recent_years
from partwise.scenario.tables import DISCREPANCY

MOST_YEARS = 4
_FEWEST_PARTS, _PARTS_UNDER_NUMBERS, _PARTS_ON_A_SLIDE = 4, 8, 13


def key_numbers(briefing: Briefing) -> list[Slide]:
    """Parts that do not fit under the headline's numbers run on to further slides."""
    setup, measure = briefing.setup, briefing.measure_of()
    table, note = _parts_table(briefing)
    if briefing.outlook.scenario.risk.conditional:
        note = f"{note} Bands are those {IF_THEY_HOLD.lower()}.".strip()
    headline, *parts = table.rows
    title = outlook_sentence(briefing.outlook, briefing.outlook.headline, measure, briefing.period)
    caption = measure_caption(measure, setup.breakdown.frequency)
    first = Slide(title, caption, numbers=_headline_numbers(briefing), table=table, note=note)
    if len(parts) <= _PARTS_UNDER_NUMBERS:
        return [first]
    starts = [0, *range(_PARTS_UNDER_NUMBERS, len(parts), _PARTS_ON_A_SLIDE)]
    return [
        replace(
            first,
            subtitle=f"{caption}. Parts {start + 1} to {end} of {len(parts)}, largest first",
            numbers=() if start else first.numbers,
            table=replace(table, rows=(headline, *parts[start:end])),
        )
        for start, end in pairwise([*starts, len(parts)])
    ]


def fan(briefing: Briefing, name: str) -> Slide:
    setup, period = briefing.setup, briefing.period
    series = setup.hierarchy.index(name)
    measure, colour = briefing.measure_of(series), series_colours(setup.hierarchy)[name]
    bands = bands_of(
        briefing.fan, name, measure, coverages=briefing.coverages, years=recent_years(setup)
    )
    chart = fan_chart(bands, colour, briefing.outlook.scenario.name)
    if briefing.what_if:
        before = briefing.outlooks[1]
        path = before.path(measure, history=True)[name].reindex(bands.path.index)
        other = PALETTE[0] if series == HEADLINE else NEUTRAL
        chart = chart.with_lines(Trace(before.scenario.name, path, other, "dash"))
    return Slide(
        fan_sentence(bands, period if period in bands.path.index else bands.path.index[-1]),
        chart.subtitle,
        chart=chart.with_target(briefing.targets.get(name, Target())),
        note="Each band holds the outcome with the probability shown, leaving as much above it "
        "as below.",
    )


def contributions(briefing: Briefing, split_name: str) -> Slide:
    setup, measure, period = briefing.setup, briefing.measure_of(), briefing.period
    table = briefing.outlook.contributions(measure, split=split_name, history=True)
    chart = contributions_chart(setup, table, measure, recent_years(setup) - 1)
    total, decimals = table.iloc[:, HEADLINE], chart.decimals
    then = table.loc[period].iloc[1:].drop(DISCREPANCY, errors="ignore")
    largest = then.abs().idxmax()
    size = figure(then[largest], decimals, signed=True)
    whole = (
        in_words(total[period], measure) if is_rate(measure) else figure(total[period], decimals)
    )
    return Slide(
        f"The largest part in {period_in_words(period)} is {largest}: "
        f"{size} {'points of' if is_rate(measure) else 'in a change of'} {whole}",
        f"{chart.title} ({split_name}). {chart.subtitle}",
        chart=chart,
    )


def _headline_numbers(briefing: Briefing) -> tuple[KeyNumber, ...]:
    outlook, measure, periods = briefing.outlook, briefing.measure_of(), briefing.setup.periods
    path = outlook.path(measure, history=True)[outlook.headline].dropna()
    details = {outlook.origin: "Latest data"}
    details |= dict.fromkeys([periods[0], briefing.period, periods[-1]], "Forecast")
    with suppress(PartwiseError):  # The fan's own slide says why there is none.
        widest = max(briefing.coverages)
        percents = (50 - widest / 2, 50 + widest / 2)
        edges = briefing.fan.quantiles(outlook.headline, percents, measure=measure)
        for period in edges.index.intersection(list(details)):
            low, high = edges.loc[period]
            released = in_words(low, measure) == in_words(high, measure)
            span = f"{widest:g}% band: {span_in_words(low, high, measure)}"
            details[period] = "Forecast" if released else span
    return tuple(
        KeyNumber(period_in_words(period), in_words(path[period], measure), detail)
        for period, detail in details.items()
        if period in path.index
    )


def _parts_table(briefing: Briefing) -> tuple[Table, str]:
    """The headline and all the parts of its first approach: now, a year on, and by year."""
    setup, outlook, measure = briefing.setup, briefing.outlook, briefing.measure_of()
    path = outlook.path(measure, history=True)
    splits = [setup.hierarchy.partition(0, name) for name in setup.hierarchy.groupings_in(0)]
    split = next((s for s in splits if len(s) >= _FEWEST_PARTS), setup.hierarchy.partition(0))
    parts = path.columns[split]
    if len(parts) > _PARTS_UNDER_NUMBERS:
        weights = outlook.stages(measure=measure)["weight"]
        parts = weights[parts].abs().sort_values(ascending=False, kind="stable").index
    names = [outlook.headline, *parts]
    yearly = outlook.path(
        "year_average_growth" if is_rate(measure) else "year_average", history=True
    )
    years = yearly.loc[(outlook.origin + 1).asfreq("Y") - 1 :].head(MOST_YEARS)
    notes = []
    if setup.history.periods_per_year == 1:
        table = years[names]
    else:
        years = years[names].dropna(how="all")
        table = pd.concat([path.loc[[outlook.origin, briefing.period], names], years])
        notes += ["Years are calendar-year averages."] * bool(len(years))
    if path[parts].isna().all().any():
        notes.append("A part that reaches zero has no growth rate.")
    rows = [
        (name, *(figure(value, decimals_for(measure, values)) for value in values))
        for name, values in table.items()
    ]
    header = ("", *map(short_period, table.index))
    return Table(header, tuple(rows), totals=(0,)), " ".join(notes)
