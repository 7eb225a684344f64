"""Weights as people lay them out: periods across, without a date, or beside the structure."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from partwise.arrays import Ints
from partwise.breakdown.validation import tidy_series, tidy_structure
from partwise.errors import DataError
from partwise.periods import parse_period, period_label
from partwise.readers import ReadOptions
from partwise.readers.grid import Grid, Kind
from partwise.readers.tokens import fold
from partwise.readers.values import read_values
from partwise.readers.words import spelling

WEIGHT_WORDS = (
    r"weigh|weigt|wieght|wgt|share|basket|relative.importance|gewicht|ponder|poids|pes[oi]\b"
)
_UNDATED = "undated"
_PERIOD_INSIDE = re.compile(r"(?<!\d)[12]\d{3}(-?Q[1-4]|-\d\d?)?(?!\d)", re.IGNORECASE)


def weights_in_structure(grid: Grid, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    """The structure's columns of weights as rows, indexed by their headings."""
    rows = (list(map(str.casefold, grid.texts(row))) for row in range(len(grid.codes)))
    header, key = next((n, row.index("series")) for n, row in enumerate(rows) if "series" in row)
    body = header + 1 + np.flatnonzero(grid.kinds[header + 1 :, key])
    kinds = grid.kinds[body]
    is_numeric = 2 * (kinds == Kind.NUMBER).sum(axis=0) > (kinds != Kind.BLANK).sum(axis=0)
    columns = [
        column
        for column, heading in enumerate(grid.texts(header))
        if is_numeric[column] and re.search(WEIGHT_WORDS, fold(heading))
    ]
    return _by_heading(grid, header, key, body, columns, options, notices)


def weights_by_name(
    grid: Grid, names: Sequence[str], options: ReadOptions, notices: list[str]
) -> pd.DataFrame | None:
    """Baskets from a table whose few periods, or lack of them, would hide its shape."""
    known = set(map(spelling, names))
    codes = np.flatnonzero(grid.contents.kind == Kind.TEXT)
    is_name = np.isin(grid.codes, [c for c in codes if spelling(grid.contents.text(c)) in known])
    if not is_name.any():
        return None
    is_down = is_name.sum(axis=0).max() > is_name.sum(axis=1).max()
    if not is_down:
        grid, is_name = grid.transposed(), is_name.T
    key = int(is_name.sum(axis=0).argmax())
    body = np.flatnonzero(is_name[:, key])
    _refuse_mixed_percent(grid, body)
    has_numbers = (grid.kinds[body] == Kind.NUMBER).any(axis=0)
    numeric = np.flatnonzero(has_numbers).tolist()
    columns = [n for n in numeric if n > key] or numeric
    # Above the first known name may stand a line of units, a total or a misspelt name.
    above = range(body[0] - 1, -1, -1) if is_down else range(0)
    is_period = (n for n in above if all(parse_period(grid.text(n, c)) for c in columns))
    header = next(is_period, body[0] - 1)
    headings = [grid.text(header, n) if header >= 0 else "" for n in columns]
    is_dated = is_down and all(map(parse_period, headings))
    is_bare = header < 0 and np.count_nonzero(grid.kinds[:, key]) == len(body)
    is_undated = len(columns) == 1 and (
        is_bare or (is_down and re.search(WEIGHT_WORDS, fold(headings[0])))
    )
    if not columns or len(set(grid.codes[body, key])) < len(body) or not (is_dated or is_undated):
        return None
    return _by_heading(grid, header, key, body, columns, options, notices)


def dated(
    weights: pd.DataFrame,
    series: pd.DataFrame,
    structure: pd.DataFrame | None,
    where: str,
    notices: list[str],
) -> pd.DataFrame:
    """Rows take the period in their heading. A lone row without one takes the best-fitting."""
    found = [_PERIOD_INSIDE.search(heading) for heading in weights.index]
    if all(found):
        return weights.set_axis([match[0] for match in found if match])
    if len(weights) > 1:
        raise DataError(
            f"{where} has several columns of weights. Head each with its year, as in "
            "'weight 2024', or keep one."
        )
    series = tidy_series(series)
    structure = tidy_structure(structure, series)
    first = structure[structure["approach"] == structure["approach"].iloc[0]]
    signs = first.set_index("series")["sign"]
    if weights.columns.has_duplicates:
        raise DataError(f"{where} gives a series more than one weight. Keep one.")
    period = _best_prices(weights.iloc[0].reindex(signs.index).fillna(0) * signs, series)
    notices.append(
        f"The weights in {where} have no date, and are taken to be at the prices of "
        f"{period_label(period)}, which fit best. Head them with their year, as in 'weight 2024'."
    )
    return weights.set_axis(pd.PeriodIndex([period]))


def _by_heading(
    grid: Grid,
    header: int,
    key: int,
    body: Ints,
    columns: Sequence[int],
    options: ReadOptions,
    notices: list[str],
) -> pd.DataFrame:
    if not columns:
        return pd.DataFrame()
    _refuse_mixed_percent(grid, body, columns)
    values = read_values(grid, body, np.array(columns), options, notices, strict=True)
    headings = [grid.text(header, column) if header >= 0 else _UNDATED for column in columns]
    return pd.DataFrame(values.T, headings, [grid.text(row, key) for row in body])


def _refuse_mixed_percent(grid: Grid, body: Ints, columns: Sequence[int] | None = None) -> None:
    """Beside 12.25%, 0.185 may be 18.5% or 0.185%, unless the basket's total settles it."""
    contents = grid.contents
    is_percent = np.array([isinstance(raw, str) and "%" in raw for raw in contents.raw])
    is_percent &= contents.kind == Kind.NUMBER
    if not is_percent.any():
        return
    for column in range(grid.codes.shape[1]) if columns is None else columns:
        codes = grid.codes[body, column]
        values = np.fmin(contents.with_point[codes], contents.with_comma[codes])
        fractions = ~is_percent[codes] & (values > 0) & (values <= 1)
        if fractions.any() and is_percent[codes].any() and abs(np.nansum(values) - 100) > 0.5:
            row, other = body[fractions.argmax()], body[is_percent[codes].argmax()]
            raise DataError(
                f"{grid.place(row, column)}: '{grid.text(row, column)}' stands beside "
                f"'{grid.text(other, column)}' in one basket. Write all its weights as "
                "percentages, or none."
            )


def _best_prices(shares: pd.Series, series: pd.DataFrame) -> pd.Period:
    """The year's end at whose prices these shares best reproduce the headline's growth."""
    table = series[[series.columns[0], *shares.index]].dropna(how="all")
    levels = table.where(table > 0).ffill().bfill().fillna(1.0).to_numpy()
    is_end = table.index.year != (table.index + 1).year
    ends = np.flatnonzero(is_end) if is_end.any() else np.array([len(table) - 1])
    totals = levels[:, 1:] @ (shares.to_numpy() / levels[ends, 1:]).T
    with np.errstate(all="ignore"):
        misses = np.diff(np.log(totals / levels[:, :1]), axis=0)
    return table.index[ends[np.nan_to_num(misses**2, nan=1.0).sum(axis=0).argmin()]]
