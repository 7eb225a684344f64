"""The axes of an Office chart, which are set here because each program would guess otherwise."""

import math
from typing import Any

import numpy as np

from partwise.export.cells import FIRST_YEAR, write_cell
from partwise.export.wording import short_period
from partwise.periods import PERIODS_PER_YEAR, frequency_of
from partwise.plotting.chart import Chart

_FEW_PERIODS = 8
_DATE = 1.0  # The inches that a date on the axis needs.


def value_axis(chart: Chart) -> tuple[float, float, float]:
    """The lowest mark, the highest and the step. Office would start a stack of areas at zero."""
    values = chart.table().to_numpy()
    if chart.bars:
        bars = np.nan_to_num(values[:, len(chart.lines) :])
        values = np.column_stack([values, bars.clip(min=0).sum(1), bars.clip(max=0).sum(1)])
    finite = values[np.isfinite(values)]
    low, high = chart.limits or (float(finite.min()), float(finite.max()))
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) / 100 or 1), high + (abs(high) / 100 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / 7))
    step = next(size * power for size in (1, 2, 5, 10, 20) if (high - low) / (size * power) <= 8)
    return step * math.floor(low / step), step * math.ceil(high / step), step


def write_time_axis(
    book: Any, sheet: Any, chart: Chart, width: float
) -> tuple[int, dict[str, object]]:
    """The column that labels the time axis, and the axis' settings.

    Every program thins out dates as it is told to, but none knows quarters. Quarterly bars and
    short spans therefore get text, with only the marked periods filled in.
    """
    periods, per_year = chart.periods, PERIODS_PER_YEAR[frequency_of(chart.periods)]
    column, every = len(chart.table().columns) + 2, _label_interval(chart, width)
    years_only = every % per_year == 0 and periods[0].ordinal % per_year == 0
    write_cell(sheet, 0, column, "Axis")
    quarters = per_year == 4 and (bool(chart.bars) or not years_only)
    if quarters or len(periods) <= _FEW_PERIODS or periods[0].year < FIRST_YEAR:
        for row, period in enumerate(periods):
            label = str(period.year) if years_only else short_period(period)
            sheet.write_string(row + 1, column, " " if row % every else label)
        return column, {"text_axis": True, "interval_unit": every, "interval_tick": every}
    shown = "yyyy" if years_only else "mmm yyyy"
    style = book.add_format({"num_format": shown})
    for row, period in enumerate(periods, 1):
        sheet.write_datetime(row, column, period.start_time.to_pydatetime(), style)
    unit, count = ("years", every // per_year) if years_only else ("months", every)
    dated = {"date_axis": True, "num_format": shown, "major_unit": count, "major_unit_type": unit}
    return column, dated


def _label_interval(chart: Chart, width: float) -> int:
    per_year = PERIODS_PER_YEAR[frequency_of(chart.periods)]
    room = width * (0.65 if len(chart.bars) > 3 else 0.88)
    fewest = len(chart.periods) * _DATE * (0.6 if per_year == 1 else 1) / room
    within_a_year = [n for n in (1, 2, 3, 6) if per_year % n == 0 and n >= fewest]
    return within_a_year[0] if within_a_year else per_year * math.ceil(fewest / per_year)
