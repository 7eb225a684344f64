"""What the text around a table says about each column of values."""

import re
from dataclasses import dataclass, field

import numpy as np

from partwise.arrays import Ints
from partwise.readers import words
from partwise.readers.axis import fill_down
from partwise.readers.grid import Grid, Kind
from partwise.readers.stamps import Form
from partwise.readers.words import tidy_label

_MOST_HEADER_ROWS = 40
_MOST_NOTE_ROWS = 200
_MARK = re.compile(r"\s*(\\\d+(,\d+)*\\|\[note \d+\]|[¹²³⁴⁵⁶⁷⁸⁹]+$)", re.IGNORECASE)
_TRAILING_NUMBERS = re.compile(r"(?<=[^\W\d]{2}|.\))(\s?\(?\d\d?[)/]?)([ ,]\d\d?)*$")
_FOOTNOTE = re.compile(r"\(?(\d\d?)[.)/]?(\s+\D|$)")


@dataclass(frozen=True)
class Header:
    """One line of a header: `texts` has an entry for each column of values.

    A `quiet` line (units, line numbers, sections) joins a name only to make it unique.
    """

    title: str
    texts: list[str]
    quiet: bool = False
    indents: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Preamble:
    """The lines above a table: free text, and pairs such as 'Unit of measure: Index'."""

    lines: list[str]
    pairs: dict[str, str]


def header_rows(grid: Grid, candidates: Ints, values: Ints) -> list[int]:
    """Those of the rows just above a table that head its columns, as against titles."""
    rows: list[int] = []
    fullest, after_gap = 0, False
    for row in candidates[::-1][:_MOST_HEADER_ROWS].tolist():
        filled = grid.kinds[row] != Kind.BLANK
        count = int(filled[values].sum())
        if count == 0:
            after_gap = after_gap or (bool(rows) and not filled.any())
            continue
        is_lone = count == 1 and fullest > 0 and not grid.flipped
        is_pair = len(values) > 1 and (filled[: values[0]].any() or values[0] == 0)
        if is_lone and (after_gap or is_pair):
            continue
        rows.append(row)
        fullest = max(fullest, count)
    return rows[::-1]


def read_headers(grid: Grid, rows: list[int], values: Ints, corner: int) -> list[Header]:
    """`corner` is the column of periods, whose cell in each header row says what that row is."""
    if len(rows) > 1:
        rows = [row for row in rows if not _is_housekeeping(grid, row, values, corner)] or rows[-1:]
    if not rows:
        return []
    codes = grid.codes[rows]
    filled = grid.contents.kind[codes] != Kind.BLANK
    is_wordy = (grid.contents.kind[codes[:, values]] == Kind.TEXT).any(axis=1)
    steps = filled[is_wordy][:, values]
    if grid.flipped and len(steps) > 1 and (steps.sum(axis=0) == 1).all():
        depth = steps.argmax(axis=0)  # Indented by column: each label stands in one of several.
        texts = [grid.contents.text(code) for code in codes[is_wordy][depth, values]]
        return [Header("", texts, indents=depth.tolist())]
    main = int(np.argmax(filled[:, values].sum(axis=1) * (1 + is_wordy)))
    headers: list[Header] = []
    starts = np.zeros(codes.shape[1], bool)
    for position, row in enumerate(rows):
        line = codes[position]
        if position < main:  # A group's name is written once, over its first column.
            starts |= filled[position]
            starts[: max(corner + 1, 0) if corner < values[0] else 0] = False
            line = np.where(np.cumsum(starts) > 0, line[fill_down(starts)], 0)
        headers += _header(grid, row, line[values], corner)
    if grid.flipped:
        headers += _sections(grid, codes, values, corner)
    return headers


def read_preamble(grid: Grid, end: int, margin: int) -> Preamble:
    """`grid` is as the file has it. The header starts at row `end`, the numbers at `margin`."""
    lines, pairs = [], {}
    for row in range(min(end, _MOST_HEADER_ROWS)):
        cells = [grid.text(row, column) for column in np.flatnonzero(grid.kinds[row])[:3]]
        if not cells or words.is_housekeeping(cells[0][:30]):
            continue
        is_pair = len(cells) == 2 and len(cells[0]) < 80 and grid.kinds[row, :margin].any()
        if is_pair and not grid.forms[row].any():
            pairs[cells[0].rstrip(": ")] = re.sub(r"__custom_\d+", "", cells[1])
        lines.append(" ".join(cells))
    return Preamble(list(dict.fromkeys(lines)), pairs)


def footnote_numbers(grid: Grid, start: int) -> set[str]:
    """The numbers of the footnotes under a table that ends before row `start`."""
    numbers = set()
    for row in range(start, min(start + _MOST_NOTE_ROWS, len(grid.codes))):
        filled = np.flatnonzero(grid.kinds[row])
        if filled.size and (match := _FOOTNOTE.match(grid.text(row, filled[0]))):
            numbers.add(match[1])
    return numbers


def without_marks(texts: list[str], footnotes: set[str]) -> list[str]:
    """Labels on one line and without footnote marks, unless the marks tell them apart."""

    def bare(text: str) -> str:
        text = tidy_label(_MARK.sub("", text))
        mark = _TRAILING_NUMBERS.search(text) if footnotes else None
        if mark and not text.isupper() and footnotes.issuperset(re.findall(r"\d+", mark[0])):
            return text[: mark.start()]
        return text

    cleaned = {text: bare(text) for text in set(texts)}
    if len(set(cleaned.values())) < len({tidy_label(_MARK.sub("", t)) for t in cleaned}):
        return without_marks(texts, set())
    return [cleaned[text] for text in texts]


def _is_housekeeping(grid: Grid, row: int, values: Ints, corner: int) -> bool:
    is_dated = np.isin(grid.forms[row, values], (Form.DATE, Form.EITHER_ORDER))
    return words.is_housekeeping(grid.text(row, corner)) or bool(is_dated.all())


def _header(grid: Grid, row: int, codes: Ints, corner: int) -> list[Header]:
    contents = grid.contents
    title, texts = grid.text(row, corner), [contents.text(code) for code in codes.tolist()]
    if not title or words.names_time(title):
        title = (
            grid.text(row, corner + 1) if grid.flipped and corner + 1 < len(grid.codes.T) else ""
        )
        title = "" if title in texts[:1] else title
    titles = title.split("\\")[0].split(",")
    if len(titles) > 1 and all(text.count(",") == len(titles) - 1 for text in texts):
        parts = zip(*(text.split(",") for text in texts), strict=True)  # Eurostat's joined key.
        return [Header(name, list(part)) for name, part in zip(titles, parts, strict=True)]
    given = {text for text in texts if text}
    is_numeric = bool(np.all(contents.kind[codes] != Kind.TEXT))
    is_units = words.names_unit(title) or sum(map(words.is_unit, given)) > 0.6 * len(given)
    indents = [contents.indent(code) for code in codes.tolist()]
    return [Header(title, texts, is_numeric or is_units, indents)]


def _sections(grid: Grid, codes: Ints, values: Ints, corner: int) -> list[Header]:
    """Lines with a label and no values, such as 'Addenda:', which head the lines under them."""
    is_text = grid.contents.kind[codes] == Kind.TEXT
    is_section = is_text.any(axis=0)
    is_section[values] = False
    is_section[: corner + 1] = False
    sections = np.flatnonzero(is_section[: values[-1]])
    if sections.size == 0 or sections[-1] < values[0]:
        return []
    names = [grid.contents.text(codes[is_text[:, s].argmax(), s]).rstrip(":") for s in sections]
    texts = [["", *names][count] for count in np.searchsorted(sections, values)]
    return [Header("Section", texts, quiet=True)]
