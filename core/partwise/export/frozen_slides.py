"""A round's slides, drawn from its stored numbers alone."""

from contextlib import suppress
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd

from partwise.errors import PartwiseError
from partwise.export.account_slides import revision_slide, surprise_slide
from partwise.export.agenda import DECIMALS
from partwise.export.credit import LONGEST_WARNING, one_line
from partwise.export.key_series import core_food_and_energy
from partwise.export.key_table import key_table
from partwise.export.slide import KeyNumber, Slide, Table, in_pages
from partwise.export.wording import figure, short_period, span_in_words
from partwise.fan.charts import fan_chart
from partwise.fan.readings import fan_sentence
from partwise.measures import decimals_for, in_words, is_rate, measure_caption
from partwise.outlook.charts import contribution_caption
from partwise.outlook.contributions import stacked
from partwise.periods import frequency_of, period_in_words
from partwise.plotting.chart import Chart, Trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, OTHERS, PALETTE
from partwise.rounds.bands import frozen_bands
from partwise.rounds.records import period_of
from partwise.rounds.round import Round

_FEWEST_PARTS, _MOST_PARTS = 4, 8
_LINES_A_SLIDE, _LINE_LENGTH, _LONGEST_CELL = 16, 48, 480


def slides_of_round(frozen: Round) -> dict[str, Slide]:
    """By their labels, in order."""
    about, slides = frozen._about, {"Key numbers": _key_numbers(frozen)}
    if about.surprise:
        slides["Surprise"] = surprise_slide(about.surprise)
    if about.revision:
        slides["Revision"] = revision_slide(about.revision)
    with suppress(PartwiseError):  # The round's notices say why it has no fan.
        bands = frozen_bands(frozen, frozen.headline, about.measure)
        chart = fan_chart(bands, HEADLINE_COLOUR, frozen.name)
        title = fan_sentence(bands, period_of(about.focus))
        slides["Fan chart"] = Slide(title, chart.subtitle, chart=chart)
    for split in about.splits:
        slides[f"Contributions: {split}"] = _contributions(frozen, split)
    for number, slide in enumerate(_judgement(frozen), 1):
        slides["Judgement" + f" ({number})" * (number > 1)] = slide
    return {label: replace(slide, warning=warning_of(frozen)) for label, slide in slides.items()}


def warning_of(frozen: Round) -> str:
    return one_line(" ".join(frozen._about.warnings[:1]), LONGEST_WARNING)


def _key_numbers(frozen: Round) -> Slide:
    about, origin = frozen._about, frozen.origin
    measure, focus = about.measure, period_of(about.focus)
    paths = frozen.path(measure, history=True)
    path, details = paths[frozen.headline], {origin: "Latest data"}
    for period in (origin + 1, focus, paths.index[-1]):
        details[period] = "Forecast"
        with suppress(PartwiseError):
            low, high = frozen.quantiles(frozen.headline, (5, 95), measure=measure).loc[period]
            details[period] = f"90% band: {span_in_words(low, high, measure)}"
    splits = list(about.splits.values())
    parts = next((split for split in splits if len(split) >= _FEWEST_PARTS), splits[0])
    named = core_food_and_energy(about.series[1:])
    names = dict.fromkeys([frozen.headline, *(named or parts[:_MOST_PARTS])])
    levels, decimals = frozen.path("level", history=True)[list(names)], DECIMALS[0]
    without_rates = [n for n, has in zip(about.series, about.has_rates, strict=True) if not has]
    table, note = key_table(levels, without_rates, origin, measure, decimals)
    if not named and len(parts) > _MOST_PARTS:
        note += f" The workbook has all {len(parts)} parts."
    return Slide(
        f"{frozen.name}: {frozen.headline} at {in_words(path[focus], measure, decimals)} in "
        f"{period_in_words(focus)}",
        measure_caption(measure, frequency_of(origin)),
        numbers=tuple(
            KeyNumber(period_in_words(period), in_words(path[period], measure, decimals), detail)
            for period, detail in details.items()
        ),
        table=table,
        note=note,
    )


def _contributions(frozen: Round, split: str) -> Slide:
    about, paths = frozen._about, frozen._paths
    measure, focus = about.measure, period_of(about.focus)
    table = paths.points(measure).loc[frozen.origin - 2 * paths.per_year :]
    table = table[[frozen.headline, *about.splits[split]]].dropna(subset=frozen.headline)
    parts, colours = stacked(table, np.arange(1, table.shape[1])), cycle(PALETTE)
    decimals, then = decimals_for(measure, table), table.loc[focus].iloc[1:]
    largest = then.abs().idxmax()
    caption = contribution_caption(measure, frequency_of(focus))
    return Slide(
        f"The largest part in {period_in_words(focus)} is {largest}: "
        f"{figure(then[largest], decimals, signed=True)}{' points' * is_rate(measure)}",
        f"Contributions to {frozen.headline} ({split}). {caption}",
        chart=Chart(
            lines=(Trace(frozen.headline, table[frozen.headline], HEADLINE_COLOUR),),
            bars=tuple(
                Trace(str(name), values, NEUTRAL if name == OTHERS else next(colours))
                for name, values in parts.items()
            ),
            origin=frozen.origin,
            decimals=decimals,
        ),
    )


def _judgement(frozen: Round) -> list[Slide]:
    about = frozen._about
    if len(about.steps) <= 2:
        return []
    measure, focus, ends = about.measure, period_of(about.focus), (0, len(about.steps) - 1)
    decimals = decimals_for(measure, pd.Series([about.steps[-1].value]))
    rows = [
        (
            one_line(frozen.name if place == ends[1] else step.label, _LONGEST_CELL),
            one_line(step.note, _LONGEST_CELL),
            figure(step.value, decimals, signed=place not in ends),
        )
        for place, step in enumerate(about.steps)
    ]
    start, end = (in_words(about.steps[place].value, measure) for place in ends)
    return [
        Slide(
            f"Judgement takes {period_in_words(focus)} from the models' {start} to {end}",
            f"{frozen.headline}. {measure_caption(measure, frequency_of(focus))}",
            table=Table(
                ("Step", "Note", short_period(focus)),
                tuple(rows[row] for row in page),
                text_columns=2,
                totals=tuple(at for at, row in enumerate(page) if row in ends),
            ),
        )
        for page in in_pages(rows, lines=_LINES_A_SLIDE, length=_LINE_LENGTH)
    ]
