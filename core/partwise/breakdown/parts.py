"""Which file or sheet is which part of a breakdown."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from partwise.breakdown.baskets import WEIGHT_WORDS
from partwise.errors import DataError, listed
from partwise.readers import File
from partwise.readers.asides import Aside
from partwise.readers.grid import Grid
from partwise.readers.tokens import fold
from partwise.readers.unpack import unpack
from partwise.readers.workbook import Workbook, is_workbook

TABLES = ("series", "weights", "nominal")
_PARTS = (*TABLES, "structure", "about", "drivers")
_ENDING = r"( ?\(\d+\))?(\.(csv|tsv|txt|toml|xlsx|xls|ods|gz))*"
_HINTS = {part: part for part in _PARTS} | {
    "weights": WEIGHT_WORDS,
    "nominal": "nominal|current.price",
    "structure": "struct|hierarch",
}

_REAL_TIME_GDP = re.compile("routput[qm]vqd")
_NOT_DATA = (".toml", ".md", ".pdf", ".png", ".html", ".pptx", ".docx", ".py")

Source = File | Callable[[], Grid]


class Part(NamedTuple):
    name: str
    source: Source


def part_named(name: str) -> str | None:
    """Which part of a breakdown a file or sheet is. A browser may have added ' (1)'."""
    stem = re.sub(r"^drivers[-_ ].*", "drivers", _stem(name))
    return stem if stem in _PARTS else None


def part_misspelt(name: str) -> str | None:
    """The part that a name such as weight.csv misses by a slip, and not by a word or a number."""
    stem = _stem(name)
    near = get_close_matches(stem, _PARTS[1:], 1, 0.8) if stem.isalpha() else []
    return near[0] if near and stem != near[0] and len(stem) <= len(near[0]) + 1 else None


def is_breakdown(files: Sequence[File]) -> bool:
    """Whether files are in Partwise's own format, as against an office's downloads."""
    members = [member for file in files for member in unpack(file)]
    names = [member.name for member in members]
    if len(members) == 1 and is_workbook(members[0]):
        names += Workbook(members[0]).sheets
    # The Philadelphia Fed's workbooks of GDP and its parts say themselves how they add up.
    is_real_time = len(names) > 1 and any(_REAL_TIME_GDP.fullmatch(_stem(name)) for name in names)
    return is_real_time or "series" in map(part_named, names)


def find_parts(
    files: Sequence[File], is_readable: Callable[[str, Source], bool], notices: list[str]
) -> tuple[dict[str, Part], list[Part]]:
    """The parts by role, and the files of drivers, of which there may be several.

    A misspelt file stands in for a part that is absent, if it can be read as one.
    """
    found, unopened = _sources([member for file in files for member in unpack(file)])
    if len(found) == 1 and not part_named(found[0].name):
        return {"series": found[0]}, []
    drivers = [part for part in found if part_named(part.name) == "drivers"]
    found = [part for part in found if part not in drivers]
    parts: dict[str, Part] = {}
    for part in found:
        if (role := part_named(part.name)) in parts:
            raise DataError(
                f"Both '{parts[role].name}' and '{part.name}' could be the {role}. Keep one."
            )
        if role:
            parts[role] = part
    if "series" not in parts:
        present = listed(part.name for part in found) or "nothing"
        raise DataError(
            f"The breakdown holds {present}, but no series.csv or sheet 'series'. Add it. "
            "Downloads from a statistical office are loaded on the Data page."
        )
    for part in (part for part in found if not part_named(part.name)):
        role = part_misspelt(part.name)
        if role and _lacks(parts, role) and is_readable(role, part.source):
            parts[role] = part
            notices.append(Aside(f"'{part.name}' was read as the {role}."))
        else:
            unopened.append(part.name)
    notices += _not_read(unopened, parts)
    misspelt = [parts.pop("drivers")] if "drivers" in parts else []
    return parts, drivers + misspelt


def _stem(name: str) -> str:
    return re.sub(f"{_ENDING}$", "", PurePosixPath(name).name.strip().casefold(), count=1)


def _sources(members: list[File]) -> tuple[list[Part], list[str]]:
    """Files and sheets, and the names of workbooks that there is no reason to open."""
    found, unopened = [], []
    has_series = "series" in {part_named(member.name) for member in members}
    for member in members:
        if not is_workbook(member):
            found.append(Part(member.name, member))
        elif part_named(member.name) or part_misspelt(member.name) or not has_series:
            book = Workbook(member)
            has_parts = any(map(part_named, book.sheets))
            for sheet in book.sheets if has_parts or len(members) == 1 else book.sheets[:1]:
                by_sheet = has_parts or (len(book.sheets) > 1 and not (has_series and members[1:]))
                found.append(Part(sheet if by_sheet else member.name, partial(book.grid, sheet)))
        else:
            unopened.append(member.name)
    return found, unopened


def _lacks(parts: dict[str, Part], role: str) -> bool:
    rivals = ("weights", "nominal") if role in ("weights", "nominal") else (role,)
    return not any(rival in parts for rival in rivals)


def _not_read(names: Iterable[str], parts: dict[str, Part]) -> Iterable[str]:
    for name in names:
        stem = fold(PurePosixPath(name).stem)
        near = [role for role, words in _HINTS.items() if re.search(words, stem)]
        if roles := near or get_close_matches(stem, _PARTS, 1, 0.8):
            notice = f"'{name}' was not read. If it holds the {roles[0]}, name it so."
            yield notice if _lacks(parts, roles[0]) else Aside(notice)
        elif PurePosixPath(name).suffix.casefold() not in _NOT_DATA and stem != "guide":
            yield Aside(
                f"'{name}' was not read. If it holds drivers, start its name with drivers-, or "
                "add it on the Data page."
            )
