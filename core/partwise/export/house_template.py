"""The look of a deck when the analyst supplies no template: wide, white, navy and quiet."""

import re
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Inches

from partwise.plotting.style import HEADLINE_COLOUR, PALETTE

_LAYOUTS = ("Title Slide", "Title and Content")
_COLOURS = {
    "dk1": "#1F2630",
    "dk2": "#14305A",
    "lt2": "#EEF2F7",
    **{f"accent{n}": colour for n, colour in enumerate((HEADLINE_COLOUR, *PALETTE[:5]), 1)},
}
# Left, top, width and height, in inches.
_BOXES = {
    PP_PLACEHOLDER.TITLE: (0.6, 0.35, 12.13, 0.9),
    PP_PLACEHOLDER.BODY: (0.6, 1.3, 12.13, 5.75),
    PP_PLACEHOLDER.DATE: (0.6, 7.05, 2.5, 0.3),
    PP_PLACEHOLDER.FOOTER: (3.6, 7.05, 6.13, 0.3),
    PP_PLACEHOLDER.SLIDE_NUMBER: (11.73, 7.05, 1.0, 0.3),
}
_COVER_BOXES = {
    PP_PLACEHOLDER.CENTER_TITLE: (1.0, 1.5, 11.33, 2.2),
    PP_PLACEHOLDER.SUBTITLE: (1.0, 3.95, 11.33, 2.0),
}


def house_template() -> Any:
    """python-pptx's blank presentation, restyled in its master so that added slides match."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(13.333), Inches(7.5)
    deck.element.sldSz.attrib.pop("type", None)
    for layout in [layout for layout in deck.slide_layouts if layout.name not in _LAYOUTS]:
        deck.slide_layouts.remove(layout)
    master, (cover, _) = deck.slide_master, deck.slide_layouts
    _recolour(master.part.part_related_by(RELATIONSHIP_TYPE.THEME))
    for shape in master.placeholders:
        _place(shape, _BOXES[shape.placeholder_format.type])
        if shape.placeholder_format.type == PP_PLACEHOLDER.TITLE:
            _style(shape, size=22, colour="tx2", bold=True, anchor="b")
    cover.background.fill.solid()
    cover.background.fill.fore_color.theme_color = MSO_THEME_COLOR.TEXT_2
    for shape in cover.placeholders:
        if (kind := shape.placeholder_format.type) in _COVER_BOXES:
            title = kind == PP_PLACEHOLDER.CENTER_TITLE
            _place(shape, _COVER_BOXES[kind])
            _style(shape, 40 if title else 20, "bg1", bold=title, anchor="b" if title else "t")
    # The master's own title style is what slides inherit in every program.
    _replace(master.element.xpath("p:txStyles/p:titleStyle")[0], _first_level(22, "tx2", True))
    return deck


def _place(shape: Any, box: tuple[float, ...]) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Inches, box)


def _style(shape: Any, size: int, colour: str, *, bold: bool, anchor: str) -> None:
    body = shape.element.txBody
    body.bodyPr.set("anchor", anchor)
    body.bodyPr.set("lIns", "0")
    _replace(body.xpath("a:lstStyle")[0], _first_level(size, colour, bold))


def _first_level(size: int, colour: str, bold: bool) -> Any:
    return parse_xml(
        f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l"><a:buNone/>'
        f'<a:defRPr sz="{100 * size}" b="{int(bold)}"><a:solidFill><a:schemeClr val="{colour}"/>'
        '</a:solidFill><a:latin typeface="+mj-lt"/></a:defRPr></a:lvl1pPr>'
    )


def _replace(styles: Any, level: Any) -> None:
    styles[:] = [level]


def _recolour(theme: Any) -> None:
    xml = theme.blob.decode().replace('<a:latin typeface="Calibri"', '<a:latin typeface="Arial"')
    for name, colour in _COLOURS.items():
        paint = f'<a:{name}><a:srgbClr val="{colour[1:]}"/></a:{name}>'
        xml = re.sub(f"<a:{name}>.*?</a:{name}>", paint, xml, count=1, flags=re.DOTALL)
    theme.blob = xml.encode()
