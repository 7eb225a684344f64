"""PowerPoint templates as institutions make them."""

import io
import zipfile

import pptx
from pptx.oxml import parse_xml
from pptx.util import Inches

from partwise.export.house_template import house_template
from partwise.export.template import saved

SECRET = "Last round's embargoed number"
_SECTIONS = """<p:extLst xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main">
<p:ext uri="{521415D9-36F7-43E2-AB2F-B90AF26B5E84}">
<s:sectionLst xmlns:s="http://schemas.microsoft.com/office/powerpoint/2010/main">
<s:section name="Old" id="{00000000-0000-0000-0000-000000000001}">
<s:sldIdLst><s:sldId id="256"/></s:sldIdLst></s:section></s:sectionLst></p:ext></p:extLst>"""


def narrow_with_slides():
    """4:3, with a footer, and with last round's slide, its notes and its section still in it."""
    deck = pptx.Presentation()
    slide = deck.slides.add_slide(deck.slide_layouts[1])
    slide.shapes.title.text = slide.notes_slide.notes_text_frame.text = SECRET
    deck.element.append(parse_xml(_SECTIONS))
    deck.slide_layouts[1].placeholders.get(idx=11).text_frame.text = "Restricted"
    return saved(deck)


def potx():
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(narrow_with_slides())) as old,
        zipfile.ZipFile(file, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b".presentation.main", b".template.main"))
    return file.getvalue()


def dark_with_side_band():
    """16:9, light on dark, with its content to the right of a band and layouts in reverse."""
    deck = house_template()
    master = deck.slide_master
    master.element.xpath("p:clrMap")[0].attrib.update({"bg1": "dk2", "tx1": "lt1", "tx2": "lt2"})
    for shape in list(master.placeholders)[:2]:
        shape.left, shape.width = Inches(2.2), Inches(10.5)
    layouts = master.element.sldLayoutIdLst
    layouts[:] = reversed(layouts)
    return saved(deck)


def with_only(*names):
    deck = pptx.Presentation()
    for layout in [layout for layout in deck.slide_layouts if layout.name not in names]:
        deck.slide_layouts.remove(layout)
    return saved(deck)


TEMPLATES = {
    "narrow": narrow_with_slides,
    "potx": potx,
    "dark": dark_with_side_band,
    "blank": lambda: with_only("Blank"),
    "cover": lambda: with_only("Title Slide"),
    "odd": lambda: with_only("Vertical Title and Text", "Comparison", "Picture with Caption"),
}
