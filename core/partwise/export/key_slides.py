"""The slides of numbers: the key ones, and the table of all parts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from partwise.errors import PartwiseError
from partwise.export.agenda import DECIMALS
from partwise.export.briefing import Briefing
from partwise.export.key_series import core_food_and_energy
from partwise.export.key_table import key_table
from partwise.export.slide import KeyNumber, Slide
from partwise.export.wording import IF_THEY_HOLD, span_in_words
from partwise.measures import in_words, measure_caption
from partwise.outlook.summary import outlook_sentence
from partwise.periods import period_in_words

_FEWEST_PARTS, _PARTS_UNDER_NUMBERS, _PARTS_ON_A_SLIDE = 4, 8, 13


def key_numbers(briefing: Briefing) -> list[Slide]:
    """Core, food and energy, or without them the parts; and the aggregates for reporting."""
    named = core_food_and_energy(briefing.setup.hierarchy.names[1:])
    aggregates = briefing.outlook.scenario.aggregates
    names = [*named, *aggregates] if named else [*aggregates, *_parts(briefing)]
    slide = replace(_table_slide(briefing, names), numbers=_headline_numbers(briefing))
    if briefing.outlook.scenario.risk.conditional:
        slide = replace(slide, note=f"{slide.note} Bands are those {IF_THEY_HOLD.lower()}.")
    return _running_on(slide, _PARTS_UNDER_NUMBERS, by_size=not named and not aggregates)


def all_parts(briefing: Briefing) -> list[Slide]:
    return _running_on(_table_slide(briefing, _parts(briefing)), _PARTS_ON_A_SLIDE, by_size=True)


def _table_slide(briefing: Briefing, names: Sequence[str]) -> Slide:
    setup, outlook, measure = briefing.setup, briefing.outlook, briefing.measure_of()
    levels = outlook.path("level", history=True)
    table, note = key_table(
        levels[list(dict.fromkeys([outlook.headline, *names]))],
        list(levels.columns[setup.history.panel.additive]),
        outlook.origin,
        measure,
        briefing.agenda.decimals,
    )
    titles = {
        decimals: outlook_sentence(
            outlook, outlook.headline, measure, briefing.period, decimals=decimals
        )
        for decimals in DECIMALS
    }
    return Slide(
        titles[briefing.agenda.decimals],
        measure_caption(measure, setup.breakdown.frequency),
        table=table,
        note=note,
        same_titles=tuple(titles.values()),
    )


def _running_on(slide: Slide, room: int, *, by_size: bool) -> list[Slide]:
    """Rows beyond the first slide's `room` go to further ones, each under the headline."""
    assert slide.table is not None
    headline, *parts = slide.table.rows
    if len(parts) <= room:
        return [slide]
    starts = [0, *range(room, len(parts), _PARTS_ON_A_SLIDE)]
    return [
        replace(
            slide,
            subtitle=f"{slide.subtitle}. Parts {start + 1} to {end} of {len(parts)}"
            + ", largest first" * by_size,
            numbers=() if start else slide.numbers,
            table=replace(slide.table, rows=(headline, *parts[start:end])),
        )
        for start, end in pairwise([*starts, len(parts)])
    ]


def _parts(briefing: Briefing) -> list[str]:
    """All those of the first approach, in its first split that has more than a few."""
    hierarchy = briefing.setup.hierarchy
    splits = [hierarchy.partition(0, name) for name in hierarchy.groupings_in(0)]
    split = next((s for s in splits if len(s) >= _FEWEST_PARTS), hierarchy.partition(0))
    parts = [hierarchy.names[series] for series in split]
    if len(parts) <= _PARTS_UNDER_NUMBERS:
        return parts
    weights = briefing.outlook.stages(measure=briefing.measure_of())["weight"]
    return list(weights[parts].abs().sort_values(ascending=False, kind="stable").index)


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
    decimals = briefing.agenda.decimals
    return tuple(
        KeyNumber(period_in_words(period), in_words(path[period], measure, decimals), detail)
        for period, detail in details.items()
        if period in path.index
    )
