"""Where the cells of a pasted block go."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import zip_longest

import pandas as pd

from partwise.periods import parse_period, period_label
from partwise.worksheet.cells import Cell, RefusedError, is_blank, read_number
from partwise.worksheet.sheet import Sheet

_MONTH_FORMS = ("%b %Y", "%B %Y", "%b-%y", "%b-%Y", "%Y-%m-%d", "%YM%m")
_MOST_CHARACTERS = 2_000_000


def pasted_cells(
    sheet: Sheet, text: str, rows: Sequence[str], columns: Sequence[str], selected: Sequence[int]
) -> list[Cell]:
    """`rows` and `columns` run from the selection's corner to the sheet's edge, and `selected`
    counts how many of each it holds. A block that names its series or periods goes where they say.
    """
    block = _block(text)
    if len(block) == len(block[0]) == 1:
        return [
            Cell(r, c, block[0][0]) for r in rows[: selected[0]] for c in columns[: selected[1]]
        ]
    if _periods(sheet, [line[0] for line in block]) and len(block[0]) > 1:
        block = [list(line) for line in zip(*block, strict=True)]
    header = _periods(sheet, block[0]) if len(block) > 1 else None
    body = block[1:] if header else block
    if len(body[0]) > 1 and (_names_series(sheet, body) or (header and len(header) < len(body[0]))):
        rows, body = [_series(sheet, line[0]) for line in body], [line[1:] for line in body]
    columns = header[-len(body[0]) :] if header else columns
    cells, beyond = [], []
    for down, line in enumerate(body):
        for across, each in enumerate(line):
            if down < len(rows) and across < len(columns):
                cells.append(Cell(rows[down], columns[across], each))
            elif not is_blank(each):
                edge = "row" if down >= len(rows) else "column"
                beyond.append(
                    f"'{each}', in row {down + 1} and column {across + 1} of the paste, falls "
                    f"beyond the last {edge}."
                )
    if beyond:
        more = f" So do {len(beyond) - 1} more." * (len(beyond) > 1)
        raise RefusedError(f"{beyond[0]}{more} Paste elsewhere, or apply the rest.", cells)
    return cells


def _block(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(io.StringIO(text[:_MOST_CHARACTERS], newline=""), delimiter="\t"))
    except csv.Error:
        lines = []
    if not lines or len(text) > _MOST_CHARACTERS:
        raise RefusedError("The clipboard holds no cells that fit a sheet. Copy them again.")
    across = list(zip_longest(*(line or [""] for line in lines), fillvalue=""))
    return [[each.strip() for each in line] for line in zip(*across, strict=True)]


def _periods(sheet: Sheet, texts: Sequence[str]) -> list[str] | None:
    """The labels of a line of periods, which may begin with a corner cell."""
    found = [_period(text) for text in texts]
    has_corner = found[0] is None and not _is_number(texts[0])
    periods = [period for period in found if period is not None]
    if not periods or len(periods) + has_corner < len(found):
        return None
    labels = [period_label(period) for period in periods]
    if not any(label.isdigit() for label in labels):
        return labels
    # Levels of about 2,000 read as years too.
    in_turn = periods == list(pd.period_range(periods[0], periods=len(periods)))
    return labels if len(found) > 1 and in_turn and set(labels) & set(sheet.columns) else None


def _period(text: str) -> pd.Period | None:
    for form in _MONTH_FORMS:
        with suppress(ValueError):
            return pd.Period(datetime.strptime(text, form), "M")
    return parse_period("-".join(sorted(text.split(), key=lambda part: not part.isdigit())))


def _names_series(sheet: Sheet, body: Sequence[Sequence[str]]) -> bool:
    names = {name.casefold() for name in sheet.setup.hierarchy.names}
    return any(line[0].casefold() in names and not _is_number(line[0]) for line in body)


def _is_number(text: str) -> bool:
    with suppress(ValueError):
        read_number(text)
        return True
    return False


def _series(sheet: Sheet, text: str) -> str:
    """The name as the sheet spells it. An unknown one is refused with its cells, later."""
    hierarchy = sheet.setup.hierarchy
    if text in hierarchy:
        return hierarchy.names[hierarchy.index(text)]
    return next((name for name in hierarchy.names if name.casefold() == text.casefold()), text)
