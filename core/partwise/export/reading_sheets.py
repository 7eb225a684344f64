"""The sheets that help to read a forecast: base effects, carry-over, underlying rates, and what
past errors say of the fan.
"""

from contextlib import suppress

import pandas as pd

from partwise.errors import PartwiseError
from partwise.evaluation.density_summary import coverage_by_band
from partwise.export.briefing import Briefing
from partwise.export.fan_slides import past_errors_of
from partwise.export.reading_slides import (
    CARRY_OVER,
    TRIMMING,
    UNDERLYING,
    has_base_effects,
)
from partwise.export.topics import BANDS_RECORD, needs_record, shown_topics
from partwise.export.workbook_tables import Row, Sheet, rows_of
from partwise.measures import measure_caption


def reading_sheets(briefing: Briefing) -> list[Sheet]:
    sheets = []
    if briefing.record is not None and any(map(needs_record, shown_topics(briefing))):
        with suppress(PartwiseError):  # Its slide says why there is none.
            sheets.append(_error_fan(briefing))
    if briefing.pits is not None and BANDS_RECORD in shown_topics(briefing):
        sheets.append(_bands_record(briefing, briefing.pits[briefing.outlook.headline].dropna()))
    if has_base_effects(briefing):
        sheets += [_base_effects(briefing), _carry_over(briefing)]
    if briefing.has_underlying:
        sheets.append(_underlying(briefing))
    return sheets


def _error_fan(briefing: Briefing) -> Sheet:
    past, _ = past_errors_of(briefing)
    bands, table = past.bands, past.table()
    counted = zip(rows_of(table.iloc[:, :-1]), table.iloc[:, -1].tolist(), strict=True)
    return Sheet(
        "Fan from past errors",
        f"{bands.series}. {measure_caption(bands.measure, bands.frequency)}. {past.basis}",
        ("Period", *table.columns),
        [(*row, count) for row, count in counted],
        labels=1,
    )


def _bands_record(briefing: Briefing, pits: pd.Series) -> Sheet:
    held = coverage_by_band(pits, briefing.coverages)
    return Sheet(
        "Track record of the bands",
        f"How often each band held the outcome for {pits.name} one year later.",
        ("Band", "Forecasts", "Covered, %"),
        [(f"{band:g}%", len(pits), share) for band, share in held.items()],
        labels=1,
    )


def _base_effects(briefing: Briefing) -> Sheet:
    rows: list[Row] = []
    for outlook in briefing.outlooks:
        for name in briefing.key_series(outlook):
            rows += rows_of(outlook.base_effects(name), outlook.scenario.name, name)
    return Sheet(
        "Base effects",
        "The change in the annual rate, in points, is the base effect plus what is new. A base "
        "effect is the move that there would be if the new period grew as usual.",
        ("Scenario", "Series", "Period", "Year on year, %", "Change", "Base effect", "New"),
        rows,
        labels=3,
    )


def _carry_over(briefing: Briefing) -> Sheet:
    rows: list[Row] = []
    for outlook in briefing.outlooks:
        for name in briefing.key_series(outlook):
            rows += rows_of(outlook.carry_over(name), outlook.scenario.name, name)
    header = ("Scenario", "Series", "Year", "Carry-over, %", "Growth, %")
    return Sheet("Carry-over", CARRY_OVER, header, rows, labels=3)


def _underlying(briefing: Briefing) -> Sheet:
    first = briefing.outlook
    rows = rows_of(first.underlying("annual_growth", history=True).loc[: first.origin], "History")
    for outlook in briefing.outlooks:
        rows += rows_of(outlook.underlying("annual_growth"), outlook.scenario.name)
    caption = f"Year on year, %, and the percentage of the basket. {TRIMMING}"
    return Sheet("Underlying", caption, ("Scenario", "Period", *UNDERLYING.values()), rows)
