"""JSON-stat and PC-Axis files, which hold a value for every combination of some dimensions."""

import itertools
import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from partwise.errors import DataError
from partwise.readers import limits
from partwise.readers.grid import Content, Grid
from partwise.readers.stamps import Form, stamp_of

_PX_ENTRY = re.compile(r'\s*((?:[^="]|"[^"]*")+)=((?:[^;"]+|"[^"]*")*+);')
_PX_KEY = re.compile(r'([A-Z0-9-]+)\s*(?:\(\s*"(.*)"\s*\))?', re.DOTALL)
_PX_CELL = re.compile(r'"([^"]*)"|([^\s,;"]+)')


@dataclass(frozen=True)
class _Dimension:
    name: str
    codes: list[str]
    labels: list[str]
    is_time: bool = False

    def columns(self) -> list[tuple[str, list[str]]]:
        """Time is given once, in whichever form reads as periods. Codes that only count are not."""
        if self.is_time or _are_periods(self.labels):
            return [("time", self.labels if _are_periods(self.labels) else self.codes)]
        counts = [str(number) for number in range(len(self.codes) + 1)]
        if self.codes in (self.labels, counts[:-1], counts[1:]):
            return [(self.name, self.labels)]
        return [(f"{self.name} code", self.codes), (self.name, self.labels)]


def is_json_stat(text: str) -> bool:
    return bool(re.match(r"\s*\{", text)) and '"dimension"' in text and '"value"' in text


def is_pc_axis(text: str) -> bool:
    return bool(re.match(r"\s*[A-Z-]{4,}\s*=[^\n]*;", text)) and "DATA" in text and "VALUES" in text


def declared_encoding(content: bytes) -> str | None:
    """A PC-Axis file's CODEPAGE, unless it has since been saved as Unicode."""
    declared = re.search(rb'(?m)^CODEPAGE\s*=\s*"([\w-]+)"', content[:2000])
    if declared is None or "\ufffd" not in content.decode("utf-8", "replace"):
        return None
    try:
        content.decode(encoding := declared[1].decode())
    except (LookupError, UnicodeError):
        return None
    return encoding


def json_stat_grids(text: str, file: str) -> dict[str, Grid]:
    """A grid for each data set of a file in JSON-stat 1 or 2."""
    try:
        document = json.loads(text)
        if "dimension" in document:
            return {"": _json_stat_grid(document, file, "")}
        if document.get("class") == "collection":
            items = enumerate(document["link"]["item"], 1)
            document = {f"{number} {item.get('label', '')}".strip(): item for number, item in items}
        sets = {key: one for key, one in document.items() if isinstance(one, dict)}
        sets = {key: one for key, one in sets.items() if "dimension" in one}
        return {key: _json_stat_grid(one, file, key * (len(sets) > 1)) for key, one in sets.items()}
    except DataError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise DataError(
            f"{file} is JSON-stat that is damaged or cut short. Download it again."
        ) from None


def pc_axis_grid(text: str, file: str) -> Grid:
    """The table in the file's first language."""
    entries: dict[tuple[str, str], str] = {}
    position = 0
    while not (data := re.compile(r"\s*DATA\s*=").match(text, position)):
        if not (entry := _PX_ENTRY.match(text, position)):
            line = text.count("\n", 0, position) + 1
            raise DataError(f"{file} is damaged or cut short after line {line}. Download it again.")
        if key := _PX_KEY.fullmatch(entry[1].strip()):
            entries[key[1], key[2] or ""] = entry[2]
        position = entry.end()

    def texts(keyword: str, dimension: str = "") -> list[str]:
        joined = re.sub(r'"\s*\n\s*"', "", entries.get((keyword, dimension), ""))
        return re.findall(r'"([^"]*)"', joined)

    if any(keyword == "KEYS" for keyword, _ in entries):
        raise DataError(f"{file} is a sparse PC-Axis file, with KEYS. Download it as CSV or Excel.")
    dimensions = []
    for name in texts("STUB") + texts("HEADING"):
        labels, codes = texts("VALUES", name), texts("CODES", name)
        codes = codes if len(codes) == len(labels) else labels
        is_time = ("TIMEVAL", name) in entries
        dimensions.append(_Dimension(name, codes if not is_time else labels, labels, is_time))
    cells = [_px_value(marker or number) for marker, number in _PX_CELL.findall(text, data.end())]
    title = " ".join(texts("TITLE") or texts("CONTENTS"))
    return _grid(dimensions, cells, f"{title} {' '.join(texts('UNITS'))}".strip(), file, "")


def _px_value(cell: str) -> Content:
    return float(cell) if re.fullmatch(r"-?\d*\.?\d+", cell) else cell


def _are_periods(texts: list[str]) -> bool:
    return all(Form.NONE < stamp_of(text).form < Form.WHOLE_YEAR for text in texts)


def _json_stat_grid(data: dict[str, Any], file: str, sheet: str) -> Grid:
    described = data["dimension"]
    outline = data if "id" in data else described  # Version 1 keeps it among the dimensions.
    dimensions = []
    for key in outline["id"]:
        category = described[key]["category"]
        names = category.get("label", {})
        index = category.get("index") or list(names)
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        labels = [str(names.get(code, code)) for code in codes]
        is_time = (outline.get("role") or {}).get("time") == [key]
        name = str(described[key].get("label") or key)
        dimensions.append(_Dimension(name, list(map(str, codes)), labels, is_time))
    values = data["value"]
    if isinstance(values, dict):
        size = _checked_size(dimensions, file)
        values = [None] * size
        for place, value in data["value"].items():
            values[int(place)] = value
    cells = ["" if one is None else one if isinstance(one, str) else float(one) for one in values]
    return _grid(dimensions, cells, str(data.get("label") or ""), file, sheet)


def _checked_size(dimensions: list[_Dimension], file: str) -> int:
    size = math.prod(len(dimension.labels) for dimension in dimensions)
    limits.check_cells(size, 2 * len(dimensions) + 1, file)
    return size


def _grid(
    dimensions: list[_Dimension], cells: Sequence[Content], title: str, file: str, sheet: str
) -> Grid:
    """A long table. The last dimension changes fastest."""
    if (size := _checked_size(dimensions, file)) != len(cells):
        raise DataError(
            f"{file} has {len(cells):,} values where its dimensions need {size:,}. "
            "Download it again."
        )
    columns = [dimension.columns() for dimension in dimensions]

    def rows() -> Iterator[Sequence[Content]]:
        yield from ([title], [], [*(name for some in columns for name, _ in some), "value"])
        keys = (zip(*(texts for _, texts in some), strict=True) for some in columns)
        for key, cell in zip(itertools.product(*keys), cells, strict=True):
            yield (*itertools.chain.from_iterable(key), ".." if cell == "" else cell)

    return Grid.from_rows(rows(), file, sheet)
