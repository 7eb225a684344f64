"""An institution's PowerPoint template: opening it, and finding where things go on its slides."""

import io
import zipfile
from dataclasses import dataclass
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER

from partwise.errors import DataError

TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
MARGINALIA = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
_CONTENT = (PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.CHART)
_LARGEST_UNPACKED = 400 * 2**20
_TYPES = "[Content_Types].xml"
_TEMPLATE, _PRESENTATION = b"presentationml.template.main", b"presentationml.presentation.main"


class Box(NamedTuple):
    """In EMU, 914,400 to the inch."""

    left: int
    top: int
    width: int
    height: int

    @property
    def bottom(self) -> int:
        return self.top + self.height

    def cut(self, height: int) -> tuple["Box", "Box"]:
        """The top `height`, and the rest."""
        rest = self._replace(top=self.top + height, height=self.height - height)
        return self._replace(height=height), rest


@dataclass(frozen=True)
class Layouts:
    """`title` and `body` are the room on the `content` layout, with or without placeholders."""

    cover: Any
    content: Any
    title: Box
    body: Box


def open_template(content: bytes, name: str = "The template") -> Any:
    """A .pptx or .potx as a presentation without slides: only its masters and layouts are used."""
    try:
        deck: Any = Presentation(_as_presentation(content))
        _remove_slides(deck)
        layouts_of(deck)
    except DataError as error:
        raise DataError(f"{name} {error}") from None
    except Exception:  # A damaged file fails in zipfile, lxml or python-pptx, each in its own way.
        raise DataError(
            f"{name} is not a PowerPoint template that can be read. Open it in PowerPoint and "
            "save it as .pptx or .potx, without macros or a password."
        ) from None
    return deck


def saved(deck: Any) -> bytes:
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def layouts_of(deck: Any) -> Layouts:
    """Layouts are judged by their placeholders, since their names and order can be anything."""
    every = [layout for master in deck.slide_masters for layout in master.slide_layouts]
    if not every:
        raise DataError("has no slide layouts. Add one in PowerPoint's Slide Master view.")
    width, height = deck.slide_width, deck.slide_height
    page = Box(width // 20, height // 20, width * 9 // 10, height * 87 // 100)

    def room(layout: Any) -> tuple[Box | None, Box | None]:
        titles, bodies = boxes(layout, TITLES), boxes(layout, _CONTENT)
        title = next((box for box in titles if box.bottom < 0.4 * height), None)
        roomy = (b for b in bodies if b.width > 0.6 * width and b.height > 0.5 * height)
        return title, next(roomy, None)

    def merit(layout: Any) -> tuple[bool, bool, bool, int]:
        title, body = room(layout)
        own = [s for s in layout.placeholders if s.placeholder_format.type not in MARGINALIA]
        upright = not layout.element.xpath(".//p:ph[@orient='vert']")
        return not _is_cover(layout) and upright, title is not None, body is not None, -len(own)

    content = max(every, key=merit)
    title, body = room(content)
    if title is None:
        title, rest = (body or page).cut(height // 8)
        body = rest if body else None
    if body is None:
        margins = [b.top for b in boxes(content, MARGINALIA) if b.top > 0.75 * height]
        side = title if title.width > 0.7 * width else page
        body = side._replace(top=title.bottom, height=min([page.bottom, *margins]) - title.bottom)
    elif body.top < title.bottom:
        body = body.cut(title.bottom - body.top)[1]
    return Layouts(next(filter(_is_cover, every), content), content, title, body)


def boxes(layout: Any, kinds: tuple[PP_PLACEHOLDER, ...]) -> list[Box]:
    shapes = [shape for shape in layout.placeholders if shape.placeholder_format.type in kinds]
    return [box for shape in shapes if (box := box_of(shape))]


def box_of(shape: Any) -> Box | None:
    """None for a placeholder that has no place of its own and inherits none."""
    sides = (shape.left, shape.top, shape.width, shape.height)
    return None if None in sides or not all(sides[2:]) else Box(*sides)


def _is_cover(layout: Any) -> bool:
    kinds = {shape.placeholder_format.type for shape in layout.placeholders}
    return layout.element.get("type") == "title" or PP_PLACEHOLDER.CENTER_TITLE in kinds


def _as_presentation(content: bytes) -> io.BytesIO:
    """A .potx differs from a .pptx in one declared type, for which python-pptx refuses it."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as copy:
        if sum(member.file_size for member in source.infolist()) > _LARGEST_UNPACKED:
            raise DataError("unpacks to more than 400 MB. Delete its slides and save it again.")
        if b"macroEnabled.main" in source.read(_TYPES):
            raise ValueError
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            copy.writestr(name, part.replace(_TEMPLATE, _PRESENTATION) if name == _TYPES else part)
    return file


def _remove_slides(deck: Any) -> None:
    """With all that lists them. Last round's slides must not travel on, hidden in the file."""
    listings = "p:sldIdLst/* | p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"
    for element in deck.element.xpath(listings):
        element.getparent().remove(element)
    package = deck.part.package
    for owner in [package, *package.iter_parts()]:
        relationships = owner._rels
        for key, relationship in list(relationships.items()):
            kind = relationship.reltype.rpartition("/")[2]
            if (
                kind in ("slide", "thumbnail")
                or (owner is package and kind == "extended-properties")
                or kind == "viewProps"
            ):
                relationships.pop(key)
