"""A briefing as a file of any of the three kinds."""

from dataclasses import dataclass
from typing import Literal

from partwise.export.briefing import Briefing
from partwise.export.topics import all_slides

Format = Literal["pptx", "xlsx", "html"]
MEDIA_TYPES: dict[Format, str] = {
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}


@dataclass(frozen=True)
class Export:
    content: bytes
    notices: tuple[str, ...]


def export(briefing: Briefing, kind: Format, *, template: bytes | None = None) -> Export:
    """Each writer's libraries load on first use. Only a deck takes a `template`."""
    slides, notices = all_slides(briefing)
    briefing = briefing.with_notices(notices)
    if kind == "pptx":
        from partwise.export.deck import deck

        content = deck(briefing, slides, template)
    elif kind == "xlsx":
        from partwise.export.workbook import workbook

        content = workbook(briefing)
    else:
        from partwise.export.html_report import html_report

        content = html_report(briefing, slides)
    return Export(content, briefing.all_notices)
