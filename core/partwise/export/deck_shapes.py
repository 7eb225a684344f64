"""Text, key numbers, tables and charts as PowerPoint shapes, in the template's own colours."""

import math
import unicodedata
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from pptx.enum.chart import XL_CHART_TYPE, XL_TICK_MARK
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from partwise.export.credit import one_line
from partwise.export.native_chart import native_chart
from partwise.export.slide import KeyNumber, Table
from partwise.export.template import Box
from partwise.periods import frequency_of
from partwise.plotting.chart import Chart
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL

LINE_HEIGHT = 1.2
_CHARACTER_WIDTH = 0.52  # Of the type size, in Arial, with something to spare.
_SMALLEST_TYPE, _COMFORTABLE_TYPE = 8, 12
_ACCENT = '<a:schemeClr val="accent1"/>'
_GREY = f'<a:srgbClr val="{NEUTRAL[1:]}"/>'
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # Office's "No Style, No Grid".
_CELL_MARGIN = Pt(5)


def text_width(text: str, size: float) -> int:
    """An estimate in EMU: the fonts are on the reader's machine, not here."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return int(Pt(size) * _CHARACTER_WIDTH * (len(text) + wide))


def text_height(lines: Sequence[str], size: float, width: int) -> int:
    count = sum(max(1, math.ceil(text_width(line, size) / max(width, 1))) for line in lines)
    return int(count * LINE_HEIGHT * Pt(size))


def fitting_size(lines: Sequence[str], box: Box, largest: float) -> float:
    sizes = range(int(largest), _SMALLEST_TYPE, -1)
    fitting = (size for size in sizes if text_height(lines, size, box.width) <= box.height)
    return next(fitting, _SMALLEST_TYPE)


@dataclass(frozen=True)
class Canvas:
    """A slide's shapes, and the `a:solidFill` of its template's body text."""

    shapes: Any
    ink: Any

    def text(
        self, lines: Sequence[str], box: Box, size: float, *, name: str, bold: bool = False
    ) -> Any:
        shape = self.shapes.add_textbox(*box)
        shape.name, frame = name, shape.text_frame
        frame.word_wrap = True
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        for number, line in enumerate(lines):
            self._run(frame.add_paragraph() if number else frame.paragraphs[0], line, size, bold)
        return frame

    def numbers(self, numbers: Sequence[KeyNumber], box: Box) -> None:
        gap = Inches(0.25)
        pitch = (box.width + gap) // len(numbers)
        card = Box(0, box.top + Pt(6), pitch - gap, box.height - Pt(6))
        one_row = card._replace(height=Pt(44))
        size = min(fitting_size([n.value], one_row, 34) for n in numbers)
        size = min(size, *(34 * card.width / text_width(n.value, 34) for n in numbers))
        small = min(12, *(12 * card.width / text_width(n.detail or " ", 14) for n in numbers))
        for place, number in enumerate(numbers):
            left = box.left + place * pitch
            ends = (left, box.top, left + card.width, box.top)
            rule = self.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *ends)
            _without_theme_effects(rule)
            rule.line.color.theme_color, rule.line.width = MSO_THEME_COLOR.ACCENT_1, Pt(2)
            frame = self.text([number.label], card._replace(left=left), 14, name="Key number")
            self._run(frame.add_paragraph(), number.value, int(size), bold=True)
            self._run(frame.add_paragraph(), number.detail, max(_SMALLEST_TYPE, int(small)))

    def table(self, table: Table, box: Box, largest: int = 16) -> None:
        headed = any(table.header)
        rows = [table.header] * headed + list(table.rows)
        for size in range(largest, _SMALLEST_TYPE - 1, -1):
            widths = _column_widths(rows, table.text_columns, size, box.width)
            heights = [_row_height(row, widths, size) for row in rows]
            figures = sum(widths[table.text_columns :])
            cramped = table.text_columns == 1 and size > _COMFORTABLE_TYPE and len(set(heights)) > 1
            if sum(heights) <= box.height and figures <= 0.7 * box.width and not cramped:
                break
        frame = self.shapes.add_table(len(rows), len(widths), *box._replace(height=sum(heights)))
        frame.name, grid = "Table", frame.table
        grid.first_row, grid.horz_banding = headed, False
        frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_TABLE
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        for number, (row, texts) in enumerate(zip(grid.rows, rows, strict=True), -headed):
            row.height = heights[number + headed]
            for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                note = 0 < place < table.text_columns
                bold = number < 0 or (number in table.totals and not note)
                paragraph = cell.text_frame.paragraphs[0]
                paragraph.alignment = (
                    PP_ALIGN.LEFT if place < table.text_columns else PP_ALIGN.RIGHT
                )
                self._run(paragraph, text, size, bold)
                _rule_cell(cell, heading=number < 0, total=number in table.totals)

    def chart(self, chart: Chart, box: Box, description: str) -> None:
        native = native_chart(chart, box.width / Inches(1), box.height / Inches(1))
        if chart.shaded:
            self._shade(chart, box, native.plot)
        frame = self.shapes.add_chart(XL_CHART_TYPE.LINE, *box, native)
        frame.name = "Chart"
        frame.element.xpath("p:nvGraphicFramePr/p:cNvPr")[0].set("descr", one_line(description))
        _state_defaults(frame.chart, annual=frequency_of(chart.periods) == "annual")
        space = frame.chart._chartSpace
        for properties in space.iter(qn("a:defRPr")):
            properties.insert(0, deepcopy(self.ink))
        if chart.bands is not None:  # Elsewhere the accent might be another series' colour.
            for colour in space.xpath(f".//a:srgbClr[@val='{HEADLINE_COLOUR[1:]}']"):
                colour.tag = qn("a:schemeClr")
                colour.set("val", "accent1")

    def _shade(self, chart: Chart, box: Box, plot: tuple[float, ...]) -> None:
        left, top, width, height = plot
        past = (chart.periods <= chart.origin).mean()
        area = Box(
            box.left + int(box.width * (left + width * past)),
            box.top + int(box.height * top),
            int(box.width * width * (1 - past)),
            int(box.height * height),
        )
        shape = self.shapes.add_shape(MSO_SHAPE.RECTANGLE, *area)
        _without_theme_effects(shape)
        shape.name, frame = "Forecast periods", shape.text_frame
        shape.element.spPr.append(_fill(_GREY, opacity=14))
        frame.vertical_anchor, frame.word_wrap = MSO_ANCHOR.TOP, False
        frame.paragraphs[0].alignment = PP_ALIGN.RIGHT
        self._run(frame.paragraphs[0], "Forecast", 11)

    def _run(self, paragraph: Any, text: str, size: float, bold: bool = False) -> None:
        run = paragraph.add_run()
        # An empty run would leave its line at the default size.
        run.text, run.font.size, run.font.bold = one_line(text) or " ", Pt(size), bold
        run.font._element.insert(0, deepcopy(self.ink))


def body_ink(master: Any) -> Any:
    fills = master.element.xpath("p:txStyles/p:bodyStyle/a:lvl1pPr/a:defRPr/a:solidFill")
    return fills[0] if fills else _fill('<a:schemeClr val="tx1"/>')


def _fill(colour: str, opacity: int = 100) -> Any:
    fill = parse_xml(f"<a:solidFill {nsdecls('a')}>{colour}</a:solidFill>")
    if opacity < 100:
        fill[0].append(parse_xml(f'<a:alpha {nsdecls("a")} val="{1000 * opacity}"/>'))
    return fill


def _without_theme_effects(shape: Any) -> None:
    shape.element.remove(shape.element.xpath("p:style")[0])


def _column_widths(
    rows: Sequence[tuple[str, ...]], text_columns: int, size: int, total: int
) -> list[int]:
    """Figures never wrap and share any spare room, and words share the rest by their length."""
    columns = list(zip(*rows, strict=True))
    needs = [max(text_width(c, 1.22 * size) for c in cells) + 2 * _CELL_MARGIN for cells in columns]
    words, figures = needs[:text_columns], needs[text_columns:]
    if figures and text_columns == 1:
        widest = min(total - int(1.2 * words[0]), int(0.68 * total)) // len(figures)
        figures = [max(widest, need) for need in figures]
    room = max(total - sum(figures), total // 5)
    words = [min(need, int(0.75 * room)) for need in words]
    return [*(room * need // sum(words) for need in words), *figures]


def _row_height(row: tuple[str, ...], widths: Sequence[int], size: int) -> int:
    cells = zip(row, widths, strict=True)
    tallest = max(text_height([cell], size, width - 2 * _CELL_MARGIN) for cell, width in cells)
    return tallest + Pt(0.3 * size + 5)


def _rule_cell(cell: Any, *, heading: bool, total: bool) -> None:
    cell.margin_left = cell.margin_right = _CELL_MARGIN
    cell.margin_top = cell.margin_bottom = Pt(2)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    properties = cell._tc.get_or_add_tcPr()
    for side in "LRB":
        width = Pt(1.5 if heading else 0.5) if side == "B" else 0
        rule = parse_xml(f'<a:ln{side} {nsdecls("a")} w="{width}"><a:noFill/></a:ln{side}>')
        if side == "B":
            rule[0] = _fill(_ACCENT) if heading else _fill(_GREY, opacity=50)
        properties.append(rule)
    properties.append(_fill(_ACCENT, 10) if total else parse_xml(f"<a:noFill {nsdecls('a')}/>"))


def _state_defaults(chart: Any, *, annual: bool) -> None:
    """XlsxWriter leaves out what Excel 2007 took for granted, and later readers take otherwise."""
    for settings in chart._chartSpace.xpath("c:printSettings"):
        chart._chartSpace.remove(settings)
    space = chart._chartSpace
    space.xpath("c:lang")[0].addnext(parse_xml(f'<c:roundedCorners {nsdecls("c")} val="0"/>'))
    gaps = parse_xml(f'<c:dispBlanksAs {nsdecls("c")} val="gap"/>')
    space.xpath("c:chart/c:plotVisOnly")[0].addnext(gaps)
    space.xpath(".//c:catAx/c:txPr/a:bodyPr | .//c:dateAx/c:txPr/a:bodyPr")[0].set("rot", "0")
    for major_unit in space.xpath(".//c:dateAx/c:majorUnit"):
        unit = "years" if annual else "months"
        major_unit.addprevious(parse_xml(f'<c:baseTimeUnit {nsdecls("c")} val="{unit}"/>'))
        for code in space.xpath(".//c:cat//c:formatCode"):
            code.text = "mmm\\ yyyy"
    chart.legend.include_in_layout = False
    for axis in (chart.category_axis, chart.value_axis):
        axis._element.get_or_add_delete_().set("val", "0")
        for marks in (
            axis._element.get_or_add_majorTickMark,
            axis._element.get_or_add_minorTickMark,
        ):
            marks().val = XL_TICK_MARK.NONE
    for plot in chart.plots:
        plot.vary_by_categories = False
        for series in plot.series:
            for switch in ("smooth", "invert_if_negative"):
                if hasattr(series, switch):
                    setattr(series, switch, False)
