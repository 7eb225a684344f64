"""`partwise read`: every series in a download, as one long table."""

import csv
import sys
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from partwise import readers
from partwise.commands.common import print_notices
from partwise.commands.reading_options import (
    DashOption,
    DatesOption,
    DecimalOption,
    DuplicatesOption,
    EncodingOption,
    FinancialYearOption,
    FrequencyOption,
    SiblingsOption,
    YearStartsOption,
)
from partwise.errors import DataError, listed
from partwise.periods import period_label
from partwise.readers.rates import Rate
from partwise.readers.rates import chain as chain_rates


def read(
    file: Annotated[
        Path, typer.Argument(help="Text, a workbook, JSON-stat, PC-Axis, Parquet or Stata.")
    ],
    sheet: Annotated[str | None, typer.Option(help="Only this sheet, or file in a zip.")] = None,
    decimal: DecimalOption = None,
    dates: DatesOption = None,
    duplicates: DuplicatesOption = None,
    dash: DashOption = None,
    frequency: FrequencyOption = None,
    encoding: EncodingOption = None,
    chain: Annotated[
        Rate | None, typer.Option(help="Chain the series that are rates of this kind to indices.")
    ] = None,
    year_starts: YearStartsOption = None,
    financial_year: FinancialYearOption = None,
    siblings: SiblingsOption = None,
    periods: Annotated[
        str, typer.Option(help="The columns or rows that hold the periods: A, or 3,4, or A,3.")
    ] = "",
    labels: Annotated[str, typer.Option(help="With --periods, those that hold the labels.")] = "",
    first_period: Annotated[
        str, typer.Option(help="With --periods, count on from this one: 2020-01.")
    ] = "",
) -> None:
    """Print every series in a downloaded file as CSV: series,period,value."""
    if (labels or first_period) and not periods:
        raise DataError("--labels and --first-period need --periods, such as --periods A.")
    layout = readers.Layout(periods=periods, labels=labels, first_period=first_period)
    options = readers.ReadOptions(
        decimal=decimal,
        dates=dates,
        duplicates=duplicates,
        dash=dash,
        frequency=frequency,
        encoding=encoding,
        year_starts=year_starts,
        financial_year=financial_year,
        siblings=siblings,
        layouts=(layout,) if periods else (),
    )
    reading = readers.read(file, sheet=sheet, options=options)
    rates = [series for series in reading.series if series.rate]
    chained = {series: chain_rates(series.values, chain) for series in rates} if chain else {}
    notices = list(reading.notices)
    names = listed(dict.fromkeys(series.name for series in rates), 3)
    if chain:
        notices.append(
            f"Chained to an index: {names or 'nothing, as no series looks like a rate'}."
        )
    elif rates:
        notices.append(
            f"These look like rates of change, not levels: {names}. "
            f"--chain {rates[0].rate} turns rates into an index."
        )
    print_notices(notices)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["series", "period", "value"])
    written: dict[tuple[str, int], str] = {}
    for series in reading.series:
        values = chained.get(series, series.values)
        code = values.index.freqstr
        for ordinal, value in zip(values.index.asi8.tolist(), values.tolist(), strict=True):
            if (code, ordinal) not in written:
                written[code, ordinal] = period_label(pd.Period(ordinal=ordinal, freq=code))
            writer.writerow([series.name, written[code, ordinal], "" if value != value else value])
