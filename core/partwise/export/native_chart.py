"""A slide's chart as an Office chart, with a workbook behind it that the reader can edit.

python-pptx cannot put lines over bars or areas, and would write a name such as =1+1 as a formula.
So XlsxWriter makes both the workbook and the chart, whose XML is the same in Excel and PowerPoint.
"""

import io
import math
import zipfile
from dataclasses import dataclass
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from partwise.export.cells import new_workbook, number_format, write_cell
from partwise.export.credit import one_line
from partwise.export.native_axes import value_axis, write_time_axis
from partwise.export.wording import short_period
from partwise.plotting.chart import Chart, Trace
from partwise.plotting.style import NEUTRAL

_SHEET = "Data"
_DASHES = {"dot": "square_dot", "dashdot": "dash_dot", "longdash": "long_dash"}
_DARKEST = 0.6
_LONGEST_NAME = 40
_TYPE_SIZE = 12
# In inches: what one character and one line of a legend need.
_CHARACTER, _LEGEND_LINE = 0.088, 0.27


@dataclass(frozen=True)
class NativeChart:
    """What python-pptx asks of chart data. `plot` is the left, top, width and height of the area
    inside the axes, as shares of the chart's.
    """

    xml: bytes
    xlsx_blob: bytes
    plot: tuple[float, float, float, float]

    def xml_bytes(self, _chart_type: object) -> bytes:
        return self.xml


def native_chart(chart: Chart, width: float, height: float) -> NativeChart:
    """For a frame of this size in inches."""
    file, table = io.BytesIO(), chart.table()
    book = new_workbook(file)
    sheet, rows = book.add_worksheet(_SHEET), len(table)
    number = book.add_format({"num_format": number_format(chart.decimals)})
    sheet.set_column(0, 60, 16)
    for column, name in enumerate(["Period", *table.columns]):
        write_cell(sheet, 0, column, one_line(name, _LONGEST_NAME))
    for row, (period, values) in enumerate(zip(table.index, table.to_numpy(), strict=True), 1):
        for column, value in enumerate([short_period(period), *values]):
            write_cell(sheet, row, column, value, number)
    marks, axis = write_time_axis(book, sheet, chart, width)

    def series(column: int, **look: object) -> dict[str, object]:
        values, periods = ([_SHEET, 1, at, rows, at] for at in (column, marks))
        return {"name": [_SHEET, 0, column], "categories": periods, "values": values, **look}

    lines = book.add_chart({"type": "line"})
    for column, line in enumerate(chart.lines, 1):
        lines.add_series(series(column, **_line_look(line)))
    drawn, hidden = lines, []
    if chart.bars:
        drawn = book.add_chart({"type": "column", "subtype": "stacked"})
        for column, bar in enumerate(chart.bars, 1 + len(chart.lines)):
            drawn.add_series(series(column, fill={"color": bar.colour}, gap=20))
    elif chart.bands is not None:
        drawn = book.add_chart({"type": "area", "subtype": "stacked"})
        for column, fill in _write_layers(sheet, chart, number):
            drawn.add_series(series(column, fill=fill, border={"none": True}))
        # Only the upper half of the stack is in the legend, from the narrowest band outwards.
        outwards, listed = chart.bands.coverages[::-1], chart.bands.listed
        unlisted = (at for at, band in enumerate(outwards, len(outwards)) if band not in listed)
        hidden = [*range(len(outwards)), *unlisted]
    if drawn is not lines and chart.lines:
        drawn.combine(lines)
    plot = _lay_out(drawn, chart, hidden, axis, width, height)
    sheet.insert_chart(rows + 2, 1, drawn)
    book.close()
    with zipfile.ZipFile(file) as archive:
        return NativeChart(archive.read("xl/charts/chart1.xml"), file.getvalue(), plot)


def _line_look(line: Trace) -> dict[str, object]:
    dash, width = _DASHES.get(line.dash, line.dash), 1.0 if line.weight == "thin" else 2.25
    look: dict[str, object] = {"line": {"color": line.colour, "width": width, "dash_type": dash}}
    if line.values.count() == 1:
        paint = {"color": line.colour}
        look["marker"] = {"type": "circle", "size": 7, "fill": paint, "border": paint}
    return look


def _write_layers(sheet: Any, chart: Chart, number: Any) -> list[tuple[int, dict[str, object]]]:
    """A fan is a stack of areas: a clear one up to its lowest edge, then one between each two
    edges. Those are formulas, so that a reader who edits an edge moves the band.
    """
    assert chart.bands is not None
    coverages, table = chart.bands.coverages, chart.table()
    first, edges = 1 + len(chart.lines), table.to_numpy()[:, len(chart.lines) :]
    base, known = len(table.columns) + 3, np.isfinite(edges).all(axis=1)
    write_cell(sheet, 0, base, "Below the bands")
    for row, history in enumerate(table.iloc[:, 0].fillna(0)):
        # Before the forecast the stack hides behind the first line, or it would rise from zero.
        column, value = (first, edges[row, 0]) if known[row] else (1, history)
        sheet.write_formula(row + 1, base, f"={xl_rowcol_to_cell(row + 1, column)}", number, value)
    layers: list[tuple[int, dict[str, object]]] = [(base, {"none": True})]
    for layer, place in enumerate([*range(len(coverages)), *range(len(coverages) - 2, -1, -1)]):
        column = base + 1 + layer
        write_cell(sheet, 0, column, f"{coverages[place]:g}% band")
        for row, thickness in enumerate(np.nan_to_num(edges[:, layer + 1] - edges[:, layer]), 1):
            lower, upper = (xl_rowcol_to_cell(row, first + layer + side) for side in (0, 1))
            sheet.write_formula(row, column, f"={upper}-{lower}", number, thickness)
        opacity = chart.bands.opacity(place, _DARKEST * (place + 1) / len(coverages))
        clear = round(100 * (1 - opacity))
        layers.append((column, {"color": chart.lines[0].colour, "transparency": clear}))
    return layers


def _lay_out(
    drawn: Any,
    chart: Chart,
    hidden: list[int],
    axis: dict[str, object],
    width: float,
    height: float,
) -> tuple[float, float, float, float]:
    low, high, step = value_axis(chart)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    names = [min(len(trace.name), _LONGEST_NAME) for trace in (*chart.lines, *chart.bars)]
    names += [8] * (len(chart.bands.listed) if chart.bands else 0)
    left = 0.25 + _CHARACTER * max(len(f"{mark:,.{decimals}f}") for mark in (low, high))
    left, right, bottom, top = max(left, 0.45), 0.4, 0.42, 0.12
    if len(chart.bars) > 3:
        right = min(0.3 * width, 0.7 + _CHARACTER * max(names))
        tall = min(height - top - bottom, 0.2 + 1.5 * _LEGEND_LINE * len(names))
        place, box = "right", (width - right + 0.1, top, right - 0.1, tall)
    else:
        # Office gives every entry of a legend that wraps the width of the widest.
        fits = sum(0.65 + _CHARACTER * name for name in names) < width
        across = len(names) if fits else max(1, int(width / (0.65 + _CHARACTER * max(names))))
        legend = 0.05 + _LEGEND_LINE * min(4, math.ceil(len(names) / across))
        place, box, bottom = (
            "bottom",
            (0.01, height - legend, width - 0.02, legend),
            bottom + legend,
        )
    plot = (left / width, top / height, 1 - (left + right) / width, 1 - (top + bottom) / height)

    def layout(*shares: float) -> dict[str, float]:
        kept = (min(1.0, max(0.001, share)) for share in shares)
        return dict(zip(("x", "y", "width", "height"), kept, strict=True))

    font, faint = {"size": _TYPE_SIZE}, {"color": NEUTRAL, "width": 0.5, "transparency": 65}
    drawn.set_title({"none": True})
    drawn.set_chartarea({"border": {"none": True}, "fill": {"none": True}})
    drawn.set_plotarea({"fill": {"none": True}, "layout": layout(*plot)})
    drawn.set_legend(
        {
            "position": place,
            "font": font,
            "delete_series": hidden,
            "layout": layout(*(np.array(box) / [width, height, width, height]).tolist()),
        }
    )
    drawn.set_x_axis(
        {
            **axis,
            "num_font": font,
            "label_position": "low",
            "line": {"color": NEUTRAL},
        }
    )
    drawn.set_y_axis(
        {
            "min": low,
            "max": high,
            "major_unit": step,
            "num_font": font,
            "num_format": number_format(decimals),
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": faint},
        }
    )
    return plot
