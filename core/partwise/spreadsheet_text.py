"""CSV that a spreadsheet opens as data: no cell of text runs as a formula."""

import re

import pandas as pd

from partwise.periods import period_label

# Spreadsheets may trim spaces first, and East Asian ones read the full-width signs too.
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")


def as_text(cell: object) -> object:
    """Text that a spreadsheet would evaluate gets the apostrophe that marks it as text."""
    if isinstance(cell, pd.Period):
        return period_label(cell)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def spreadsheet_csv(table: pd.DataFrame, *, index: bool = True) -> bytes:
    """With a byte-order mark, without which Excel misreads non-Latin text."""
    safe = table.astype(object).map(as_text).rename(index=as_text, columns=as_text)
    safe = safe.rename_axis(index=as_text, columns=as_text)
    return str(safe.to_csv(index=index)).encode("utf-8-sig")
