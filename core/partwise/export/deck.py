"""The slides as a PowerPoint deck, in which every chart, table and word can be edited."""

from collections.abc import Sequence
from copy import deepcopy
from datetime import UTC, datetime
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches, Pt

from partwise.export.cover import Cover
from partwise.export.credit import PRODUCT, one_line
from partwise.export.deck_shapes import Canvas, body_ink, fitting_size, text_height
from partwise.export.house_template import house_template
from partwise.export.slide import Slide, Table, in_pages
from partwise.export.template import (
    TITLES,
    Box,
    Layouts,
    box_of,
    layouts_of,
    open_template,
    saved,
)

_COVER_TYPE, _TITLE_TYPE, _BYLINE_TYPE, _SUBTITLE_TYPE, _FOOTER_TYPE = 40, 26, 20, 14, 9
_WARNING_TYPE = 12
_GAP, _KEY_NUMBERS = Inches(0.12), Inches(1.3)
_CHART_SHARE = 0.58
_LONGEST_SUBTITLE, _LONGEST_FACT = 240, 700
_FACT_LINES, _FACT_LENGTH = 28, 110
_LONGEST_PROPERTY = 255


def deck(briefing: Cover, slides: Sequence[Slide], template: bytes | None = None) -> bytes:
    """A cover, the slides, and a last one that says where the forecast came from."""
    presentation = open_template(saved(house_template()) if template is None else template)
    layouts = layouts_of(presentation)
    _add_cover(presentation, layouts, briefing)
    for slide in slides:
        _add_slide(presentation, layouts, slide, briefing.credit(brief=True))
    facts = tuple((label, one_line(text, _LONGEST_FACT)) for label, text in briefing.facts())
    for page in in_pages(facts, lines=_FACT_LINES, length=_FACT_LENGTH):
        canvas = _titled(presentation, layouts, "About this forecast")
        table = Table(("", ""), tuple(facts[row] for row in page), text_columns=2)
        canvas.table(table, layouts.body.cut(_GAP)[1], largest=13)

    about = presentation.core_properties
    about.title = one_line(briefing.heading, _LONGEST_PROPERTY)
    about.comments = about.last_modified_by = PRODUCT
    about.author, about.revision = "", 1
    about.created = about.modified = datetime.now(UTC)
    return saved(presentation)


def _add_cover(presentation: Any, layouts: Layouts, briefing: Cover) -> None:
    slide = presentation.slides.add_slide(layouts.cover)
    canvas = Canvas(slide.shapes, body_ink(layouts.cover.slide_master))
    title = _placeholder(slide, TITLES)
    byline = _placeholder(slide, (PP_PLACEHOLDER.SUBTITLE,))
    byline = byline or _placeholder(slide, (PP_PLACEHOLDER.BODY,))
    _keep_only(slide, title, byline)
    room = (title and box_of(title)) or layouts.title
    below = room._replace(top=room.bottom + _GAP, height=Inches(1.4))
    _fill(canvas, title, room, [briefing.heading], _COVER_TYPE)
    _fill(canvas, byline, below, briefing.byline, _BYLINE_TYPE)


def _add_slide(presentation: Any, layouts: Layouts, slide: Slide, credit: str) -> None:
    canvas, body = _titled(presentation, layouts, slide.title), layouts.body
    if slide.warning:
        warning = [f"Warning. {slide.warning}"]
        above, body = body.cut(text_height(warning, _WARNING_TYPE + 1, body.width) + _GAP // 2)
        canvas.text(warning, above, _WARNING_TYPE, name="Warning", bold=True)
    trial = [f"What if. {slide.trial}"] if slide.trial else []
    subtitle = [one_line(line, _LONGEST_SUBTITLE) for line in (*trial, slide.subtitle)]
    above, body = body.cut(text_height(subtitle, _SUBTITLE_TYPE, body.width) + _GAP)
    canvas.text(subtitle, above, _SUBTITLE_TYPE, name="Subtitle")
    notes = [*filter(None, [slide.note]), credit]
    body, below = body.cut(body.height - text_height(notes, _FOOTER_TYPE, body.width) - _GAP)
    canvas.text(notes, below, _FOOTER_TYPE, name="Source").vertical_anchor = MSO_ANCHOR.BOTTOM
    if slide.numbers:
        cards, body = body.cut(_GAP // 2)[1].cut(_KEY_NUMBERS)
        canvas.numbers(slide.numbers, cards)
    if slide.chart is not None:
        width = int(_CHART_SHARE * body.width) if slide.table else body.width
        canvas.chart(slide.chart, body._replace(width=width), f"{slide.title}. {slide.subtitle}")
        body = body._replace(left=body.left + width + _GAP, width=body.width - width - _GAP)
    if slide.table is not None:
        canvas.table(slide.table, body, largest=14 if slide.chart else 16)


def _titled(presentation: Any, layouts: Layouts, title: str) -> Canvas:
    slide = presentation.slides.add_slide(layouts.content)
    canvas = Canvas(slide.shapes, body_ink(layouts.content.slide_master))
    holder = _placeholder(slide, TITLES)
    _keep_only(slide, holder)
    if holder is not None and box_of(holder) != layouts.title:
        holder.left, holder.top, holder.width, holder.height = layouts.title
    _fill(canvas, holder, layouts.title, [title], _TITLE_TYPE)
    _copy_marginalia(layouts.content, slide)
    return canvas


def _placeholder(slide: Any, kinds: tuple[PP_PLACEHOLDER, ...]) -> Any:
    fitting = (s for s in slide.placeholders if s.placeholder_format.type in kinds and box_of(s))
    return next(fitting, None)


def _keep_only(slide: Any, *kept: Any) -> None:
    """An empty placeholder would show its prompt to whoever edits the deck."""
    elements = [shape.element for shape in kept if shape is not None]
    for shape in list(slide.placeholders):
        if shape.element not in elements:
            shape.element.getparent().remove(shape.element)


def _fill(canvas: Canvas, holder: Any, room: Box, lines: Sequence[str], largest: float) -> None:
    """In the template's own type, made smaller if need be: computed titles are whole sentences."""
    lines = [one_line(line) for line in lines]
    if holder is None:
        canvas.text(
            lines, room, fitting_size(lines, room, largest), name="Title", bold=len(lines) == 1
        )
        return
    box = box_of(holder) or room
    inside = box._replace(width=int(0.92 * box.width), height=box.height - Pt(6 * len(lines)))
    own = _inherited_size(holder)
    size = fitting_size(lines, inside, min(own, largest))
    holder.text_frame.text = "\n".join(lines)
    for paragraph in holder.text_frame.paragraphs:
        for run in paragraph.runs:
            run.font.size = None if size == own else Pt(size)


def _inherited_size(holder: Any) -> float:
    layout = holder.part.slide_layout
    on_layout = layout.placeholders.get(idx=holder.placeholder_format.idx)
    style = "titleStyle" if holder.placeholder_format.type in TITLES else "bodyStyle"
    level = "a:lvl1pPr/a:defRPr/@sz"
    sizes = on_layout.element.xpath(f".//a:lstStyle/{level}") if on_layout is not None else []
    sizes += layout.slide_master.element.xpath(f"p:txStyles/p:{style}/{level}")
    return int(sizes[0]) / 100 if sizes else 18.0


def _copy_marginalia(layout: Any, slide: Any) -> None:
    """The slide number, and a footer such as "Restricted", show only if the slide has its own."""
    for shape in layout.placeholders:
        kind = shape.placeholder_format.type
        wanted = kind in (PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.FOOTER)
        if wanted and shape.has_text_frame and shape.text_frame.text.strip():
            copy = deepcopy(shape.element)
            copy.spPr[:] = []
            copy.xpath("p:nvSpPr/p:cNvPr")[0].set("id", str(slide.shapes._next_shape_id))
            slide.shapes._spTree.append(copy)
